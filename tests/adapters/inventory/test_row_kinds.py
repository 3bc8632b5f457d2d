"""Rows that are no circuit, or a part of one, and ends that are no node."""

import pytest

from tests.support.inventories import circuits, demands, imported, notes, refusal

NO_RING = {"nodes": [], "architecture": "UPSR"}


@pytest.mark.parametrize(
    "row",
    [
        ",Avon Total,,,4",
        "Subtotal Avon,,,,4",
        ",Sub-total for Avon,,,4",
        ",Avon,Total,,4",
        ",Avon,Avon Total,,4",
        ",,,DS3 Total,4",
        ",Zwischensumme,,,4",
        ",,,,4",
    ],
)
def test_a_subtotal_is_filtered(row):
    table = f"ID,From,To,Rate,Qty\na,Avon,Cole,DS3,4\n{row}\nb,Cole,Dale,DS3,1"
    assert sum(circuits(table, **NO_RING).values()) == 5
    assert "1 row: a total or subtotal" in notes(table)


def test_a_site_called_total_is_no_total():
    table = "ID,From,To\na,Total Oil,Cole\nb,Avon,Total\n"
    assert len(demands(table, nodes=["Total Oil", "Total", "Avon", "Cole"])) == 2
    assert "'c' has no Z end" in refusal(table + "c,Total Oil,", **NO_RING)
    assert "has no ends" in refusal("From,To,Qty\nAvon,Cole,4\n,,3")


@pytest.mark.parametrize(
    ("column", "carrier"),
    [
        ("Type", "VTT"),
        ("Type", "VT Aggregation Point"),
        ("Trail type", "VC_LO_PATH_TUNNEL"),
        ("Layer", "VC4 Server Trail"),
        ("Name", "Avon-Cole-VC4 Server Trail-0001"),
    ],
)
def test_tunnels_and_server_trails_are_not_demands(column, carrier):
    table = f"{column},From,To,Rate\n{carrier},Avon,Cole,VC-4\nGRE tunnel,Avon,Cole,E1"
    assert circuits(table) == {("Avon", "Cole", "E1"): 1}
    assert "1 row: a tunnel or server trail" in notes(table)


def test_a_tunnel_is_kept_when_asked_for_and_a_road_tunnel_is_a_customer():
    table = "Type,From,To,Rate,Customer\nVTT,Avon,Cole,STS-1,\nVT,Avon,Cole,VT1.5,Tunnel"
    assert circuits(table) == {("Avon", "Cole", "VT1.5"): 1}
    assert len(circuits(table, types=["VTT", "VT"])) == 2


@pytest.mark.parametrize(
    ("working", "protect"), [("Working", "Protect"), ("W", "P"), ("Main path", "Protection path")]
)
def test_a_protect_path_is_no_second_circuit(working, protect):
    table = f"ID,From,To,Rate,Role\nx,Cole,Avon,DS3,{protect}\nx,Avon,Cole,DS3,{working}"
    assert demands(table) == [("x", "Avon", "Cole", "DS3", 1)]


def test_a_backup_with_its_own_id_is_a_circuit_with_a_note():
    table = "ID,From,To,Rate,Role\nx,Avon,Cole,DS3,Primary\ny,Avon,Cole,DS3,Backup"
    assert len(demands(table)) == 2
    assert "second path" in notes(table)


def test_rows_of_one_id_may_be_paths_or_hops():
    assert "one circuit's paths" in refusal("ID,From,To\nx,Avon,Cole\nx,Avon,Cole")
    hops = "ID,From,To\nx,Avon,Cole\nx,Cole,Dale\ny,Avon,Dale"
    assert "one circuit's hops" in refusal(hops)
    assert [row[0] for row in demands(hops, skip_unusable=True)] == ["y"]


def test_rows_that_mirror_each_other():
    table = "From,To,Rate\nAvon,Cole,GbE\nCole,Avon,GbE\nAvon,Dale,DS3\nDale,Avon,OC-3"
    assert "4 rows mirror each other" in notes(table)
    assert "mirror" not in notes(table, architecture="CLOCKWISE")
    merged = {("Avon", "Cole", "GbE"): 1, ("Avon", "Dale", "OC-3"): 1}
    assert circuits(table, merge_directions=True) == merged


@pytest.mark.parametrize(
    "end",
    [
        "Cole/s1/p1; Dale/s1/p1",
        "Cole/s1/p1\nDale/s1/p1",
        "Cole-2-PQ1-1,Dale-2-PQ1-1",
        "Cole/s1/p1, Hull/s1/p1",
        "Cole & Dale",
        "Cole/Dale",
    ],
)
@pytest.mark.parametrize("ring", [{}, NO_RING], ids=["nodes", "no nodes"])
def test_an_end_that_names_several_nodes_is_unusable(end, ring):
    assert "names several nodes" in refusal(f'From,To\nAvon,"{end}"\nCole,Dale', **ring)


@pytest.mark.parametrize("end", ["Cole/s1/p1, Cole/s2/p1", "Cole/s1/p1/S1,2,3", "Cole/s1 to Avon"])
def test_an_end_that_names_one_node_twice_or_describes_its_port(end):
    assert circuits(f'From,To\nAvon,"{end}"') == {("Avon", "Cole", ""): 1}


def with_ports(form):
    pairs = enumerate([("Avon", "Cole"), ("Avon", "Dale"), ("Cole", "Dale")], 1)
    return "From,To\n" + "\n".join(
        f"{form.format(a, n)},{form.format(z, n)}" for n, (a, z) in pairs
    )


@pytest.mark.parametrize("form", ["{}-{}-SL16-1", "{} 1/1/{}", "{}:ge-0/0/{}", "{} Port {}"])
def test_ports_are_not_nodes(form):
    assert imported(with_ports(form), **NO_RING).problem.ring.nodes == ["Avon", "Cole", "Dale"]


@pytest.mark.parametrize("form", ["{}-1-{}", "{}:{}", "{}_1_{}", "{}-P{}", "{} (eth{})"])
def test_names_that_may_be_ports_are_asked_about(form):
    assert "--nodes Avon,Cole,Dale" in refusal(with_ports(form), **NO_RING)
    assert len(demands(with_ports(form))) == 3


def test_numbered_sites_stay_nodes():
    assert "taken for a node, and not a port" in notes(with_ports("{}-{}"), **NO_RING)
    table = "From,To\nPOP-1-East,POP-2-West"
    assert imported(table, **NO_RING).problem.ring.nodes == ["POP-1-East", "POP-2-West"]


def test_a_site_whose_name_is_like_a_placeholder():
    assert imported("From,To\nNAN,BKK", **NO_RING).problem.ring.nodes == ["BKK", "NAN"]
    table = "From,To\nAvon,Cole\nAvon,None"
    assert "'None' stands for no site" in refusal(table, **NO_RING)
    assert len(demands(table, nodes=["Avon", "Cole", "None"])) == 2


def test_an_import_says_what_it_understood():
    table = "From,To,Rate,Qty\nAvon,Cole,DS3,10\nCole,Dale,GbE,2\nAvon,Dale,DS3,0"
    *_, rates, nodes = imported(table).report.notes
    assert rates == "Understood 12 circuits (2.45 Gbit/s): 2 GbE (2 Gbit/s), 10 DS3 (447 Mbit/s)."
    assert nodes == (
        "Busiest nodes: Cole 12 circuits (2.45 Gbit/s), Dale 2 circuits (2 Gbit/s), "
        "Avon 10 circuits (447 Mbit/s)."
    )
