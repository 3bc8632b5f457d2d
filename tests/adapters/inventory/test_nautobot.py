import json

from tests.support.inventories import demands, netbox_page, refusal

CIRCUITS = """\
display,id,cid,commit_rate,status__name,provider__name,circuit_type__name,tenant__name
a,0b1,a,44736,Active,North,Leased,NoObject
b,0b2,b,NULL,Active,North,Leased,NoObject
c,0b3,c,1544,Decommissioned,North,Leased,NoObject
d,0b4,d,1544,Active,North,Leased,NoObject
"""
TERMINATIONS = """\
id,term_side,port_speed,circuit__provider__name,circuit__cid,location__name,\
location__parent__name,provider_network__name
1,A,NULL,North,a,Avon,NoObject,NoObject
2,Z,NULL,North,a,Room 1,Cole,NoObject
3,A,155520,North,b,Room 1,Dale,NoObject
4,Z,155520,North,b,Avon,NoObject,NoObject
5,A,NULL,North,d,Avon,NoObject,NoObject
6,Z,NULL,North,d,NoObject,NoObject,WAN
"""
LINK = {"id": "7", "object_type": "extras.status", "url": "/api/extras/statuses/7/"}


def circuit(cid, status):
    ends = {
        f"circuit_termination_{side}": {"port_speed": 2048, "location": {"name": name}}
        for side, name in (("a", "Avon"), ("z", "Cole"))
    }
    return {"id": cid, "cid": cid, "status": status, "circuit_type": {"name": "Leased"}, **ends}


def test_json():
    page = netbox_page([circuit("a", {"name": "Active"}), circuit("b", {"name": "Decommissioned"})])
    assert demands(page) == [("a", "Avon", "Cole", "E1", 1)]


def test_json_that_has_only_links_is_told_the_depth():
    assert "?depth=2" in refusal(json.dumps([circuit("a", LINK)]))
    shallow = circuit("a", {"name": "Active"}) | {"circuit_termination_a": LINK}
    assert "?depth=2" in refusal(json.dumps([shallow | {"circuit_termination_z": LINK}]))


def test_the_csv_of_circuits_needs_that_of_terminations():
    assert "give the export of the terminations too" in refusal(CIRCUITS)
    assert "'WAN' is a provider network" in refusal(CIRCUITS, TERMINATIONS)
    assert demands(CIRCUITS, TERMINATIONS, skip_unusable=True) == [
        ("a", "Avon", "Cole", "DS3", 1),
        ("b", "Dale", "Avon", "OC-3", 1),
    ]


def test_locations_of_one_name_are_not_one_node():
    found = demands(CIRCUITS, TERMINATIONS, skip_unusable=True, nodes=[], architecture="UPSR")
    assert (found[0][2], found[1][1]) == ("Room 1 (Cole)", "Room 1 (Dale)")
