"""Follow the pages as a reader would: save each titled block, and run each `$` line."""

import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROGRAMS = {"capax": [sys.executable, "-m", "capax_tools"], "python": [sys.executable]}
FAILURES = (": same_arm.", ": même bras.", "Out of reach", "Hors d'atteinte")


def blocks(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', text, re.MULTILINE | re.DOTALL)


def run(words, folder):
    """Return a command's status and output. The view is ended once it has given its address."""
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    with subprocess.Popen(
        PROGRAMS[words[0]] + words[1:],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": paths, "BROWSER": "true"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        output = ""
        if words[1] == "view":
            output = re.sub(r":8\d\d\d ", ":8080 ", process.stdout.readline())  # it may be taken
            process.terminate()
        output += process.stdout.read()
    return process.returncode, output


def follow(step, files, folder):
    """Run a `$` line among the files saved before it, and compare what it prints."""
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_text(content, encoding="utf-8")
    command, _, shown = step.removeprefix("$ ").partition("\n")
    words = shlex.split(command)
    status, output = run(words, folder)
    shown, output = (re.sub(" +", " ", text) for text in (shown, output))  # columns may widen
    pattern = re.escape(shown).replace(re.escape("...\n"), r"(.*\n)+")
    assert re.fullmatch(pattern, output), f"$ {command}\n{output}"
    assert status == any(failure in shown for failure in FAILURES), command
    if "-o" in words:
        assert (folder / words[-1]).stat().st_size > 0


@pytest.mark.slow
@pytest.mark.parametrize("page", ["tutorial.md", "tutoriel.md", "workspace.md"])
def test_each_command_answers_as_the_page_says(page, tmp_path):
    pytest.importorskip("viser")
    files, steps = {}, []
    with ThreadPoolExecutor(3) as pool:  # the mock arm's moves take real time, but no processor
        for i, (kind, title, body) in enumerate(blocks(page)):
            if title:
                files = {**files, title: body}
            elif kind == "console":
                steps.append(pool.submit(follow, body, files, tmp_path / str(i)))
    assert steps
    for step in steps:
        step.result()


def test_both_languages_take_the_same_steps():
    def steps(page):
        return [
            (kind, re.findall(r"^\$ (capax \w+|python)", body), re.findall(r"-?[\d.]*\d", body))
            for kind, _, body in blocks(page)
        ]

    assert steps("tutorial.md") == steps("tutoriel.md")
    assert len(steps("tutorial.md")) > 10
