"""Four families of the public instances, said in everyday language, beside their models in the paper's notation.

Usage: everyday.py PROGRAM [the options of planning/run.py]
"""

import importlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gallery import rule_cells

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "shared" / "planning"))
instances, models, runner = map(importlib.import_module, ("instances", "models", "run"))

Wording = Callable[[Any], tuple[str, str]]

JOB_SHOP = """
## Type
Name | Type | Values
Operation | String | -
Job | String | -
Machine | String | -
Minute | Int | [0..sum(length of Operation)]
## Function
Name | Type
job of Operation | Job
step of Operation | Int
machine of Operation | Machine
length of Operation | Int
start of Operation | Minute
## A job's steps follow each other
E* | Operation called a | Operation called b | job of a = job of b and step of a + 1 = step of b || start of b
- | - | Yes || >= start of a + length of a
## A machine does one thing at a time
E* | Machine || no overlap(start of Operation, start of Operation + length of Operation \
where machine of Operation = Machine)
- || Yes
## Goal
Minimize max(start of Operation + length of Operation)
"""

PROJECT = """
## Type
Name | Type | Values
Task | String | -
Resource | String | -
Day | Int | [0..{0.horizon}]
## Function
Name | Type
length of Task | Int
need of Task for Resource | Int
capacity of Resource | Int
start of Task | Day
## Relation
Name
Task precedes Task
## Tasks wait for those before them
E* | Task called a | Task called b | a precedes b || start of b
- | - | Yes || >= start of a + length of a
## No resource is overloaded
E* | Resource | Day || sum(need of Task for Resource where start of Task <= Day \
and Day < start of Task + length of Task)
- | - || <= capacity of Resource
## Goal
Minimize max(start of Task + length of Task)
"""

TOUR = """
## Type
Name | Type | Values
City | String | -
## Function
Name | Type
distance from City to City | Int
next after City | City
## Constant
Name | Type
Home | City
## One trip
E* || round trip(next after City)
|| Yes
## Goal
Minimize sum(distance from City to (next after City))
"""

# The glossary is the public model's, less the totals that it has to name.
ROSTER_TOTALS = ("staff for ", "count of ", "minutes of ", "weekends of ", "Request penalty", "Cover penalty")
ROSTER = """
## Each nurse's contract
E* | Nurse || sum(length of (duty of Nurse on Day)) \
| count distinct((Day - 1) // 7 where mod(Day, 7) in (6, 0) and duty of Nurse on Day <> Off) \
| longest run(duty of Nurse on Day <> Off) \
| all(count(duty of Nurse on Day = Shift) <= most of Shift for Nurse) \
| all(duty of Nurse on Day = Off where Nurse is away on Day)
- || between least minutes of Nurse and most minutes of Nurse | <= most weekends of Nurse \
| <= longest run of Nurse | Yes | Yes
## From day to day
E* | Nurse | Day called d \
|| any(a rules out b and duty of Nurse on d = a and duty of Nurse on (d + 1) = b \
for each Shift called a, Shift called b) \
| any(duty of Nurse on Day = Off for each Day where duty of Nurse on (d - 1) = Off and duty of Nurse on d <> Off \
and Day between d + 1 and d + shortest run of Nurse - 1) \
| any(duty of Nurse on Day <> Off for each Day where duty of Nurse on (d - 1) <> Off and duty of Nurse on d = Off \
and Day between d + 1 and d + shortest rest of Nurse - 1)
- | - || No | No | No
## Requests
S | Nurse | Day | Shift || duty of Nurse on Day | Weight
- | - | - || Shift | wish of Nurse for Shift on Day
- | - | - || Not(Shift) | dislike of Nurse for Shift on Day
## Cover
S | Day | Shift || count(duty of Nurse on Day = Shift) - demand for Shift on Day | Weight
- | - || >= 0 | shortage fine for Shift on Day * (demand for Shift on Day - count(duty of Nurse on Day = Shift))
- | - || <= 0 | surplus fine for Shift on Day * (count(duty of Nurse on Day = Shift) - demand for Shift on Day)
## Goal
Minimize broken preferences
"""


def with_rules(family: str, rules: str) -> Wording:
    return lambda data: (rules.format(data), getattr(models, family)(data)[1])


def roster(data: Any) -> tuple[str, str]:
    rules, tables = models.nurse(data)
    glossary = rules[: rules.index("## Add up")].replace("## Constant\nName | Type\n", "").splitlines()
    return "\n".join(line for line in glossary if not line.startswith(ROSTER_TOTALS)) + ROSTER, tables


WORDINGS: dict[str, Wording] = {
    "jobshop": with_rules("jobshop", JOB_SHOP),
    "rcpsp": with_rules("rcpsp", PROJECT),
    "tsp": with_rules("tsp", TOUR),
    "nurse": roster,
}


def main() -> None:
    print("| Family | Rule cells | In the paper's notation |\n|---|---|---|")
    for family, wording in WORDINGS.items():
        data = instances.load(f"{family}_{next(iter(instances.BEST[family]))}")[1]
        print(f"| {family} | {rule_cells(wording(data)[0])} | {rule_cells(getattr(models, family)(data)[0])} |")
    print()
    runner.main({f"{family}-everyday": wording for family, wording in WORDINGS.items()})


if __name__ == "__main__":
    main()
