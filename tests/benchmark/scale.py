"""Times cdmn-studio on everyday models, beside the reference solver and CP-SAT."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import balanced
import cp_sat
import scale_cases
from markdown_table import print_header, print_row
from measure import Command, median_run, solve_command
from workbook import write_workbook

REFERENCE = Path(sys.executable).with_name("cdmn")


def reference_seconds(workbook: Path, limit: float) -> float | str:
    """The reference solver's time, or why there is none."""
    if not REFERENCE.exists():
        return "not installed"
    command: Command = [REFERENCE, workbook, "--all-sheets", "--idp-z3"]
    start = time.perf_counter()
    try:
        subprocess.run(command, capture_output=True, timeout=limit, check=True)
    except subprocess.TimeoutExpired:
        return f"none in {limit:g} s"
    except subprocess.CalledProcessError:
        return "failed"
    return time.perf_counter() - start


def cp_sat_cells(name: str, text: str, our_seconds: float) -> list[str]:
    kind = name.split("_")[0]
    if kind not in cp_sat.MODELS:
        return ["", ""]
    seconds = statistics.median(cp_sat.solve_seconds(kind, text) for _ in range(3))
    return [f"{seconds:.3f} s", "yes" if our_seconds <= 3 * seconds + 0.1 else "NO"]


def compare_with_peers(program: Path, folder: Path, reference_limit: float) -> None:
    print_header("Case", "Status", "Ours", "Memory", "Reference", "Times faster", "CP-SAT", "Within 3 x CP-SAT + 0.1 s")
    ratios = []
    for name, generate in scale_cases.CASES.items():
        text = generate()
        workbook = write_workbook(text, folder / f"{name}.xlsx")
        ours = median_run(solve_command(program, workbook))
        cells = [name, ours.status, f"{ours.seconds:.3f} s", f"{ours.megabytes:.0f} MB"]
        reference = reference_seconds(workbook, reference_limit)
        if isinstance(reference, str):
            cells += [reference, ""]
        else:
            ratios.append(reference / ours.seconds)
            cells += [f"{reference:.1f} s", f"{ratios[-1]:.0f}"]
        print_row(*cells, *cp_sat_cells(name, text, ours.seconds))
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"\nAgainst the reference: geometric mean {mean:.0f} (target 50), least {min(ratios):.0f} (target 15).")


def example_command(program: Path, folder: Path, name: str) -> Command:
    workbook = folder / f"{name}.xlsx"
    subprocess.run([program, "example", name, workbook], check=True, stdout=subprocess.DEVNULL)
    return solve_command(program, workbook)


def time_examples(program: Path, folder: Path) -> None:
    small = median_run(example_command(program, folder, "vacation_days"))
    print(f"- A small model (Vacation days), whole process: {small.seconds * 1000:.0f} ms (target 50 ms).")
    burgers = median_run([*example_command(program, folder, "burger"), "--goal", "Get all models"])
    print(f"- All {burgers.reply['count']} burgers: {burgers.seconds:.2f} s (target 1 s).")


def time_growth(program: Path, folder: Path) -> None:
    workbooks = [write_workbook(scale_cases.chain(size), folder / f"chain_{size}.xlsx") for size in (5_000, 50_000)]
    small, large = (median_run(solve_command(program, workbook)).seconds for workbook in workbooks)
    print(f"- 5,000 items take {small:.3f} s and 50,000 take {large:.3f} s: {large / small:.1f} times (target 15).")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for Balanced Assignment")
    parser.add_argument("--reference-limit", type=float, default=60, help="seconds for the reference on each case")
    options = parser.parse_args()
    program = options.program.resolve()
    print(f"{os.cpu_count()} cores\n")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        compare_with_peers(program, folder, options.reference_limit)
        print()
        balanced.report(program, folder, options.time_limit)
        print()
        time_examples(program, folder)
        time_growth(program, folder)


if __name__ == "__main__":
    main()
