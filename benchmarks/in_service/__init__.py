"""Rings in service: a move budget beside CP-SAT, and time and memory as the ring grows."""
