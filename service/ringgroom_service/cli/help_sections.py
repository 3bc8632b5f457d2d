"""Help that stays readable with forty flags."""

import click

# By the flag that opens each section.
_HEADINGS = {
    "--moves-per-window": "The programme",
    "--nodes": "The ring",
    "--column": "Reading exports",
    "--clockwise": "Reading where circuits are",
    "--time-limit": "The run",
    "--from": "A ring in service",
    "--out": "Output",
    "--server": "Using a server",
    "-h": "Help",
}


class SectionedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        heading = "Options"
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                heading = _HEADINGS.get(parameter.opts[0], heading)
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)
