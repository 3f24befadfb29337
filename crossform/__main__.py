"""Lets `python -m crossform` stand for the command."""

from crossform.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
