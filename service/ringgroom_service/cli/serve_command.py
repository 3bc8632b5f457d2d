"""`ringgroom serve`: a flag for each of the server's settings."""

import os

import click
from pydantic.fields import FieldInfo

from ringgroom_service.cli.exits import ServerError
from ringgroom_service.server.settings import Settings, flag_name, load_settings


def _option(name: str, field: FieldInfo) -> click.Option:
    """Its value stays text, and None if not given: the settings check it, as they do variables."""
    if field.annotation is bool:
        return click.Option([flag_name(name)], is_flag=True, default=None, help=field.description)
    has_default = field.default is not None and field.default_factory is None
    default = f"  [default: {field.default}]" if has_default else ""
    return click.Option(
        [flag_name(name)], metavar=field.title, help=f"{field.description}{default}"
    )


@click.command("serve", params=[_option(*item) for item in Settings.model_fields.items()])
def command(**flags: str | bool | None) -> None:
    """Run the gRPC server, until SIGTERM or Ctrl-C.

    Each flag is also a variable: --max-queue is RINGGROOM_MAX_QUEUE. The flag wins.
    """
    settings = load_settings({name: value for name, value in flags.items() if value is not None})
    # gRPC reads these as it loads. Its own log lines are not JSON, and nothing here forks it.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    os.environ.setdefault("GRPC_ENABLE_FORK_SUPPORT", "0")
    from ringgroom_service.server.lifecycle import serve
    from ringgroom_service.server.pool import StartError

    try:
        serve(settings)
    except StartError as error:
        raise ServerError(str(error)) from None
