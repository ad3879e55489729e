"""Multidimensional knapsack: the most profitable projects within several budgets."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING

from problem import CpSatProblem, Solution, members, require
from random_data import Matrix, integer_matrix
from workbook import list_table, matrix_table

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

RULES = """
## Type
Name | Type | Values
Project | String | -
Resource | String | -
## Function
Name | Type
profit of Project | Int
need of Project for Resource | Int
budget of Resource | Int
use of Resource | Int
## Constant
Name | Type
Total | Int
## Relation
Name
Project is chosen
## Add the use
C+ | Resource | Project | Project is chosen || use of Resource
- | - | Yes || need of Project for Resource
## Within budget
E* | Resource || use of Resource
- || <= budget of Resource
## Add the profit
C+ | Project | Project is chosen || Total
- | Yes || profit of Project
## Goal
Maximize Total
"""


@dataclass
class Knapsack(CpSatProblem):
    maximize = True

    profit: list[int]
    need: Matrix  # by resource and project
    budget: list[int]

    def text(self) -> str:
        return (
            RULES
            + list_table("Projects", "Project || profit of Project", "P", self.profit)
            + list_table("Budgets", "Resource || budget of Resource", "R", self.budget)
            + matrix_table("Needs", "Resource | Project || need of Project for Resource", ("R", "P"), self.need)
        )

    def check(self, solution: Solution) -> int:
        chosen = members(solution, "Project is chosen")
        for needs, budget in zip(self.need, self.budget):
            require(sum(needs[project] for project in chosen) <= budget, "within budget")
        return sum(self.profit[project] for project in chosen)

    def formulate(self, model: CpModel) -> None:
        chosen = [model.new_bool_var("") for _ in self.profit]
        for needs, budget in zip(self.need, self.budget):
            model.add(sum(need * taken for need, taken in zip(needs, chosen)) <= budget)
        model.maximize(sum(profit * taken for profit, taken in zip(self.profit, chosen)))


def generate(rng: Random, resources: int, projects: int) -> Knapsack:
    """Profit follows need, so that no project is an obvious choice."""
    need = integer_matrix(rng, resources, projects, 1, 1000)
    profit = [sum(needs) // resources + rng.randint(0, 500) for needs in zip(*need)]
    return Knapsack(profit, need, [sum(needs) // 4 for needs in need])
