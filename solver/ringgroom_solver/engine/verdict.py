"""What one method tells another that has asked it for a plan on given wavelengths."""

from enum import Enum, auto


class Verdict(Enum):
    REFUTED = auto()  # it is proved that there is none
    OUT_OF_TIME = auto()
    UNDECIDABLE = auto()  # more time would add nothing: any plan that it found has been reported
