"""Join the kernels into one Cython module: `python join_kernels.py OUT.pyx [--check-bounds]`.

The kernels are plain typed Python, and run as they are where nothing was compiled. In one module
the C compiler can inline across their files. Whatever would mean something else there is refused,
by file and line, and nothing is written. CONTRIBUTING.md has the dialect's rules.
"""

import argparse
import sys
from pathlib import Path

from joiner import Refusal, join

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    """Write the joined source, or exit with the reasons why not."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--check-bounds", action="store_true", help="abort on a bad index")
    options = parser.parse_args()
    options.output.unlink(missing_ok=True)
    try:
        text = join(ROOT, check_bounds=options.check_bounds)
    except Refusal as refusal:
        sys.exit(str(refusal))
    options.output.parent.mkdir(parents=True, exist_ok=True)
    options.output.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
