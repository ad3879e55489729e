"""Runs the program as any other software would."""

import json
import subprocess
import sys
from typing import Any


def cdmn_studio(*arguments: object) -> tuple[int, Any]:
    done = subprocess.run([sys.argv[1], *map(str, arguments), "--format", "json"], capture_output=True, check=False)
    return done.returncode, json.loads(done.stdout)
