"""Groomed rings: the default solver beside OR-Tools CP-SAT and first fit."""
