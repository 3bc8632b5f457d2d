"""What a sheet shows besides its values."""

UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved with no value

Cell = tuple[int, int]  # its row from 1, and its column from 0


class Details:
    """calamine reads error values and uncalculated formulas as empty, and reads no formatting."""

    # No dataclass, whose module takes longer to load than a small workbook does to read.
    def __init__(self) -> None:
        self.texts: dict[Cell, str] = {}  # in place of calamine's
        self.hidden_rows: list[int] = []
        self.hidden_columns: list[int] = []
        self.struck_out: list[Cell] = []
