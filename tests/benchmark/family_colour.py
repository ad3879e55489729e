"""Graph colouring: the fewest colours with which neighbours differ."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING

from problem import CpSatProblem, Solution, indexed_values, require
from random_data import colorable_edges
from workbook import data_table

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

RULES = """
## Type
Name | Type | Values
Node | String | -
Colour | Int | [1..{colours}]
## Function
Name | Type
colour of Node | Colour
## Constant
Name | Type
Colours used | Int
## Relation
Name
Node touches Node
## Neighbours differ
E* | Node called n1 | Node called n2 | n1 touches n2 || colour of n1
- | - | Yes || Not(colour of n2)
## Count the colours
C# | Node || Colours used
- || colour of Node
## Goal
Minimize Colours used
"""


@dataclass
class Graph(CpSatProblem):
    nodes: int
    edges: list[tuple[int, int]]
    colours: int

    def text(self) -> str:
        neighbours = defaultdict(list)
        for one, other in self.edges:
            neighbours[f"N{one}"].append(f"N{other}")
        rows = [(node, others, "Yes") for node, others in neighbours.items()]
        header = "Node called n1 | Node called n2 || n1 touches n2"
        return RULES.format(colours=self.colours) + data_table("Edges", header, rows)

    def check(self, solution: Solution) -> int:
        colour = indexed_values(solution, "colour of Node")
        require(all(colour[one] != colour[other] for one, other in self.edges), "neighbours differ")
        return len(set(colour.values()))

    def formulate(self, model: CpModel) -> None:
        colour = [model.new_int_var(1, self.colours, "") for _ in range(self.nodes)]
        for one, other in self.edges:
            model.add(colour[one] != colour[other])
        highest = model.new_int_var(1, self.colours, "")
        model.add_max_equality(highest, colour)
        model.minimize(highest)


def generate(rng: Random, nodes: int, edges: int, hidden_colours: int) -> Graph:
    return Graph(nodes, colorable_edges(rng, nodes, edges, hidden_colours), 2 * hidden_colours)
