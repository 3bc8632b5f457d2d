"""Builds a problem from inventory exports. docs/importing.md has the formats and the rules.

`recognition` reads each file into rows and links with one of the `formats`. `importing` then takes
the rows through stages, each of which may mark a row as filtered or unusable.
"""

from ringgroom_adapters.inventory.importing import import_inventory
from ringgroom_adapters.inventory.limits import MAX_BYTES

__all__ = ["MAX_BYTES", "import_inventory"]
