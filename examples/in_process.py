"""Plans a ring with no server, then adds a demand without moving anything in service."""

from dataclasses import replace

from ringgroom_solver import Architecture, Baseline, Demand, Options, Problem, Ring, solve

ring = Ring(["Leeds", "York", "Hull", "Derby"], Architecture.BLSR2)
demands = [Demand("lh", "Leeds", "Hull", count=5), Demand("ly", "Leeds", "York", slots=4)]
problem = Problem(ring, demands, slots_per_wavelength=8)

result = solve(problem)
assert result.plan is not None  # a ring with no limits always has one
print(f"{result.summary.adms} ADMs; no plan has fewer than {result.summary.lower_bound}")
for one in result.plan.assignments():
    leg = one.legs[0]
    print(f"  {one.demand_id}#{one.circuit}: wavelength {leg.wavelength}, slot {leg.slot}")

grown = replace(problem, demands=[*demands, Demand("yd", "York", "Derby")])
in_service = Baseline.from_plan(grown, result.plan, max_moves=0)
migration = solve(grown, Options(work_limit=2), baseline=in_service).migration
assert migration is not None
for adm in migration.adms_to_install:
    print(f"Install an ADM at {adm.node} on wavelength {adm.wavelength}")
for step in migration.steps:
    print(f"{step.kind.value} {step.demand_id}#{step.circuit}")
