"""Solves a planning case with its direct model and prints the result as JSON. Usage: planning_peer.py CASE SECONDS

Each solver is imported only when it is used, since OR-Tools and HiGHS cannot always share a process.
"""

import json
import sys
import time
from dataclasses import asdict, dataclass

import planning_cases
from problem import CpSatProblem, HighsProblem, Problem

# With fewer workers CP-SAT leaves out some of its strategies, however many cores there are.
CP_SAT_WORKERS = 8
HIGHS_THREADS = 2


@dataclass
class Result:
    solver: str
    status: str
    objective: float | None
    seconds: float  # of the solve alone


def solve_with_cp_sat(problem: CpSatProblem, time_limit: float) -> Result:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    problem.formulate(model)
    solver.parameters.num_workers = CP_SAT_WORKERS
    solver.parameters.max_time_in_seconds = time_limit
    start = time.perf_counter()
    outcome = solver.solve(model)
    seconds = time.perf_counter() - start
    if outcome not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Result("CP-SAT", solver.status_name(outcome).lower(), None, seconds)
    if not model.has_objective():
        return Result("CP-SAT", "solved", None, seconds)
    status = "optimal" if outcome == cp_model.OPTIMAL else "best_found"
    return Result("CP-SAT", status, round(solver.objective_value), seconds)


def solve_with_highs(problem: HighsProblem, time_limit: float) -> Result:
    import highspy

    model = highspy.Highs()
    options = {"output_flag": False, "time_limit": time_limit, "mip_rel_gap": 0.0, "threads": HIGHS_THREADS}
    for option, value in options.items():
        model.setOptionValue(option, value)
    problem.formulate(model)
    start = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - start
    if model.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return Result("HiGHS", "unknown", None, seconds)
    status = "optimal" if model.getModelStatus() == highspy.HighsModelStatus.kOptimal else "best_found"
    return Result("HiGHS", status, model.getObjectiveValue(), seconds)


def solve(problem: Problem, time_limit: float) -> Result:
    if isinstance(problem, HighsProblem):
        return solve_with_highs(problem, time_limit)
    assert isinstance(problem, CpSatProblem)
    return solve_with_cp_sat(problem, time_limit)


if __name__ == "__main__":
    print(json.dumps(asdict(solve(planning_cases.generate(sys.argv[1]), float(sys.argv[2])))))
