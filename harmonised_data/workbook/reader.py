"""Read an urbs workbook, or a folder with one for each year, as a Scenario."""

from collections import Counter
from collections.abc import Collection
from math import inf
from pathlib import Path

from harmonised_data.boundary import Site
from harmonised_data.faults import InputError, Note
from harmonised_data.scenario import Scenario, System, Time
from harmonised_data.workbook import commodities
from harmonised_data.workbook.capacities import Year, read_lines, read_storages
from harmonised_data.workbook.carriers import guess_kinds
from harmonised_data.workbook.layout import PROCESS, SITE
from harmonised_data.workbook.processes import read_units
from harmonised_data.workbook.sheets import Book, Findings, open_book

UNSTATED_YEAR = 2020


def read_workbooks(path: Path) -> Scenario:
    """The scenario in a workbook or a folder of them. An InputError lists every fault."""
    findings = Findings()
    files = workbooks_in(path) if path.is_dir() else [path]
    books = tuple(sorted((open_book(file, findings) for file in files), key=_year))
    carriers, guess = guess_kinds(books)
    electricity = {carrier.name for carrier in carriers if carrier.kind == "electricity"}
    years = tuple(
        _system(Year(book, books, _year(book) - _year(books[0])), electricity) for book in books
    )
    if findings.faults:
        raise InputError(*findings.faults)
    rate, source = _discount_rate(books[0])
    is_pathway = len(books) > 1
    return Scenario(
        name=path.resolve().name if path.is_dir() else path.stem,
        nodes=tuple(dict.fromkeys(row.key[0] for book in books for row in book.rows(SITE))),
        years=years,
        carriers=carriers,
        discount_rate=rate,
        last_year_span=(books[-1].setting("Weight") or 1.0) if is_pathway else 1.0,
        cost_budget=commodities.global_limit(books[0], "Cost budget") if is_pathway else inf,
        notes=tuple(dict.fromkeys((guess, *source, *findings.notes))),
    )


def workbooks_in(folder: Path) -> list[Path]:
    """The workbooks in a folder, without the lock and side files that programs leave there."""
    return sorted(
        file
        for file in folder.iterdir()
        if file.suffix.lower() in (".xlsx", ".xlsm") and not file.name.startswith(("~$", "."))
    )


def _year(book: Book) -> int:
    stated = book.setting("Support timeframe")
    return UNSTATED_YEAR if stated is None else int(stated)


def _system(year: Year, electricity: Collection[str]) -> System:
    book = year.book
    hours = book.setting("dt") or 1.0
    has_budget = len(year.books) > 1 and book is year.books[0]
    units, ties = read_units(year, electricity)
    areas = ((row.key[0], row.numbers.get("area", inf)) for row in book.rows(SITE))
    return System(
        _year(book),
        Time.even(max(book.steps, 1), hours),
        demands=commodities.read_demands(book, hours),
        units=units,
        storages=read_storages(year),
        lines=read_lines(year),
        supplies=commodities.read_supplies(book),
        markets=commodities.read_markets(book),
        load_shifts=commodities.read_load_shifts(book),
        emission_policies=commodities.read_policies(
            book, commodities.global_limit(book, "CO2 budget") if has_budget else inf
        ),
        capacity_ties=ties,
        sites=tuple(Site(site, area) for site, area in areas if 0 <= area < inf),
        cost_limit=commodities.global_limit(book, "Cost limit"),
    )


def _discount_rate(book: Book) -> tuple[float, list[Note]]:
    """The stated rate, else the most frequent wacc of a process (the smallest, on a tie)."""
    if (stated := book.setting("Discount rate")) is not None:
        return stated, []
    counts = Counter(row.need("wacc") for row in book.rows(PROCESS))
    rate = min(counts, key=lambda wacc: (-counts[wacc], wacc), default=Scenario.discount_rate)
    text = f"The workbook states none, so it is {rate:g}, the most frequent wacc of its processes."
    return rate, [Note("discount rate", "assumed", text)]
