"""A plan of the blocks must be a plan of the circuits, at the same cost."""

import random

from ringgroom_solver import Architecture, Demand, Options, Plan, Problem, Ring, Route, solve
from ringgroom_solver.search.blocks import pack_into_blocks
from tests.support.problems import random_problem


def heavy_problem(seed):
    """Many circuits for each pair, in sizes that nest and sizes that do not."""
    rng = random.Random(seed)
    architecture, nodes = rng.choice(list(Architecture)), "ABCDEF"
    sizes = rng.choice([[1], [2], [1, 3, 12], [1, 3, 7], [2, 3, 6], [1, 28]])
    routes = [None, None, *Route] if architecture.is_blsr else [None]
    demands = [
        Demand(f"d{n}", *rng.sample(nodes, 2), rng.randint(1, 30), size, rng.choice(routes))
        for n, size in enumerate(rng.choices(sizes, k=20))
    ]
    splitting = architecture is not Architecture.UPSR and rng.random() < 0.5
    slots = rng.choice([48, 50, 96, 192, 336])
    return Problem(Ring(nodes, architecture), demands, slots, allow_splitting=splitting)


def test_an_unpacked_plan_is_valid_and_costs_the_same():
    packed = split = 0
    for seed in range(60):
        problem = heavy_problem(seed)
        if blocks := pack_into_blocks(problem):
            coarse = solve(blocks.problem, Options(work_limit=0.03)).plan
            plan = Plan(problem, blocks.unpack(coarse.legs))
            assert (plan.adms, plan.wavelengths) == (coarse.adms, coarse.wavelengths), seed
            packed += 1
            split += len(plan.legs.circuit) > len(problem.circuits.size)
    assert packed > 30
    assert split > 3


def test_blocks_are_filled_largest_first_and_leave_the_rest_alone():
    demands = [Demand("small", "A", "B", 17), Demand("large", "B", "A", 4, 3)]
    blocks = pack_into_blocks(Problem(Ring("ABC", "upsr"), demands, 48))
    assert blocks.problem.circuits.size.tolist() == [1, 1, 3, 12, 12]


def test_sparse_traffic_is_not_packed():
    assert pack_into_blocks(random_problem(1, nodes=16, circuits=100, slots=48)) is None
