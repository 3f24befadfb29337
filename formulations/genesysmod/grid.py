"""The trade of GENeSYS-MOD (TrC1, TrC2)."""

from formulations.common import grid


class ReceivedFlow(grid.Transport):
    title = "Limit on the received flow, equal totals"
    summary = (
        "A line's capacity limits what arrives, the sender makes up the loss, and a line that can "
        "grow has the same total both ways."
    )
    equations = (
        r"X^{in}_t = X^{out}_t / \eta, \quad X^{out}_t \le K",
        r"K_{ab} = K_{ba}",
    )
    terms = grid.WITHOUT_LOAD_FLOW
    limits_sent = False
    symmetry = "total"
