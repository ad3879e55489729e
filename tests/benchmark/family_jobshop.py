"""Job shop: each job visits every machine in its own order, and all should end as early as possible."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from random import Random
from typing import TYPE_CHECKING

from problem import CpSatProblem, Solution, require
from workbook import data_table

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

RULES = """
## Type
Name | Type | Values
Operation | String | -
Job | String | -
Machine | String | -
Minute | Int | [0..{horizon}]
## Function
Name | Type
job of Operation | Job
step of Operation | Int
machine of Operation | Machine
length of Operation | Int
start of Operation | Minute
end of Operation | Int
## Constant
Name | Type
Makespan | Int
## Ends
U | Operation || end of Operation
- || start of Operation + length of Operation
## Steps in order
E* | Operation called op1 | Operation called op2 | job of op2 | step of op2 || start of op2
- | - | job of op1 | step of op1 + 1 || >= end of op1
## One at a time on a machine
E* | Operation called op1 | Operation called op2 | machine of op2 || end of op1 | or | end of op2
- | Not(op1) | machine of op1 || <= start of op2 | | <= start of op1
## Last end
C> | Operation || Makespan
- || end of Operation
## Goal
Minimize Makespan
"""


@dataclass
class JobShop(CpSatProblem):
    jobs: list[list[tuple[int, int]]]  # the machine and length of each step

    @property
    def horizon(self) -> int:
        return sum(length for job in self.jobs for _, length in job)

    def text(self) -> str:
        header = "Operation || job of Operation | step of Operation | machine of Operation | length of Operation"
        routings = [
            (f"J{job}_{step}", f"J{job}", step + 1, f"M{machine}", length)
            for job, steps in enumerate(self.jobs)
            for step, (machine, length) in enumerate(steps)
        ]
        return RULES.format(horizon=self.horizon) + data_table("Routings", header, routings)

    def check(self, solution: Solution) -> int:
        starts = dict(solution["start of Operation"])
        busy: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for job, steps in enumerate(self.jobs):
            end = 0
            for step, (machine, length) in enumerate(steps):
                start = starts[f"J{job}_{step}"]
                require(start >= end, "steps in order")
                end = start + length
                busy[machine].append((start, end))
        for spells in busy.values():
            require(all(end <= start for (_, end), (start, _) in pairwise(sorted(spells))), "one at a time")
        return max(end for spells in busy.values() for _, end in spells)

    def formulate(self, model: CpModel) -> None:
        makespan = model.new_int_var(0, self.horizon, "")
        busy = defaultdict(list)
        for steps in self.jobs:
            starts = [model.new_int_var(0, self.horizon, "") for _ in steps]
            for (machine, length), (start, following) in zip(steps, pairwise([*starts, makespan])):
                busy[machine].append(model.new_fixed_size_interval_var(start, length, ""))
                model.add(start + length <= following)
        for intervals in busy.values():
            model.add_no_overlap(intervals)
        model.minimize(makespan)


def generate(rng: Random, jobs: int, machines: int) -> JobShop:
    routes = [rng.sample(range(machines), machines) for _ in range(jobs)]
    return JobShop([[(machine, rng.randint(1, 99)) for machine in route] for route in routes])
