"""Aged rings: what a move budget frees beside CP-SAT, and time and memory as the ring grows.

python -m benchmarks.in_service [--quick]
"""

import argparse
import sys

from benchmarks.in_service.contenders import alone, budgeted, cp_sat, programme
from benchmarks.targets import Figure, print_figures

RINGS = [
    {"architecture": "upsr", "nodes": 10, "circuits": 120, "slots": 48},
    {"architecture": "blsr2", "nodes": 12, "circuits": 200, "slots": 24},
    {"architecture": "blsr4", "nodes": 16, "circuits": 400, "slots": 48},
    {"architecture": "blsr4", "nodes": 16, "circuits": 2000, "slots": 48},
]
LARGE, LARGEST = RINGS[-1], RINGS[-1] | {"circuits": 20_000, "slots": 192}
PEER_SECONDS, PROGRAMME_SECONDS = 5, 25


def beside_the_peer(rings, seconds):
    print("| Ring | Installed | Moves | CP-SAT | Its bound | s | ringgroom | Bound | s |")
    print("|---" + "|--:" * 8 + "|")
    for ring in rings:
        for moves in (ring["circuits"] // 10, 3 * ring["circuits"] // 10):
            ours, peer = alone(budgeted, ring, moves, seconds), cp_sat(ring, moves, seconds)
            cells = [
                "{architecture}, {nodes} nodes, {circuits:,} circuits".format(**ring),
                ours.history[0][1],
                moves,
            ]
            for took, adms, bound in (peer.history[-1], ours.history[-1]):
                cells += [adms, bound, f"{took:.1f}"]
            print("|", " | ".join(map(str, cells)), "|", flush=True)


def as_it_grows(seconds):
    large, largest = (
        alone(budgeted, ring, ring["circuits"] // 10, seconds / 2) for ring in (LARGE, LARGEST)
    )
    first, later = (one.seconds_to(one.history[0][1] - 1) for one in (large, largest))
    took, counts, memory = alone(programme, LARGE, seconds)
    _, largest_counts, largest_memory = alone(programme, LARGEST, seconds)
    print(f"\nADMs after each window, 2,000 circuits: {counts}\n20,000: {largest_counts}")
    print("With a tenth of 20,000 moved: {1:,} ADMs, bound {2:,}\n".format(*largest.history[-1]))
    return [
        Figure("2,000 circuits: first improvement", first, "s", 1),
        Figure("2,000 circuits: whole programme", took, "s", 30),
        Figure("2,000 circuits: peak memory", max(memory, large.peak_mib), "MiB", 1024),
        Figure("20,000 circuits: first improvement", later, "s", 10 * first),
        Figure(
            "20,000 circuits: peak memory",
            max(largest_memory, largest.peak_mib),
            "MiB",
            10 * memory,
        ),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    is_quick = parser.parse_args().quick
    beside_the_peer(RINGS[:1] if is_quick else RINGS, PEER_SECONDS)
    return print_figures(as_it_grows(5 if is_quick else PROGRAMME_SECONDS))


if __name__ == "__main__":
    sys.exit(main())
