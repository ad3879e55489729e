"""Travelling salesman: the shortest tour of all cities."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from random import Random
from typing import TYPE_CHECKING

from problem import CpSatProblem, Solution, cheapest_legs, index_of, require
from random_data import Matrix, distances, points
from workbook import data_table, matrix_table

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

RULES = """
## Type
Name | Type | Values
City | String | -
Stop | Int | [1..{cities}]
## Function
Name | Type
distance from City to City | Int
city at Stop | City
## Constant
Name | Type
Home | City
Tour length | Int
## Start at home
E* || city at 1
|| Home
## Each city once
E* | Stop called s1 | Stop called s2 || city at s1
- | > s1 || Not(city at s2)
## Add the legs
C+ | Stop || Tour length
< #Stop || distance from (city at Stop) to (city at (Stop + 1))
#Stop || distance from (city at Stop) to Home
## Goal
Minimize Tour length
"""


@dataclass
class Tour(CpSatProblem):
    distance: Matrix

    def text(self) -> str:
        header = "City called c1 | City called c2 || distance from c1 to c2"
        return (
            RULES.format(cities=len(self.distance))
            + data_table("Base", "|| Home", [["C0"]])
            + matrix_table("Distances", header, ("C", "C"), self.distance)
        )

    def check(self, solution: Solution) -> int:
        tour = [index_of(city) for _, city in sorted(solution["city at Stop"])]
        require(sorted(tour) == list(range(len(self.distance))), "each city once")
        return sum(self.distance[start][end] for start, end in pairwise([*tour, tour[0]]))

    def formulate(self, model: CpModel) -> None:
        model.add_circuit(cheapest_legs(model, self.distance))


def generate(rng: Random, cities: int) -> Tour:
    places = points(rng, cities, side=1000)
    return Tour(distances(places, places))
