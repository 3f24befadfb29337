"""A workbook as rows and series that know their place, and what was found wrong with them."""

from dataclasses import dataclass, field, replace

from harmonised_data.faults import Fault, Note, Place, Treatment
from harmonised_data.terms import Series
from harmonised_data.workbook.layout import GLOBAL, Layout


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


@dataclass(frozen=True)
class Row:
    place: Place
    key: tuple[str, ...]
    numbers: dict[str, float]
    """The cells that are set."""
    faulty: set[str]
    """Columns that have a fault already, and get no second one."""
    findings: Findings
    words: dict[str, str]

    def need(self, column: str) -> float:
        """The number in a column. If it is missing, a stand-in lets the search for faults go on."""
        if column not in self.numbers:
            is_limit = column.startswith(("cap-up", "max"))
            remedy = "Enter one, or inf for no limit." if is_limit else "Enter one."
            self.fault(column, "A number is missing.", remedy)
        return self.numbers.get(column, 1.0)

    def fault(self, column: str, problem: str, remedy: str) -> None:
        if column not in self.faulty:
            self.findings.faults.append(Fault(problem, remedy, replace(self.place, column=column)))
        self.faulty.add(column)


@dataclass(eq=False)
class Book:
    file: str
    findings: Findings
    tables: dict[str, list[Row]] = field(default_factory=dict)
    profiles: dict[str, dict[str, Series]] = field(default_factory=dict)
    headers: dict[str, tuple[Place, tuple[str, ...]]] = field(default_factory=dict)
    """For each sheet that could be read, where its header is and the columns that it names."""
    steps: int = 0
    is_whole: bool = True
    """False if a sheet is unreadable, so that other sheets cannot be checked against it."""

    def rows(self, layout: Layout) -> list[Row]:
        return self.tables.get(layout.name, [])

    def series(self, layout: Layout) -> dict[str, Series]:
        return self.profiles.get(layout.name, {})

    def property_row(self, name: str) -> Row | None:
        return next((row for row in self.rows(GLOBAL) if row.key == (name,)), None)

    def setting(self, name: str) -> float | None:
        row = self.property_row(name)
        return row.numbers.get("value") if row else None

    def fault(self, place: Place, problem: str, remedy: str) -> None:
        self.findings.faults.append(Fault(problem, remedy, place))

    def note(self, term: str, treatment: Treatment, text: str) -> None:
        self.findings.notes.append(Note(term, treatment, text.strip()))
