"""`capax fk` from start to exit, against importing NumPy."""

import subprocess
import sys
import sysconfig
import time
from pathlib import Path
from statistics import median


def duration(command: list[str]) -> float:
    """Run a command, and return its time in milliseconds."""
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return (time.perf_counter() - start) * 1000


def main() -> None:
    """Print the table."""
    capax = Path(sysconfig.get_path("scripts"), "capax")
    commands = [str(capax), "fk", "capax_5r", *["90"] * 5], [sys.executable, "-c", "import numpy"]
    rounds = [[duration(command) for command in commands] for _ in range(31)]
    ours, theirs = (median(times) for times in zip(*rounds, strict=True))
    print('| `capax fk` | `python -c "import numpy"` | Ratio | Target |\n|--:|--:|--:|--:|')
    print(f"| {ours:.0f} ms | {theirs:.0f} ms | {ours / theirs:.2f} | 2.5 |")


if __name__ == "__main__":
    main()
