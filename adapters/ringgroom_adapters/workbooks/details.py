"""What a sheet shows besides its values."""

from dataclasses import dataclass, field

UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved with no value

Cell = tuple[int, int]  # its row from 1, and its column from 0


@dataclass
class Details:
    """calamine reads error values and uncalculated formulas as empty, and reads no formatting."""

    texts: dict[Cell, str] = field(default_factory=dict)  # in place of calamine's
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    struck_out: list[Cell] = field(default_factory=list)
