"""Times each built-in example and counts its rule cells. Usage: gallery.py PROGRAM"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

REPEATS = 3


def rule_cells(text: str) -> int:
    """The title, and every cell of the header and the rows, of each decision and constraint table."""
    count = 0
    for block in text.split("\n## "):
        lines = [line for line in block.splitlines()[1:] if "||" in line]
        if lines and lines[0].split()[0] not in ("D", "T"):
            count += 1 + len(lines) * len(lines[0].replace("||", "|").split("|"))
    return count


def seconds(command: list[str | Path]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def main(program: str) -> None:
    print("| Example | Solve (s) | Rule cells |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        workbook = Path(folder, "example.xlsx")
        for source in sorted((Path(__file__).resolve().parents[2] / "resources/examples").glob("*.txt")):
            seconds([program, "example", source.stem, workbook])
            taken = statistics.median(seconds([program, "solve", workbook]) for _ in range(REPEATS))
            print(f"| {source.stem} | {taken:.2f} | {rule_cells(source.read_text(encoding='utf-8'))} |")


if __name__ == "__main__":
    main(sys.argv[1])
