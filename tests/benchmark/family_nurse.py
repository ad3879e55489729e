"""Nurse rostering: contracts must hold, while unmet requests and uneven cover are fined. Day 0 is a Monday."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise, product
from random import Random
from typing import TYPE_CHECKING

from problem import CpSatProblem, Solution, index_of, one_choice_each, require
from workbook import data_table

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, IntVar

RULES = """
## Type
Name | Type | Values
Nurse | String | -
Day | Int | [1..{days}]
Duty | String | {shifts}, Off
Shift | Duty | {shifts}
## Function
Name | Type
duty of Nurse on Day | Duty
length of Shift | Int
most of Shift for Nurse | Int
most minutes of Nurse | Int
least minutes of Nurse | Int
longest run of Nurse | Int
shortest run of Nurse | Int
shortest rest of Nurse | Int
most weekends of Nurse | Int
wish of Nurse for Shift on Day | Int
dislike of Nurse for Shift on Day | Int
demand for Shift on Day | Int
shortage fine for Shift on Day | Int
surplus fine for Shift on Day | Int
staff for Shift on Day | Int
count of Shift for Nurse | Int
minutes of Nurse | Int
weekends of Nurse | Int
## Constant
Name | Type
Request penalty | Int
Cover penalty | Int
## Relation
Name
Nurse is away on Day
Shift rules out Shift
## Add up
C+ | Nurse | Day | Shift | duty of Nurse on Day || staff for Shift on Day | count of Shift for Nurse | minutes of Nurse
- | - | - | Shift || 1 | 1 | length of Shift
## Count the weekends
C# | Nurse | Day | Day % 7 | duty of Nurse on Day || weekends of Nurse
- | - | 6, 0 | Not(Off) || (Day - 1) // 7
## Contracts
E* | Nurse || minutes of Nurse | weekends of Nurse
- || [least minutes of Nurse..most minutes of Nurse] | <= most weekends of Nurse
## Shifts of each kind
E* | Nurse | Shift || count of Shift for Nurse
- | - || <= most of Shift for Nurse
## Leave
E* | Nurse | Day | Nurse is away on Day || duty of Nurse on Day
- | - | Yes || Off
## Rotation
E* | Nurse | Day | Shift called s1 | Shift called s2 | s1 rules out s2 | duty of Nurse on Day \
|| duty of Nurse on (Day + 1)
- | - | - | - | Yes | s1 || Not(s2)
## Longest run
E* | Nurse | Day called d1 || some Day called d2 | duty of Nurse on d2
- | <= #Day - longest run of Nurse || [d1..d1 + longest run of Nurse] | Off
## Shortest run and rest
E* | Nurse | Day called d1 | duty of Nurse on (d1 - 1) | duty of Nurse on d1 | Day called d2 || duty of Nurse on d2
- | > 1 | Off | Not(Off) | (d1..d1 + shortest run of Nurse) || Not(Off)
- | > 1 | Not(Off) | Off | (d1..d1 + shortest rest of Nurse) || Off
## Requests not met
C+ | Nurse | Day | Shift | duty of Nurse on Day || Request penalty
- | - | - | Not(Shift) || wish of Nurse for Shift on Day
- | - | - | Shift || dislike of Nurse for Shift on Day
## Cover not met
C+ | Day called d | Shift called s | staff for s on d || Cover penalty
- | - | < demand for s on d || shortage fine for s on d * (demand for s on d - staff for s on d)
- | - | > demand for s on d || surplus fine for s on d * (staff for s on d - demand for s on d)
## Goal
Minimize Request penalty + Cover penalty
"""

OFF = "Off"
SHIFT_MINUTES = 480
LONGEST_RUN = 5
SHORTEST_SPELL = 2  # of work or of rest, except at the ends of the roster
SHORTAGE_FINE = 100
SURPLUS_FINE = 1

Requests = dict[tuple[int, str], int]  # the weight, by day and shift


@dataclass
class Nurse:
    least_minutes: int
    most_minutes: int
    most_weekends: int
    most_shifts: dict[str, int]
    leave: list[int]
    wishes: Requests
    dislikes: Requests


@dataclass
class Ward(CpSatProblem):
    days: int
    shifts: list[str]
    nurses: list[Nurse]
    demand: dict[tuple[int, str], int]

    @property
    def banned_successions(self) -> list[tuple[str, str]]:
        """No shift is followed by an earlier one the next day."""
        return [(later, earlier) for earlier, later in combinations(self.shifts, 2)]

    def text(self) -> str:
        lengths = [(shift, SHIFT_MINUTES) for shift in self.shifts]
        banned = [(*pair, "Yes") for pair in self.banned_successions]
        cover = [(day + 1, shift, demand, SHORTAGE_FINE, SURPLUS_FINE) for (day, shift), demand in self.demand.items()]
        fines = "shortage fine for Shift on Day | surplus fine for Shift on Day"
        return (
            RULES.format(days=self.days, shifts=", ".join(self.shifts))
            + data_table("Shifts", "Shift || length of Shift", lengths)
            + data_table("Not the next day", "Shift called s1 | Shift called s2 || s1 rules out s2", banned)
            + self.contract_tables()
            + request_table("Wishes", "wish", [nurse.wishes for nurse in self.nurses])
            + request_table("Dislikes", "dislike", [nurse.dislikes for nurse in self.nurses])
            + data_table("Cover", f"Day | Shift || demand for Shift on Day | {fines}", cover)
        )

    def contract_tables(self) -> str:
        terms = ["least minutes", "most minutes", "most weekends", "longest run", "shortest run", "shortest rest"]
        spells = (LONGEST_RUN, SHORTEST_SPELL, SHORTEST_SPELL)
        contracts, limits, leave = [], [], []
        for index, nurse in enumerate(self.nurses):
            name = f"N{index}"
            contracts.append((name, nurse.least_minutes, nurse.most_minutes, nurse.most_weekends, *spells))
            limits += [(name, shift, most) for shift, most in nurse.most_shifts.items()]
            leave += [(name, day + 1, "Yes") for day in nurse.leave]
        return (
            data_table("Staff", "Nurse || " + " | ".join(f"{term} of Nurse" for term in terms), contracts)
            + data_table("Limits", "Nurse | Shift || most of Shift for Nurse", limits)
            + data_table("Days off", "Nurse | Day || Nurse is away on Day", leave)
        )

    def check(self, solution: Solution) -> int:
        duties = {(index_of(name), day - 1): duty for name, day, duty in solution["duty of Nurse on Day"]}
        staff = Counter((day, duty) for (_, day), duty in duties.items())
        penalty = 0
        for index, nurse in enumerate(self.nurses):
            rota = [duties[index, day] for day in range(self.days)]
            self.check_contract(nurse, rota)
            penalty += sum(weight for (day, shift), weight in nurse.wishes.items() if rota[day] != shift)
            penalty += sum(weight for (day, shift), weight in nurse.dislikes.items() if rota[day] == shift)
        for slot, demand in self.demand.items():
            surplus = staff[slot] - demand
            penalty += max(surplus * SURPLUS_FINE, -surplus * SHORTAGE_FINE)
        return penalty

    def check_contract(self, nurse: Nurse, rota: list[str]) -> None:
        require(all(rota.count(shift) <= most for shift, most in nurse.most_shifts.items()), "shifts of each kind")
        require(all(rota[day] == OFF for day in nurse.leave), "leave")
        require(nurse.least_minutes <= minutes_worked(rota) <= nurse.most_minutes, "minutes")
        require(weekends_worked(rota) <= nurse.most_weekends, "weekends")
        require(set(pairwise(rota)).isdisjoint(self.banned_successions), "rotation")
        spells = [(works, len(list(days))) for works, days in groupby(duty != OFF for duty in rota)]
        require(all(length <= LONGEST_RUN for works, length in spells if works), "longest run")
        require(all(length >= SHORTEST_SPELL for _, length in spells[1:-1]), "shortest run and rest")

    def formulate(self, model: CpModel) -> None:
        rotas = [self.formulate_rota(model, nurse) for nurse in self.nurses]
        penalties = []
        for nurse, rota in zip(self.nurses, rotas):
            penalties += [weight * (1 - rota[day][shift]) for (day, shift), weight in nurse.wishes.items()]
            penalties += [weight * rota[day][shift] for (day, shift), weight in nurse.dislikes.items()]
        for (day, shift), demand in self.demand.items():
            shortage = model.new_int_var(0, demand, "")
            surplus = model.new_int_var(0, len(self.nurses), "")
            model.add(sum(rota[day][shift] for rota in rotas) + shortage - surplus == demand)
            penalties.append(SHORTAGE_FINE * shortage + SURPLUS_FINE * surplus)
        model.minimize(sum(penalties))

    def formulate_rota(self, model: CpModel, nurse: Nurse) -> list[dict[str, IntVar]]:
        duties = [*self.shifts, OFF]
        rota = [dict(zip(duties, choices)) for choices in one_choice_each(model, self.days, len(duties))]
        rests = [day[OFF] for day in rota]
        for today, tomorrow in pairwise(rota):
            for first, second in self.banned_successions:
                model.add_implication(today[first], ~tomorrow[second])
        for day in nurse.leave:
            model.add(rests[day] == 1)
        for shift, most in nurse.most_shifts.items():
            model.add(sum(day[shift] for day in rota) <= most)
        model.add_linear_constraint(SHIFT_MINUTES * (self.days - sum(rests)), nurse.least_minutes, nurse.most_minutes)
        weekends = []
        for saturday in saturdays(self.days):
            weekends.append(model.new_bool_var(""))
            model.add_max_equality(weekends[-1], [~rests[saturday], ~rests[saturday + 1]])
        model.add(sum(weekends) <= nurse.most_weekends)
        limit_spells(model, rests)
        return rota


def limit_spells(model: CpModel, rests: list[IntVar]) -> None:
    for day in range(len(rests) - LONGEST_RUN):
        model.add_bool_or(rests[day : day + LONGEST_RUN + 1])
    for state in (rests, [~rest for rest in rests]):
        for day in range(1, len(rests)):
            for later in state[day + 1 : day + SHORTEST_SPELL]:
                model.add_bool_or(state[day - 1], ~state[day], later)


def request_table(title: str, kind: str, requests: list[Requests]) -> str:
    rows = [
        (f"N{nurse}", day + 1, shift, weight)
        for nurse, weights in enumerate(requests)
        for (day, shift), weight in weights.items()
    ]
    return data_table(title, f"Nurse | Day | Shift || {kind} of Nurse for Shift on Day [default 0]", rows)


def saturdays(days: int) -> range:
    return range(5, days, 7)


def minutes_worked(rota: list[str]) -> int:
    return SHIFT_MINUTES * sum(duty != OFF for duty in rota)


def weekends_worked(rota: list[str]) -> int:
    return sum(rota[saturday : saturday + 2] != [OFF, OFF] for saturday in saturdays(len(rota)))


def hidden_rota(rng: Random, days: int, shifts: list[str]) -> list[str]:
    """Runs of one shift between rests, with at most every other weekend worked."""
    while True:
        rota = [OFF] * rng.randint(0, 3)
        while len(rota) < days:
            rota += [rng.choice(shifts)] * rng.randint(SHORTEST_SPELL, LONGEST_RUN)
            rota += [OFF] * rng.randint(SHORTEST_SPELL, 3)
        if weekends_worked(rota[:days]) <= days // 14:
            return rota[:days]


def generate_nurse(rng: Random, days: int, shifts: list[str]) -> Nurse:
    """The contract is written around a hidden rota, so it can be kept."""
    rota = hidden_rota(rng, days, shifts)
    weeks = days // 7
    slots = rng.sample(list(product(range(days), shifts)), 3 * weeks)
    return Nurse(
        least_minutes=minutes_worked(rota) - SHIFT_MINUTES,
        most_minutes=minutes_worked(rota) + SHIFT_MINUTES,
        most_weekends=days // 14,
        most_shifts={shift: days if shift in rota else 0 for shift in shifts},
        leave=rng.sample([day for day in range(days) if rota[day] == OFF], weeks // 2),
        wishes={slot: rng.randint(1, 3) for slot in slots[weeks:]},
        dislikes={slot: rng.randint(1, 3) for slot in slots[:weeks]},
    )


def generate(rng: Random, nurses: int, days: int, shift_count: int) -> Ward:
    shifts = ["Early", "Late", "Night"][:shift_count]
    usual = round(0.6 * nurses / shift_count)
    demand = {slot: usual + rng.randint(-1, 1) for slot in product(range(days), shifts)}
    return Ward(days, shifts, [generate_nurse(rng, days, shifts) for _ in range(nurses)], demand)
