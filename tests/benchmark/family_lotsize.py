"""Lot sizing: when to make each product, weighing setups against stock, within the plant's weekly hours."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING

from problem import TOLERANCE, HighsProblem, Number, Solution, index_of, require
from workbook import data_table

if TYPE_CHECKING:
    from highspy import Highs

RULES = """
## Type
Name | Type | Values
Product | String | -
Week | Int | [1..{weeks}]
## Function
Name | Type
demand for Product in Week | Int
setup cost of Product | Real
holding cost of Product | Real
unit hours of Product | Real
setup hours of Product | Real
output of Product in Week | Real
stock of Product after Week | Real
hours in Week | Real
## Constant
Name | Type
Capacity | Int
Total | Real
## Relation
Name
Product is set up in Week
## Stock balance
U | Product called p | Week called w || stock of p after w
- | 1 || output of p in w - demand for p in w
- | > 1 || stock of p after (w - 1) + output of p in w - demand for p in w
## Nothing negative
E* | Product called p | Week called w || output of p in w | stock of p after w
- | - || >= 0 | >= 0
## No output without a setup
E* | Product called p | Week called w | p is set up in w || output of p in w
- | - | No || 0
## Add up
C+ | Product called p | Week called w | p is set up in w || hours in w | Total
- | - | - || unit hours of p * output of p in w | holding cost of p * stock of p after w
- | - | Yes || setup hours of p | setup cost of p
## Within capacity
E* | Week || hours in Week
- || <= Capacity
## Goal
Minimize Total
"""


@dataclass
class Product:
    demand: list[int]
    setup_cost: int
    holding_cost: Fraction
    unit_hours: Fraction
    setup_hours: int


@dataclass
class Plant(HighsProblem):
    products: list[Product]
    weeks: int
    capacity: int

    def text(self) -> str:
        terms = ["setup cost", "holding cost", "unit hours", "setup hours"]
        products, orders = [], []
        for index, item in enumerate(self.products):
            products.append((f"P{index}", item.setup_cost, item.holding_cost, item.unit_hours, item.setup_hours))
            orders += [(f"P{index}", week, demand) for week, demand in enumerate(item.demand, 1)]
        return (
            RULES.format(weeks=self.weeks)
            + data_table("Plant", "|| Capacity", [[self.capacity]])
            + data_table("Products", "Product || " + " | ".join(f"{term} of Product" for term in terms), products)
            + data_table("Orders", "Product | Week || demand for Product in Week", orders)
        )

    def check(self, solution: Solution) -> Number:
        output = {(index_of(name), week): amount for name, week, amount in solution["output of Product in Week"]}
        setups = {(index_of(name), week) for name, week in solution["Product is set up in Week"]}
        cost = Fraction()
        hours: dict[int, Fraction] = defaultdict(Fraction)
        for index, item in enumerate(self.products):
            stock = Fraction()
            for week, demand in enumerate(item.demand, 1):
                made, is_set_up = output[index, week], (index, week) in setups
                stock += made - demand
                require(made >= 0 and stock >= -TOLERANCE, "nothing negative")
                require(is_set_up or made == 0, "no output without a setup")
                hours[week] += item.unit_hours * made + item.setup_hours * is_set_up
                cost += item.holding_cost * stock + item.setup_cost * is_set_up
        require(max(hours.values()) <= self.capacity + TOLERANCE, "within capacity")
        return cost

    def formulate(self, model: Highs) -> None:
        hours = defaultdict(list)
        for item in self.products:
            carried = 0
            for week, demand in enumerate(item.demand):
                made = model.addVariable()
                stock = model.addVariable(obj=float(item.holding_cost))
                is_set_up = model.addBinary(obj=item.setup_cost)
                model.addConstr(carried + made - stock == demand)
                model.addConstr(made <= sum(item.demand[week:]) * is_set_up)
                hours[week].append(float(item.unit_hours) * made + item.setup_hours * is_set_up)
                carried = stock
        for terms in hours.values():
            model.addConstr(model.qsum(terms) <= self.capacity)

    def latest_plan_fits(self) -> bool:
        """Whether it works to make everything as late as the hours allow."""
        owed = [Fraction()] * len(self.products)
        for week in reversed(range(self.weeks)):
            hours = Fraction(self.capacity)
            for index, item in enumerate(self.products):
                owed[index] += item.demand[week]
                if owed[index] and hours > item.setup_hours:
                    made = min(owed[index], (hours - item.setup_hours) / item.unit_hours)
                    hours -= item.setup_hours + made * item.unit_hours
                    owed[index] -= made
        return not any(owed)


def generate_product(rng: Random, weeks: int) -> Product:
    """The first weeks are quiet, or they alone would decide the capacity."""
    order_chances = [0.5, 0.5] + [0.8] * (weeks - 2)
    return Product(
        demand=[rng.randint(40, 160) if rng.random() < chance else 0 for chance in order_chances],
        setup_cost=50 * rng.randint(2, 10),
        holding_cost=Fraction(rng.randint(2, 12), 4),
        unit_hours=Fraction(rng.randint(2, 6), 4),
        setup_hours=rng.randint(10, 40),
    )


def generate(rng: Random, products: int, weeks: int) -> Plant:
    plant = Plant([generate_product(rng, weeks) for _ in range(products)], weeks, capacity=50)
    while not plant.latest_plan_fits():
        plant.capacity += plant.capacity // 10
    return plant
