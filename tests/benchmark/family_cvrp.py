"""Vehicle routing: vans of limited capacity serve every customer from a depot, which is place 0."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from random import Random
from typing import TYPE_CHECKING

from problem import CpSatProblem, Solution, cheapest_legs, indexed_choices, require
from random_data import Matrix, bins_that_suffice, distances, integers, points
from workbook import data_table, matrix_table

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

RULES = """
## Type
Name | Type | Values
Place | String | -
Customer | Place | -
Load | Int | [0..{capacity}]
## Function
Name | Type
distance from Place to Place | Int
demand of Customer | Int
next after Customer | Place
load after Customer | Load
## Constant
Name | Type
Depot | Place
Fleet | Int
Vans used | Int
Mileage | Int
## Relation
Name
Customer follows another
## One visit each
E* | Customer called c1 | Customer called c2 | next after c1 || next after c2
- | Not(c1) | Not(Depot) || Not(next after c1)
## Own load
E* | Customer || load after Customer
- || >= demand of Customer
## Loads add up along a route
E* | Customer called c1 | Customer called c2 | next after c1 || load after c2
- | - | c2 || >= load after c1 + demand of c2
## Not first on a route
U | Customer called c1 | Customer called c2 | next after c1 || c2 follows another
- | - | c2 || Yes
## Count the vans
C+ | Customer | next after Customer || Vans used
- | Depot || 1
## Enough vans
E* || Vans used
|| <= Fleet
## Add the legs
C+ | Customer | Customer follows another || Mileage
- | - || distance from Customer to (next after Customer)
- | No || distance from Depot to Customer
## Goal
Minimize Mileage
"""

DEPOT = 0


@dataclass
class Routing(CpSatProblem):
    distance: Matrix
    demand: list[int]
    capacity: int
    vans: int

    def text(self) -> str:
        orders = [(f"P{place}", demand) for place, demand in enumerate(self.demand) if place != DEPOT]
        header = "Place called p1 | Place called p2 || distance from p1 to p2"
        return (
            RULES.format(capacity=self.capacity)
            + data_table("Base", "|| Depot | Fleet", [(f"P{DEPOT}", self.vans)])
            + data_table("Orders", "Customer || demand of Customer", orders)
            + matrix_table("Distances", header, ("P", "P"), self.distance)
        )

    def check(self, solution: Solution) -> int:
        following = indexed_choices(solution, "next after Customer")
        routes = [[DEPOT, customer] for customer in following if customer not in following.values()]
        for route in routes:
            while route[-1] != DEPOT:
                require(len(route) <= len(self.demand), "routes end at the depot")
                route.append(following[route[-1]])
            require(sum(self.demand[place] for place in route) <= self.capacity, "within capacity")
        require(len(routes) <= self.vans, "enough vans")
        visited = sorted(customer for route in routes for customer in route[1:-1])
        require(visited == list(range(1, len(self.demand))), "one visit each")
        return sum(self.distance[start][end] for route in routes for start, end in pairwise(route))

    def formulate(self, model: CpModel) -> None:
        legs = cheapest_legs(model, self.distance)
        model.add_multiple_circuit(legs)
        load = [model.new_int_var(demand, self.capacity, "") for demand in self.demand]
        for start, end, driven in legs:
            if DEPOT not in (start, end):
                model.add(load[end] >= load[start] + self.demand[end]).only_enforce_if(driven)
        model.add(sum(driven for start, _, driven in legs if start == DEPOT) <= self.vans)


def generate(rng: Random, customers: int, capacity: int) -> Routing:
    places = points(rng, customers + 1, side=100)
    demand = [0, *integers(rng, customers, 5, 30)]
    return Routing(distances(places, places), demand, capacity, bins_that_suffice(demand, capacity))
