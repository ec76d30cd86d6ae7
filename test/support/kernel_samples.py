"""Small checkouts in which a sample stands for the solver, to try the kernels' build on."""

import os
import shutil
import subprocess
import sys
from textwrap import dedent

from support.installs import ROOT

SAMPLE = "capax_kinematics/ik/solver.py"
OTHER = "capax_kinematics/ik/other.py"
LOADER = "if not COMPILED:\n    from capax_kinematics.ik.solver import Solver\n"
IMPORTS = """\
from typing import Annotated, Any, Final, NamedTuple, final
from capax_kinematics.kernels.primitives import Floats, floats, inline, kernel, nogil, tail, typed
"""


def write_sample(root, sample, other=""):
    """Write the real primitives, and one or two kernel files that each start with IMPORTS."""
    for folder in ("kernels", "ik"):
        (root / "capax_kinematics" / folder).mkdir(parents=True)
    kernels = ROOT / "capax_kinematics/kernels"
    for path in [*kernels.glob("*.pxi"), kernels / "primitives.py"]:
        shutil.copy(path, root / "capax_kinematics/kernels")
    (root / "capax_kinematics/ik/loading.py").write_text(LOADER)
    (root / SAMPLE).write_text(IMPORTS + dedent(sample))
    (root / OTHER).write_text(IMPORTS + dedent(other))
    return root


def add_packaging(root):
    """Add the real setup.py and what it needs."""
    for name in (
        "setup.py",
        "package.xml",
        "capax_kinematics/arrays.py",
        "capax_kinematics/errors.py",
    ):
        shutil.copy(ROOT / name, root / name)
    shutil.copytree(ROOT / "cmake", root / "cmake")
    (root / "config/robots").mkdir(parents=True)
    for folder in ("", "kernels", "ik"):
        (root / "capax_kinematics" / folder / "__init__.py").touch()
    return root


def python_in(root, *arguments, **variables):
    """Run this Python on the checkout at `root`. Return it done, with both streams in `stdout`."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("CAPAX_", "PYTEST_"))}
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=root,
        env=inherited | {"PYTHONPATH": str(root)} | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )


def build(root, **variables):
    """Compile a checkout's kernels as `make install` does."""
    command = "setup.py", "--quiet", "build_ext", "--inplace"
    return python_in(root, *command, CAPAX_WITHOUT_ROS="1", **variables)


def marked_line(root, mark):
    """Return "file:line" for the one line of the samples that ends with the comment `# mark`."""
    (place,) = (
        f"{path}:{number}"
        for path in (SAMPLE, OTHER)
        for number, line in enumerate((root / path).read_text().split("\n"), 1)
        if line.endswith(f"# {mark}")
    )
    return place
