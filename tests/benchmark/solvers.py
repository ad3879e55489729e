"""Times cdmn-studio beside the reference solver and CP-SAT. Usage: solvers.py PROGRAM CASES_FOLDER [REFERENCE_LIMIT]"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import cp_sat

REPEATS = 5
BALANCED_OPTIMUM = 82932


@dataclass
class Run:
    seconds: float
    megabytes: float
    reply: dict[str, object]


def run_once(command: list[str | Path]) -> Run:
    """GNU time measures the memory, since a child of this process would inherit this process's peak."""
    start = time.perf_counter()
    done = subprocess.run(["time", "-qf", "%M", *command, "--format", "json"], capture_output=True, check=False)
    return Run(time.perf_counter() - start, int(done.stderr.split()[-1]) / 1024, json.loads(done.stdout))


def median_run(command: list[str | Path]) -> Run:
    return sorted((run_once(command) for _ in range(REPEATS)), key=lambda run: run.seconds)[REPEATS // 2]


def reference_seconds(workbook: Path, limit: float) -> float | None:
    command = [Path(sys.executable).with_name("cdmn"), workbook, Path("--all-sheets"), Path("--idp-z3")]
    start = time.perf_counter()
    try:
        subprocess.run(command, capture_output=True, timeout=limit, check=True)
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
        return None
    return time.perf_counter() - start


def compare_with_peers(program: Path, cases: Path, reference_limit: float) -> None:
    print("| Case | Status | Ours | Memory | Reference | Times faster | CP-SAT | Within 3 x CP-SAT + 0.1 s |")
    print("|---|---|---|---|---|---|---|---|")
    ratios = []
    for case in sorted((cases / "scale").glob("*.txt")):
        if case.stem.startswith("balanced"):
            continue
        ours = median_run([program, "solve", case.with_suffix(".xlsx")])
        cells = [case.stem, str(ours.reply["status"]), f"{ours.seconds:.3f} s", f"{ours.megabytes:.0f} MB"]
        if reference := reference_seconds(case.with_suffix(".xlsx"), reference_limit):
            ratios.append(reference / ours.seconds)
            cells += [f"{reference:.1f} s", f"{ratios[-1]:.0f}"]
        else:
            cells += [f"none in {reference_limit:.0f} s", ""]
        if direct := [seconds for _ in range(3) if (seconds := cp_sat.solve_seconds(case))]:
            middle = statistics.median(direct)
            cells += [f"{middle:.3f} s", "yes" if ours.seconds <= 3 * middle + 0.1 else "NO"]
        else:
            cells += ["", ""]
        print("| " + " | ".join(cells) + " |", flush=True)
    if ratios:
        print(f"\nAgainst the reference: geometric mean {statistics.geometric_mean(ratios):.0f} (target 50),", end=" ")
        print(f"least {min(ratios):.0f} (target 15).\n")


def workbook(cases: Path, folder: Path, name: str, text: str) -> Path:
    (folder / f"{name}.txt").write_text(text, encoding="utf-8")
    subprocess.run([sys.executable, cases / "build.py", folder / f"{name}.txt"], check=True)
    return folder / f"{name}.xlsx"


def evenest_score(people: list[list[str]], groups: int) -> int:
    """No score is above that of spreading every trait as evenly as counting allows."""
    score = 0
    for column in range(1, 5):
        for trait in {person[column] for person in people}:
            count = sum(person[column] == trait for person in people)
            share, rest = divmod(count, groups)
            score += count * count - rest * (share + 1) ** 2 - (groups - rest) * share * share
    return score


def balanced(program: Path, cases: Path, folder: Path) -> None:
    print("| Balanced Assignment | First solution within | Optimum | Reached within | Memory |\n|---|---|---|---|---|")
    case = cases / "scale" / "balanced_210.txt"
    people, lines = cp_sat.read_tables(case)["People"], case.read_text(encoding="utf-8").splitlines()
    assert evenest_score(people, 12) == BALANCED_OPTIMUM
    for groups, shuffled in [(12, False), (12, True), (7, True), (20, True)]:
        rules, rows = lines[: -len(people)], lines[-len(people) :]
        rows = random.Random(groups).sample(rows, len(rows)) if shuffled else rows
        size = len(people) // groups
        text = "\n".join(rules + rows).replace("[1..12]", f"[1..{groups}]")
        path = workbook(cases, folder, "balanced", text.replace("[16..19]", f"[{size - 1}..{size + 2}]"))
        optimum, first, reached, megabytes = evenest_score(people, groups), "never", "never", 0.0
        for limit in (0.25, 0.5, 1, 2, 5, 10):
            run = run_once([program, "solve", path, "--time-limit", str(limit)])
            first = f"{run.seconds:.2f} s" if first == "never" and run.reply["count"] else first
            if run.reply.get("objective") == optimum:
                reached = f"{run.seconds:.2f} s"
                break
        megabytes = (run_once([program, "solve", path, "--time-limit", "10"]) if not shuffled else run).megabytes
        name = f"{groups} groups" + (", rows shuffled" if shuffled else "")
        print(f"| {name} | {first} | {optimum} | {reached} | {megabytes:.0f} MB |", flush=True)


def chain_model(size: int) -> str:
    """Data with a join on a relation, a total for each item and a decision for each."""
    links = "\n".join(f"i{n} | i{(n * 7 + 1) % size}, i{(n * 13 + 5) % size} || Yes" for n in range(size))
    weights = "\n".join(f"i{n} || {n % 97}" for n in range(size))
    return f"""## Type\nName | Type | Values\nItem | String | -
## Function\nName | Type\nweight of Item | Int\nload of Item | Int\nfee of Item | Int
## Relation\nName\nItem feeds Item\n## Weights\nD | Item || weight of Item\n{weights}
## Links\nD | Item called a | Item called b || a feeds b\n{links}
## Load\nC+ | Item called a | Item called b | a feeds b || load of a\n- | - | Yes || weight of b
## Fee\nU | Item | load of Item || fee of Item\n- | < 90 || 1\n- | >= 90 || 2"""


def others(program: Path, cases: Path, folder: Path) -> None:
    burgers = median_run([program, "solve", cases / "models" / "burger.xlsx", "--goal", "Get all models"])
    print(f"\nAll {burgers.reply['count']} burgers: {burgers.seconds:.2f} s (target 1 s).")
    small, large = (
        median_run([program, "solve", workbook(cases, folder, "chain", chain_model(size))]).seconds
        for size in (5_000, 50_000)
    )
    print(f"5,000 items take {small:.3f} s and 50,000 take {large:.3f} s: {large / small:.1f} times (target 15).")


def main(program: str, cases: str, reference_limit: str = "60") -> None:
    print(f"{os.cpu_count()} cores\n")
    compare_with_peers(Path(program), Path(cases), float(reference_limit))
    with tempfile.TemporaryDirectory() as folder:
        balanced(Path(program), Path(cases), Path(folder))
        others(Path(program), Path(cases), Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
