"""Writes a model's text form as a workbook, laid out as cDMN users lay them out.

`## Title` starts a table, `|` parts cells and `||` parts inputs from outputs. In a table with `||`, the first header
cell is the hit policy, and the rows are numbered here.
"""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet


def cell_text(value: object) -> str:
    if isinstance(value, Fraction):
        return str(Decimal(value.numerator) / value.denominator)
    if isinstance(value, list):
        return ", ".join(map(cell_text, value))
    return str(value)


def data_table(title: str, header: str, rows: Iterable[Sequence[object]]) -> str:
    """The text of a data table. The header's `||` says how many of a row's values are inputs."""
    inputs = header.split("||")[0]
    input_count = len(inputs.split("|")) if inputs else 0
    lines = [f"## {title}", f"D | {header}" if inputs else f"D {header}"]
    for row in rows:
        cells = [cell_text(value) for value in row]
        lines.append(" | ".join(cells[:input_count]) + " || " + " | ".join(cells[input_count:]))
    return "\n".join(lines) + "\n"


def list_table(title: str, header: str, prefix: str, *columns: Iterable[object]) -> str:
    """A data table with a row for each position in the columns, named by the prefix and the position."""
    rows = [(f"{prefix}{index}", *values) for index, values in enumerate(zip(*columns, strict=True))]
    return data_table(title, header, rows)


def matrix_table(title: str, header: str, prefixes: tuple[str, str], matrix: Sequence[Sequence[object]]) -> str:
    """A data table with a row for each entry of the matrix."""
    down, across = prefixes
    rows = [(f"{down}{i}", f"{across}{j}", value) for i, row in enumerate(matrix) for j, value in enumerate(row)]
    return data_table(title, header, rows)


def split_tables(text: str) -> dict[str, list[str]]:
    """The lines under each title, header first."""
    blocks = re.split(r"^## ", text, flags=re.MULTILINE)[1:]
    return {title: lines for title, *lines in (block.strip().splitlines() for block in blocks)}


def split_cells(line: str) -> list[str]:
    return [cell.strip() for cell in line.replace("||", "|").split("|")]


def typed(text: str) -> int | float | str | None:
    """Stores numbers as numbers, as a spreadsheet does with what is typed."""
    if re.fullmatch(r"-?\d+", text):
        return int(text)
    if re.fullmatch(r"-?\d+\.\d+", text):
        return float(text)
    return text or None


def write_table(sheet: Worksheet, top: int, title: str, lines: list[str]) -> None:
    header, *rows = map(split_cells, lines)
    title_width = len(header)
    if "||" in lines[0]:
        title_width = len(split_cells(lines[0].split("||")[0]))
        has_inputs = title_width > 1
        rows = [[str(number), *(row if has_inputs else row[1:])] for number, row in enumerate(rows, 1)]
    for row_number, row in enumerate([[title], header, *rows], top):
        for column_number, text in enumerate(row, 1):
            sheet.cell(row_number, column_number, typed(text))
    if title_width > 1:
        sheet.merge_cells(start_row=top, end_row=top, start_column=1, end_column=title_width)


def write_workbook(text: str, path: Path) -> Path:
    book = Workbook()
    top = 1
    for title, lines in split_tables(text).items():
        write_table(book.worksheets[0], top, title, lines)
        top += len(lines) + 2
    book.save(path)
    return path
