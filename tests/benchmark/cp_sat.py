"""Direct OR-Tools CP-SAT models of the scale cases, as a specialist would write them."""

import time
from collections.abc import Callable

from ortools.sat.python import cp_model
from workbook import split_cells, split_tables

Tables = dict[str, list[list[str]]]


def read_tables(text: str) -> Tables:
    """The body rows of each table in a case's text form."""
    return {title: [split_cells(line) for line in lines[1:]] for title, lines in split_tables(text).items()}


def type_values(tables: Tables, name: str) -> list[str]:
    return next(row[2] for row in tables["Type"] if row[0] == name).split(", ")


def limit(tables: Tables, title: str) -> int:
    return int(tables[title][0][-1].split()[-1])


def coloring(model: cp_model.CpModel, tables: Tables) -> None:
    count = len(type_values(tables, "Color"))
    color = {zone: model.new_int_var(1, count, "") for zone in type_values(tables, "Zone")}
    for one, other, _ in tables["Map"]:
        model.add(color[one] != color[other])


def portfolio(model: cp_model.CpModel, tables: Tables) -> None:
    projects = [(model.new_bool_var(""), int(cost), int(gain)) for _, cost, gain in tables["Projects"]]
    model.add(sum(cost * funded for funded, cost, _ in projects) <= limit(tables, "Budget"))
    model.maximize(sum(gain * funded for funded, _, gain in projects))


def assignment(model: cp_model.CpModel, tables: Tables) -> None:
    pairs = [(model.new_bool_var(""), row) for row in tables["Estimates"]]
    for side in (0, 1):
        for name in sorted({row[side] for _, row in pairs}):
            model.add_exactly_one(chosen for chosen, row in pairs if row[side] == name)
    model.minimize(sum(int(row[2]) * chosen for chosen, row in pairs))


def roster(model: cp_model.CpModel, tables: Tables) -> None:
    nurses, shifts = type_values(tables, "Nurse"), type_values(tables, "Shift")
    days = range(1, int(type_values(tables, "Day")[0].strip("[]").split("..")[1]) + 1)
    duty = {(nurse, day, shift): model.new_bool_var("") for nurse in nurses for day in days for shift in shifts}
    for nurse in nurses:
        model.add(sum(1 - duty[nurse, day, "Off"] for day in days) <= limit(tables, "Fair load"))
        for day in days:
            model.add_exactly_one(duty[nurse, day, shift] for shift in shifts)
        for day in days[:-1]:
            model.add_bool_or(~duty[nurse, day, "Night"], duty[nurse, day + 1, "Night"], duty[nurse, day + 1, "Off"])
    for day in days:
        for shift in shifts[:-1]:
            model.add(sum(duty[nurse, day, shift] for nurse in nurses) >= limit(tables, "Enough cover"))
    for nurse, away, _ in tables["Leave"]:
        model.add(duty[nurse, int(away), "Off"] == 1)


MODELS: dict[str, Callable[[cp_model.CpModel, Tables], None]] = {
    build.__name__: build for build in (coloring, portfolio, assignment, roster)
}


def solve_seconds(kind: str, text: str) -> float:
    """The time of the solve alone, with 2 workers."""
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    MODELS[kind](model, read_tables(text))
    solver.parameters.num_workers = 2
    start = time.perf_counter()
    if solver.solve(model) != cp_model.OPTIMAL:
        raise RuntimeError(f"CP-SAT did not solve the {kind} case")
    return time.perf_counter() - start
