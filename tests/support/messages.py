"""Short ways to write the API's messages."""

import random
from datetime import timedelta

from ringgroom.v1 import planner_pb2 as pb

NODES = tuple("ABCDEF")


def demand(name, ends="AC", **fields):
    return pb.Demand(id=name, source=ends[0], target=ends[1], **fields)


def problem(*demands, slots=4, line_rate="", architecture=pb.ARCHITECTURE_BLSR4, **ring):
    return pb.Problem(
        ring=pb.Ring(nodes=NODES, architecture=architecture, **ring),
        granularity=pb.Granularity(
            line_rate=line_rate, slots_per_wavelength=slots * (not line_rate)
        ),
        demands=demands,
    )


def traffic(count, seed=0):
    """Random demands of one circuit each."""
    rng = random.Random(seed)
    return [demand(f"d{number}", rng.sample(NODES, 2)) for number in range(count)]


def brief(seconds=60):
    """Options under which a run ends after very little work, however loaded the machine is."""
    return pb.Options(work_limit=0.002, time_limit=timedelta(seconds=seconds))
