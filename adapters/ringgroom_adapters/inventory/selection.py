"""Filters rows by status and type, and sets apart those that are spans."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from ringgroom.v1 import inventory_pb2
from ringgroom_adapters.inventory.cells import fold, listed
from ringgroom_adapters.inventory.export import Row
from ringgroom_adapters.inventory.formats.row_kinds import is_carrier
from ringgroom_solver import Fault, InvalidInputError
from ringgroom_solver.model import quote

_SPAN = "a span of the ring (--span-type)"
_CARRIER = "a tunnel or server trail, which holds circuits and is not a demand"

# NetBox's CSV has a status in the language of the user who exported it.
_GERMAN = {"aktiv": "active", "geplant": "planned", "stillgelegt": "decommissioned"}
_RETIRED = "decommissioned"


def select(rows: Sequence[Row], options: inventory_pb2.ImportOptions) -> list[str]:
    """Mark the rows that the options leave out. Returns notes."""
    status_of, type_of = cache(_status), cache(fold)
    statuses, types = _wanted(options.statuses, _status), _wanted(options.types, fold)
    span_type = fold(options.span_type)
    seen_statuses = dict.fromkeys(row.status for row in rows)
    seen_types = dict.fromkeys(row.type for row in rows)
    notes = [
        *_unmatched("statuses", "status", options.statuses, list(seen_statuses), _status),
        *_unmatched("types", "type", options.types, list(seen_types), fold),
    ]
    carriers = set(filter(is_carrier, seen_types))
    named = {name for name in carriers if fold(name) in types}
    for row in rows:
        status = status_of(row.status)
        if status == _RETIRED and _RETIRED not in statuses:
            row.filtered = "decommissioned (--status names the statuses to import)"
        elif span_type and type_of(row.type) == span_type:
            row.filtered = _SPAN
        elif statuses and status not in statuses:
            row.filtered = "of another status (--status)"
        elif types and type_of(row.type) not in types:
            row.filtered = "of another type (--type)"
        elif (row.is_carrier or row.type in carriers) and row.type not in named:
            row.filtered = f"{_CARRIER} (--type keeps it)" if row.type in carriers else _CARRIER
    kept = {status_of(row.status) for row in rows if not row.filtered} - {""}
    if not statuses and kept - {"active"}:
        notes.append(f"The statuses read are {listed(sorted(kept))}; --status chooses among them.")
    kept = {row.type for row in rows if not row.filtered} - {""}
    if len(kept) > 1 and not (types or span_type):
        notes.append(f"The types read are {listed(sorted(kept))}; see --type and --span-type.")
    return notes


def span_rows(rows: Sequence[Row], span_type: str) -> list[Row]:
    """The rows that `select` set apart. It is a fault if there are none."""
    if spans := [row for row in rows if row.filtered == _SPAN]:
        return spans
    types = listed(filter(None, dict.fromkeys(row.type for row in rows)))
    remedy = f"the types are {types}" if types else "name the types' column with --column type=NAME"
    message = f"no row in service is of type {quote(span_type)}; {remedy}"
    raise InvalidInputError([Fault("options.span_type", message)])


def _status(text: str) -> str:
    status = fold(text).rstrip(".")
    return _GERMAN.get(status, status)


def _wanted(values: Sequence[str], key: Callable[[str], str]) -> set[str]:
    """A value with commas may be a list, or one name such as IS,AINS."""
    return {key(part) for value in values for part in (value, *value.split(","))} - {""}


def _unmatched(
    field: str, role: str, values: Sequence[str], seen: list[str], key: Callable[[str], str]
) -> Iterator[str]:
    present = set(map(key, seen)) if values else set()
    absent = [value for value in values if not _wanted([value], key) & present]
    if not absent or not seen:
        return
    message = f"no row has the {role} {listed(absent)}; " + (
        f"the rows have {listed(filter(None, seen))}"
        if any(seen)
        else f"name its column with --column {role}=NAME"
    )
    if len(absent) == len(values):
        raise InvalidInputError([Fault(f"options.{field}", message)])
    yield f"--{role}: {message}."
