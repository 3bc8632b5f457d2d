"""The papers' tables on fresh random problems, beside the default solver.

python -m benchmarks.papers [--quick] [TABLE...]

A full run also rewrites its tables in tables.md, beside this file.
"""

import argparse
import re
import time
from pathlib import Path

from benchmarks.papers import lee_chung, liu, wan, yuan_fulay
from ringgroom_solver import ALGORITHMS, warm_up
from ringgroom_solver.planning.algorithms import load

PAGE = Path(__file__).with_name("tables.md")
TABLES = {
    "liu-1": liu.table_1,
    "yuan-fulay-2": yuan_fulay.table_2,
    "yuan-fulay-3": yuan_fulay.table_3,
    "yuan-fulay-speed": yuan_fulay.speed,
    "lee-chung-2": lee_chung.table_2,
    "lee-chung-3": lee_chung.table_3,
    "grooming": wan.grooming,
    "splitting": wan.splitting,
}


def markdown(rows):
    lines = [list(rows[0]), ["---", *["--:"] * (len(rows[0]) - 1)], *(r.values() for r in rows)]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def write_to_page(name, table):
    before, _, after = re.split(f"<!-- /?{name} -->\n", PAGE.read_text())
    PAGE.write_text(f"{before}<!-- {name} -->\n{table}<!-- /{name} -->\n{after}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="a few problems; the page is kept")
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(TABLES):
        parser.error(f"no table is named {', '.join(unknown)}; use {', '.join(TABLES)}")
    warm_up()
    for algorithm in ALGORITHMS:
        load(algorithm)
    for name in arguments.tables or TABLES:
        table = markdown(TABLES[name](arguments.quick))
        print(f"{name}, after {time.process_time():.0f} s of CPU\n\n{table}", flush=True)
        if not arguments.quick:
            write_to_page(name, table)


if __name__ == "__main__":
    main()
