"""A search for rings on which a circuit may change wavelength at any ADM.

A *hop* is the stretch of a wavelength from one ADM to the next. Circuits may take any chain of
hops, so only their capacities matter: this is network design, and slots come last.
"""

from ringgroom_solver.search.splitting.rounds import hops_suit, improve_hops, warm_up

__all__ = ["hops_suit", "improve_hops", "warm_up"]
