"""What a round of annealing aims at, and how. Temperatures and prices are in bits of energy."""

from dataclasses import dataclass, replace

import numpy as np

from ringgroom_solver.search.loading import Workspace


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The energy of an ADM is `adm_step` + `adm_slope` × log₂(1 + the traffic that ends there).

    The ADM count is flat almost everywhere. The concave term draws traffic from light ADMs to
    heavy ones, until the light ones close.
    """

    hot: float = 0.2
    cold: float = 0.07
    adm_step: float = 0.1
    adm_slope: float = 1.0
    load_price: float = 4.0  # for a full wavelength: it favours short arcs
    wavelength_price: float = 0.0
    move_price: float = 0.0
    counts_circuits: bool = False  # traffic is counted in circuits, not slots
    packs: bool = False  # ejected legs may open ADMs, and long ones are dear to leave waiting
    may_split: bool = False
    homing: float = 0.0  # the share of moves that send a circuit back to its baseline place

    def apply(self, space: Workspace) -> None:
        state, tally = space.state, space.tally
        legs, traffic = state.legs, np.arange(len(state.adm_energy))
        state.adm_energy[:] = self.adm_step * (traffic > 0) + self.adm_slope * np.log2(1 + traffic)
        legs["burden"] = legs["size"] ** 0.7
        if self.packs:
            length = state.arc_length[state.places["start"], state.places["end"]]
            length = np.where(
                legs["either_arc"], np.minimum(length, tally["nodes"] - length), length
            )
            legs["burden"] = legs["size"] * (0.5 + length / length.mean()) / 1.5
        tally["load_price"] = self.load_price / max(tally["room"], 4 * tally["nodes"], 48)
        tally["wavelength_price"], tally["move_price"] = self.wavelength_price, self.move_price
        tally["opens_adms"], tally["pool_price"] = self.packs, 1.0
        k = state.knobs
        k[:6] = 0.7, 0.97, 3, 0.2, 0.0, 0.3
        k[6], k[7], k[13], k[8], k[9] = np.cumsum(
            [0.02, 0.02, 0.03, 0.2 * self.may_split, self.homing]
        )
        k[10:13] = 0.1, 0.25, 8
        k[14:17] = 0.5, 1, 2


GROOM = Recipe()
PACK = Recipe(adm_step=0.0, adm_slope=0.1, hot=0.3, cold=0.05, packs=True)
SPEND_MOVES = Recipe(
    adm_step=0.5,
    load_price=0.0,
    move_price=0.1,
    counts_circuits=True,
    homing=0.2,
    hot=0.3,
    cold=0.1,
)
# Its energy is the score itself: each price outweighs any likely change in those below it.
TAKE_BACK_MOVES = Recipe(
    adm_step=1e4,
    adm_slope=0.0,
    load_price=0.0,
    wavelength_price=100,
    move_price=1.0,
    homing=0.3,
    hot=0.3,
    cold=0.1,
)
