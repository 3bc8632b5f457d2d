import pytest

from tests.support.inventories import demands, imported, notes, refusal

UNNAMED = {"nodes": [], "architecture": "UPSR"}


def table(names, encoding):
    rows = "".join(f"{name},hub\n" for name in names.split())
    return f"source,target\n{rows}".encode(encoding)


def nodes(content, **options):
    return set(imported(content, **UNNAMED, **options).problem.ring.nodes) - {"hub"}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Zürich Málaga Århus Besançon"),
        ("cp1250", "Łódź Gdańsk Kraków"),
        ("cp1251", "Москва Тверь Ярославль Рязань"),
        ("cp1253", "Αθήνα Πάτρα Λάρισα Βόλος"),
    ],
)
def test_a_clear_code_page_is_detected_and_reported(encoding, names):
    assert nodes(table(names, encoding)) == set(names.split())
    assert f"read as {encoding}" in notes(table(names, encoding), **UNNAMED)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1254", "İzmir Muğla"),
        ("gbk", "北京 上海"),
        ("cp932", "東京 大阪"),
        ("cp949", "서울 부산"),
    ],
)
def test_a_doubtful_code_page_is_settled_by_the_flag_or_the_nodes(encoding, names):
    content = table(names, encoding)
    assert "--encoding" in refusal(content, **UNNAMED)
    assert nodes(content, encoding=encoding) == set(names.split())
    assert len(imported(content, nodes=["hub", *names.split()]).problem.demands) == 2


def test_a_stray_byte_in_utf8_is_found():
    content = table("Zürich Köln Genève", "utf-8").replace("è".encode(), b"\xe8")
    assert "line 4" in refusal(content, **UNNAMED)


@pytest.mark.parametrize("encoding", ["zlib", "unicode_escape", "nonsense", "a\0b"])
def test_only_encodings_of_text_are_taken(encoding):
    assert "options.encoding" in refusal("x", encoding=encoding)


@pytest.mark.parametrize("page", ["cp1252", "latin-1", "cp1250", "mac_roman", "cp437"])
def test_utf8_that_was_read_in_a_code_page_and_saved_again(page):
    table = '"Qty",From,To,Type,Rate\n4,Brück,Cole,DS3,\u2014\n'
    mangled = table.encode("utf-8-sig").decode(page)
    assert demands(mangled) == demands(table) == [("Brück-Cole DS3", "Brück", "Cole", "DS3", 4)]
    assert "wrong code page" in notes(mangled)


def test_single_cells_that_were_mangled_are_mended():
    dash, name = (text.encode().decode("cp1252") for text in ("\u2013", "Brück"))
    table = f"From,To,Qty\n{name},Cole,{dash}\nBrück,Dale,2"
    assert [(row[1], row[4]) for row in demands(table)] == [("Brück", 1), ("Brück", 2)]
