"""The flags that say what the ring and its equipment are."""

import csv
from pathlib import Path
from typing import Any

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory import MAX_BYTES
from ringgroom_adapters.inventory.price_list import read_price_list
from ringgroom_adapters.protobuf.granularity import read_sizer
from ringgroom_adapters.rates.warnings import can_scatter
from ringgroom_service.cli.terminal import note
from ringgroom_service.cli.value_types import INPUT_FILE, Choice, text_option, whole_number
from ringgroom_solver import Architecture, Fault, InvalidInputError, Objective

RING_FLAGS = (
    text_option(
        "--nodes",
        metavar="A,B,C",
        about='The nodes in clockwise order. Put a name with a comma in "double quotes".',
    ),
    click.option("--topology", type=INPUT_FILE, help="Find the ring in this file's links."),
    text_option("--span-type", metavar="TYPE", about="Rows of this type are the ring's spans."),
    click.option(
        "--architecture",
        type=Choice(each.value for each in Architecture),
        help="How the ring routes and protects circuits. In SDH, upsr is SNCP, and blsr2 and blsr4 "
        "are two-fibre and four-fibre MS-SPRing.",
    ),
    text_option("--line-rate", metavar="RATE", about="Such as OC-48, STM-16 or OTU4."),
    click.option(
        "--slots",
        type=whole_number,
        metavar="N",
        help="Working slots of a wavelength, in place of --line-rate.",
    ),
    click.option(
        "--price-list",
        type=INPUT_FILE,
        help="A table of the lines that a wavelength may take, with their prices, in place of "
        "--line-rate.",
    ),
    text_option(
        "--slot-rate", metavar="RATE", about="Such as STS-1.  [default: to suit the circuits]"
    ),
    click.option(
        "--max-wavelengths", type=whole_number, metavar="N", help="Use at most N wavelengths."
    ),
    click.option(
        "--max-adms-per-wavelength",
        type=whole_number,
        metavar="N",
        help="Put at most N ADMs on a wavelength.  [default: 16 on a SONET or SDH BLSR]",
    ),
    text_option(
        "--reserve",
        metavar="WAVELENGTH[:SLOTS]",
        multiple=True,
        about="Keep a wavelength, or some of its slots, for others: 3 or 2:1-12,25. Repeatable. "
        "It replaces any reservations in the files; none lifts them.",
    ),
    click.option(
        "--objective",
        type=Choice(each.value for each in Objective),
        help="What to have least of.  [default: adms, or cost with a price list]",
    ),
    click.option(
        "--allow-splitting", is_flag=True, help="Let a circuit change wavelength on its way."
    ),
    click.option(
        "--scatter",
        is_flag=True,
        help="Let OTN circuits and virtually concatenated groups hold any slots.",
    ),
)


def take_settings(values: dict[str, Any]) -> pb.Problem:
    """Remove from a command's `values` those that an import takes as its settings."""

    def enum(name: str) -> Any:
        return (value := values.pop(name)) and f"{name}_{value}".upper()

    limits = {name: values.pop(name) for name in ("max_wavelengths", "max_adms_per_wavelength")}
    rates = {name: values.pop(name) for name in ("line_rate", "slot_rate")}
    nodes, slots = _node_names(values.pop("nodes") or ""), values.pop("slots")
    price_list = values.pop("price_list")
    if price_list and (slots or rates["line_rate"]):
        raise click.UsageError("Give --price-list, --line-rate or --slots, and only one of them.")
    lines = _read_lines(price_list, values["encoding"] or "") if price_list else []
    return pb.Problem(
        ring=pb.Ring(nodes=nodes, architecture=enum("architecture"), **limits),
        granularity=pb.Granularity(slots_per_wavelength=slots, lines=lines, **rates),
        objective=enum("objective"),
        allow_splitting=values.pop("allow_splitting"),
    )


def scatter_where_possible(problem: pb.Problem) -> None:
    sizing = read_sizer(problem).resolve()
    for demand in problem.demands:
        demand.scatter |= can_scatter(sizing.rates.get(demand.rate), sizing.division.slot)
    if not any(demand.scatter for demand in problem.demands):
        note("--scatter changes nothing: equipment keeps each of these circuits in one block.")


def has_prices(problem: pb.Problem) -> bool:
    lines = problem.granularity.lines
    return any(one.adm_price or one.new_adm_price or one.wavelength_price for one in lines)


def _node_names(text: str) -> list[str]:
    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    names = [name.strip() for row in rows for name in row]
    if len(names) == 1 or not all(names):
        message = "give two or more names, with one comma between each and the next: A,B,C"
        raise InvalidInputError([Fault("--nodes", message)])
    return names


def _read_lines(path: Path, encoding: str) -> list[pb.Line]:
    with path.open("rb") as file:
        lines, notes = read_price_list(
            click.format_filename(path), file.read(MAX_BYTES + 1), encoding
        )
    for text in notes:
        note(text)
    return lines
