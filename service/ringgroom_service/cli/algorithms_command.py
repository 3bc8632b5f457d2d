"""`ringgroom algorithms`."""

import click

from ringgroom_solver import ALGORITHMS


@click.command("algorithms")
def command() -> None:
    """List the published algorithms that `solve --algorithm` takes.

    Without that flag, `solve` uses its own methods, which apply to every problem.
    """
    text = click.HelpFormatter()
    for algorithm in ALGORITHMS:
        with text.section(algorithm.name):
            text.write_dl(
                [
                    ("Source", algorithm.source),
                    ("Applies to", algorithm.scope),
                    ("Guarantee", algorithm.guarantee),
                ]
            )
    click.echo(text.getvalue(), nl=False)
