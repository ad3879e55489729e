"""Times the cDMN paper's model of Balanced Assignment, with its pairwise score, on 210 generated people."""

from collections import Counter
from pathlib import Path
from random import Random

from markdown_table import print_header, print_row
from measure import run_once, solve_command
from workbook import list_table, write_workbook

HEADCOUNT = 210
TRAIT_SIZES = {"department": 8, "location": 4, "rate": 2, "title": 4}
SHORTER_LIMITS = (0.25, 0.5, 1, 2, 5)

Person = tuple[str, ...]


def generate_people() -> list[Person]:
    """As in a real firm, each trait has a few common values and some rare ones."""
    rng = Random(HEADCOUNT)
    columns = []
    for trait, size in TRAIT_SIZES.items():
        ranks = range(1, size + 1)
        drawn = rng.choices(ranks, weights=[rank**-1.5 for rank in ranks], k=HEADCOUNT)
        columns.append([f"{trait}{rank}" for rank in drawn])
    return sorted(zip(*columns))


def model(people: list[Person], groups: int) -> str:
    size = len(people) // groups
    header = "Person || " + " | ".join(f"{trait} of Person" for trait in TRAIT_SIZES)
    traits = " | ".join(f"{trait} of p1" for trait in TRAIT_SIZES)
    return f"""
## Type
Name | Type | Values
Person | String | -
Department | String | -
Location | String | -
Rate | String | -
Title | String | -
Group | Int | [1..{groups}]
## Function
Name | Type
department of Person | Department
location of Person | Location
rate of Person | Rate
title of Person | Title
group of Person | Group
size of Group | Int
## Constant
Name | Type
Score | Int
## Group size
C+ | Group | Person | group of Person || size of Group
- | - | Group || 1
## Size limits
E* | Group || size of Group
- || [{size - 1}..{size + 2}]
## Diversity score
C+ | Person called p1 | Person called p2 | {traits} | group of p1 || Score
- | - | department of p2 | - | - | - | Not(group of p2) || 1
- | - | - | location of p2 | - | - | Not(group of p2) || 1
- | - | - | - | rate of p2 | - | Not(group of p2) || 1
- | - | - | - | - | title of p2 | Not(group of p2) || 1
## Goal
Maximize Score
{list_table("People", header, "e", *zip(*people))}
"""


def evenest_score(people: list[Person], groups: int) -> int:
    """No score is above that of spreading every trait as evenly as counting allows."""
    score = 0
    for count in Counter(trait for person in people for trait in person).values():
        share, rest = divmod(count, groups)
        score += count**2 - rest * (share + 1) ** 2 - (groups - rest) * share**2
    return score


def seconds_to_reach(program: Path, workbook: Path, score: int, time_limit: float) -> tuple[str, str, float]:
    """The times to a first solution and to the score, found by raising the limit, and the last run's megabytes."""
    first = reached = "never"
    for limit in [*(shorter for shorter in SHORTER_LIMITS if shorter < time_limit), time_limit]:
        run = run_once(solve_command(program, workbook, limit), limit)
        if first == "never" and run.objective is not None:
            first = f"{run.seconds:.2f} s"
        if run.objective == score:
            reached = f"{run.seconds:.2f} s"
            break
    return first, reached, run.megabytes


def report(program: Path, folder: Path, time_limit: float) -> None:
    print_header("Balanced Assignment", "First solution within", "Optimum", "Reached within", "Memory")
    for groups, shuffled in [(12, False), (12, True), (7, True), (20, True)]:
        people = generate_people()
        if shuffled:
            Random(groups).shuffle(people)
        workbook = write_workbook(model(people, groups), folder / "balanced.xlsx")
        optimum = evenest_score(people, groups)
        first, reached, megabytes = seconds_to_reach(program, workbook, optimum, time_limit)
        if not shuffled:
            # Memory grows as the search goes on, so one row shows it after the full time.
            megabytes = run_once(solve_command(program, workbook, time_limit), time_limit).megabytes
        name = f"{groups} groups" + (", rows shuffled" if shuffled else "")
        print_row(name, first, optimum, reached, f"{megabytes:.0f} MB")
