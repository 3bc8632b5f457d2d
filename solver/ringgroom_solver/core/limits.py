"""The stated limits on a problem's size."""

MAX_NODES = 64  # a set of nodes or spans is one machine word
MAX_CIRCUITS = 200_000
MAX_SLOTS = 21_504  # VT1.5s in an OC-768
MAX_NAME_LENGTH = 256
MAX_WAVELENGTH = 2**32 - 1
MAX_LINES = 8
MAX_WINDOWS = 200
MAX_COST = 2**32 - 1
MAX_SCATTERED_SLOTS = 1_000_000  # each is a row of a plan
MAX_RESERVED_SLOTS = 1_000_000
MAX_LISTED_ADMS = 200_000  # idle, or to retire
