"""A search over where the ADMs are, which leaves circuits and slots until it has found sites.

To move a busy ADM leg by leg takes hundreds of moves, all uphill. Here it takes one.
"""

from ringgroom_solver.search.siting.rounds import improve_sites, sites_suit, warm_up

__all__ = ["improve_sites", "sites_suit", "warm_up"]
