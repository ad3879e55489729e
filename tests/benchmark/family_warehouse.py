"""Warehouse location: which to rent, and what share of each customer's demand each one serves."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING

from problem import TOLERANCE, HighsProblem, Number, Solution, indexed_amounts, members, require
from random_data import Matrix, distances, integers, points, uneven_shares
from workbook import list_table, matrix_table

if TYPE_CHECKING:
    from highspy import Highs

RULES = """
## Type
Name | Type | Values
Warehouse | String | -
Customer | String | -
Fraction | Real | [0..1]
## Function
Name | Type
capacity of Warehouse | Int
rent of Warehouse | Real
demand of Customer | Int
cost of Customer from Warehouse | Real
share of Customer from Warehouse | Fraction
coverage of Customer | Real
output of Warehouse | Real
## Constant
Name | Type
Rents | Real
Freight | Real
## Relation
Name
Warehouse is open
## Add the deliveries
C+ | Customer called c | Warehouse called w || coverage of c | output of w | Freight
- | - || share of c from w | demand of c * share of c from w | cost of c from w * share of c from w
## Serve everyone
E* | Customer || coverage of Customer
- || 1
## Within capacity
E* | Warehouse || output of Warehouse
- || <= capacity of Warehouse
## Only from open warehouses
E* | Customer | Warehouse | Warehouse is open || share of Customer from Warehouse
- | - | No || 0
## Add the rents
C+ | Warehouse | Warehouse is open || Rents
- | Yes || rent of Warehouse
## Goal
Minimize Rents + Freight
"""


@dataclass
class Location(HighsProblem):
    capacity: list[int]
    rent: list[int]
    demand: list[int]
    cost: Matrix  # of the whole demand, by customer and warehouse

    def text(self) -> str:
        warehouses = "Warehouse || capacity of Warehouse | rent of Warehouse"
        costs = "Customer | Warehouse || cost of Customer from Warehouse"
        return (
            RULES
            + list_table("Warehouses", warehouses, "W", self.capacity, self.rent)
            + list_table("Customers", "Customer || demand of Customer", "C", self.demand)
            + matrix_table("Costs", costs, ("C", "W"), self.cost)
        )

    def check(self, solution: Solution) -> Number:
        opened = members(solution, "Warehouse is open")
        shares = indexed_amounts(solution, "share of Customer from Warehouse")
        require(all(share >= 0 for share in shares.values()), "nothing negative")
        require(all(site in opened for (_, site), share in shares.items() if share), "only from open warehouses")
        for customer in range(len(self.demand)):
            served = sum(shares[customer, site] for site in opened)
            require(1 - TOLERANCE <= served <= 1 + TOLERANCE, "everyone served")
        for site in opened:
            output = sum(demand * shares[customer, site] for customer, demand in enumerate(self.demand))
            require(output <= self.capacity[site] + TOLERANCE, "within capacity")
        freight = sum(self.cost[customer][site] * share for (customer, site), share in shares.items())
        return freight + sum(self.rent[site] for site in opened)

    def formulate(self, model: Highs) -> None:
        opened = [model.addBinary(obj=rent) for rent in self.rent]
        shares = [[model.addVariable(0, 1, cost) for cost in costs] for costs in self.cost]
        for row in shares:
            model.addConstr(model.qsum(row) == 1)
        for is_open, capacity, served in zip(opened, self.capacity, zip(*shares)):
            output = model.qsum(demand * share for demand, share in zip(self.demand, served))
            model.addConstr(output <= capacity * is_open)
            for share in served:
                model.addConstr(share <= is_open)


def generate(rng: Random, warehouses: int, customers: int) -> Location:
    demand = integers(rng, customers, 5, 100)
    capacity = uneven_shares(rng, 4 * sum(demand), warehouses)
    rent = [round(rng.uniform(300, 500) * size**0.5) for size in capacity]
    distance = distances(points(rng, customers, side=100), points(rng, warehouses, side=100))
    cost = [[amount * length for length in row] for amount, row in zip(demand, distance)]
    return Location(capacity, rent, demand, cost)
