"""The compiled kernels and the plain ones give the same answers, and are never mixed."""

import ast
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from capax_kinematics.kernels import COMPILED
from capax_kinematics.model.chain import Chain
from support.arms import EVERY_ARM, SHAPES, any_arm, random_configurations, seven_axes, shaped
from support.installs import ROOT
from support.kernel_samples import python_in

ANSWER = """
import pickle, sys
from pathlib import Path
import numpy as np
from capax_kinematics.kernels import COMPILED
answers = []
for robot, configurations in pickle.loads(Path(sys.argv[1]).read_bytes()):
    for q in configurations:
        pose, seed = robot.fk(q), q + 0.05
        # With six axes a pitch also asks for a vertical plane, which q need not be in.
        xyz, pitch = pose[:3, 3], robot.pitch(q) if len(q) < 6 else None
        results = [
            robot.ik(pose),
            robot.ik(pose, seed, limits=False),
            robot.ik_position(xyz, seed=seed),
            robot.ik_position(xyz, pitch, q[-1], seed),
        ]
        solutions, counts = robot.ik_batch([pose])
        arrays = [pose, robot.jacobian(q), solutions[0, : counts[0]]]
        arrays += [result.solutions for result in results]
        arrays.append(robot.fk(np.vstack(arrays[2:]))[:, :3, 3])
        answers.append((robot.name, robot.solver, [result.exact for result in results], arrays))
Path(sys.argv[2]).write_bytes(pickle.dumps((COMPILED, answers)))
"""


def tolerances(joints):
    """Return how far each of ANSWER's arrays may differ.

    The two versions of sin and atan2 differ in the last bit. Where a goal leaves joints to spare,
    its solutions form a continuum, along which a descent magnifies that. They must then be on the
    same branch, and put the tool in the same place.
    """
    pose, position = (1e-3 if joints > constraints else 1e-9 for constraints in (6, 3))
    return 1e-14, 1e-14, pose, pose, pose, position, position, 1e-9


@pytest.mark.slow
@pytest.mark.skipif(not COMPILED, reason="the kernels are not compiled here")
def test_every_family_gives_the_same_answers_compiled_and_plain(tmp_path):
    rng = np.random.default_rng(0)
    refined = [shaped(name, rng, noise=1e-4) for name in SHAPES]
    robots = [*map(any_arm, EVERY_ARM), *refined, seven_axes()]
    cases, answers = tmp_path / "cases", tmp_path / "answers"
    cases.write_bytes(pickle.dumps([(r, random_configurations(r, rng, 4)) for r in robots]))
    runs = {}
    for plain in ("", "1"):
        done = python_in(ROOT, "-c", ANSWER, cases, answers, CAPAX_PURE_PYTHON=plain)
        assert done.returncode == 0, done.stdout
        was_compiled, found = pickle.loads(answers.read_bytes())
        runs[was_compiled] = found
    for (*facts, arrays), (*plain_facts, plain_arrays) in zip(runs[True], runs[False], strict=True):
        assert facts == plain_facts
        allowed = tolerances(arrays[1].shape[1])
        for array, plain_array, atol in zip(arrays, plain_arrays, allowed, strict=True):
            assert array.shape == plain_array.shape, facts
            assert_allclose(array, plain_array, rtol=0, atol=atol, err_msg=str(facts))


def test_only_the_loaders_import_a_kernel_file(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "cmake")
    from joiner.sources import PRIMITIVES, gather

    joined = {source.module for source in gather(ROOT)} | {PRIMITIVES}
    watched = joined | {"capax_kinematics._compiled"}
    importers = set()
    for path in ROOT.glob("capax_*/**/*.py"):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        text = path.read_text(encoding="utf-8")
        if module in joined or not any(w in text for w in (".ik", "kernels", "_compiled")):
            continue
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = getattr(node, "module", None) or ""
                if watched & {start, *(f"{start}.{n.name}".lstrip(".") for n in node.names)}:
                    importers.add(module)
    assert "capax_kinematics.ik.loading" in importers
    others = {module for module in importers if not module.endswith(".loading")}
    assert others == {"capax_kinematics.kernels.__init__"}


@pytest.mark.parametrize(("joints", "branches"), [(7, 8), (6, 9)])
def test_a_family_that_outgrows_the_slots_is_refused(joints, branches):
    from capax_kinematics.ik.axes import Axes
    from capax_kinematics.ik.families.family import Family
    from capax_kinematics.ik.search.search import Search
    from capax_kinematics.kernels.forward import Kinematics

    robot = seven_axes()
    arm = Kinematics(
        Chain(robot.chain.fixed[: joints + 1], robot.chain.prismatic[:joints]),
        robot.joints[:joints],
    )
    with pytest.raises(ValueError, match="does not fit the slots"):
        Search(arm, Axes(arm), Family("large", branches, True))
