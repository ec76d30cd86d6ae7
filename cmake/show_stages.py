"""Run the pip command that is given, and tell its stages in place of its hundreds of lines."""

import subprocess
import sys
import time

#: How the line starts with which pip begins each stage.
STAGES = {
    "Installing build dependencies": "Downloading the build tools",
    "Collecting": "Downloading the libraries, with ROS 2 where it can be built",
    "Building editable": "Compiling the kinematics and the interfaces, which takes longest",
    "Installing collected": "Installing",
}


def main() -> int:
    """Return pip's exit status. Its errors and warnings are shown as they are."""
    began, waiting = time.monotonic(), dict(enumerate(STAGES.items(), 1))
    with subprocess.Popen(sys.argv[1:], stdout=subprocess.PIPE, text=True, errors="replace") as pip:
        for line in pip.stdout or ():
            for number, (start, stage) in list(waiting.items()):
                if line.lstrip().startswith(start):
                    del waiting[number]
                    seconds = time.monotonic() - began
                    print(f"{seconds:4.0f} s  [{number}/{len(STAGES)}] {stage}", flush=True)
    return pip.returncode


if __name__ == "__main__":
    sys.exit(main())
