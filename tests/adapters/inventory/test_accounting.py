import random

from tests.support.inventories import TABLE, TABLE_DEMANDS, demands, imported, refusal

FAULTY = """\
id,source,target,rate,count,status
ok,Avon,Cole,DS3,1,"two
lines"
typo,Avon,Col,DS3,1,
loop,Avon,Avon,DS3,1,
gone,Avon,Nowhere,DS3,1,Decommissioned
rate,Avon,Cole,quick,1,
none,Avon,Cole,DS3,0,
huge,Avon,Cole,OC-192,1,
ok,Avon,Dale,DS3,1,
"""
OC48 = {"granularity": {"line_rate": "OC-48"}}


def test_every_unusable_row_is_listed_at_once():
    *rows, summary = refusal(FAULTY, **OC48).splitlines()
    assert [row.split(": ")[1] for row in rows] == [f"f1, line {n}" for n in (4, 5, 7, 9, 10)]
    assert "the nearest name is 'Cole'" in rows[0]
    assert "also that of f1, line 2" in rows[4]
    assert "--skip-unusable" in summary


def test_a_name_that_is_nothing_like_it_is_not_offered():
    assert "nearest" not in refusal("source,target\nAvon,Old Mill\n")


def test_skipped_rows_are_reported():
    (file,) = imported(FAULTY, skip_unusable=True, **OC48).report.files
    assert (file.imported_rows, file.filtered_rows, file.unusable_rows) == (1, 2, 5)
    assert [row.line for row in file.unusable] == [4, 5, 7, 9, 10]


def test_skipping_every_row_is_not_an_import():
    assert "no other is left" in refusal(TABLE, nodes=["X", "Y"], skip_unusable=True)


def test_a_flood_of_faults_is_counted_in_full():
    table = "source,target\n" + "".join(f"Avon,site{n}\n" for n in range(3000))
    faults = refusal(table).splitlines()
    assert len(faults) == 1000
    assert "3,000 rows of 3,000" in faults[-1]


def test_every_unreadable_file_is_named():
    assert [line[:12] for line in refusal("", TABLE, "{").splitlines()] == [
        "files[0]: f1",
        "files[2]: f3",
    ]


def test_overlapping_exports_count_a_circuit_once():
    assert demands(TABLE, TABLE) == TABLE_DEMANDS
    assert "--column id=" in refusal(TABLE + TABLE.splitlines()[1])


def test_made_up_ids_survive_other_rows_coming_and_going():
    rows = ["Avon,Cole,DS3", "Avon,Cole,DS3", "Avon,Cole,OC-3", "Cole,Dale,DS3"]
    before = set(demands("source,target,rate\n" + "\n".join(rows)))
    rows += ["Dale,Avon,DS3", "Avon,Cole,DS3"]
    random.Random(0).shuffle(rows)
    assert len(before) == 4
    assert before < set(demands("source,target,rate\n" + "\n".join(rows)))


def test_a_made_up_id_avoids_those_in_the_file():
    table = "id,source,target\n,Avon,Cole\nAvon-Cole,Avon,Dale\n"
    assert [row[0] for row in demands(table)] == ["Avon-Cole (2)", "Avon-Cole"]
