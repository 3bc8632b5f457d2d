"""What a round of annealing aims at, and how. Temperatures and prices are in units of energy."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Floats
from ringgroom_solver.search.state import Records
from ringgroom_solver.search.workspace import Workspace


class MoveMix(NamedTuple):
    """The share of each compound move, in the order of `COMPOUND_MOVES`. The rest move one leg."""

    bundle: float = 0.02
    close_adm: float = 0.025
    move_adm: float = 0.03
    resplit: float = 0.0
    send_home: float = 0.0
    change_line: float = 0.002  # only if there are lines to choose from, at a price


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The energy of an ADM is `adm_step` + `adm_slope` × log₂(1 + the traffic that ends there).

    The ADM count is flat almost everywhere. The concave term draws traffic from light ADMs to
    heavy ones, until the light ones close.
    """

    hot: float = 0.19
    cold: float = 0.07
    adm_step: float = 0.15
    adm_slope: float = 1.0
    load_price: float = 6.0  # for a full wavelength: it favours short arcs
    thinnest_line: int = 24  # priced as this many slots, or the long arcs that close laps lose out
    wavelength_price: float = 0.0
    new_adm_price: float = 0.0
    adm_change_price: float = 0.0
    move_price: float = 0.0
    move_price_fall: float = 1.0  # the factor by which it falls in the course of the round
    highest_pool_price: float = 8.0
    usual_fill: float = 0.5  # the share of its line that an ADM ends, when its energy is its price
    counts_circuits: bool = False  # traffic is counted in circuits, not slots
    packs: bool = False  # ejected legs may open ADMs, and long ones are dear to leave waiting
    mix: MoveMix = MoveMix()  # noqa: RUF009 (a named tuple is immutable)

    def apply(self, space: Workspace) -> None:
        state, tally, lines = space.state, space.tally, space.state.lines
        traffic = np.arange(len(state.adm_energy))
        state.adm_energy[:] = self.adm_step * (traffic > 0) + self.adm_slope * np.log2(1 + traffic)
        burden = _packing_burden(space) if self.packs else state.legs["size"] ** 0.67
        state.legs["burden"] = burden * (state.legs["weight"] > 0)
        mix = (
            self.mix
            if state.wavelengths["may_change_line"].any()
            else self.mix._replace(change_line=0)
        )
        state.move_mix[:] = np.cumsum(mix)
        capacity = max(lines["capacity"].max(), self.thinnest_line * max(tally["nodes"], 12))
        tally["load_price"] = self.load_price / capacity
        tally["move_price"], tally["adm_change_price"] = self.move_price, self.adm_change_price
        lines["adm_scale"], lines["lit_price"] = 1.0, self.wavelength_price
        lines["new_adm_price"] = self.new_adm_price
        if space.is_priced:
            self._weigh_by_prices(lines, state.wavelengths)
        space.copy_lines()
        tally["highest_pool_price"] = self.highest_pool_price
        tally["pool_price"] = self.highest_pool_price / 8

    def _weigh_by_prices(self, lines: Records, known: Records) -> None:
        """An ADM of the usual line has the energy that it has when ADMs are counted.

        A larger line's ADM ends more traffic, which must not make it seem dearer than it is.
        """
        in_use = known["line"][known["adms"] > 0] if known["adms"].any() else known["line"]
        usual = lines[np.sort(in_use)[len(in_use) // 2] if len(in_use) else 0]
        outlay = usual["adm_weight"] + usual["new_adm_weight"] + usual["lit_weight"] / 2
        unit = max(usual["adm_weight"], outlay / 4, 1.0)
        energy, usual_energy = (
            self.adm_step + self.adm_slope * np.log2(2 + self.usual_fill * one["slots"])
            for one in (lines, usual)
        )
        lines["adm_scale"] = np.maximum(lines["adm_weight"] / unit, 0.01)
        if usual_energy:
            lines["adm_scale"] *= usual_energy / energy
        adm = self.adm_step + self.adm_slope
        lines["new_adm_price"] += adm * lines["new_adm_weight"] / unit
        lines["lit_price"] = adm * lines["lit_weight"] / unit


def _packing_burden(space: Workspace) -> Floats:
    legs, places = space.state.legs, space.state.places
    length = space.state.arc_length[places["start"], places["end"]]
    length = np.where(legs["either_arc"], np.minimum(length, space.tally["nodes"] - length), length)
    burden: Floats = legs["size"] * (0.5 + length / length.mean()) / 1.5
    return burden


GROOM = Parameters()

# An ADM on a thin line ends so few circuits that the count itself is the better guide.
GROOM_THIN_LINE = Parameters(hot=0.17, cold=0.11, adm_step=1.0, adm_slope=0.15, load_price=0.0)

PACK = Parameters(hot=0.3, cold=0.05, adm_step=0.0, adm_slope=0.1, thinnest_line=4, packs=True)

# The ADMs are given, so only the pool counts. Grooming still helps, since bundles pack well.
FILL_SITES = Parameters(highest_pool_price=1e3)

# Cool enough to keep the plan's shape while the legs that wait find ADMs.
REPAIR = Parameters(hot=0.08, cold=0.04)

# Moves start dear, so that the budget goes first to the ADMs that the fewest moves free.
SPEND_MOVES = Parameters(
    hot=0.35,
    cold=0.15,
    adm_step=0.5,
    load_price=0.0,
    move_price=0.5,
    move_price_fall=2.5,
    counts_circuits=True,
    mix=MoveMix(close_adm=0.1, move_adm=0.1, send_home=0.3),
)

# Its energy is the score itself: each price outweighs any likely change in those below it.
TAKE_BACK_MOVES = Parameters(
    hot=0.3,
    cold=0.1,
    adm_step=1e5,
    adm_slope=0.0,
    load_price=0.0,
    wavelength_price=1e3,
    new_adm_price=30.0,
    move_price=1.0,
    adm_change_price=0.1,
    highest_pool_price=1e12,
    mix=MoveMix(send_home=0.3),
)


# The same, but an ADM is worth only a few moves, so that one set of ADMs can give way to another.
TRADE_ADMS_FOR_MOVES = replace(
    TAKE_BACK_MOVES,
    hot=1.0,
    cold=0.25,
    adm_step=4.0,
    adm_slope=3.0,
    wavelength_price=5.0,
    new_adm_price=3.0,
    highest_pool_price=20.0,
    mix=MoveMix(close_adm=0.05, move_adm=0.1, send_home=0.2),
)
