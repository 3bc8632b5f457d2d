import json

import pytest

from tests.support.inventories import (
    NETBOX_CIRCUITS,
    NETBOX_TERMINATIONS,
    demands,
    netbox_circuit,
    netbox_end,
    netbox_page,
    notes,
    refusal,
)

RING = {"nodes": ["Avon", "B&Q", "Cole"]}
ALL = [
    ("0007 (North)", "Avon", "B&Q", "DS3", 1),
    ("port", "B&Q", "Cole", "OC-12", 1),
    ("0007 (South)", "Cole", "Avon", "OC-3", 1),
]


def test_the_circuits_csv_alone_lacks_port_speeds_and_the_sites_of_locations():
    message = refusal(NETBOX_CIRCUITS, **RING)
    assert "line 3: has no rate" in message
    assert "line 5: 'Cage 4' is not a node" in message
    assert demands(NETBOX_CIRCUITS, skip_unusable=True, **RING) == [("0007", *ALL[0][1:])]


def test_a_view_with_no_rates_is_told_which_export_has_them():
    view = "Circuit ID,Provider,Type,Side A,Side Z\n1,North,Leased,Avon,Cole\n"
    assert "line 2: has no Commit Rate in this view; export All Data" in refusal(view)


def test_terminations_complete_the_circuits_in_either_order():
    assert demands(NETBOX_CIRCUITS, NETBOX_TERMINATIONS, **RING) == ALL
    assert demands(NETBOX_TERMINATIONS, NETBOX_CIRCUITS, **RING) == ALL


def test_terminations_alone():
    assert demands(NETBOX_TERMINATIONS, default_rate="DS3", **RING) == ALL
    assert "no status" in notes(NETBOX_TERMINATIONS, default_rate="DS3", **RING)


def test_a_german_export_with_semicolons():
    german = (
        "Transportnetz-ID;Provider;Typ;Status;Seite A;Seite Z;Garantierte Bandbreite\n"
        '1;N;x;Aktiv;Avon;"B&amp;Q";155520\n2;N;x;Stillgelegt;Avon;Cole;1544\n'
    )
    assert demands(german, **RING) == [("1", "Avon", "B&Q", "OC-3", 1)]
    assert demands(german, statuses=["active"], **RING) == demands(german, **RING)


def test_status_and_type_filters():
    def ids(**options):
        return [row[0] for row in demands(NETBOX_CIRCUITS, NETBOX_TERMINATIONS, **RING, **options)]

    assert "1 row: decommissioned" in notes(NETBOX_CIRCUITS, NETBOX_TERMINATIONS, **RING)
    assert ids(statuses=["planned,Decommissioned"]) == ["port", "old"]
    assert ids(types=["leased"]) == ["port"]
    assert "'Active'" in refusal(NETBOX_CIRCUITS, statuses=["actve"], **RING)


@pytest.mark.parametrize("version", [3.7, 4.2])
def test_json_before_and_after_generic_terminations(version):
    avon, cole = netbox_end("Avon", version), netbox_end("Cole", version, speed=622080)
    cloud = netbox_end("WAN", version, "circuits.providernetwork")
    page = netbox_page(
        [
            netbox_circuit(1, "a", avon, cole, 155520),
            netbox_circuit(2, "b", avon, cole, 0),
            netbox_circuit(3, "c", avon, cole, status="decommissioned"),
            netbox_circuit(4, "d", avon, cloud, 1544),
            netbox_circuit(5, "e", avon, None, 1544),
        ]
    )
    message = refusal(page)
    assert "record 4: 'WAN' is a provider network" in message
    assert "record 5: 'e' has no Z end" in message
    assert demands(page, skip_unusable=True, nodes=[], architecture="UPSR") == [
        ("a", "Avon", "Cole", "OC-3", 1),
        ("b", "Avon", "Cole", "OC-12", 1),
    ]


def test_pages_with_repeats_however_they_were_saved():
    records = [
        netbox_circuit(n, f"c{n}", netbox_end("Avon"), netbox_end("Cole"), 1544) for n in (1, 2, 3)
    ]
    pages = [netbox_page(records[:2], 3), netbox_page(records[1:], 3)]
    for files in (pages, ["\n".join(pages)], [f"[{','.join(pages)}]"], [json.dumps(records)]):
        assert [row[0] for row in demands(*files)] == ["c1", "c2", "c3"]
        assert "missing" not in notes(*files)
    assert "hold 2 of 3 NetBox circuits; give every page" in refusal(pages[0], pages[0])
    assert "hold 2 of 3" in refusal(topology=pages[0], nodes=[])
    assert "hold 2 of 3" in notes(pages[0], skip_unusable=True)


def test_pages_with_no_count_need_their_last():
    def page(key, following):
        record = netbox_circuit(key, f"c{key}", netbox_end("Avon"), netbox_end("Cole"), 1544)
        return json.dumps({"count": None, "next": following, "results": [record]})

    first, last = page(1, "/api/circuits/circuits/?start=2"), page(2, None)
    assert "lack the last page" in refusal(first)
    assert len(demands(last, first)) == len(demands(first + last)) == 2


def test_json_terminations_across_pages():
    a, z = (
        {"circuit": {"id": 1, "cid": "c"}, "term_side": side, **netbox_end(site, 3.7, speed=2048)}
        for side, site in (("A", "Avon"), ("Z", "Cole"))
    )
    assert demands(netbox_page([z], 2), netbox_page([a, z], 2)) == [("c", "Avon", "Cole", "E1", 1)]


def test_a_saved_error_is_quoted():
    assert "Invalid token" in refusal('{"detail": "Invalid token"}')


def test_an_end_that_the_terminations_disagree_on_is_named():
    def told(terminations):
        return notes(NETBOX_CIRCUITS, terminations, **RING)

    assert "disagree" not in told(NETBOX_TERMINATIONS)
    gone = told(NETBOX_TERMINATIONS.replace("2,0007,North,Z,dcim.site,B&Q,B&Q,\n", ""))
    assert "'0007': its Z end is 'B&Q' in f1, line 2, but the terminations give it none" in gone
    moved = told(NETBOX_TERMINATIONS.replace("North,Z,dcim.site,B&Q,B&Q", "North,Z,,Cole,Cole"))
    assert "the terminations put it at 'Cole'" in moved
