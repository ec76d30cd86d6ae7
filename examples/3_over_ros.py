"""The same client, for the nodes of `capax up`: leave the port out."""

from math import pi

from capax_driver import Arm

with Arm.connect("capax_5r") as arm:
    arm.enable()  # the mock starts enabled, and a real arm does not
    arm.move_to([0.05, 0.14, 0.03], pitch=-pi / 2)
    print("The tool is at", arm.pose()[:3, 3].round(3))
# The arm goes on holding. The driver node parks it when it ends.
