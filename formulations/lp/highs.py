"""HiGHS, the default solver, fed with arrays."""

from typing import Any

import highspy
import numpy as np

from formulations.lp.program import Program, Solution, SolverOptions
from formulations.result import Status

_STATUSES: dict[str, Status] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "unbounded",
    "kTimeLimit": "time_limit",
}


def solve(program: Program, options: SolverOptions) -> Solution:
    highs = _loaded(program)
    highs.setOptionValue("mip_rel_gap", 1e-9)
    # At the default, a binary that is all but 0 would let a building's plant in for free.
    highs.setOptionValue("mip_feasibility_tolerance", 1e-9)
    if options.time_limit is not None:
        highs.setOptionValue("time_limit", float(options.time_limit))
    highs.run()
    solver = f"HiGHS {highs.version()}"
    state = highs.getModelStatus()
    status = _STATUSES.get(state.name, "error")
    if status != "optimal":
        said = f"HiGHS stopped with: {highs.modelStatusToString(state)}."
        return Solution(status, message=said if status == "error" else "", solver=solver)
    found = highs.getSolution()
    duals = np.array(found.row_dual) if found.dual_valid else None
    return Solution(status, np.array(found.col_value), duals, solver=solver)


def _loaded(program: Program) -> Any:
    highs = highspy.Highs()
    highs.silent()
    matrix = program.matrix
    highs.passModel(
        len(program.cost),
        len(program.row_lower),
        matrix.nnz,
        highspy.MatrixFormat.kRowwise,
        highspy.ObjSense.kMinimize,
        0.0,
        program.cost,
        program.lower,
        program.upper,
        program.row_lower,
        program.row_upper,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        program.integer.astype(np.int32),
    )
    return highs
