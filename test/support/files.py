"""Load arms from text, and compare them with the course's."""

import numpy as np
import pytest

from capax_kinematics import CapaxError, Robot
from support import course


class Files:
    """Saves a file in a test's folder, and loads it."""

    def __init__(self, folder, default_name):
        self.folder = folder
        self.default_name = default_name

    def save(self, content, name=None):
        path = self.folder / (name or self.default_name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def load(self, content, name=None, **options):
        return Robot.load(self.save(content, name), **options)

    def refusal(self, content, name=None, **options):
        """Return the error's message, without the folder."""
        with pytest.raises(CapaxError) as caught:
            self.load(content, name, **options)
        return str(caught.value).replace(str(self.folder / "_")[:-1], "")


def assert_is_capax_5r(robot, tolerance=1e-12):
    for q in np.random.default_rng(5).uniform(-3, 3, (4, 5)):
        np.testing.assert_allclose(robot.fk(q), course.capax_5r(q), rtol=0, atol=tolerance)


def assert_same_poses(robot, other, tolerance=1e-9):
    q = np.random.default_rng(6).uniform(-3, 3, (10, len(robot.joints)))
    np.testing.assert_allclose(other.fk(q), robot.fk(q), rtol=0, atol=tolerance)
