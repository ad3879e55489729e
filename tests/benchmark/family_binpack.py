"""Bin packing: the fewest bins that hold all items."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING

from problem import CpSatProblem, Solution, indexed_values, one_choice_each, require
from random_data import bins_that_suffice, integers
from workbook import data_table, list_table

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

RULES = """
## Type
Name | Type | Values
Item | String | -
Bin | Int | [1..{bins}]
## Function
Name | Type
weight of Item | Real
bin of Item | Bin
load of Bin | Real
## Constant
Name | Type
Capacity | Real
Bins used | Int
## Loads
C+ | Bin | Item | bin of Item || load of Bin
- | - | Bin || weight of Item
## Within capacity
E* | Bin || load of Bin
- || <= Capacity
## Count the bins
C# | Item || Bins used
- || bin of Item
## Goal
Minimize Bins used
"""

CAPACITY = 150


@dataclass
class Packing(CpSatProblem):
    weight: list[int]
    bins: int

    def text(self) -> str:
        return (
            RULES.format(bins=self.bins)
            + data_table("Size", "|| Capacity", [[CAPACITY]])
            + list_table("Items", "Item || weight of Item", "I", self.weight)
        )

    def check(self, solution: Solution) -> int:
        place = indexed_values(solution, "bin of Item")
        loads: dict[int, int] = defaultdict(int)
        for item, weight in enumerate(self.weight):
            loads[place[item]] += weight
        require(max(loads.values()) <= CAPACITY, "within capacity")
        return len(loads)

    def formulate(self, model: CpModel) -> None:
        placed = one_choice_each(model, len(self.weight), self.bins)
        used = [model.new_bool_var("") for _ in range(self.bins)]
        for contents, is_used in zip(zip(*placed), used):
            model.add(sum(weight * inside for weight, inside in zip(self.weight, contents)) <= CAPACITY * is_used)
        model.minimize(sum(used))


def generate(rng: Random, items: int) -> Packing:
    """A quarter more bins than suffice, so that their number gives no hint."""
    weight = integers(rng, items, 20, 100)
    return Packing(weight, bins_that_suffice(weight, CAPACITY) * 5 // 4)
