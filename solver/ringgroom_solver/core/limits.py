"""The stated limits on a problem's size."""

MAX_NODES = 64  # a set of nodes or spans is one machine word
MAX_CIRCUITS = 200_000
MAX_SLOTS = 21_504  # VT1.5s in an OC-768
MAX_NAME_LENGTH = 256
