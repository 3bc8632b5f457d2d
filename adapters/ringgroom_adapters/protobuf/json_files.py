"""Messages as files, in protobuf's JSON."""

import json
from typing import TypeVar

from google.protobuf import json_format
from google.protobuf.message import Message

from ringgroom_solver import Fault, InvalidInputError

_MAX_COMPLAINT = 400

_Message = TypeVar("_Message", bound=Message)


def parse_json(data: bytes, message_class: type[_Message]) -> _Message:
    """Field names may be in snake_case or camelCase. An unknown field is a fault."""
    try:
        text = data.decode(json.detect_encoding(data))
        if text.lstrip().startswith("{"):
            return json_format.Parse(text, message_class())
        complaint = "it must be one object, in braces"
    except (json_format.ParseError, UnicodeError) as error:
        complaint = _complaint(error)
    name = message_class.DESCRIPTOR.name
    raise InvalidInputError([Fault("", f"is not a {name} in protobuf JSON: {complaint}")])


def _complaint(error: BaseException) -> str:
    """One short, printable line: the parser quotes the file's text as it is."""
    cause: BaseException | None = error
    while cause is not None and not isinstance(cause, UnicodeEncodeError):
        cause = cause.__cause__
    text = str(error) if cause is None else f"{cause.object} holds half of a surrogate pair"
    line = " ".join(text[:_MAX_COMPLAINT].split())
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)


def to_json(message: Message) -> str:
    """With snake_case field names, as in the proto files."""
    return json_format.MessageToJson(message, preserving_proto_field_name=True)
