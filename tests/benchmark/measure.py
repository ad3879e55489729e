"""Runs a program that answers in JSON, and measures the whole process."""

import json
import subprocess
import time
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

REPEATS = 5
PATIENCE_SECONDS = 120

Command = list[str | Path]


@dataclass
class Run:
    seconds: float
    megabytes: float
    reply: dict[str, Any]

    @property
    def status(self) -> str:
        return str(self.reply["status"])

    @property
    def objective(self) -> float | None:
        value = self.reply.get("objective")
        return None if value is None else float(value)


def solve_command(program: Path, workbook: Path, time_limit: float | None = None) -> Command:
    limit = [] if time_limit is None else ["--time-limit", str(time_limit)]
    return [program, "solve", workbook, "--format", "json", *limit]


def run_once(command: Command, time_limit: float = 0) -> Run:
    """A run that crashes, or far outlasts its time limit, has the status `died`."""
    # GNU time measures the memory, since a child of this process would inherit this process's peak.
    wrappers = ["time", "-qf", "%M", "timeout", "--foreground", "--signal=KILL", str(time_limit + PATIENCE_SECONDS)]
    start = time.perf_counter()
    done = subprocess.run([*wrappers, *command], capture_output=True, check=False)
    seconds = time.perf_counter() - start
    try:
        reply = json.loads(done.stdout, parse_float=Fraction)
    except ValueError:
        reply = {"status": "died"}
    return Run(seconds, int(done.stderr.split()[-1]) / 1024, reply)


def median_run(command: Command) -> Run:
    runs = sorted((run_once(command) for _ in range(REPEATS)), key=lambda run: run.seconds)
    return runs[REPEATS // 2]
