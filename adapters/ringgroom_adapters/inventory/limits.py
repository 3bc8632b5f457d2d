"""The stated limits of an import."""

from ringgroom_adapters.inventory.export import FileError

MIB = 2**20

MAX_FILES = 1_000
MAX_BYTES = 64 * MIB  # of all files together
MAX_ROWS = 500_000  # of all files together
MAX_LINES = 2_000_000  # of a text file, with the empty ones
MAX_CELLS = 10_000_000  # of a table or a workbook, with the empty ones
MAX_NESTING = 32
MAX_ELEMENTS = 2_000_000  # XML elements, or JSON objects and arrays
MAX_GML_BYTES = 4 * MIB
MAX_LINKS = 20_000
MAX_UNPACKED_BYTES = 256 * MIB
MAX_WORKBOOK_MEMORY = 1024 * MIB
MAX_WORKBOOK_CPU_SECONDS = 30

MAX_COLUMNS = 1_000  # whose headings are read
MAX_BLOCKS = 100  # tables in a file or a sheet
HEADER_ROWS = 50  # a header is looked for in this many rows that hold anything


def check_limit(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise FileError(f"has more {what} than the limit of {limit:,}; export only what is needed")
