"""The transmission of Balmorel (QXK_UP, QXINVSYMMETRY)."""

from formulations.common import grid


class SentFlow(grid.Transport):
    title = "Limit on the sent flow, equal additions"
    summary = "A line's capacity limits what is sent, and what is built is the same both ways."
    equations = (
        r"X^{out}_t = \eta \, X^{in}_t, \quad X^{in}_t \le K",
        r"K^{new}_{ab} = K^{new}_{ba}",
    )
    terms = grid.WITHOUT_LOAD_FLOW
    limits_sent = True
    symmetry = "new"
