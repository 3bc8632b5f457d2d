"""What runs in the worker processes: all that reads a request or builds a reply. No gRPC."""
