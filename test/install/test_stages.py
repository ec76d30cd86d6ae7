"""`make install` tells each stage once, and fails when pip does."""

import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "cmake/show_stages.py"


def test_each_stage_is_told_once_and_an_error_and_its_status_pass_through():
    lines = "  Installing build dependencies: started\nCollecting a\nCollecting b\nUsing cached a"
    child = f"print({lines!r}); raise SystemExit('ERROR: no network')"
    command = [sys.executable, SCRIPT, sys.executable, "-c", child]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert [line.split()[2] for line in done.stdout.splitlines()] == ["[1/4]", "[2/4]"]
    assert (done.returncode, done.stderr.strip()) == (1, "ERROR: no network")
