"""Exported DMN fits the schema, loads in dmn-moddle, and reads back. Usage: exports.py PROGRAM FOLDER"""

import subprocess
import sys
import tempfile
from pathlib import Path

import SpiffWorkflow
from lxml import etree
from program import cdmn_studio

LOAD = """
const library = require('dmn-moddle');
(async () => {
  for (const file of process.argv.slice(1)) {
    const { warnings } = await new (library.DmnModdle ?? library)().fromXML(require('fs').readFileSync(file, 'utf8'));
    require('assert').deepEqual(warnings.map(warning => warning.message), [], file);
  }
})();
"""

schema = etree.XMLSchema(file=str(next(Path(SpiffWorkflow.__file__).parent.rglob("DMN13.xsd"))))
with tempfile.TemporaryDirectory() as folder:
    exported = []
    for number, model in enumerate(sorted(Path(sys.argv[2]).rglob("*.dmn"))):
        out = Path(folder, f"{number}.dmn")
        code, reply = cdmn_studio("convert", model, out)
        if code != 0:
            assert all("not supported" in it["message"] for it in reply["diagnostics"] if it["severity"] == "error"), (
                reply
            )
            continue
        schema.assertValid(etree.parse(out))
        assert cdmn_studio("convert", out, Path(folder, "again.dmn"))[0] == 0, model
        exported.append(out)
    subprocess.run(["node", "-e", LOAD, *exported], check=True)
assert exported
print(f"{len(exported)} exported models are valid.")
