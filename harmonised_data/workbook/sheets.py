"""A workbook as rows and series that know their place."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from python_calamine import CalamineWorkbook

from harmonised_data.faults import Fault, Note, Place
from harmonised_data.terms import Series
from harmonised_data.workbook.layout import LAYOUTS, Layout


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


@dataclass(frozen=True)
class Row:
    place: Place
    key: tuple[str, ...]
    numbers: dict[str, float]
    findings: Findings

    def need(self, column: str) -> float:
        if column not in self.numbers:
            self.fault(column, "The cell is empty.", "Enter a number.")
        return self.numbers.get(column, 1.0)

    def fault(self, column: str, problem: str, remedy: str) -> None:
        self.findings.faults.append(Fault(problem, remedy, replace(self.place, column=column)))


@dataclass(frozen=True)
class Book:
    file: str
    tables: dict[str, list[Row]]
    profiles: dict[str, dict[str, Series]]
    steps: int
    findings: Findings

    def rows(self, layout: Layout) -> list[Row]:
        return self.tables.get(layout.name, [])

    def series(self, layout: Layout) -> dict[str, Series]:
        return self.profiles.get(layout.name, {})

    def setting(self, name: str) -> float | None:
        return next(
            (r.numbers.get("value") for r in self.tables["Global"] if r.key == (name,)), None
        )

    def note(self, term: str, treatment, text: str) -> None:
        self.findings.notes.append(Note(term, treatment, text))


def open_book(path: Path, findings: Findings) -> Book:
    source = CalamineWorkbook.from_path(path)
    tables, profiles, steps = {}, {}, 0
    for layout in LAYOUTS:
        if layout.name not in source.sheet_names:
            continue
        header, *body = source.get_sheet_by_name(layout.name).to_python() or [[]]
        if layout.is_series:
            values = np.array([row for row in body if row[0] != 0], dtype=float)
            steps = steps or len(values)
            if len(values):
                profiles[layout.name] = {h: values[:, i].copy() for i, h in enumerate(header) if i}
            continue
        records = [dict(zip(header, row, strict=True)) for row in body]
        tables[layout.name] = [
            Row(
                Place(str(path), layout.name, number),
                tuple(str(record[key]) for key in layout.keys),
                {c: float(record[c]) for c in layout.numbers if record.get(c, "") != ""},
                findings,
            )
            for number, record in enumerate(records, 2)
        ]
    return Book(str(path), tables, profiles, steps, findings)
