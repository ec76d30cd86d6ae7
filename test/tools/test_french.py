"""What a student reads is French on request, and what a program reads is always English."""

import json
import os
import re
import subprocess
import sys
from contextlib import closing
from html import unescape

import numpy as np
import pytest
from click.testing import CliRunner

from capax_driver import Arm
from capax_kinematics import CapaxError, Planner, Robot, Scene
from capax_kinematics.language import speaking
from capax_tools.cli import main
from capax_tools.steering.remote import Remote
from support.polling import eventually

#: Words of capax's English that are not French too.
ENGLISH = re.compile(
    r"(?<![\w-])(the|of|to|is|it|its|and|not|with|from|by|in|at|into|no|none|must|needs|cannot|"
    r"would|error|give|check|arm|tool|floor|wrist|elbow|shoulder|joints?|pitch|rank|rates|view|"
    r"matrix|radius|height|lower|unit|frames?|singular|manipulability|path|send|stop|about)\b(?![_.]\w)",
    re.IGNORECASE,
)
LOCALES = dict.fromkeys(["LANG", "LC_ALL", "LANGUAGE"], "fr_FR.UTF-8")
ROBOT = Robot.load("capax_5r")


def capax(line, **environment):
    return CliRunner().invoke(main, line.split(), env=environment)


def assert_french(text):
    assert ENGLISH.findall(text.replace("cm, mm, in.", "")) == [], text


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("info", 0, "solveur"),
        ("info scara_prr", 0, "avec le solveur"),
        ("fk capax_5r 90 200 90 90 90", 0, "Remarque"),
        ("fk capax_5r 90 60 150 180 90", 0, "0.040933"),
        ("fk capax_5r 9O 0 0 0 0", 2, "lire l'angle"),
        ("fk capax_5r hom", 2, "Vouliez-vous"),
        ("ik capax_5r 0 0.5 0.1004", 1, "500 mm de l'épaule"),
        ("ik capax_5r 0 150 20", 1, "150 mm"),
        ("ik capax_5r 0 0.15 0.3 --pitch -90", 1, "inclinaison la plus proche"),
        ("ik capax_5r 0 0.15 0.02 --pitch -90 --roll 200", 1, "butée"),
        ("ik capax_5r 0 0.15 0.02 --roll 90rad --seed 90rad 0 0 0 0", 1, "Vérifiez joint_1"),
        ("ik capax_5r 0 0.15 0.02 --rpy 10 20 30", 1, "orientation la plus proche"),
        ("ik capax_5r 0 0 0.1 --pitch -90", 1, "butée"),
        ("ik scara_prr 0.3 0 0.2", 1, "Hors d'atteinte"),
        ("ik capax_5r 0 0.15 x", 2, "lire la longueur"),
        ("ik capax_5r 0 0.15 0 --pitch 400", 2, "un tour"),
        ("ik capax_5r 0 0.15 0 --pitch 0 --rpy 0 0 0", 2, "exclut"),
        ("jacobian capax_5r home", 0, "épaule, coude"),
        ("jacobian capax_5r rest --rows vx vx", 2, "deux fois"),
        ("jacobian capax_5r rest --rows vw", 2, "pas de ligne"),
        ("twist planar_3r home --rates 1", 2, "une par liaison"),
        ("twist planar_3r home --rates 1e9 0 0", 2, "vitesse articulaire"),
        ("rates planar_3r 0 0 0 --twist 1", 2, "6 valeurs"),
        ("rates planar_3r 0 0 0 --twist 1 0 0 0 0 0", 0, "singulière (coude)"),
        ("rates planar_3r 0 1 0 --twist 1 0 0 0 0 0", 0, "amorties"),
        ("rates planar_3r 0 0 0 --twist 1 0 0 0 0 0 --method exact", 2, "autant de lignes"),
        ("rates planar_3r 0 0 0 --rows vx vy wz --twist 1 0 0 --method exact", 1, "rang 2 sur 3"),
        ("convert planar_3r --to khalil -o a.doc", 2, "Terminez son nom"),
        ("workspace scara_prr --pitch 0", 2, "nulle part"),
        ("workspace scara_prr -o a.doc", 2, "le format"),
        ("view --mock --namespace x", 2, "ROS"),
    ],
)
def test_a_command_leaves_no_english(line, status, words, tmp_path, monkeypatch):
    if line.startswith("view"):
        pytest.importorskip("viser")
    monkeypatch.chdir(tmp_path)
    result = capax(f"{line} --lang fr")
    assert (result.exit_code, words in result.output) == (status, True), result.output
    assert_french(result.output)


@pytest.mark.slow
@pytest.mark.parametrize("more", ["1e7 0 0", "0 0 0 --roll 1e9", "0 0 0 --seed 1e9 0 0 0 0"])
def test_a_kernels_refusal_is_french(more):
    words = [sys.executable, "-m", "capax_tools", "ik", "capax_5r", *more.split()]
    environment = {**os.environ, "CAPAX_LANG": "fr", "CAPAX_PURE_PYTHON": "1"}
    result = subprocess.run(words, env=environment, capture_output=True, text=True, check=False)
    assert (result.returncode, "1e+06" in result.stderr) == (2, True)
    assert_french(result.stderr)


@pytest.mark.slow
def test_the_plot_is_french(tmp_path):
    result = capax(f"workspace scara_prr -o {tmp_path}/a.svg", CAPAX_LANG="fr")
    texts = re.findall("<!-- (.*?) -->", (tmp_path / "a.svg").read_text(encoding="utf-8"))
    assert "Vue de côté" in texts
    assert_french(" ".join([result.output, *texts]))


@pytest.mark.parametrize(
    ("goal", "obstacle", "collisions", "words"),
    [
        ([90, 35, 160, 150, 90], [0, -0.3, 0.1], True, "dans le sol"),
        ([90, 35, 160, 150, 90], [0, -0.3, 0.1], False, "fait descendre l'outil"),
        ([90, 90, 90, 90, 90], [0, 0, 0.45], True, "dans bille"),
        ([90, 200, 90, 90, 90], [0, -0.3, 0.1], True, "200°"),
    ],
)
def test_the_planners_reason_is_french(goal, obstacle, collisions, words):
    scene = Scene([{"name": "bille", "sphere": 0.03, "xyz": obstacle}])
    with speaking("fr"), pytest.raises(CapaxError, match=words) as caught:
        Planner(ROBOT, scene, collisions=collisions).plan(ROBOT.rest, np.radians(goal))
    assert_french(str(caught.value))
    assert caught.value.status in ("collision", "joint_limits")


@pytest.mark.slow
def test_the_page_and_the_mocks_refusals_are_french():
    pytest.importorskip("viser")
    from capax_tools.view.page import Page
    from capax_tools.view.server import serve

    remote = Remote(Arm.connect(ROBOT, "mock"))
    arm = remote.arm

    def refusal(command):
        remote.start(command, "", "")
        eventually(lambda: not remote.busy)
        assert remote.report[1]
        return remote.report[0]

    with speaking("fr"), serve("127.0.0.1", 0, "") as server, closing(remote):
        Page(server, ROBOT, remote, "Bras").step()
        containers = server.gui._container_handle_from_uuid.values()
        widgets = [*containers, *(w for each in containers for w in each._children.values())]
        words = [
            str(getattr(w, part, "")) for w in widgets for part in ("label", "options", "content")
        ]
        arm.grasp(0.02)
        arm.add_obstacle(name="bille", sphere=0.002, xyz=(arm.pose() @ [0, 0.022, 0, 1])[:3])
        refusals = [refusal(arm.release)]
        arm.remove_obstacle("bille")
        arm.disable()
        refusals.append(refusal(arm.home))
        arm.add_obstacle(name="bille", sphere=0.05, xyz=arm.pose()[:3, 3])
        refusals.append(refusal(arm.enable))
    text = unescape(re.sub("<style>.*?</style>|<.*?>", " ", " ".join(words), flags=re.DOTALL))
    assert all(each in text for each in ("Envoyer la posture", "Tableau DH", "Rien n'est"))
    assert ["ouverture" in refusals[0], "désactivé" in refusals[1], "repos" in refusals[2]] == [
        True
    ] * 3
    assert_french(" ".join([text, *refusals]))


@pytest.mark.parametrize(
    "line",
    [
        "ik capax_5r 0 0.5 0.1",
        "jacobian capax_5r home",
        "info capax_5r",
        "rates planar_3r 0 0 0 --rows vx vy wz --twist 1 0 0 --method exact",
    ],
)
def test_json_is_the_same_in_both_languages(line):
    french, english = (capax(f"{line} --json --lang {each}").output for each in ("fr", "en"))
    assert json.loads(french) == json.loads(english)


@pytest.mark.parametrize("name", ["fr", "FR", "fr_FR.UTF-8", "fr-CA"])
def test_capax_lang_chooses_unless_the_option_does(name):
    assert "matrice" in capax("fk planar_3r home", CAPAX_LANG=name).output
    assert "matrix" in capax("fk planar_3r home --lang en", CAPAX_LANG=name).output


def test_an_unknown_language_is_refused_with_where_it_was_set():
    for result, source in (
        (capax("info", CAPAX_LANG="de"), "CAPAX_LANG"),
        (capax("info --lang de"), "--lang"),
    ):
        assert result.exit_code == 2
        assert f'{source} is "de". Set it to en or fr.' in result.output


@pytest.mark.slow
def test_the_locale_changes_no_command_and_capax_lang_no_exception():
    def python(*words, **environment):
        environment = {**os.environ, **LOCALES, **environment}
        done = subprocess.run(
            [sys.executable, *words], env=environment, capture_output=True, text=True, check=False
        )
        return done.stdout + done.stderr

    line = "ik capax_5r 0 0.5 0.1004"
    assert python("-m", "capax_tools", *line.split()) == capax(line).output
    script = (
        "import capax_kinematics as k; k.Planner(k.Robot.load('ur5')).plan_to([0] * 6, [9] * 3)"
    )
    assert "PlanningError: Out of reach by" in python("-c", script, CAPAX_LANG="fr")
