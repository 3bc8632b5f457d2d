"""The server's side of the workers: who runs what and when, and what happens if one fails."""

from ringgroom_service.server.pool.dispatch import Pool
from ringgroom_service.server.pool.template import StartError
from ringgroom_service.server.pool.tickets import DisplacedError, Ticket

__all__ = ["DisplacedError", "Pool", "StartError", "Ticket"]
