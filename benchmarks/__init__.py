"""Time capax against other libraries, and check every answer. docs/performance.md has the method."""

import sys
from pathlib import Path

# The benchmarks use the tests' arms and singular poses.
sys.path.append(str(Path(__file__).resolve().parent.parent / "test"))
