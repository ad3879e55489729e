"""SpiffWorkflow runs the BPMN example against the program. Usage: process.py PROGRAM"""

import os
import tempfile
from pathlib import Path

from program import cdmn_studio
from SpiffWorkflow.bpmn import BpmnWorkflow
from SpiffWorkflow.bpmn.parser import BpmnParser, BpmnValidator
from SpiffWorkflow.bpmn.script_engine import PythonScriptEngine, TaskDataEnvironment

parser = BpmnParser(validator=BpmnValidator())
parser.add_bpmn_file(str(Path(__file__).resolve().parents[2] / "resources/process/add_colors.bpmn"))
engine = PythonScriptEngine(environment=TaskDataEnvironment({"cdmn_studio": cdmn_studio}))
workflow = BpmnWorkflow(parser.get_spec("add_colors"), script_engine=engine)
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    cdmn_studio("example", "map_with_few_colors", "map.xlsx")
    workflow.do_engine_steps()

assert workflow.is_completed()
assert (workflow.data["colors"], workflow.data["exit_code"]) == (4, 0), workflow.data
assert {color for _, color in workflow.data["answer"]["solutions"][0]["color of Country"]} == {1, 2, 3, 4}
print("The process ends with 4 colors.")
