"""The planning cases. A name gives the family and the arguments of its generator, and is also the seed."""

from collections.abc import Callable
from random import Random

import family_binpack
import family_colour
import family_cvrp
import family_gap
import family_jobshop
import family_lotsize
import family_mknap
import family_nurse
import family_qap
import family_rcpsp
import family_setcover
import family_timetable
import family_transport
import family_tsp
import family_warehouse
from problem import Problem

FAMILIES: dict[str, tuple[Callable[..., Problem], list[str]]] = {
    "jobshop": (family_jobshop.generate, ["6x6", "10x10", "15x10"]),
    "rcpsp": (family_rcpsp.generate, ["30", "60", "120"]),
    "tsp": (family_tsp.generate, ["17", "50", "100"]),
    "cvrp": (family_cvrp.generate, ["12x60", "31x120", "100x200"]),
    "binpack": (family_binpack.generate, ["20", "120", "250"]),
    "setcover": (family_setcover.generate, ["200x1000x20", "300x3000x60", "400x4000x200"]),
    "warehouse": (family_warehouse.generate, ["16x50", "50x50", "100x1000"]),
    "gap": (family_gap.generate, ["5x15", "10x100", "20x200"]),
    "mknap": (family_mknap.generate, ["5x40", "5x100", "30x250"]),
    "nurse": (family_nurse.generate, ["8x14x2", "20x14x3", "20x28x3"]),
    "colour": (family_colour.generate, ["25x100x5", "70x900x9", "450x8000x15"]),
    "qap": (family_qap.generate, ["3x4", "4x5", "5x6"]),
    "lotsize": (family_lotsize.generate, ["3x6", "10x12", "20x16"]),
    "transport": (family_transport.generate, ["5x10", "20x50", "50x200"]),
    "timetable": (family_timetable.generate, ["4", "12", "30"]),
}
NAMES = [f"{family}_{size}" for family, (_, sizes) in FAMILIES.items() for size in sizes]


def generate(name: str) -> Problem:
    family, size = name.split("_")
    generator, _ = FAMILIES[family]
    return generator(Random(name), *map(int, size.split("x")))
