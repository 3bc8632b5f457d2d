"""The tables of the five papers, made afresh."""
