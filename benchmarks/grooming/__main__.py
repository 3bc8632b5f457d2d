"""Run with `python -m benchmarks.grooming [PART...]`. Each part takes up to ten minutes."""

import argparse
import math
import statistics
from typing import NamedTuple

from benchmarks.grooming import plot
from benchmarks.grooming.contenders import VARIANTS, Outcome, best_of, cp_sat, ringgroom
from benchmarks.grooming.traffic import (
    ARCHITECTURES,
    MIXED,
    SHAPES,
    groomed_ring,
    metro_ring,
    priced_ring,
)
from ringgroom_solver import Architecture
from ringgroom_solver.search import first_fit

SEED = 2026
PARTS = ("peer", "proofs", "lines", "scale")


class Case(NamedTuple):
    name: str
    first_fit: int
    ours: Outcome
    peer: Outcome


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells):
    print()
    row(*cells)
    row("---", *["--:"] * (len(cells) - 1))


def milliseconds(seconds):
    return f"{seconds * 1e3:,.0f} ms" if seconds < math.inf else "never"


def beside_the_peer(shapes, seconds):
    header(
        "Ring and traffic", "First fit", "CP-SAT", "Its bound", "ringgroom", "Bound", "Gap",
        "First plan", "Time to CP-SAT's count", "MiB, CP-SAT", "MiB, ringgroom",
    )  # fmt: skip
    cases, variants = [], []
    for architecture in ARCHITECTURES:
        for shape in shapes:
            problem = groomed_ring(architecture, SEED, **SHAPES[shape])
            variants.append(cp_sat(problem, seconds))
            ours, peer = ringgroom(problem, seconds), best_of(variants[-1])
            case = Case(
                f"{architecture.value}, {shape}", first_fit(problem).count_adms(), ours, peer
            )
            cases.append(case)
            row(
                case.name, case.first_fit, peer.found, peer.bound, ours.found, ours.bound,
                f"{1 - ours.bound / ours.found:.1%}", milliseconds(ours.history[0][0]),
                milliseconds(ours.seconds_to(peer.found)),
                round(peer.peak_mib), round(ours.peak_mib),
            )  # fmt: skip
    counts = [(c.first_fit, c.peer.found, c.peer.bound, c.ours.found, c.ours.bound) for c in cases]
    sums = [sum(column) for column in zip(*counts, strict=True)]
    first = statistics.median(case.ours.history[0][0] for case in cases)
    matched = statistics.median(case.ours.seconds_to(case.peer.found) for case in cases)
    gap = f"{1 - sums[-1] / sums[-2]:.1%}"
    row("**Sum, or median time**", *sums, gap, milliseconds(first), milliseconds(matched), "", "")
    by_variant(variants)
    return cases


def by_variant(variants):
    header("CP-SAT's model", "Rings with a plan", "Sum of plans", "Sum of bounds")
    for name in VARIANTS:
        runs = [one[name] for one in variants if name in one]
        row(name, len(runs), sum(one.found for one in runs), sum(one.bound for one in runs))


def to_proof(problems, seconds, measure):
    header("Ring", f"CP-SAT, {measure}", "Bound", "Proved in", "ringgroom", "Bound", "Proved in")
    pairs, variants = [], []
    for problem in problems:
        variants.append(cp_sat(problem, seconds))
        pairs.append((best_of(variants[-1]), ringgroom(problem, seconds)))
        cells = [(one.found, one.bound, milliseconds(one.seconds_to_proof)) for one in pairs[-1]]
        row(
            f"{problem.ring.architecture.value}, {len(problem.ring.nodes)} nodes",
            *cells[0],
            *cells[1],
        )
    sums = [
        total
        for side in zip(*pairs, strict=True)
        for total in (
            sum(one.found for one in side),
            sum(one.bound for one in side),
            sum(one.found == one.bound for one in side),
        )
    ]
    row("**Sum, or number proved**", *sums)
    by_variant(variants)


def at_scale(seconds):
    header("Ring", "Circuits", "First fit", "ringgroom", "Saved", "Bound", "First plan", "MiB")
    for architecture in Architecture.UPSR, Architecture.BLSR4:
        for circuits in 2_000, 20_000:
            shape = {"nodes": 32, "circuits": circuits, "slots": 192, "sizes": MIXED}
            problem = groomed_ring(architecture, SEED, **shape)
            ours, plain = ringgroom(problem, seconds), first_fit(problem).count_adms()
            row(
                architecture.value, f"{circuits:,}", f"{plain:,}", ours.found,
                f"{1 - ours.found / plain:.0%}", ours.bound, milliseconds(ours.history[0][0]),
                round(ours.peak_mib),
            )  # fmt: skip


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="check that it runs, and draw nothing")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    arguments = parser.parse_args()
    parts, is_quick = arguments.parts or PARTS, arguments.quick
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no such part: {unknown.pop()}")
    seconds, rings = 1 if is_quick else 10, (Architecture.UPSR, Architecture.BLSR4)
    if "peer" in parts:
        cases = beside_the_peer(list(SHAPES)[2:3] if is_quick else SHAPES, seconds)
        if not is_quick:
            plot.draw([cases[1], cases[7], cases[9]], "docs/images/convergence.png")
    if "proofs" in parts:
        sizes = [5] if is_quick else [6, 8, 10, 12]
        to_proof([metro_ring(one, SEED, n) for n in sizes for one in rings], seconds, "ADMs")
    if "lines" in parts:
        sizes = [5] if is_quick else [6, 8, 12, 16]
        to_proof([priced_ring(one, SEED, n) for n in sizes for one in rings], seconds, "cost")
    if "scale" in parts:
        at_scale(1 if is_quick else 30)


if __name__ == "__main__":
    main()
