"""What the solver tells people, as data, so that each edge can word it in its own terms."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import Enum
from string import Formatter
from typing import Self, cast


class FieldName(str):
    """The API's name for a setting, which a command line would replace with its flag."""

    __slots__ = ()


class Wording(Enum):
    """Kinds of message. In a member's text, `{name}` is a value and `<name>` a field."""

    def __call__(self, **values: object) -> "Message":
        return Message(self, values)


class Message(str):
    """A kind and its values. As a string, it is worded with the API's field names."""

    kind: Wording
    values: Mapping[str, object]
    parts: tuple[str, ...]

    def __new__(cls, kind: Wording, values: Mapping[str, object]) -> Self:
        parts = tuple(_parts(kind.value, values))
        message = super().__new__(cls, "".join(parts))
        message.kind, message.values, message.parts = kind, values, parts
        return message

    def __reduce__(self) -> tuple[type[Self], tuple[Wording, Mapping[str, object]]]:
        return type(self), (self.kind, self.values)

    def worded(self, name_of: Callable[[str], str]) -> str:
        """The text with each field called what `name_of` calls it."""
        return "".join(name_of(one) if isinstance(one, FieldName) else one for one in self.parts)


def quote(text: str) -> str:
    """A caller's text, made safe and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _parts(wording: str, values: Mapping[str, object]) -> Iterator[str]:
    """`{name!r}` quotes a caller's text, and `{name:#move}` gives "1 move" or "2 moves"."""
    for text, name, spec, conversion in Formatter().parse(wording):
        for index, piece in enumerate(text.replace(">", "<").split("<")):
            yield FieldName(piece) if index % 2 else piece
        value = values[name] if name else ""
        if conversion:
            yield quote(value) if isinstance(value, str) else repr(value)[:60]
        elif spec and spec.startswith("#"):
            yield counted(cast("int", value), spec[1:])
        elif isinstance(value, Message):
            yield from value.parts
        else:
            yield value if isinstance(value, FieldName) else format(value, spec or "")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some_of(names: Sequence[str], shown: int = 5) -> str:
    more = len(names) - shown
    return ", ".join(names[:shown]) + f" and {more:,} more" * (more > 0)
