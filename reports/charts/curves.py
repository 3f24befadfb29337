"""A plot with one curve for each formulation, through the points at which it was solved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import isnan

from reports.blocks import Badge
from reports.charts.plots import Axis, Canvas, Mark, Plot
from reports.numbers import Scale

_THINNEST, _THICKER = 1.5, 1.3
_COINCIDE = 6
"""Curves that stay within this many thousandths of the plot would hide each other."""


@dataclass(frozen=True)
class Curve:
    badge: Badge
    xs: Sequence[float]
    ys: Sequence[float]
    """NaN where there is no result. The line breaks there."""

    def runs(self) -> Iterator[tuple[list[float], list[float]]]:
        pairs = zip(self.xs, self.ys, strict=True)
        for is_gap, run in groupby(pairs, key=lambda pair: isnan(pair[1])):
            if not is_gap:
                xs, ys = zip(*run, strict=True)
                yield list(xs), list(ys)


def axis_over(values: Sequence[float], scale: Scale, title: str, zero: bool = False) -> Axis:
    """`title` has `{}` for the unit. Differences within the solver's rounding stay flat."""
    known = [value for value in values if not isnan(value)] + [0.0] * zero
    low, high = (round(end, 7) for end in (min(known, default=0.0), max(known, default=0.0)))
    if high - low < 1e-6 * abs(high):
        low, high = low - 0.05 * abs(low), high + 0.05 * abs(high)
    return Axis.over(low, high, title.replace("{}", scale.unit), scale.divisor, most=5)


def curves_plot(
    curves: Sequence[Curve], x: Axis, y: Axis, legend: bool = True, caption: str = ""
) -> Plot:
    """A curve that later ones cover is drawn wider, so that all of them show."""
    canvas, widths = Canvas(x, y), [_THINNEST] * len(curves)
    for index in reversed(range(len(curves))):
        above = range(index + 1, len(curves))
        covering = [widths[n] for n in above if _overlap(canvas, curves[index], curves[n])]
        widths[index] = max(covering) + 2 * _THICKER if covering else _THINNEST
    marks: list[Mark] = []
    for curve, width in zip(curves, widths, strict=True):
        for xs, ys in curve.runs():
            marks += [canvas.line(xs, ys, curve.badge.colour, width)]
            marks += [canvas.points(xs, ys, curve.badge.colour)]
    badges = [curve.badge for curve in curves] if legend else []
    return Plot(x, y, marks, f"{y.title} against {x.title}", badges, caption)


def _overlap(canvas: Canvas, first: Curve, second: Curve) -> bool:
    """Whether two neighbouring points of one lie on those of the other."""
    touching = [
        not (isnan(y1) or isnan(y2))
        and abs(canvas.x.place(x1) - canvas.x.place(x2)) <= _COINCIDE
        and abs(canvas.y.place(y1) - canvas.y.place(y2)) <= _COINCIDE
        for x1, y1, x2, y2 in zip(first.xs, first.ys, second.xs, second.ys, strict=False)
    ]
    return any(touches and len(list(run)) > 1 for touches, run in groupby(touching))
