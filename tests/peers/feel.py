"""Whole DMN models give the answers that feelin does, over generated inputs. Usage: feel.py PROGRAM FOLDER [CASES]

feel.js follows the boxes and hit policies, and feelin works out every expression and test.
"""

import json
import math
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import openpyxl
from program import cdmn_studio

CASES = int(sys.argv[3]) if len(sys.argv) > 3 else 4
LITERAL = re.compile(r'"[^"\\]*"|(?<![\w.])\d+(?:\.\d+)?|\btrue\b|\bfalse\b')
EXAMPLES = {
    "Date": ['date("1960-02-29")', 'date("1999-12-31")', 'date("2020-06-15")', 'date("2031-01-31")'],
    "Time": ['time("08:00:00")', 'time("17:30:00")'],
    "Date and time": ['date and time("2015-11-30T12:00:00")', 'date and time("2026-01-31T23:30:00")'],
    "Duration": ['duration("PT2H")', 'duration("P40D")'],
    "Years and months": ['duration("P1M")', 'duration("P2Y")'],
    "Boolean": ["true", "false"],
}


def tree(element: ElementTree.Element) -> dict[str, Any]:
    children = [tree(it) for it in element if not it.tag.endswith(("DMNDI", "extensionElements", "description"))]
    tag = element.tag.split("}")[-1]
    return {"tag": tag, "attributes": element.attrib, "text": element.text or "", "children": children}


def inputs_of(model: Path) -> dict[str, tuple[str, str]]:
    """Each input that the import declares, with its base type and its allowed values."""
    with tempfile.TemporaryDirectory() as folder:
        cdmn_studio("convert", model, Path(folder, "model.xlsx"))
        rows = [
            [str(it or "") for it in row] + [""]
            for row in openpyxl.load_workbook(Path(folder, "model.xlsx")).active.values
        ]
    decided = [row[0].removesuffix(" [DMN]") for row in rows if row[0].endswith(" [DMN]")]
    starts = {row[0]: index + 2 for index, row in reversed(list(enumerate(rows)))}
    types, constants = ([*rows[starts.get(it, len(rows)) :], [""]] for it in ("Type", "Constant"))
    types, constants = (it[: [row[0] for row in it].index("")] for it in (types, constants))
    declared = {row[0]: (row[1], row[2]) for row in types}
    inputs = {}
    for name, stated, *_ in constants:
        kind = stated.removesuffix(" or any")
        item = kind.removeprefix("List of ").split(" per ")[0]
        base, values = declared.get(item, (item, ""))
        if not any(name == it or name.startswith(it + ".") for it in decided):
            inputs[name] = (kind.replace(item, base, 1), values)
    return inputs


def telling_literals(root: ElementTree.Element, generator: random.Random) -> list[tuple[str, list[str]]]:
    """The literals of one rule of each table by their column's expression, and then those of every expression."""
    found = []
    for table in root.findall(".//{*}decisionTable"):
        headers = [it.findtext("{*}inputExpression/{*}text") or "" for it in table.findall("{*}input")]
        entries = generator.choice(table.findall("{*}rule") or [table]).findall("{*}inputEntry/{*}text")
        found += [(header, LITERAL.findall(entry.text or "")) for header, entry in zip(headers, entries)]
    texts = [it.text or "" for it in root.findall(".//{*}text")]
    return found + [(it, LITERAL.findall(it)) for it in generator.sample(texts, len(texts))]


def plain_value(name: str, base: str, values: str, near: list[tuple[str, list[str]]], generator: random.Random) -> str:
    if values and values[0] not in "[(":
        return str(generator.choice(LITERAL.findall(values)))
    kinds = {"String": '"', "Any": '"', "Boolean": "tf", "Int": "0123456789", "Real": "0123456789"}.get(base, "")
    fitting = ([it for it in found if it[0] in kinds] for text, found in near if name.split(".")[-1] in text)
    literals = next((it for it in fitting if it and generator.random() < 0.85), EXAMPLES.get(base, []))
    if base not in ("Int", "Real"):
        return generator.choice(literals or ['"a"', '"b"'])
    number = float(generator.choice(literals or ["2", "30", "700", "45000"])) + generator.choice([-1, 0, 0, 1])
    low, high = values[1:-1].split("..") if values else ["", ""]
    number = min(max(number, float(low or "-inf") + (values[:1] == "(")), float(high or "inf") - (values[-1:] == ")"))
    return str(int(number) if base == "Int" or number.is_integer() else round(number, 6))


def generated(
    inputs: dict[str, tuple[str, str]], root: ElementTree.Element, generator: random.Random
) -> dict[str, Any]:
    near, length, case = telling_literals(root, generator), generator.randint(0, 3), dict[str, Any]()
    for name, (kind, values) in inputs.items():
        base = kind.removeprefix("List of ").split(" per ")[0]
        items = [plain_value(name, base, values, near, generator) for _ in range(3)]
        case[name] = items[:length] if base != kind else "null" if generator.random() < 0.05 else items[0]
    return case


def as_feel(case: dict[str, Any], lists: set[str], prefix: str = "") -> str:
    """The inputs as one context. A structure is null when all its parts are."""
    if prefix[:-1] in case:
        value = case[prefix[:-1]]
        return f"[{', '.join(value)}]" if isinstance(value, list) else str(value)
    parts = {name: value for name, value in case.items() if name.startswith(prefix)}
    if prefix[:-1] in lists:
        rows = [dict(zip(parts, row)) for row in zip(*parts.values())]
        return f"[{', '.join(as_feel(row, set(), prefix) for row in rows)}]"
    entries = {
        key: as_feel(parts, lists, f"{prefix}{key}.") for key in {it[len(prefix) :].split(".")[0] for it in parts}
    }
    is_null = prefix and set(entries.values()) == {"null"}
    return "null" if is_null else "{" + ", ".join(f"{json.dumps(key)}: {it}" for key, it in entries.items()) + "}"


def flattened(name: str, value: Any) -> dict[str, Any]:
    items = value if isinstance(value, list) else [value]
    if not items or not all(isinstance(it, dict) and it for it in items):
        return {name: value}
    columns = {key: [it.get(key) for it in items] if items is value else value[key] for key in items[0]}
    return {path: it for key, column in columns.items() for path, it in flattened(f"{name}.{key}", column).items()}


def agrees(theirs: Any, ours: Any) -> bool:
    if isinstance(theirs, list) and isinstance(ours, list):
        return len(theirs) == len(ours) and all(map(agrees, theirs, ours))
    if isinstance(theirs, dict) and isinstance(ours, dict):
        return theirs.keys() == ours.keys() and all(agrees(theirs[key], ours[key]) for key in ours)
    if type(theirs) in (int, float) and type(ours) in (int, float):
        return math.isclose(theirs, ours, rel_tol=1e-9, abs_tol=1e-12)
    if isinstance(theirs, str) and isinstance(ours, str) and re.match(r"\d{4}-\d\d-\d\d|\d\d:\d\d", ours):
        # The two read the clock at different moments, and feelin writes a date or a time as a whole instant.
        return ours in theirs or len(ours) > 10 and ours[:13] == theirs[:13]
    return type(theirs) is type(ours) and theirs == ours


def compare(model: Path, tally: Counter[str]) -> None:
    if not cdmn_studio("solve", model)[1]["solutions"]:
        return
    root, inputs, generator = ElementTree.parse(model).getroot(), inputs_of(model), random.Random(model.name)
    cases = [generated(inputs, root, generator) for _ in range(CASES)]
    lists = {kind.split(" per ")[1] for kind, _ in inputs.values() if " per " in kind}
    beside = [
        ElementTree.parse(it).getroot() for it in model.parent.glob("*.dmn") if root.find("{*}import") is not None
    ]
    task = {
        "files": {it.get("namespace"): tree(it) for it in beside},
        "main": tree(root),
        "cases": [as_feel(it, lists) for it in cases],
    }
    node = subprocess.run(
        ["node", Path(__file__).with_suffix(".js")], input=json.dumps(task), capture_output=True, text=True, check=True
    )
    for case, expected in zip(cases, json.loads(node.stdout)):
        settings = [it for name in case for it in ("--set", f"{name}={as_feel(case, set(), name + '.')}")]
        reply = cdmn_studio("solve", model, *settings)[1]
        # Powers are exact, up to a limit that a generated loan of 45,000 months goes beyond.
        if any("power is too large" in it["message"] for it in reply["diagnostics"]):
            tally["refused"] += 1
            continue
        assert reply["solutions"], (model, case, reply)
        for decision, value in expected.items():
            own = f"{decision} result" if decision in case else decision
            for name, theirs in flattened(own, value).items():
                parts = [
                    it for path, it in reply["solutions"][0].items() if path == name or path.startswith(name + ".")
                ]
                is_same = agrees(theirs, parts[0]) if parts else None
                tally[{True: "agree", False: "differ", None: "not compared"}[is_same]] += 1
                if is_same is False:
                    print(
                        f"{model.name}: {name} is {parts[0]!r}, and for feelin {theirs!r}, given {as_feel(case, lists)}"
                    )
    tally["models"] += 1


def main() -> None:
    tally: Counter[str] = Counter()
    for model in sorted(Path(sys.argv[2]).rglob("*.dmn")):
        compare(model, tally)
    print(f"feelin, on {CASES} inputs each:", ", ".join(f"{count} {what}" for what, count in sorted(tally.items())))
    sys.exit(tally["differ"] > 0 or tally["agree"] == 0)


if __name__ == "__main__":
    main()
