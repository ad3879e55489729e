"""Solves generated planning problems with cdmn-studio and with a direct CP-SAT or HiGHS model.

A gap is the distance from the better of the two objectives, capped at 100%; no solution counts as 100%.
Our time is the whole process and the peer's is its solve alone. The exit status is 1 if any answer of ours is wrong.
"""

import argparse
import math
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import planning_cases
from markdown_table import print_header, print_row
from measure import Run, run_once, solve_command
from problem import BrokenRule, Problem
from workbook import write_workbook

PEER = Path(__file__).with_name("planning_peer.py")
PROVED = ("optimal", "solved")
# Every case has a solution and a finite optimum, so any other status is a fault.
PLAUSIBLE = (*PROVED, "best_found", "unknown")


@dataclass
class Comparison:
    problem: Problem
    ours: Run
    peer: Run

    @property
    def best(self) -> float | None:
        objectives = [run.objective for run in (self.ours, self.peer) if run.objective is not None]
        return (max if self.problem.maximize else min)(objectives, default=None)

    def gap(self, run: Run) -> float:
        if run.objective is None or self.best is None:
            return 0 if run.status == "solved" else 100
        return min(100, 100 * abs(run.objective - self.best) / max(abs(self.best), 1))

    def is_worse(self, value: float, other: float) -> bool:
        return not same(value, other) and (value < other if self.problem.maximize else value > other)

    def faults(self) -> Iterator[str]:
        if self.ours.status not in PLAUSIBLE:
            yield f"the status is {self.ours.status}"
        yield from self.solution_faults()
        claimed = self.ours.objective if self.ours.status == "optimal" else self.ours.reply.get("bound")
        if claimed is not None and self.best is not None and self.is_worse(float(claimed), self.best):
            yield f"a solution beats the claimed bound {number(float(claimed))}"

    def solution_faults(self) -> Iterator[str]:
        for solution in self.ours.reply.get("solutions", []):
            try:
                worth = self.problem.check(solution)
            except BrokenRule as rule:
                yield f"the solution breaks the rule '{rule}'"
                continue
            if worth is not None and (self.ours.objective is None or not same(float(worth), self.ours.objective)):
                yield f"the solution is worth {number(float(worth))}"

    def cells(self, run: Run, seconds: float) -> list[str]:
        return [run.status, number(run.objective), f"{self.gap(run):.2f}", f"{seconds:.2f}", f"{run.megabytes:.0f}"]


def same(one: float, other: float) -> bool:
    """Allows for the floating point of HiGHS."""
    return math.isclose(one, other, rel_tol=1e-7)


def number(value: float | None) -> str:
    return "" if value is None else f"{round(value, 2):.12g}"


def compare(program: Path, name: str, folder: Path, time_limit: float) -> Comparison:
    problem = planning_cases.generate(name)
    workbook = write_workbook(problem.text(), folder / f"{name}.xlsx")
    ours = run_once(solve_command(program, workbook, time_limit), time_limit)
    peer = run_once([sys.executable, PEER, name, str(time_limit)], time_limit)
    return Comparison(problem, ours, peer)


def print_case(name: str, case: Comparison) -> None:
    peer_seconds = float(case.peer.reply.get("seconds", case.peer.seconds))
    verdict = "; ".join(f"WRONG: {fault}" for fault in case.faults())
    print_row(
        name,
        *case.cells(case.ours, case.ours.seconds),
        case.peer.reply.get("solver", ""),
        *case.cells(case.peer, peer_seconds),
        verdict or ("ok" if case.ours.reply.get("solutions") else "no solution to check"),
    )


def summary_cells(results: list[tuple[Run, float]]) -> list[object]:
    gaps = [gap for _, gap in results]
    proved = sum(run.status in PROVED for run, _ in results)
    return [f"{statistics.mean(gaps):.2f}", f"{max(gaps):.2f}", sum(gap <= 1 for gap in gaps), proved]


def print_summary(families: dict[str, list[Comparison]]) -> None:
    titles = ["Mean gap %", "Worst gap %", "Within 1%", "Proved"]
    print_header("Family", "Cases", *titles, *(f"Peer: {title.lower()}" for title in titles), "Wrong")
    overall = [case for cases in families.values() for case in cases]
    for family, cases in {**families, "overall": overall}.items():
        ours = summary_cells([(case.ours, case.gap(case.ours)) for case in cases])
        peer = summary_cells([(case.peer, case.gap(case.peer)) for case in cases])
        print_row(family, len(cases), *ours, *peer, sum(any(case.faults()) for case in cases))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("prefixes", nargs="*", default=[""], help="run only the cases whose names start so")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each solver on each case")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="write the workbooks here")
    options = parser.parse_intermixed_args()
    names = [name for name in planning_cases.NAMES if name.startswith(tuple(options.prefixes))]
    if not names:
        parser.error("no case matches; the cases are " + ", ".join(planning_cases.NAMES))
    titles = ["Status", "Objective", "Gap %", "Seconds", "MB"]
    print_header("Case", *titles, "Peer", *titles, "Check")
    families = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name in names:
            case = compare(options.program.resolve(), name, folder, options.time_limit)
            print_case(name, case)
            families[name.split("_")[0]].append(case)
    print()
    print_summary(families)
    return int(any(any(case.faults()) for cases in families.values() for case in cases))


if __name__ == "__main__":
    sys.exit(main())
