"""Pieces that several generators of instances use."""

import math
from collections.abc import Iterable
from random import Random

Matrix = list[list[int]]


def integers(rng: Random, count: int, low: int, high: int) -> list[int]:
    return [rng.randint(low, high) for _ in range(count)]


def integer_matrix(rng: Random, rows: int, columns: int, low: int, high: int) -> Matrix:
    return [integers(rng, columns, low, high) for _ in range(rows)]


def points(rng: Random, count: int, side: int) -> Matrix:
    return integer_matrix(rng, count, 2, 0, side)


def distances(origins: Matrix, destinations: Matrix) -> Matrix:
    return [[round(math.dist(origin, destination)) for destination in destinations] for origin in origins]


def uneven_shares(rng: Random, total: float, count: int) -> list[int]:
    """Whole shares that add up to at least the total."""
    weights = [rng.uniform(1, 3) for _ in range(count)]
    return [math.ceil(total * weight / sum(weights)) for weight in weights]


def colorable_edges(rng: Random, nodes: int, count: int, colors: int) -> list[tuple[int, int]]:
    """Edges only join nodes that differ in a hidden coloring."""
    hidden = integers(rng, nodes, 1, colors)
    edges: set[tuple[int, int]] = set()
    while len(edges) < count:
        one, other = sorted(rng.sample(range(nodes), 2))
        if hidden[one] != hidden[other]:
            edges.add((one, other))
    return sorted(edges)


def bins_that_suffice(sizes: Iterable[int], capacity: int) -> int:
    """How many bins first-fit decreasing uses."""
    loads: list[int] = []
    for size in sorted(sizes, reverse=True):
        for index, load in enumerate(loads):
            if load + size <= capacity:
                loads[index] += size
                break
        else:
            loads.append(size)
    return len(loads)
