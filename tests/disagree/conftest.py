import csv
import json
from contextlib import redirect_stdout
from functools import cache
from io import StringIO
from types import SimpleNamespace

import pytest

from crossform.cli import main


def run(*words):
    with redirect_stdout(StringIO()) as printed:
        status = main([str(word) for word in words])
    return status, printed.getvalue()


def rows_of(dataset):
    tables = (path.read_text("utf-8").splitlines() for path in sorted(dataset.glob("*.csv")))
    return [row for lines in tables for row in csv.DictReader(lines, delimiter=";")]


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


@pytest.fixture(scope="session")
def found(tmp_path_factory):
    """Runs each search once."""

    @cache
    def search(first, second, aspect):
        out = tmp_path_factory.mktemp("found")
        status, printed = run("disagree", first, second, "--aspect", aspect, "--out", out)
        assert status == 0
        return SimpleNamespace(out=out, dataset=out / "dataset", printed=printed)

    return search
