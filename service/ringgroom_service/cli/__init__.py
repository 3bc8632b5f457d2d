"""The `ringgroom` command. Its flags are public; its modules are not."""

from ringgroom_service.cli.group import main

__all__ = ["main"]
