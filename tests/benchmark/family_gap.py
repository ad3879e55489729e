"""Generalised assignment: each job goes to one agent, within the agents' hours and at the least cost."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING

from problem import CpSatProblem, Solution, indexed_choices, one_choice_each, require
from random_data import Matrix, integer_matrix
from workbook import data_table, list_table

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

RULES = """
## Type
Name | Type | Values
Agent | String | -
Job | String | -
## Function
Name | Type
cost of Job for Agent | Int
hours of Job for Agent | Int
capacity of Agent | Int
agent of Job | Agent
load of Agent | Int
## Constant
Name | Type
Total | Int
## Add up
C+ | Agent | Job | agent of Job || load of Agent | Total
- | - | Agent || hours of Job for Agent | cost of Job for Agent
## Within capacity
E* | Agent || load of Agent
- || <= capacity of Agent
## Goal
Minimize Total
"""


@dataclass
class Assignment(CpSatProblem):
    cost: Matrix  # by agent and job
    hours: Matrix
    capacity: list[int]

    def text(self) -> str:
        estimates = [
            (f"A{agent}", f"J{job}", cost, self.hours[agent][job])
            for agent, costs in enumerate(self.cost)
            for job, cost in enumerate(costs)
        ]
        return (
            RULES
            + list_table("Agents", "Agent || capacity of Agent", "A", self.capacity)
            + data_table("Estimates", "Agent | Job || cost of Job for Agent | hours of Job for Agent", estimates)
        )

    def check(self, solution: Solution) -> int:
        agent_of = indexed_choices(solution, "agent of Job")
        for agent, capacity in enumerate(self.capacity):
            load = sum(hours for job, hours in enumerate(self.hours[agent]) if agent_of[job] == agent)
            require(load <= capacity, "within capacity")
        return sum(self.cost[agent][job] for job, agent in agent_of.items())

    def formulate(self, model: CpModel) -> None:
        given = one_choice_each(model, len(self.cost[0]), len(self.capacity))
        costs = []
        for agent, jobs in enumerate(zip(*given)):
            model.add(sum(hours * taken for hours, taken in zip(self.hours[agent], jobs)) <= self.capacity[agent])
            costs += [cost * taken for cost, taken in zip(self.cost[agent], jobs)]
        model.minimize(sum(costs))


def generate(rng: Random, agents: int, jobs: int) -> Assignment:
    """Quick work is dear, which makes the choice hard. Giving each job to its quickest agent always fits."""
    hours = integer_matrix(rng, agents, jobs, 1, 100)
    cost = [[111 - time + rng.randint(-10, 10) for time in row] for row in hours]
    quickest_loads = [0] * agents
    for times in zip(*hours):
        quickest_loads[times.index(min(times))] += min(times)
    capacity = [max(load, int(0.8 * sum(row) / agents)) for load, row in zip(quickest_loads, hours)]
    return Assignment(cost, hours, capacity)
