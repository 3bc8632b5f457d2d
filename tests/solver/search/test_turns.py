from benchmarks.grooming.traffic import MIXED, groomed_ring
from ringgroom_solver import Architecture
from ringgroom_solver.search import Search, cheapest_insertion, improve
from tests.support.problems import run_alone

LARGE = groomed_ring(Architecture.CLOCKWISE, 1, nodes=24, circuits=6000, slots=48, sizes=MIXED)


def adms_after_ten_turns(take_turn):
    def search(run):
        run.report_plan(cheapest_insertion(LARGE, None))
        for _ in range(10):
            take_turn(run.stage("search", 0.1))

    return run_alone(search, LARGE, work_limit=1).summary.adms


def test_a_search_that_keeps_its_place_beats_one_that_begins_again_at_each_turn():
    assert adms_after_ten_turns(Search().improve) < 0.98 * adms_after_ten_turns(improve)
