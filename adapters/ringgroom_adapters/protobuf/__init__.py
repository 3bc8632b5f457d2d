"""The API's messages, to and from the model.

Readers raise `InvalidInputError` with every fault, each under the path of its field.
"""

from ringgroom_adapters.protobuf.answers import (
    write_migration,
    write_plan,
    write_response,
    write_summary,
)
from ringgroom_adapters.protobuf.changes import apply_change
from ringgroom_adapters.protobuf.checks import check_plan
from ringgroom_adapters.protobuf.json_files import parse_json, to_json
from ringgroom_adapters.protobuf.plans import read_plan
from ringgroom_adapters.protobuf.problems import read_problem
from ringgroom_adapters.protobuf.requests import (
    ConsolidateRequest,
    Request,
    read_consolidate_request,
    read_request,
)
from ringgroom_adapters.protobuf.updates import DeltaWriter, write_done, write_windows

__all__ = [
    "ConsolidateRequest",
    "DeltaWriter",
    "Request",
    "apply_change",
    "check_plan",
    "parse_json",
    "read_consolidate_request",
    "read_plan",
    "read_problem",
    "read_request",
    "to_json",
    "write_done",
    "write_migration",
    "write_plan",
    "write_response",
    "write_summary",
    "write_windows",
]
