"""The geometry of the ring: a spoke for each node and a circular track for each wavelength.

A place on the ring is a node's position, or a fraction between two. The centre is at (0, 0).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ringgroom_adapters.reports.layout import Layout
from ringgroom_adapters.reports.usage import WavelengthUse

_MAX_TRACKS = 96  # a full band at 50 GHz; more would run together
_OUTER_RADIUS = 250
_TRACKS_WIDTH = 195
_MAX_PITCH = 30
_LABEL_HEIGHT = 11
_MAX_LEVEL_NAMES = 20  # with more nodes than this, their names lie along the spokes
_NAME_LENGTH = 16
_NAME_GAP = 13


class Point(NamedTuple):
    x: float
    y: float


class NodeLabel(NamedTuple):
    at: Point
    text: str
    anchor: str
    rotation: float


@dataclass(frozen=True)
class RingFigure:
    nodes: Sequence[str]
    tracks: list[WavelengthUse]  # from the outside in
    left_out: int

    @property
    def pitch(self) -> float:
        return min(_MAX_PITCH, _TRACKS_WIDTH / max(1, len(self.tracks)))

    @property
    def adm_radius(self) -> float:
        room_between_spokes = math.pi * self.radius(len(self.tracks) - 1) / len(self.nodes)
        return round(min(6.5, max(1.5, 0.42 * self.pitch), room_between_spokes), 1)

    @property
    def has_level_names(self) -> bool:
        return len(self.nodes) <= _MAX_LEVEL_NAMES

    @property
    def has_named_tracks(self) -> bool:
        return any(use.facts.name for use in self.tracks)

    def radius(self, track: float) -> float:
        return round(_OUTER_RADIUS - track * self.pitch, 1)

    def point(self, place: float, radius: float) -> Point:
        angle = math.tau * place / len(self.nodes)
        return Point(round(radius * math.sin(angle), 1), round(-radius * math.cos(angle), 1))

    def arc(self, first: int, stop: int, radius: float) -> str:
        """An SVG path, in two halves because one arc cannot be a whole circle."""
        start, *ends = (self.point(place, radius) for place in (first, (first + stop) / 2, stop))
        halves = "".join(f"A{radius} {radius} 0 0 1 {end.x} {end.y}" for end in ends)
        return f"M{start.x} {start.y}{halves}"

    def thickness(self, fill: float) -> float:
        return round(min(8, 0.6 * self.pitch) * (0.25 + 0.75 * min(1, fill)), 2)

    def is_numbered(self, track: int) -> bool:
        """Tracks carry their numbers as closely as those stay legible."""
        every = next(step for step in (1, 2, 5, 10) if step * self.pitch >= _LABEL_HEIGHT)
        return track == 0 or ((track + 1) % every == 0 and track * self.pitch >= _LABEL_HEIGHT)

    def track_label(self, track: int) -> Point:
        """A number stands between two spokes. Names end beside the first, one above another."""
        if self.has_named_tracks:
            return Point(-_NAME_GAP, -self.radius(track))
        return self.point(-0.5, self.radius(track))

    def node_label(self, position: int) -> NodeLabel:
        name = self.nodes[position]
        text = name if len(name) <= _NAME_LENGTH else f"{name[: _NAME_LENGTH - 1]}…"
        x, y = at = self.point(position, _OUTER_RADIUS + 20)
        if self.has_level_names:
            anchor = "middle" if abs(x) < 1 else "start" if x > 0 else "end"
            return NodeLabel(Point(x, round(y * 1.04 - 3, 1)), text, anchor, 0)
        degrees = round(360 * position / len(self.nodes), 1)
        if degrees < 180:
            return NodeLabel(at, text, "start", degrees - 90)
        return NodeLabel(at, text, "end", degrees + 90)


def draw_ring(layout: Layout, beside: Layout | None = None) -> RingFigure:
    """Two rings that stand side by side have each wavelength on the same track."""
    numbers = sorted({*layout.uses, *(beside.uses if beside else ())})
    tracks = [layout.uses.get(one) or layout.unused(one) for one in numbers[:_MAX_TRACKS]]
    return RingFigure(layout.wavelengths.problem.ring.nodes, tracks, len(numbers) - len(tracks))
