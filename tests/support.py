"""What the tests share: the cases with their known answers, and a way to run the command."""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
CORE = [name for name, answers in EXPECTED.items() if answers["core"]]


def run_symepi(*words, **options):
    command = [sys.executable, "-m", "symepi", *map(str, words)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)
