"""Run with `python -m benchmarks.grooming`. It takes about seven minutes."""

import argparse
import statistics
from typing import NamedTuple

from benchmarks.grooming import plot
from benchmarks.grooming.contenders import Outcome, cp_sat, ringgroom
from benchmarks.grooming.traffic import ARCHITECTURES, MIXED, SHAPES, groomed_ring
from ringgroom_solver import Architecture
from ringgroom_solver.search import first_fit

SEED = 2026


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
    return f"{seconds * 1e3:,.0f} ms"


def beside_the_peer(shapes, seconds):
    header(
        "Ring and traffic", "First fit", "CP-SAT", "Its bound", "ringgroom", "Bound", "Gap",
        "First plan", "Time to CP-SAT's count", "MiB, CP-SAT", "MiB, ringgroom",
    )  # fmt: skip
    cases = []
    for architecture in ARCHITECTURES:
        for shape in shapes:
            problem = groomed_ring(architecture, SEED, **SHAPES[shape])
            ours, peer = ringgroom(problem, seconds), cp_sat(problem, seconds)
            case = Case(
                f"{architecture.value}, {shape}", first_fit(problem).count_adms(), ours, peer
            )
            cases.append(case)
            row(
                case.name, case.first_fit, peer.adms, peer.bound, ours.adms, ours.bound,
                f"{1 - ours.bound / ours.adms:.1%}", milliseconds(ours.history[0][0]),
                milliseconds(ours.seconds_to(peer.adms)),
                round(peer.peak_mib), round(ours.peak_mib),
            )  # fmt: skip
    counts = [(c.first_fit, c.peer.adms, c.peer.bound, c.ours.adms, c.ours.bound) for c in cases]
    sums = [sum(column) for column in zip(*counts, strict=True)]
    first = statistics.median(case.ours.history[0][0] for case in cases)
    matched = statistics.median(case.ours.seconds_to(case.peer.adms) for case in cases)
    gap = f"{1 - sums[-1] / sums[-2]:.1%}"
    row("**Sum, or median time**", *sums, gap, milliseconds(first), milliseconds(matched), "", "")
    return cases


def at_scale(seconds):
    header("Ring", "Circuits", "First fit", "ringgroom", "Saved", "Bound", "First plan", "MiB")
    for architecture in Architecture.UPSR, Architecture.BLSR4:
        for circuits in 2_000, 20_000:
            shape = {"nodes": 32, "circuits": circuits, "slots": 192, "sizes": MIXED}
            problem = groomed_ring(architecture, SEED, **shape)
            ours, plain = ringgroom(problem, seconds), first_fit(problem).count_adms()
            row(
                architecture.value, f"{circuits:,}", f"{plain:,}", ours.adms,
                f"{1 - ours.adms / plain:.0%}", ours.bound, milliseconds(ours.history[0][0]),
                round(ours.peak_mib),
            )  # fmt: skip


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="check that it runs, and draw nothing")
    if parser.parse_args().quick:
        beside_the_peer(list(SHAPES)[2:3], 3)
        at_scale(1)
    else:
        cases = beside_the_peer(SHAPES, 10)
        plot.draw([cases[1], cases[7], cases[9]], "docs/images/convergence.png")
        at_scale(30)


if __name__ == "__main__":
    main()
