"""Reads where the circuits in service are. docs/as-built.md has the notations and the rules.

`columns` finds the columns that give a place, while a table is read. Once its rows are demands,
`survey` makes a record of each leg, reads its wavelength, direction and slots, looks for clashes,
and writes the baseline. What cannot be read with certainty is a finding, and never a guess.
"""
