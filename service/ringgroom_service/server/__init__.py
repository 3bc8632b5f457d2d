"""The gRPC server. Its flags, variables and metrics are public; its modules are not.

The server process only admits, relays and counts: requests and replies pass through it as bytes.
`pool` hands each job to a process that runs `worker`, and `messages` is all that they share.
"""
