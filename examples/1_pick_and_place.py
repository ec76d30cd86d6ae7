"""Pick something up and put it down elsewhere, on the mock arm. This needs no ROS."""

from math import pi

from capax_driver import Arm

with Arm.connect("capax_5r", port="mock") as arm:
    arm.move_to([0, 0.15, 0.01], pitch=-pi / 2)  # metres, with the tool pointing down
    arm.grasp()
    arm.move_line([0, 0.15, 0.035])  # straight up, at the same pitch
    arm.move_to([0.09, 0.12, 0.035], pitch=-pi / 2)
    arm.move_line([0.09, 0.12, 0.01])
    arm.release()
    print("Put down at", arm.pose()[:3, 3].round(3))
# Leaving the block parks the arm and releases its servos.
