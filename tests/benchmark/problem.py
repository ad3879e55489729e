"""What each planning family provides, and how it reads a solution.

OR-Tools and HiGHS cannot always share a process, so the families name their types without importing them.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    from highspy import Highs
    from ortools.sat.python.cp_model import CpModel, IntVar

Solution = dict[str, Any]
Number = int | Fraction

# The JSON rounds fractions.
TOLERANCE = Fraction(1, 10**9)


class Problem(ABC):
    maximize: ClassVar[bool] = False

    @abstractmethod
    def text(self) -> str:
        """The cDMN model with its data."""

    @abstractmethod
    def check(self, solution: Solution) -> Number | None:
        """Tests a solution against the raw data, without the cDMN model, and gives its objective if there is one."""


class CpSatProblem(Problem):
    @abstractmethod
    def formulate(self, model: CpModel) -> None:
        """Builds the model that a specialist would write."""


class HighsProblem(Problem):
    @abstractmethod
    def formulate(self, model: Highs) -> None:
        """Builds the model that a specialist would write, where some unknowns are continuous."""


class BrokenRule(Exception):
    pass


def require(holds: bool, rule: str) -> None:
    if not holds:
        raise BrokenRule(rule)


def index_of(name: str) -> int:
    """Things are named by a letter and their index."""
    return int(name[1:])


def indexed_values(solution: Solution, function: str) -> dict[int, Any]:
    return {index_of(name): value for name, value in solution[function]}


def indexed_choices(solution: Solution, function: str) -> dict[int, int]:
    return {index: index_of(name) for index, name in indexed_values(solution, function).items()}


def indexed_amounts(solution: Solution, function: str) -> dict[tuple[int, int], Number]:
    return {(index_of(one), index_of(other)): amount for one, other, amount in solution[function]}


def members(solution: Solution, relation: str) -> set[int]:
    return {index_of(name) for (name,) in solution[relation]}


def one_choice_each(model: CpModel, items: int, options: int) -> list[list[IntVar]]:
    choices = [[model.new_bool_var("") for _ in range(options)] for _ in range(items)]
    for row in choices:
        model.add_exactly_one(row)
    return choices


def cheapest_legs(model: CpModel, distance: list[list[int]]) -> list[tuple[int, int, IntVar]]:
    """A choice for each leg between two places, with the total distance as the objective."""
    places = range(len(distance))
    legs = [(start, end, model.new_bool_var("")) for start in places for end in places if start != end]
    model.minimize(sum(distance[start][end] * driven for start, end, driven in legs))
    return legs
