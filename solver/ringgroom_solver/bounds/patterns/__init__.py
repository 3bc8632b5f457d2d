"""The pattern LP: column generation over whole wavelengths, and branching on top of it."""
