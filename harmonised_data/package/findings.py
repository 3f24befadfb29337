"""The faults and notes that gather while a package is read or written."""

from dataclasses import dataclass, field

from harmonised_data.faults import Fault, InputError, Note, Treatment, listing

REAL = "oemof.tabular 0.0.5"


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)
    _subjects: dict[Note, list[str]] = field(default_factory=dict)

    def note(self, term: str, treatment: Treatment, text: str, subject: str = "") -> None:
        """Say a thing once, however many subjects it concerns. They replace the first `{}`."""
        self._subjects.setdefault(Note(term, treatment, text), []).append(subject)

    def notes(self) -> tuple[Note, ...]:
        return tuple(
            Note(note.term, note.treatment, note.text.replace("{}", listing(subjects), 1))
            for note, subjects in self._subjects.items()
        )

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(*self.faults)
