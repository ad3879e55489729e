"""Project scheduling: tasks follow one another and share limited resources."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING

from problem import CpSatProblem, Solution, indexed_values, require
from random_data import Matrix, integers
from workbook import data_table, list_table, matrix_table

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

RULES = """
## Type
Name | Type | Values
Task | String | -
Resource | String | -
Day | Int | [0..{horizon}]
## Constant
Name | Type
Makespan | Int
## Relation
Name
Task precedes Task
## Function
Name | Type
length of Task | Int
need of Task for Resource | Int
capacity of Resource | Int
start of Task | Day
end of Task | Int
use of Resource on Day | Int
## Daily use
C+ | Resource | Day | Task | start of Task | end of Task || use of Resource on Day
- | - | - | <= Day | > Day || need of Task for Resource
## Within capacity
E* | Resource | Day || use of Resource on Day
- | - || <= capacity of Resource
## Ends
U | Task || end of Task
- || start of Task + length of Task
## In order
E* | Task called t1 | Task called t2 | t1 precedes t2 || start of t2
- | - | Yes || >= end of t1
## Last end
C> | Task || Makespan
- || end of Task
## Goal
Minimize Makespan
"""

RESOURCES = 4


@dataclass
class Project(CpSatProblem):
    length: list[int]
    need: Matrix  # by task and resource
    capacity: list[int]
    links: list[tuple[int, int]]

    def text(self) -> str:
        links = [(f"T{earlier}", f"T{later}", "Yes") for earlier, later in self.links]
        return (
            RULES.format(horizon=sum(self.length))
            + list_table("Tasks", "Task || length of Task", "T", self.length)
            + list_table("Resources", "Resource || capacity of Resource", "R", self.capacity)
            + matrix_table("Needs", "Task | Resource || need of Task for Resource", ("T", "R"), self.need)
            + data_table("Links", "Task called t1 | Task called t2 || t1 precedes t2", links)
        )

    def check(self, solution: Solution) -> int:
        start: dict[int, int] = indexed_values(solution, "start of Task")
        end = [start[task] + length for task, length in enumerate(self.length)]
        require(min(start.values()) >= 0, "no start before day 0")
        require(all(end[earlier] <= start[later] for earlier, later in self.links), "tasks in order")
        for day in start.values():
            running = [task for task in start if start[task] <= day < end[task]]
            for resource, capacity in enumerate(self.capacity):
                require(sum(self.need[task][resource] for task in running) <= capacity, "within capacity")
        return max(end)

    def formulate(self, model: CpModel) -> None:
        horizon = sum(self.length)
        makespan = model.new_int_var(0, horizon, "")
        starts = [model.new_int_var(0, horizon, "") for _ in self.length]
        tasks = []
        for start, length in zip(starts, self.length):
            tasks.append(model.new_fixed_size_interval_var(start, length, ""))
            model.add(start + length <= makespan)
        for earlier, later in self.links:
            model.add(starts[earlier] + self.length[earlier] <= starts[later])
        for resource, capacity in enumerate(self.capacity):
            model.add_cumulative(tasks, [need[resource] for need in self.need], capacity)
        model.minimize(makespan)


def generate(rng: Random, tasks: int) -> Project:
    """Links only go forward and no task needs more than there is, so doing the tasks one by one is a solution."""
    need = [[rng.randint(1, 10) if rng.random() < 0.6 else 0 for _ in range(RESOURCES)] for _ in range(tasks)]
    links = [(earlier, later) for later in range(3, tasks) for earlier in rng.sample(range(later), rng.randint(1, 2))]
    return Project(integers(rng, tasks, 1, 10), need, integers(rng, RESOURCES, 14, 24), links)
