"""Sends where a message names a field, so that a caller's front end can word it too."""

from collections.abc import Iterable, Iterator

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_solver.model import FieldName, Message, Wording


class _Received(Wording):
    PHRASE = "{before}{field}{after}"


def write_phrases(texts: Iterable[str]) -> Iterator[pb.Phrase]:
    for text in texts:
        parts = [""]
        for part in text.parts if isinstance(text, Message) else ():
            if isinstance(part, FieldName):
                parts += [part, ""]
            else:
                parts[-1] += part
        if len(parts) > 1:
            yield pb.Phrase(parts=parts)


def read_phrase(text: str, phrases: Iterable[pb.Phrase]) -> str:
    """The text, as a `Message` if one of the phrases says where its fields are."""
    first, *rest = next((one.parts for one in phrases if "".join(one.parts) == text != ""), [text])
    for field, after in zip(rest[::2], [*rest[1::2], ""], strict=False):
        first = _Received.PHRASE(before=first, field=FieldName(field), after=after)
    return first
