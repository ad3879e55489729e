"""Transportation: the cheapest shipments from plants to shops, a pure linear program."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING

from problem import TOLERANCE, HighsProblem, Number, Solution, indexed_amounts, require
from random_data import distances, integers, points, uneven_shares
from workbook import list_table, matrix_table

if TYPE_CHECKING:
    from highspy import Highs

RULES = """
## Type
Name | Type | Values
Plant | String | -
Shop | String | -
## Function
Name | Type
supply of Plant | Int
demand of Shop | Int
rate from Plant to Shop | Real
tons from Plant to Shop | Real
output of Plant | Real
intake of Shop | Real
## Constant
Name | Type
Freight | Real
## Nothing negative
E* | Plant | Shop || tons from Plant to Shop
- | - || >= 0
## Add up
C+ | Plant called p | Shop called s || output of p | intake of s | Freight
- | - || tons from p to s | tons from p to s | rate from p to s * tons from p to s
## Within supply
E* | Plant || output of Plant
- || <= supply of Plant
## Meet demand
E* | Shop || intake of Shop
- || >= demand of Shop
## Goal
Minimize Freight
"""


@dataclass
class Shipping(HighsProblem):
    supply: list[int]
    demand: list[int]
    rate: list[list[Fraction]]  # by plant and shop

    def text(self) -> str:
        return (
            RULES
            + list_table("Plants", "Plant || supply of Plant", "P", self.supply)
            + list_table("Shops", "Shop || demand of Shop", "S", self.demand)
            + matrix_table("Rates", "Plant | Shop || rate from Plant to Shop", ("P", "S"), self.rate)
        )

    def check(self, solution: Solution) -> Number:
        tons = indexed_amounts(solution, "tons from Plant to Shop")
        plants, shops = range(len(self.supply)), range(len(self.demand))
        require(min(tons.values()) >= 0, "nothing negative")
        for plant in plants:
            require(sum(tons[plant, shop] for shop in shops) <= self.supply[plant] + TOLERANCE, "within supply")
        for shop in shops:
            require(sum(tons[plant, shop] for plant in plants) >= self.demand[shop] - TOLERANCE, "demand met")
        return sum(self.rate[plant][shop] * amount for (plant, shop), amount in tons.items())

    def formulate(self, model: Highs) -> None:
        tons = [[model.addVariable(obj=float(rate)) for rate in rates] for rates in self.rate]
        for sent, supply in zip(tons, self.supply):
            model.addConstr(model.qsum(sent) <= supply)
        for received, demand in zip(zip(*tons), self.demand):
            model.addConstr(model.qsum(received) >= demand)


def generate(rng: Random, plants: int, shops: int) -> Shipping:
    demand = integers(rng, shops, 10, 100)
    distance = distances(points(rng, plants, side=2000), points(rng, shops, side=2000))
    rate = [[1 + Fraction(length, 100) for length in row] for row in distance]
    return Shipping(uneven_shares(rng, 1.1 * sum(demand), plants), demand, rate)
