"""`python -m benchmarks [NAME...]` runs the named benchmarks, or all of them."""

import os
import platform
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from capax_kinematics.kernels import COMPILED

NAMES = ("speed", "hard_poses", "scaling", "planning", "timing", "start_up", "ros_ik", "ros_driver")
LIBRARIES = ("numpy", "eaik", "ik-geo", "py-opw-kinematics", "pin", "roboticstoolbox-python")
LIBRARIES += ("mujoco", "ompl", "roboplan", "toppra")


def processor() -> str:
    """Return the processor's name."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor())


def main(names: list[str]) -> None:
    """Describe the machine, then run each benchmark in a process of its own."""
    if unknown := set(names) - set(NAMES):
        sys.exit(f"No benchmark is called {', '.join(unknown)}. Choose from: {', '.join(NAMES)}.")
    if not COMPILED:
        sys.exit("The kernels are not compiled. Install capax where there is a C compiler.")
    print(f"{processor()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(", ".join(f"{name} {version(name)}" for name in LIBRARIES))
    for name in names or NAMES:
        print(f"\n## {name}\n", flush=True)
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)


main(sys.argv[1:])
