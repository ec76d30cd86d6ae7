"""Carry a block past a post. The planner finds the way round, for the arm and for the block."""

from math import pi
from pathlib import Path

from capax_driver import Arm

with Arm.connect("capax_5r", port="mock", scene=Path(__file__).with_name("desk.yaml")) as arm:
    arm.move_to([0.12, 0.1, 0.012], pitch=-pi / 2, roll=pi / 2)
    arm.grasp(0.02)
    arm.attach("block")  # from now on it moves with the tool
    arm.move_to([-0.15, 0.04, 0.012], pitch=-pi / 2, roll=pi / 2)
    arm.release()  # and now it stays
    print("The block is at", arm.scene.obstacle("block").shape.pose[:3, 3].round(3))
