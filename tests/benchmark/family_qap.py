"""Quadratic assignment: a room for each department, with the least walking between them."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations, permutations, product
from random import Random
from typing import TYPE_CHECKING

from problem import CpSatProblem, Solution, indexed_choices, require
from random_data import Matrix
from workbook import matrix_table

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

RULES = """
## Type
Name | Type | Values
Department | String | -
Room | String | -
## Function
Name | Type
trips from Department to Department | Int
distance from Room to Room | Int
room of Department | Room
## Constant
Name | Type
Walking | Int
## A room each
E* | Department called d1 | Department called d2 || room of d1
- | Not(d1) || Not(room of d2)
## Add the trips
C+ | Department called d1 | Department called d2 || Walking
- | - || trips from d1 to d2 * distance from (room of d1) to (room of d2)
## Goal
Minimize Walking
"""


@dataclass
class Layout(CpSatProblem):
    trips: Matrix
    distance: Matrix  # the same both ways

    def text(self) -> str:
        trips = "Department called d1 | Department called d2 || trips from d1 to d2"
        distance = "Room called r1 | Room called r2 || distance from r1 to r2"
        return (
            RULES
            + matrix_table("Trips", trips, ("D", "D"), self.trips)
            + matrix_table("Distances", distance, ("R", "R"), self.distance)
        )

    def check(self, solution: Solution) -> int:
        room = indexed_choices(solution, "room of Department")
        require(len(set(room.values())) == len(self.trips), "a room each")
        pairs = permutations(room, 2)
        return sum(self.trips[one][other] * self.distance[room[one]][room[other]] for one, other in pairs)

    def formulate(self, model: CpModel) -> None:
        size = len(self.trips)
        room = [model.new_int_var(0, size - 1, "") for _ in range(size)]
        model.add_all_different(room)
        walks = [(start, end, self.distance[start][end]) for start, end in permutations(range(size), 2)]
        longest = max(map(max, self.distance))
        walking = []
        for one, other in combinations(range(size), 2):
            if trips := self.trips[one][other] + self.trips[other][one]:
                apart = model.new_int_var(0, longest, "")
                model.add_allowed_assignments([room[one], room[other], apart], walks)
                walking.append(trips * apart)
        model.minimize(sum(walking))


def generate(rng: Random, floors: int, rooms_per_floor: int) -> Layout:
    rooms = list(product(range(floors), range(rooms_per_floor)))
    distance = [[abs(x1 - x2) + abs(y1 - y2) for x2, y2 in rooms] for x1, y1 in rooms]
    trips = [[0] * len(rooms) for _ in rooms]
    for one, other in combinations(range(len(rooms)), 2):
        trips[one][other] = trips[other][one] = max(0, rng.randint(-4, 10))
    return Layout(trips, distance)
