"""Fresh virtual environments that know nothing of the one that runs the tests."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
#: What ROS's wheels, a sourced ROS or the developer may have set for this interpreter.
_INHERITED = ("_ROS_", "AMENT_", "CAPAX_", "CMAKE_PREFIX", "COLCON_", "LD_LIBRARY", "PYTHONPATH")


def copy_checkout(target):
    """Make a git repository of the work tree as it is now, less what git ignores."""
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, target / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in ["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "Snapshot"]:
        subprocess.run([*git, *step], cwd=target, check=True, capture_output=True)
    return target


class Environment:
    """A new venv in `folder`. Its commands run in `folder`, away from any checkout."""

    def __init__(self, folder):
        self.folder, self.prefix = folder, folder / "venv"
        self.variables = {k: v for k, v in os.environ.items() if not k.startswith(_INHERITED)}
        self.variables["PATH"] = f"{self.prefix / 'bin'}{os.pathsep}{os.environ['PATH']}"
        self.variables["PIP_COMPILE"] = "0"  # Most of what is installed is never imported.
        self.run(sys.executable, "-m", "venv", self.prefix)

    def run(self, *command, status=0, **variables):
        """Run a command, check its exit status, and return what it printed."""
        done = subprocess.run(
            command,
            cwd=self.folder,
            env=self.variables | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )
        assert done.returncode == status, done.stdout[-8000:]
        return done.stdout

    def python(self, code):
        return self.run("python", "-c", code).strip()

    def has_compiled_kernels(self):
        return self.python("from capax_kinematics.kernels import COMPILED as c; print(c)") == "True"

    def has_type_markers(self):
        """Tell whether each installed package has the py.typed that type checkers look for."""
        code = (
            "from importlib.resources import files\n"
            "names = 'capax_kinematics', 'capax_driver', 'capax_tools'\n"
            "print(all(files(name).joinpath('py.typed').is_file() for name in names))"
        )
        return self.python(code) == "True"

    def source(self, script):
        """Take on the variables that a shell script sets."""
        listing = self.run("bash", "-c", f'source "{script}" && env -0')
        self.variables = dict(each.split("=", 1) for each in listing.split("\0") if each)
