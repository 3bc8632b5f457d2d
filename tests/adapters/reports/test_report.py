import random
from dataclasses import replace

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.channels import Grid
from ringgroom_adapters.reports.headline import headline
from ringgroom_adapters.reports.moves_figure import list_stops
from ringgroom_adapters.reports.slot_figure import draw_slots, load_runs
from ringgroom_adapters.reports.wording import as_ranges, percent
from tests.support.answers import (
    CCW,
    CW,
    filled_upsr,
    migrated_blsr,
    placed,
    priced_otn,
    programme,
    report_of,
    small_blsr,
    summary_of,
)


def blsr_of(nodes, legs, slots):
    problem = pb.Problem(
        ring=pb.Ring(nodes=nodes, architecture=pb.ARCHITECTURE_BLSR4),
        granularity=pb.Granularity(slots_per_wavelength=slots),
        demands=[pb.Demand(id=str(i), source=leg[0], target=leg[1]) for i, leg in enumerate(legs)],
    )
    return report_of(problem, [placed(str(i), leg) for i, leg in enumerate(legs)])


def test_adms_and_loads_follow_the_legs():
    report = small_blsr()
    assert report.layout.adms_by_node == {"A": [1], "B": [1, 3], "C": [3], "D": [1]}
    assert [use.span_loads for use in report.layout.lit] == [[6, 0, 0, 3], [0, 1, 0, 0]]
    assert report.layout.lit[0].fill == 9 / 24


def test_a_upsr_circuit_loads_every_span():
    (use,) = filled_upsr("xyz", slots=4, nodes="ABC").layout.lit
    assert use.span_loads == [3, 3, 3]


@pytest.mark.parametrize("seed", range(20))
def test_the_figures_show_the_spans_that_a_walk_round_the_ring_finds(seed):
    rng = random.Random(seed)
    nodes = "ABCDEFG"[: rng.randint(2, 7)]
    legs = [(*rng.sample(nodes, 2), rng.choice([CW, CCW]), 1, slot) for slot in (1, 2, 5, 9)]
    held = set()
    for source, target, route, _, slot in legs:
        at = nodes.index(source)
        while nodes[at] != target:
            following = (at + (1 if route == CW else -1)) % len(nodes)
            held.add((slot, at if route == CW else following))
            at = following

    (use,) = blsr_of(nodes, legs, slots=12).layout.lit
    bands, bars, _ = draw_slots(use)
    assert held == {
        (slot, span)
        for bar in bars
        for slot in range(bands[bar.first_band].first_slot, bands[bar.stop_band - 1].last_slot + 1)
        for span in range(bar.first_span, bar.stop_span)
    }
    drawn = [span for run in load_runs(use) for span in [*range(run.first, run.stop)] * run.load]
    assert sorted(drawn) == sorted(span for _, span in held)


def test_wavelengths_past_the_band_are_warned_of():
    ids = [str(number) for number in range(47)]
    assert "leaves 2 wavelengths with no channel" in filled_upsr(ids).channel_warning
    assert filled_upsr(ids[:45]).warnings == []
    assert filled_upsr(ids, grid=Grid("50")).warnings == []


def test_tear_downs_come_before_the_migration():
    changes = migrated_blsr().changes
    assert changes.tally == "2 kept in place, 1 moved, 1 new, 1 torn down"
    assert [(*step[1:5], step.ends) for step in changes.steps] == [
        (1, "Tear down", "retired", 1, "A to B"),
        (2, "Roll", "voice", 2, "A to B"),
        (3, "Turn up", "000123", 1, "B to D"),
    ]
    assert [(step.before.words, step.after.words) for step in changes.steps] == [
        ("wavelength 2 slot 2 clockwise", ""),
        ("wavelength 2 slot 1 clockwise", "wavelength 1 slot 2 clockwise"),
        ("", "wavelength 1 slots 4-6 counterclockwise"),
    ]


def test_the_headline_says_when_a_plan_costs_more_than_first_fit():
    report = small_blsr(summary={"first_fit_adms": 4})
    assert headline(report)["First fit"] == "4 ADMs; this plan adds 1 (25%)"


def test_an_open_gap_never_reads_as_zero():
    assert [percent(gap) for gap in (0, 0.00001, 0.042)] == ["0.0%", "<0.1%", "4.2%"]


def test_runs_of_numbers_are_folded():
    assert as_ranges([1, 2, 3, 7, 9, 10]) == "1-3, 7, 9-10"


def test_with_a_baseline_the_headline_leads_with_what_is_installed():
    lines = headline(programme())
    assert list(lines.items())[1] == ("Installed", "7 ADMs; this plan frees 5 and installs none")
    assert "First fit" not in lines
    assert lines["Circuits"] == "1 kept in place, 2 moved, 0 new, 0 torn down"


def test_a_bound_on_cost_is_not_called_adms():
    lines = headline(priced_otn(summary={"lower_bound": 90}))
    assert lines["Proof"].endswith("no plan costs less than 90")
    assert "10G or 40G with up to 32 working ODU0 slots" in lines["Ring"]


def test_scattered_and_reserved_slots_are_drawn_where_they_are():
    bands, bars, reserved = draw_slots(priced_otn().layout.uses[1])
    assert bands == [(1, 2), (3, 3), (4, 4), (5, 5), (6, 6), (7, 8)]
    assert [(bar.leg.name, bar.first_band, bar.stop_band) for bar in bars] == [
        ("x", 0, 1),
        ("x", 3, 4),
        ("y", 1, 2),
    ]
    assert reserved == [range(5, 6)]


def test_a_programme_is_charted_by_its_moves_so_far():
    report = programme()
    assert list_stops(report, report.changes) == [(1, 4, 2, 1), (3, 2, 1, 2)]


def test_one_plan_is_charted_with_those_that_no_fewer_moves_beat():
    found = [(0, 9), (0, 8), (2, 8), (3, 7), (2, 6), (9, 6)]
    history = [summary_of(adms, 2, moves=moves) for moves, adms in found]
    report = migrated_blsr(history=history, summary={"moves": 5})
    assert [stop[:3] for stop in list_stops(report, report.changes)] == [
        (0, 8, 2),
        (2, 6, 2),
        (5, 5, 2),
    ]


def test_the_warnings_of_every_window_and_of_the_answer_are_kept():
    def warned(result, *warnings):
        return replace(result, summary=replace(result.summary, warnings=warnings))

    report = programme()
    first, last = report.windows
    windows = warned(first, "outage", "rule"), warned(last, "rule")
    report = replace(report, windows=windows, result=warned(last, "rule", "export"))
    assert report.warnings == ["outage", "rule", "export"]
    later = replace(report, windows=[warned(report.windows[0], "rule"), report.windows[0]])
    assert later.warnings == ["rule", "In window 2: outage", "export"]
