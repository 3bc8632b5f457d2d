"""Known circuits, written in random layouts, spellings and encodings, are read or refused."""

import csv
import io
import random
from collections import Counter

from ringgroom_solver import InvalidInputError
from tests.support.inventories import circuits, xlsx

ROUNDS, WORKBOOK_SHARE, LEAST_READ = 540, 0.02, 0.95
SITES = ["Avon", "Brück", "Cole", "Old Mill", "N7", "Łódź", "St. Ives", "ELM"]
SPELLINGS = {
    "E1": ["E1", "e1", "E-1", "2M"],
    "DS3": ["DS3", "T3", "DS-3", "ds3"],
    "OC-3": ["OC-3", "OC3", "OC 3", "OC-3c"],
    "GbE": ["GbE", "GE", "1GE", "GigE"],
}
AMOUNTS = {"E1": (2048, "kbps"), "DS3": (45, "Mbit/s"), "OC-3": (155, "Mbps"), "GbE": (1, "Gbps")}
ENDS = [("From", "To"), ("A End", "Z End"), ("source", "destination"), ("Site A", "Site B")]
COUNTS = ["Qty", "Quantity", "No. of circuits", "COUNT"]


class Writer:
    """Each layout gives the rows of a file that holds `traffic`."""

    def __init__(self, generator):
        self.pick, self.chance = generator.choice, generator.random
        self.nodes = generator.sample(SITES, generator.randint(3, 6))
        self.rates = generator.sample(list(SPELLINGS), generator.randint(2, 3))
        self.traffic = Counter()
        for rate in self.rates * generator.randint(1, 4):
            self.traffic[(*sorted(generator.sample(self.nodes, 2)), rate)] += generator.randint(
                1, 30
            )
        self.shuffle, self.needs_nodes = generator.shuffle, False

    def spelled(self, rate):
        return self.pick(SPELLINGS[rate])

    def rate_and_count(self):
        rows = [[a, z, self.spelled(rate), n] for (a, z, rate), n in self.traffic.items()]
        return self._listed([self.pick(["Rate", "Size", "Type"]), self.pick(COUNTS)], rows)

    def multiples(self):
        form = self.pick(["{} x {}", "{}*{}", "{1} X {0}"])
        rows = [[a, z, form.format(n, rate)] for (a, z, rate), n in self.traffic.items()]
        return self._listed([self.pick(["Capacity", "Qty"])], rows)

    def units(self):
        rows = [[a, z, *AMOUNTS[rate], n] for (a, z, rate), n in self.traffic.items()]
        return self._listed(["Bandwidth", self.pick(["Unit", "UoM", "BW units"]), "Qty"], rows)

    def column_for_each_rate(self):
        form, nothing = self.pick(["{}", "Quantity_{}", "# {}", "{} qty"]), self.pick(["", 0, "-"])
        pairs = dict.fromkeys(key[:2] for key in self.traffic)
        rows = [[*p, *(self.traffic[*p, rate] or nothing for rate in self.rates)] for p in pairs]
        return self._listed([form.format(self.spelled(rate)) for rate in self.rates], rows)

    def two_row_header(self):
        a, z = self.pick(ENDS[:3])
        header = self.pick(
            [
                [[a, "", z, "", "Rate", "Qty"], ["Site", "Port", "Site", "Port", "", ""]],
                [["Ends", "", "", "", "Rate", "Qty"], [a, "Card", z, "Shelf", "", ""]],
            ]
        )
        return header + [[a, "1/2", z, "3/1", r, n] for (a, z, r), n in self.traffic.items()]

    def subtotals(self):
        rows, label = [[*self.pick(ENDS), "Rate", "Qty"]], self.pick(["{} Total", "Subtotal {}"])
        for node in sorted({key[0] for key in self.traffic}):
            own = [[*key, n] for key, n in self.traffic.items() if key[0] == node]
            rows += [*own, [label.format(node), "", "", sum(row[3] for row in own)]]
        return [*rows, ["Grand Total", "", "", self.traffic.total()]]

    def sections(self):
        rows, header = [], [*self.pick(ENDS), self.pick(COUNTS)]
        for rate in self.rates:
            rows += [[f"{self.spelled(rate)} circuits"], header]
            rows += [[a, z, n] for (a, z, own), n in self.traffic.items() if own == rate] + [[]]
        return rows

    def stacked_matrices(self):
        rows, in_corner, gap = [], self.chance() < 0.5, [[]] * self.pick([0, 1, 2])
        self.needs_nodes = not in_corner and self.chance() < 0.4
        for rate in self.rates:
            matrix = self._matrix(lambda a, z, rate=rate: self.traffic[a, z, rate])
            if self.needs_nodes:
                matrix = [row[1:] for row in matrix[1:]]
            elif in_corner:
                matrix[0][0] = self.spelled(rate)
            rows += [*([] if in_corner else [[self.spelled(rate)]]), *matrix, *gap]
        return rows

    def rates_in_cells(self):
        def cell(a, z):
            return "+".join(f"{n}x{r}" for r in self.rates if (n := self.traffic[a, z, r])) or 0

        return self._matrix(cell)

    def _matrix(self, cell):
        diagonal, is_triangle = self.pick([0, "", "-", "x"]), self.chance() < 0.4
        rows = [["", *self.nodes]]
        for row, a in enumerate(self.nodes):
            cells = [cell(*sorted((a, z))) for z in self.nodes]
            cells[: row + 1] = [*([""] * row if is_triangle else cells[:row]), diagonal]
            rows.append([a, *cells])
        return rows

    def _listed(self, headings, rows):
        table = [[*self.pick(ENDS), *headings], *rows]
        others = {"Circuit ID": "C-{}", "Cost": "{}50", "In service": "2019-03-1{}", "km": "4{}"}
        for name, form in others.items():
            if self.chance() < 0.3:
                for number, row in enumerate(table):
                    row.append(form.format(number) if number else name)
        if self.chance() < 0.3:
            for number, row in enumerate(table[1:]):
                row[:2] = [f"{end}/s{number}/p1" for end in row[:2]]
        order = list(range(len(table[0])))
        self.shuffle(order)
        return [[row[at] for at in order] for row in table]

    def save(self, rows):
        rows = [*self.pick([[], [["Ring report"], []], [["Printed:", "3 May 2027"], []]]), *rows]
        if self.chance() < 0.2:
            rows = [["", *row] for row in rows]
        if self.chance() < WORKBOOK_SHARE:
            return xlsx(Sheet1=rows)
        width = max(map(len, rows)) * self.pick([0, 1])
        rows = [[*map(str, row), *[""] * (width - len(row))] for row in rows]
        text = self._spread(rows) if self.chance() < 0.15 else self._delimit(rows)
        encoding = self.pick(["utf-8", "utf-8-sig", "utf-16", "cp1250", "saved twice"])
        if encoding == "saved twice":
            return text.encode("utf-8-sig").decode("latin-1").encode()
        self.needs_nodes |= encoding == "cp1250"
        return text.encode(encoding)

    def _delimit(self, rows):
        text = io.StringIO()
        form = {"delimiter": self.pick(",;\t|"), "lineterminator": self.pick(["\n", "\r\n"])}
        csv.writer(text, quoting=self.pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), **form).writerows(
            rows
        )
        return text.getvalue()

    def _spread(self, rows):
        width, align = max(len(cell) for row in rows for cell in row) + 2, self.pick("<>")
        return "\n".join("".join(f"{cell:{align}{width}}" for cell in row) for row in rows)


LAYOUTS = [
    Writer.rate_and_count,
    Writer.multiples,
    Writer.units,
    Writer.column_for_each_rate,
    Writer.two_row_header,
    Writer.subtotals,
    Writer.sections,
    Writer.stacked_matrices,
    Writer.rates_in_cells,
]


def outcome(seed):
    """The file, its circuits, and the circuits that were read or else the refusal."""
    writer = Writer(random.Random(seed))
    content = writer.save(LAYOUTS[seed % len(LAYOUTS)](writer))
    nodes = writer.nodes if writer.needs_nodes or writer.chance() < 0.6 else []
    try:
        return content, dict(writer.traffic), circuits(content, nodes=nodes, architecture="UPSR")
    except InvalidInputError as error:
        return content, dict(writer.traffic), error


def test_a_file_is_read_rightly_or_refused_and_few_are_refused():
    read = 0
    for seed in range(ROUNDS):
        content, written, found = outcome(seed)
        if not isinstance(found, InvalidInputError):
            assert found == written, (seed, content)
            read += 1
    assert read >= LEAST_READ * ROUNDS
