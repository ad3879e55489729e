"""School timetabling: any timetable without clashes, where every class has a full week."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import astuple, dataclass
from itertools import groupby, product
from random import Random
from typing import TYPE_CHECKING

from problem import CpSatProblem, Solution, index_of, require
from workbook import data_table

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

RULES = """
## Type
Name | Type | Values
Course | String | -
Class | String | -
Teacher | String | -
Day | Int | [1..5]
Hour | Int | [1..6]
## Function
Name | Type
class of Course | Class
teacher of Course | Teacher
lessons of Course | Int
weekly count of Course | Int
daily count of Course on Day | Int
## Relation
Name
Course meets on Day at Hour
Teacher is away on Day at Hour
## Count the lessons
C+ | Course | Day | Hour | Course meets on Day at Hour || weekly count of Course | daily count of Course on Day
- | - | - | Yes || 1 | 1
## All lessons, one a day at most
E* | Course | Day || weekly count of Course | daily count of Course on Day
- | - || lessons of Course | <= 1
## No clashes
E* | Course called c1 | Course called c2 | class of c2 | teacher of c2 | Day | Hour | c1 meets on Day at Hour \
|| c2 meets on Day at Hour
- | Not(c1) | class of c1 | - | - | - | Yes || No
- | Not(c1) | - | teacher of c1 | - | - | Yes || No
## Absences count
E* | Course | Day | Hour | (teacher of Course) is away on Day at Hour || Course meets on Day at Hour
- | - | - | Yes || No
## Goal
Get 1 model
"""

DAYS = 5
HOURS = 6
WEEK = frozenset(product(range(1, DAYS + 1), range(1, HOURS + 1)))
MOST_LESSONS = 4
MOST_ABSENCES = 4

Period = tuple[int, int]  # the day and the hour


@dataclass
class Course:
    group: str
    teacher: str
    lessons: int


@dataclass
class School(CpSatProblem):
    courses: list[Course]
    absences: dict[str, list[Period]]

    def text(self) -> str:
        header = "Course || class of Course | teacher of Course | lessons of Course"
        courses = [(f"K{index}", *astuple(course)) for index, course in enumerate(self.courses)]
        absences = [(teacher, *period, "Yes") for teacher, periods in self.absences.items() for period in periods]
        return (
            RULES
            + data_table("Courses", header, courses)
            + data_table("Absences", "Teacher | Day | Hour || Teacher is away on Day at Hour", absences)
        )

    def check(self, solution: Solution) -> None:
        periods = defaultdict(list)
        for name, day, hour in solution["Course meets on Day at Hour"]:
            periods[index_of(name)].append((day, hour))
        bookings: Counter[tuple[str, Period]] = Counter()
        for index, course in enumerate(self.courses):
            taught = periods[index]
            require(len(taught) == course.lessons, "all lessons")
            require(len({day for day, _ in taught}) == len(taught), "one a day at most")
            require(set(taught).isdisjoint(self.absences[course.teacher]), "absences")
            bookings.update(product((course.group, course.teacher), taught))
        require(max(bookings.values()) == 1, "no clashes")

    def formulate(self, model: CpModel) -> None:
        bookings = defaultdict(list)
        for course in self.courses:
            possible = sorted(WEEK.difference(self.absences[course.teacher]))
            meets = {period: model.new_bool_var("") for period in possible}
            model.add(sum(meets.values()) == course.lessons)
            for _, periods in groupby(possible, key=lambda period: period[0]):
                model.add_at_most_one(meets[period] for period in periods)
            for who, period in product((course.group, course.teacher), possible):
                bookings[who, period].append(meets[period])
        for lessons in bookings.values():
            model.add_at_most_one(lessons)


def on_different_days(rng: Random, periods: set[Period]) -> list[Period]:
    shuffled = rng.sample(sorted(periods), len(periods))
    one_a_day = {day: (day, hour) for day, hour in shuffled}
    return list(one_a_day.values())[:MOST_LESSONS]


def generate(rng: Random, classes: int) -> School:
    """The courses and absences are read off a hidden timetable."""
    free = {f"T{teacher}": set(WEEK) for teacher in range(classes * 4 // 3 + 1)}
    courses = []
    for group in range(classes):
        empty = set(WEEK)
        while empty:
            offers = {teacher: on_different_days(rng, empty & periods) for teacher, periods in free.items()}
            # Of those who can give the most lessons, the least busy one.
            _, _, teacher = max((len(offers[name]), len(free[name]), name) for name in free)
            free[teacher].difference_update(offers[teacher])
            empty.difference_update(offers[teacher])
            courses.append(Course(f"C{group}", teacher, len(offers[teacher])))
    absences = {name: rng.sample(sorted(periods), min(MOST_ABSENCES, len(periods))) for name, periods in free.items()}
    return School(courses, absences)
