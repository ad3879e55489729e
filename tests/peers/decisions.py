"""Forward answers agree with SpiffWorkflow's DMN engine over generated inputs. Usage: decisions.py PROGRAM FOLDER

SpiffWorkflow reads entries as Python, so ranges, lists and negations are spelled that way for it. It finds the rules that
match, and the hit policy is applied to those here. Each input expression is replaced by a plain name, and lists of allowed
values, which it ignores, are removed. Tables with priorities, defaults or computed entries are left out.
"""

import json
import random
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from lxml import etree
from program import cdmn_studio
from SpiffWorkflow.bpmn.script_engine import PythonScriptEngine
from SpiffWorkflow.dmn.engine.DMNEngine import DMNEngine
from SpiffWorkflow.dmn.specs.model import DecisionTable, Input, InputEntry, Rule

CASES_PER_TABLE = 40
TOTALS: dict[str, Callable[[list[Any]], Any]] = {"SUM": sum, "MIN": min, "MAX": max, "COUNT": len}
ITEM = re.compile(r'"[^"]*"|[^,\s][^,]*')
RANGE = re.compile(r"([\[\](])\s*(\S+?)\s*\.\.\s*(\S+?)\s*([\[\])])")


def text(element: Any) -> str:
    return str(element.findtext("{*}text") or "").strip()


def as_python(entry: str) -> str:
    if negated := re.fullmatch(r"not\s*\((.*)\)", entry, re.DOTALL):
        return f"not ({as_python(negated[1])})"
    tests = []
    for item in ITEM.findall(entry):
        if ends := RANGE.fullmatch(item.strip()):
            tests.append(f"{ends[2]} {'<=' if ends[1] == '[' else '<'} ? {'<=' if ends[4] == ']' else '<'} {ends[3]}")
        else:
            value = item.lstrip("<>= ")
            # Its parser is thrown by a quotation mark within a text.
            literal = repr(json.loads(value.replace("'", "\\u0001"))).replace(r"\x01", r"\x27")
            tests.append(f"? {item.removesuffix(value) or '=='} {literal}")
    return " or ".join(tests)


def engine_for(entries: list[list[str]]) -> Any:
    table = DecisionTable("table", "table", "COLLECT")
    table.inputs = [Input(f"v{index}", "", "", f"v{index}", "") for index in range(len(entries[0]))]
    for number, cells in enumerate(entries):
        rule = Rule(number)
        for column, cell in zip(table.inputs, cells):
            entry = InputEntry("", column)
            entry.lhs = [None if cell in ("", "-") else as_python(cell)]
            rule.inputEntries.append(entry)
        table.rules.append(rule)
    return DMNEngine(table)


def candidates(cells: list[str]) -> list[Any]:
    texts = [found for cell in cells for found in re.findall(r'"([^"]*)"', cell)]
    numbers = [float(found) for cell in cells for found in re.findall(r"-?\d+(?:\.\d+)?", cell)]
    if texts:
        return [*texts, "something new"]
    if numbers:
        return [int(it + step) if it.is_integer() else it + step / 100 for it in numbers for step in (-1, 0, 1)]
    return [True, False] if {"true", "false"} & set(cells) else [None]


def combined(table: Any, hits: list[Any]) -> Any:
    policy = table.get("aggregation") or table.get("hitPolicy", "UNIQUE")
    if policy in ("COLLECT", "RULE ORDER"):
        return hits
    if total := TOTALS.get(policy):
        present = [it for it in hits if it is not None]
        return total(present) if present or policy == "COUNT" else None
    is_clear = {"FIRST": True, "UNIQUE": len(hits) == 1, "ANY": len(set(hits)) == 1}[policy]
    return hits[0] if hits and is_clear else None


def single_decisions(model: Path) -> Iterator[tuple[Any, Any]]:
    """Each decision table in a file of its own, so that whatever it reads is an input."""
    for index in range(len(etree.parse(model).findall("{*}decision"))):
        root = etree.parse(model).getroot()
        decision = root.findall("{*}decision")[index]
        root[:] = [*root.findall("{*}itemDefinition"), decision]
        if decision.find("{*}decisionTable") is not None:
            yield root, decision


def compare(root: Any, decision: Any, scratch: Path) -> int:
    table, generator = decision.find("{*}decisionTable"), random.Random(1)
    rules, columns = table.findall("{*}rule"), table.findall("{*}input")
    entries = [[text(it) for it in rule.findall("{*}inputEntry")] for rule in rules]
    for index, column in enumerate(columns):
        expression = column.find("{*}inputExpression")
        expression[:] = []
        etree.SubElement(expression, expression.tag.replace("inputExpression", "text")).text = f"v{index}"
    etree.strip_elements(root, "{*}inputValues", "{*}allowedValues")
    try:
        outputs = [[json.loads(text(it) or "null") for it in rule.findall("{*}outputEntry")] for rule in rules]
        engine = engine_for(entries)
    except ValueError:
        return 0
    if table.get("hitPolicy") in ("PRIORITY", "OUTPUT ORDER") or table.find(".//{*}defaultOutputEntry") is not None:
        return 0
    scratch.write_bytes(etree.tostring(root))
    for _ in range(CASES_PER_TABLE):
        row = generator.choice(entries)
        given = {}
        for index in range(len(columns)):
            near = candidates([row[index]]) if generator.random() < 0.7 else [None]
            given[f"v{index}"] = generator.choice(near if near != [None] else candidates([it[index] for it in entries]))
        task = SimpleNamespace(
            data=dict(given), workflow=SimpleNamespace(script_engine=PythonScriptEngine(), data_objects={})
        )
        matched = [rule.id for rule in engine.decide(task)]
        expected = [combined(table, [outputs[rule][index] for rule in matched]) for index in range(len(outputs[0]))]
        settings = [
            it for name, value in given.items() for it in ("--set", f"{name}={json.dumps(value, ensure_ascii=False)}")
        ]
        _, reply = cdmn_studio("solve", scratch, *settings)
        actual = [value for name, value in (reply["solutions"] or [{}])[0].items() if name not in given]
        assert actual == expected, (decision.get("name"), given, expected, reply)
    return 1


def main() -> None:
    tables = [it for model in sorted(Path(sys.argv[2]).rglob("*.dmn")) for it in single_decisions(model)]
    with tempfile.TemporaryDirectory() as folder:
        compared = sum(compare(root, decision, Path(folder, "table.dmn")) for root, decision in tables)
    print(f"{compared} of {len(tables)} tables compared, on {CASES_PER_TABLE} inputs each, and all agree.")


if __name__ == "__main__":
    main()
