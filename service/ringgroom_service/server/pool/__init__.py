"""The server's side of the workers: who runs what and when, and what happens if one fails."""

from ringgroom_service.server.pool.dispatch import Pool
from ringgroom_service.server.pool.fork_server import StartError
from ringgroom_service.server.pool.handles import DisplacedError, JobHandle

__all__ = ["DisplacedError", "JobHandle", "Pool", "StartError"]
