"""The methods of five papers, a module each. `ringgroom_solver.algorithms` lists them.

A *lightpath* is a circuit that shares no span of its wavelength. The papers:

- Liu, Li, Wan and Frieder, "Wavelength Assignment in WDM Rings to Minimize SONET ADMs".
- Yuan and Fulay, "Wavelength Assignment to Minimize the Number of SONET ADMs in WDM Rings".
- Wan, Liu and Frieder, "Grooming of Arbitrary Traffic in SONET/WDM Rings".
- Calinescu and Wan, "Wavelength Assignment in WDM Rings with Splitable Lightpaths".
- Lee and Chung, "Wavelength Assignment Optimization in Uni-Directional WDM Ring".
"""
