"""Writes the licences of everything that the packages carry. Usage: licences.py OUT [TARGET]"""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NAMES = ("licen", "copying", "notice", "ofl", "ufl")


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], cwd=ROOT, encoding="utf-8")


def licence_texts(folder: Path) -> list[str]:
    files = sorted([*folder.glob("*"), *folder.glob("fonts/*")])
    named = [file for file in files if file.is_file() and any(name in file.name.lower() for name in NAMES)]
    return [file.read_text(encoding="utf-8", errors="replace").strip() for file in named]


def main(out: Path, target: str | None = None) -> None:
    choice = ["--package", "cdmn-studio", *(["--target", target] if target else [])]
    linked = cargo("tree", *choice, "--edges", "normal", "--prefix", "none").splitlines()
    wanted = {tuple(line.split()[:2]) for line in linked}
    users: dict[str, list[str]] = {text: ["The fonts"] for text in licence_texts(ROOT / "resources")}
    for package in json.loads(cargo("metadata", "--format-version", "1"))["packages"]:
        if package["source"] is None or (package["name"], f"v{package['version']}") not in wanted:
            continue
        texts = licence_texts(Path(package["manifest_path"]).parent)
        for text in texts or [f"Under {package['license']}. See {package['repository']}"]:
            users.setdefault(text, []).append(f"{package['name']} {package['version']}")
        if package["name"] == "z3-sys":
            # Z3's own download has no licence file. Its terms are those of its bindings: MIT.
            terms = texts[0][texts[0].index("Permission is hereby granted") :]
            users[f"Copyright (c) Microsoft Corporation\nAll rights reserved.\n\n{terms}"] = ["Z3"]
    engines = ROOT / "packaging" / "engine-licences"
    for file in sorted(engines.glob("*.txt"), key=lambda file: (file.stem != "NOTICE", file.stem)):
        users.setdefault(file.read_text(encoding="utf-8").strip(), []).append(f"OR-Tools ({file.stem})")
    if target and "windows" in target:
        users[(ROOT / "packaging" / "windows" / "runtime.txt").read_text(encoding="utf-8").strip()] = ["The runtimes"]
    sections = [f"{'=' * 78}\n{', '.join(names)}\n\n{text}\n" for text, names in users.items()]
    out.write_text("cDMN Studio includes the following.\n\n" + "\n".join(sections), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:])
