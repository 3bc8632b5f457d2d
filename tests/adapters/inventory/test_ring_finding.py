import random
from itertools import combinations

import pytest

from tests.support.inventories import (
    GML,
    GNPY_SHEETS,
    GRAPHML,
    SNDLIB,
    TABLE,
    imported,
    refusal,
    xlsx,
)

RING = ["Avon", "Cole", "Dale"]
SPANS = """\
id,source,target,type,status
s1,Avon/s1/p1,Cole/s1/p1,Fibre,
s2,Cole/s2/p1,Dale/s1/p1,fibre,
s3,Dale/s2/p1,Avon/s2/p1,Fibre,
s4,Avon,Hull,Fibre,decommissioned
s5,Cole,Hull,Fibre,
c1,Avon,Dale,DS3,
"""


def links(pairs):
    return "".join(f"{a},{z}\n" for a, z in pairs)


def ring_in(topology, **options):
    return imported(topology=topology, nodes=[], **options).problem.ring.nodes


@pytest.mark.parametrize(
    "topology",
    [
        GML,
        GRAPHML,
        SNDLIB,
        "Avon,Cole\nCole,Dale\nDale,avon\nDale,Stub\nStub,Stub\n",
        "# spans\nAvon Cole 40\nCole Dale 12\nDale Avon 7\n",
        "Fibres\nNode A;Node Z;km\nAvon;Cole;1\nDale;Avon;2\nCole;Dale;3\n",
        xlsx(Links=[["Avon", "Cole"], ["Cole", "Dale"], ["Dale", "Avon"]]),
    ],
    ids=["GML", "GraphML", "SNDlib", "two columns", "spaces", "header", "workbook"],
)
def test_the_ring_is_found_among_stubs_and_parallel_links(topology):
    assert ring_in(topology) == RING


def test_the_ring_is_found_in_rows_of_a_type():
    problem = imported(SPANS, nodes=[], span_type="FIBRE").problem
    assert problem.ring.nodes == RING
    assert [demand.id for demand in problem.demands] == ["c1"]
    assert ring_in(SPANS, span_type="fibre") == RING


def test_a_span_type_that_no_row_has_is_refused_even_with_nodes():
    assert "'Fibre'" in refusal(SPANS, span_type="fiber")


def test_a_label_that_the_ring_has_twice_is_told_apart():
    assert ring_in(GML.replace("Cole", "Avon")) == ["Avon (0)", "Avon (1)", "Dale"]


def test_several_rings_are_listed_and_none_is_chosen():
    chord = links(["AB", "BC", "CD", "DA", "AC"])
    message = refusal(topology=chord, nodes=[])
    assert "3 rings" in message
    assert "--nodes A,B,C,D or" in message
    assert "no ring" in refusal(topology=links(["AB", "BC"]), nodes=[])
    assert "has no links" in refusal(topology="Avon\nCole\nDale\n", nodes=[])


def test_the_search_in_a_dense_mesh_is_bounded():
    assert "at least" in refusal(topology=links(combinations(range(40), 2)), nodes=[])


def test_a_ring_past_the_node_limit():
    too_long = links((n, (n + 1) % 65) for n in range(65))
    assert "65 nodes" in refusal(topology=too_long, nodes=[])


def test_clockwise_is_the_way_the_links_run_whatever_their_order():
    generator = random.Random(3)
    for size in range(3, 30):
        nodes = [f"n{number}" for number in generator.sample(range(100), size)]
        pairs = [(nodes[n - 1], nodes[n]) for n in range(size)]
        pairs += [(generator.choice(nodes), f"stub{n}") for n in range(5)]
        generator.shuffle(pairs)
        found = list(ring_in(links(pairs)))
        start = nodes.index(found[0])
        assert found == nodes[start:] + nodes[:start]


def test_only_a_upsr_does_without_an_order():
    table = TABLE + "y,COLE/s1/p2,Dale.,DS3,1\nz,Cole,N/A,DS3,1\n"
    ring = imported(table, nodes=[], architecture="UPSR", skip_unusable=True).problem.ring
    assert ring.nodes == ["Avon", "Brück", "Cole", "Dale"]
    assert refusal(table, nodes=[]).startswith("settings.ring.nodes")
    assert "hold no circuits" in refusal("source,target\n", nodes=[], architecture="UPSR")


def test_links_that_do_not_close_name_their_loose_ends():
    broken = links([("Avon", "Cole"), ("Cole", "Daleside"), ("Dalesid", "Avon"), ("Avon", "Hull")])
    message = refusal(topology=broken, nodes=[])
    assert "loose ends are 'Daleside', 'Dalesid', 'Hull'" in message
    assert "if 'Daleside' and 'Dalesid' are one node" in message
    sheets = GNPY_SHEETS | {"Links": [*GNPY_SHEETS["Links"][:-1], ["Dael", "Avon"]]}
    assert "'Dale', 'Dael'" in refusal(xlsx(**sheets), nodes=[])
