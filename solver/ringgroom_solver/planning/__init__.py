"""The front door: which methods run, in what order, and why a run has no plan."""
