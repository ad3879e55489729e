"""Set covering: the cheapest sites that reach every area."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING

from problem import CpSatProblem, Solution, members, require
from random_data import integers
from workbook import data_table, list_table

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

RULES = """
## Type
Name | Type | Values
Site | String | -
Area | String | -
## Function
Name | Type
cost of Site | Int
## Constant
Name | Type
Total | Int
## Relation
Name
Site covers Area
Site is open
## Cover every area
E* | Area || some Site | Site covers Area | Site is open
- || - | Yes | Yes
## Add the costs
C+ | Site | Site is open || Total
- | Yes || cost of Site
## Goal
Minimize Total
"""


@dataclass
class Covering(CpSatProblem):
    cost: list[int]
    sites_near: list[list[int]]  # by area

    def text(self) -> str:
        reach = [(f"A{area}", [f"S{site}" for site in sites], "Yes") for area, sites in enumerate(self.sites_near)]
        return (
            RULES
            + list_table("Sites", "Site || cost of Site", "S", self.cost)
            + data_table("Reach", "Area | Site || Site covers Area", reach)
        )

    def check(self, solution: Solution) -> int:
        opened = members(solution, "Site is open")
        require(all(opened.intersection(sites) for sites in self.sites_near), "every area covered")
        return sum(self.cost[site] for site in opened)

    def formulate(self, model: CpModel) -> None:
        opened = [model.new_bool_var("") for _ in self.cost]
        for sites in self.sites_near:
            model.add_bool_or(opened[site] for site in sites)
        model.minimize(sum(cost * is_open for cost, is_open in zip(self.cost, opened)))


def generate(rng: Random, areas: int, sites: int, sites_per_area: int) -> Covering:
    sites_near = [sorted(rng.sample(range(sites), sites_per_area)) for _ in range(areas)]
    return Covering(integers(rng, sites, 1, 100), sites_near)
