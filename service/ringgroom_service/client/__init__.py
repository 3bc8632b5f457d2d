"""A typed client of the planner. It loads none of the solver's libraries. See docs/api.md."""

from ringgroom_service.client.calls import Client
from ringgroom_service.client.errors import ClientError, RejectedError, Violation
from ringgroom_service.client.replicas import Tls
from ringgroom_service.client.session import Session
from ringgroom_service.client.stream import SolveStream

__all__ = ["Client", "ClientError", "RejectedError", "Session", "SolveStream", "Tls", "Violation"]
