"""The command group: finds commands without loading them, and turns failures into exit codes."""

import io
import os
import sys
from importlib import import_module
from typing import Any, cast

import click

from ringgroom_service.cli.exits import Exit, ServerError
from ringgroom_service.cli.terminal import note
from ringgroom_service.cli.value_types import nearest

# Each is `command` in the module NAME_command. Listing them here lets --help load none of them.
_COMMANDS = {
    "solve": "Plan a ring, and prove how close to the optimum the plan is.",
    "audit": "List what is untidy in a ring's records, and what could be freed.",
    "consolidate": "Free the ADMs of a ring in service, window by window.",
    "check": "Check a saved answer against its problem.",
    "import": "Turn inventory exports into a problem in JSON.",
    "compare": "Run every algorithm that applies, side by side.",
    "algorithms": "List the published algorithms.",
    "serve": "Run the gRPC server.",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        return cast(click.Command, import_module(f"{__package__}.{cmd_name}_command").command)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if (
            args[0] not in _COMMANDS
            and (near := nearest(args[0], _COMMANDS))
            and not ctx.resilient_parsing
        ):
            ctx.fail(f"No such command {args[0]!r}. Did you mean {near!r}?")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        from ringgroom_solver import InvalidInputError  # loads NumPy, which --help does without

        try:
            return super().invoke(ctx)
        except InvalidInputError as error:
            for fault in error.faults:
                note(f"Error: {fault}")
            ctx.exit(Exit.BAD_INPUT)
        except ServerError as error:
            note(f"Error: {error}")
            ctx.exit(Exit.SERVER_FAILED)
        except KeyboardInterrupt:
            note("Interrupted.")
            ctx.exit(Exit.INTERRUPTED)
        except BrokenPipeError:
            _drop_unwritable_output()
            ctx.exit(Exit.PIPE_CLOSED)
        except OSError as error:
            note(f"Error: {error}")
            _drop_unwritable_output()
            ctx.exit(Exit.BAD_INPUT)


def _drop_unwritable_output() -> None:
    """Keep Python from failing again when it flushes standard output at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="ringgroom", prog_name="ringgroom")
def main() -> None:
    """Plan SONET/SDH-over-WDM rings with the fewest ADMs.

    Exit codes: 0 a plan, 1 no plan or an invalid one, 2 bad input, 3 the server failed.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may be outside the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
