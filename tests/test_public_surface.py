"""What callers may rely on in Python. A release may add to these tables, and never take away.

Parameters and fields are in their positional order. Those after `*` are given by keyword.
"""

import inspect

import pytest

import ringgroom_solver as solver
from ringgroom_service import client

PUBLIC = {name: getattr(home, name) for home in (solver, client) for name in home.__all__}

PARAMETERS = {
    "solve": "problem options * baseline on_progress cancelled",
    "consolidate": "problem baseline moves_per_window options * max_windows cancelled",
    "warm_up": "",
    "Ring": "nodes architecture max_wavelengths max_adms_per_wavelength reservations",
    "Demand": "id source target count slots route pinned scatter",
    "Problem": "ring demands slots_per_wavelength objective allow_splitting "
    "* lines renumbers_slots vt_groups",
    "Options": "* time_limit seed algorithm gap_limit work_limit cores",
    "Leg": "source target route wavelength slot",
    "Assignment": "demand_id circuit legs slots",
    "Adm": "node wavelength",
    "ScatteredLeg": "source target route wavelength slots",
    "Wavelength": "number line name",
    "Line": "name slots_per_wavelength adm_price new_adm_price wavelength_price",
    "Reservation": "wavelength slots",
    "Plan.cost": "self baseline",
    "Plan.from_assignments": "problem assignments wavelengths",
    "Baseline.from_plan": "problem plan max_moves * idle_adms max_new_adms retire usual_adm_limit",
    "Baseline.from_assignments": "problem assignments max_moves "
    "* wavelengths idle_adms max_new_adms retire pinned_ids usual_adm_limit",
    "Algorithm.applies_to": "self problem",
    "Tls": "ca_file cert_file key_file",
    "Client": "address * tls token retry_time interceptors",
    "Client.solve": "self problem options baseline * on_progress timeout metadata",
    "Client.stream": "self problem options baseline * timeout metadata",
    "Client.consolidate": "self problem options baseline "
    "* moves_per_window max_windows timeout metadata",
    "Client.session": "self problem options baseline * metadata",
    "Client.check_plan": "self problem plan * timeout metadata",
    "Client.import_inventory": "self request * timeout metadata",
    "Session.apply": "self change * timeout",
    "Session.submit": "self change",
}
PARAMETERS |= {
    f"Async{name}": listed
    for name, listed in PARAMETERS.items()
    if name.split(".")[0] in ("Client", "Session")
}

MEMBERS = {
    "Architecture": "CLOCKWISE UPSR BLSR2 BLSR4",
    "Route": "CLOCKWISE COUNTERCLOCKWISE",
    "Objective": "ADMS WAVELENGTHS COST",
    "Status": "OPTIMAL FEASIBLE INFEASIBLE UNKNOWN",
    "StopReason": "PROVED TIME_LIMIT GAP_LIMIT WORK_LIMIT METHOD_FINISHED CANCELLED",
    "StepKind": "ROLL ROLL_TO_SPARE OUTAGE RESTORE ADD",
    "Result": "summary plan migration",
    "Summary": "status adms wavelengths lower_bound gap stop_reason plan_method bound_method "
    "first_fit_adms adms_saved no_plan_reason moves solve_time warnings baseline_adms cost",
    "Plan": "problem adms wavelengths assignments adm_sites wavelength_labels",
    "Baseline": "problem max_moves installed_adms teardowns wavelengths max_new_adms retire "
    "assignments",
    "Migration": "steps adms_to_install adms_freed temporary_adms teardowns",
    "MigrationStep": "kind demand_id circuit from_legs to_legs changes_adms",
    "Algorithm": "name source scope guarantee",
    "Fault": "field message kind values",
    "InvalidInputError": "faults",
    "InvalidPlanError": "faults",
    "Client": "close __enter__",
    "SolveStream": "response cancel __iter__ __enter__",
    "Session": "problem response close __enter__",
    "WindowStream": "cancel __iter__ __enter__",
    "AsyncClient": "close __aenter__",
    "AsyncSolveStream": "response cancel __aiter__ __aenter__",
    "AsyncWindowStream": "cancel __aiter__ __aenter__",
    "AsyncSession": "problem response close __aenter__ __await__",
    "ClientError": "code violations retry_after request_id",
    "RejectedError": "code reason",
    "Violation": "field description",
}

ERRORS = {
    "InvalidInputError": solver.InvalidInputError([]),
    "InvalidPlanError": solver.InvalidPlanError([]),
    "ClientError": client.ClientError(None, ""),
    "RejectedError": client.RejectedError(""),
}


def test_every_exported_name_is_listed():
    assert set(PUBLIC) == {"ALGORITHMS", *MEMBERS, *(name.split(".")[0] for name in PARAMETERS)}


@pytest.mark.parametrize(("name", "listed"), PARAMETERS.items())
def test_parameters(name, listed):
    owner, _, method = name.partition(".")
    function = getattr(PUBLIC[owner], method) if method else PUBLIC[owner]
    parameters = inspect.signature(function).parameters.values()
    positional, _, keywords = (part.split() for part in listed.partition("*"))
    assert [one.name for one in parameters if one.kind is not one.KEYWORD_ONLY] == positional
    assert {one.name for one in parameters if one.kind is one.KEYWORD_ONLY} == set(keywords)


@pytest.mark.parametrize(("name", "listed"), MEMBERS.items())
def test_members(name, listed):
    owner = ERRORS.get(name, PUBLIC[name])
    assert set(listed.split()) <= {*dir(owner), *inspect.get_annotations(PUBLIC[name])}
