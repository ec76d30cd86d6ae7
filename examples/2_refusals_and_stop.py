"""A move that cannot be done raises an error. Another thread can stop one that is under way."""

from threading import Timer

from capax_driver import Arm, MoveError

with Arm.connect("capax_5r", port="mock") as arm:
    for target in ([0, 0.6, 0.1], [0, 0.2, -0.03]):
        try:
            arm.move_to(target)
        except MoveError as error:
            print(f"{target}: {error}")

    Timer(1.0, arm.stop).start()
    try:
        arm.home(speed=0.1)  # a tenth of the speed limits
    except MoveError as error:
        print(error, "It holds at", arm.joints().round(2))
