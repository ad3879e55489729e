"""Seeded everyday models in text form, each at a small and a large size."""

from collections.abc import Callable
from functools import partial
from random import Random

from random_data import colorable_edges, integer_matrix, integers
from workbook import data_table, list_table, matrix_table


def names(prefix: str, count: int) -> str:
    return ", ".join(f"{prefix}{index}" for index in range(count))


def assignment(size: int) -> str:
    hours = integer_matrix(Random(size), size, size, 1, 99)
    estimates = matrix_table("Estimates", "Worker | Task || hours of Worker on Task", ("w", "t"), hours)
    return f"""
## Type
Name | Type | Values
Worker | String | -
Task | String | -
## Function
Name | Type
hours of Worker on Task | Int
job of Worker | Task
## Constant
Name | Type
Effort | Int
{estimates}
## One each
E* | Worker called a1 | Worker called a2 || job of a1
- | Not(a1) || Not(job of a2)
## Total
C+ | Worker | Task | job of Worker || Effort
- | - | Task || hours of Worker on Task
## Goal
Minimize Effort
"""


def coloring(zones: int) -> str:
    edges = colorable_edges(Random(zones), zones, 3 * zones, colors=4)
    borders = [(f"z{one}", f"z{other}", "Yes") for one, other in edges]
    return f"""
## Type
Name | Type | Values
Zone | String | {names("z", zones)}
Color | String | {names("k", 4)}
## Function
Name | Type
color of Zone | Color
## Relation
Name
Zone touches Zone
{data_table("Map", "Zone called a1 | Zone called a2 || a1 touches a2", borders)}
## Differ
E* | Zone called a1 | Zone called a2 | a1 touches a2 || color of a1
- | - | Yes || Not(color of a2)
"""


def fair_loads() -> str:
    return """
## Type
Name | Type | Values
Job | Int | [1..8]
Worker | String | a, b, c
## Function
Name | Type
worker of Job | Worker
load of Worker | Int
## Constant
Name | Type
Imbalance | Int
## Loads
C+ | Worker | Job | worker of Job || load of Worker
- | - | Worker || Job
## Squares
C+ | Worker || Imbalance
- || load of Worker ** 2
## Goal
Minimize Imbalance
"""


def portfolio(projects: int) -> str:
    costs, gains = integer_matrix(Random(projects), 2, projects, 10, 99)
    return f"""
## Type
Name | Type | Values
Project | String | -
## Function
Name | Type
cost of Project | Int
gain of Project | Int
## Constant
Name | Type
Spend | Int
Benefit | Int
## Relation
Name
Project is funded
{list_table("Projects", "Project || cost of Project | gain of Project", "p", costs, gains)}
## Totals
C+ | Project | Project is funded || Spend | Benefit
- | Yes || cost of Project | gain of Project
## Budget
E* || Spend
|| <= {sum(costs) // 3}
## Goal
Maximize Benefit
"""


def pricing(clients: int) -> str:
    rng = Random(clients)
    bands = "\n".join(f"- | [{low}..{low + 10}) || {rng.randint(1, 50)}" for low in range(0, 2000, 10))
    return f"""
## Type
Name | Type | Values
Client | String | -
## Function
Name | Type
spend of Client | Int
fee of Client | Int
## Constant
Name | Type
Total | Int
## Tariff
U | Client | spend of Client || fee of Client
{bands}
## Sum
C+ | Client || Total
- || fee of Client
{list_table("Clients", "Client || spend of Client", "c", integers(rng, clients, 0, 1999))}
"""


def queens(size: int, goal: str) -> str:
    return f"""
## Type
Name | Type | Values
Row | Int | [1..{size}]
Col | Int | [1..{size}]
## Function
Name | Type
queen in Row | Col
## No attack
E* | Row called r1 | Row called r2 || queen in r1 | queen in r1 - r1 | queen in r1 + r1
- | > r1 || Not(queen in r2) | Not(queen in r2 - r2) | Not(queen in r2 + r2)
## Goal
{goal}
"""


def roster(nurses: int, days: int, cover: int, most_shifts: int) -> str:
    rng = Random(nurses)
    leave = [(f"n{nurse}", day, "Yes") for nurse in range(nurses) for day in rng.sample(range(1, days + 1), 3)]
    return f"""
## Type
Name | Type | Values
Nurse | String | {names("n", nurses)}
Day | Int | [1..{days}]
Shift | String | Early, Late, Night, Off
## Function
Name | Type
duty of Nurse on Day | Shift
cover for Shift on Day | Int
load of Nurse | Int
## Relation
Name
Nurse is away on Day
{data_table("Leave", "Nurse | Day || Nurse is away on Day", leave)}
## Respect leave
E* | Nurse | Day | Nurse is away on Day || duty of Nurse on Day
- | - | Yes || Off
## Count cover
C+ | Shift | Day | Nurse | duty of Nurse on Day || cover for Shift on Day
- | - | - | Shift || 1
## Enough cover
E* | Shift | Day || cover for Shift on Day
Not(Off) | - || >= {cover}
## Count load
C+ | Nurse | Day | duty of Nurse on Day || load of Nurse
- | - | Not(Off) || 1
## Fair load
E* | Nurse || load of Nurse
- || <= {most_shifts}
## Rest after a night
E* | Nurse | Day called d1 | Day called d2 | duty of Nurse on d1 || duty of Nurse on d2
- | - | d1 + 1 | Night || Night, Off
"""


def chain(size: int) -> str:
    """Data with a join on a relation, a total for each item and a decision for each."""
    links = [(f"i{n}", [f"i{(n * 7 + 1) % size}", f"i{(n * 13 + 5) % size}"], "Yes") for n in range(size)]
    return f"""
## Type
Name | Type | Values
Item | String | -
## Function
Name | Type
weight of Item | Int
load of Item | Int
fee of Item | Int
## Relation
Name
Item feeds Item
{list_table("Weights", "Item || weight of Item", "i", (n % 97 for n in range(size)))}
{data_table("Links", "Item called a | Item called b || a feeds b", links)}
## Load
C+ | Item called a | Item called b | a feeds b || load of a
- | - | Yes || weight of b
## Fee
U | Item | load of Item || fee of Item
- | < 90 || 1
- | >= 90 || 2
"""


CASES: dict[str, Callable[[], str]] = {
    "assignment_10": partial(assignment, 10),
    "assignment_40": partial(assignment, 40),
    "coloring_200": partial(coloring, 200),
    "coloring_2000": partial(coloring, 2000),
    "fair_loads": fair_loads,
    "portfolio_30": partial(portfolio, 30),
    "portfolio_300": partial(portfolio, 300),
    "pricing_200": partial(pricing, 200),
    "pricing_20000": partial(pricing, 20_000),
    "queens_10": partial(queens, 10, "Get all models"),
    "queens_50": partial(queens, 50, "Get 1 model"),
    "roster_15x14": partial(roster, 15, 14, cover=3, most_shifts=10),
    "roster_60x28": partial(roster, 60, 28, cover=12, most_shifts=18),
}
