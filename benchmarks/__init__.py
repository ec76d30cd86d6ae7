"""Time capax against other libraries and check every answer, as docs/performance.md says."""

import sys
from pathlib import Path

# The benchmarks use the tests' arms and singular poses.
sys.path.append(str(Path(__file__).resolve().parent.parent / "test"))
