"""What a reading has found so far: faults, and notes gathered by subject."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from harmonised_data.faults import Fault, InputError, Note, Place, Treatment, listing


@dataclass
class Log:
    faults: list[Fault] = field(default_factory=list)
    _subjects: dict[Note, list[str]] = field(default_factory=dict)

    def fault(self, problem: str, remedy: str, place: Place) -> None:
        self.faults.append(Fault(problem, remedy, place))

    def note(self, term: str, treatment: Treatment, text: str, subject: str | Place = "") -> None:
        """Notes with the same text become one, which lists their subjects."""
        if isinstance(subject, Place):
            subject = f"{Path(subject.file).name} row {subject.row}"
        self._subjects.setdefault(Note(term, treatment, text), []).append(subject)

    def keep(self, notes: tuple[Note, ...]) -> None:
        for note in notes:
            self.note(note.term, note.treatment, note.text)

    @property
    def notes(self) -> tuple[Note, ...]:
        return tuple(
            replace(note, text=f"{note.text.removesuffix('.')}: {listing(subjects)}.")
            if any(subjects)
            else note
            for note, subjects in self._subjects.items()
        )

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the faults of a block that fails, and go on after it."""
        try:
            yield
        except InputError as error:
            self.faults += error.faults

    def stop_at_faults(self) -> None:
        if self.faults:
            ordered = sorted(self.faults, key=lambda f: (f.place.file, f.place.row or 0))
            raise InputError(*ordered)
