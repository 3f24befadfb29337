"""Writes a comparison's output folder, and the index of several."""

import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from comparators import saved
from comparators.comparison import Comparison
from comparators.summary import summary
from harmonised_data.faults import Fault, InputError, Place
from harmonised_data.files.atomic import replacing_files
from reports.blocks import Page
from reports.csv_files import write_tables
from reports.page import render
from reports.report import REPORT, index_page, report_page

SUMMARY = "summary.json"
SAVED = saved.FILE_NAME
INDEX = "index.html"


def write_comparison(
    comparison: Comparison,
    folder: str | Path,
    inputs: Iterable[str | Path] = (),
    exports: Iterable[str] = (),
) -> Path:
    """Replace crossform's earlier files in the folder as one set. Returns the report's path."""
    writers = [_writer(name) for name in exports]
    with replacing_files(Path(folder), inputs) as draft:
        write_page(report_page(comparison), draft / REPORT)
        text = json.dumps(summary(comparison), indent=2, allow_nan=False)
        (draft / SUMMARY).write_text(text + "\n", encoding="utf-8")
        write_tables(comparison, draft)
        saved.save(comparison, draft / SAVED)
        for write in writers:
            write(comparison, draft)
    return Path(folder) / REPORT


def _writer(export: str) -> Callable[[Comparison, Path], None]:
    from reports.exports import WRITERS  # Not at the top: it loads the dataset's vocabulary.

    if export not in WRITERS:
        remedy = f"Choose from {', '.join(WRITERS)}."
        raise InputError(Fault(f"There is no export '{export}'.", remedy))
    return WRITERS[export]


def holds_results(folder: str | Path) -> bool:
    return (Path(folder) / SAVED).is_file()


def exports_in(folder: str | Path) -> list[str]:
    """The exports that a folder of results has, for rendering it again with the same."""
    from reports.exports import iamc, modex

    paths = {"modex": modex.FOLDER, "iamc": iamc.FILE}
    return [export for export, path in paths.items() if (Path(folder) / path).exists()]


def read_comparison(folder: str | Path) -> Comparison:
    if not holds_results(folder):
        problem = f"There are no saved results here: {SAVED} is missing."
        remedy = "Name a folder that `crossform compare` wrote."
        raise InputError(Fault(problem, remedy, Place(str(folder))))
    return saved.load(Path(folder) / SAVED)


def write_index(
    comparisons: Mapping[str, Comparison], folder: str | Path, inputs: Iterable[str | Path] = ()
) -> Path:
    """`comparisons` is keyed by the subfolder that each was written to. Returns the page's path."""
    with replacing_files(Path(folder), inputs) as draft:
        write_page(index_page(comparisons), draft / INDEX)
    return Path(folder) / INDEX


def write_page(page: Page, path: Path) -> None:
    path.write_text(render(page), encoding="utf-8", errors="replace")
