"""The methods of five papers, a module each. `planning.algorithms` lists them.

A *lightpath* is a circuit that shares no span of its wavelength. docs/published-methods.md names
the papers.
"""
