"""The whole dialogue: each servo, the link lengths, the rest pose, and saving."""

from capax_driver.calibration.servos import Calibration, Servo
from capax_kinematics import Robot
from capax_kinematics.units import decimal, millimetres
from capax_tools.calibrate.bench import Bench
from capax_tools.calibrate.directions import front
from capax_tools.calibrate.files import Files
from capax_tools.calibrate.measurements import as_calibrated, spans, with_lengths
from capax_tools.calibrate.saving import Saver
from capax_tools.calibrate.servo_steps import ServoSteps, parse_millimetres
from capax_tools.calibrate.terminal import Terminal


class Wizard:
    """One calibration of one arm."""

    def __init__(self, robot: Robot, bench: Bench, terminal: Terminal, files: Files) -> None:
        self._robot = robot
        self._bench = bench
        self._terminal = terminal
        self._controller = bench.protocol.name
        self._saver = Saver(files, self._controller, terminal)
        self._steps = ServoSteps(self._robot, bench, terminal)
        self._servos: dict[str, Servo] = {}

    @property
    def files(self) -> Files:
        """Where the results go. After a failed save, that is the place which the user chose."""
        return self._saver.files

    def run(self) -> None:
        """Calibrate the arm, and write its robot file and its calibration file."""
        Calibration.nominal(self._robot, self._controller)  # refuses a board with too few channels
        self._terminal.say(
            "Clamp the base down, clear the space around the arm, and keep the power switch "
            "within reach. You need a ruler, and a protractor or a set square. Forward, below, is "
            f"the side where the arm rests ({front(self._robot)} of base_link). Ctrl-C stops."
        )
        calibration = self._calibrate_servos()
        robot = self._choose_rest_pose(self._measure_lengths(), calibration)
        self._saver.save_result(robot, calibration.servos)

    def switch_off(self) -> None:
        """Release the servos, once the user is ready."""
        if not self._bench.pulses:
            return
        if not self._bench.protocol.releases:
            self._terminal.say("This board cannot release its servos. Switch their power off.")
            return
        self._terminal.pause("The servos will now go limp. Support the arm.")
        self._bench.release(*self._bench.pulses)

    def _calibrate_servos(self) -> Calibration:
        robot, earlier = self._robot, self._saver.earlier_servos(self._robot)
        gripper = robot.gripper.joint_name if robot.gripper else None
        names = [*robot.joint_names, *([gripper] if gripper else [])]
        for index, name in enumerate(names):
            self._terminal.heading(f"Servo {index + 1} of {len(names)}: {name}")
            taken = {servo.channel: servo.name for servo in self._servos.values()}
            servo = earlier.get(name)
            question = "Keep its earlier calibration?"
            if servo and servo.channel not in taken and self._terminal.confirm(question):
                home = round(servo.pulse(servo.limits[1] if name == gripper else robot.home[index]))
                self._steps.switch_on(servo.channel, home)
                self._steps.glide(servo.channel, home)
            elif name != gripper:
                servo = self._steps.joint(index, self._steps.find_channel(name, taken))
            elif self._terminal.confirm("Does this arm have a gripper?"):
                servo = self._steps.gripper(name, self._steps.find_channel(name, taken))
            else:
                break
            self._servos[name] = servo
            self._save_progress(earlier)
        joints = tuple(self._servos[name] for name in robot.joint_names)
        return Calibration(joints, self._servos.get(gripper) if gripper else None)

    def _save_progress(self, earlier: dict[str, Servo]) -> None:
        channels = {servo.channel for servo in self._servos.values()}
        waiting = {name: servo for name, servo in earlier.items() if servo.channel not in channels}
        self._saver.save_progress(self._robot, (waiting | self._servos).values())

    def _measure_lengths(self) -> Robot:
        lengths: dict[str, float] = {}
        if cells := spans(self._robot):
            self._terminal.heading("Link lengths")
            self._terminal.say(
                "Measure in mm, between the centres of the joints' axes. The tool is the point "
                "between the fingertips. Enter keeps the value shown."
            )
        for span in cells:
            if unasked := [name for name in span.lengths if name not in lengths]:
                self._terminal.say(f"{span.description}:")
            lengths |= {name: self._ask_length(name, span.lengths[name]) for name in unasked}
        return with_lengths(self._robot, lengths)

    def _ask_length(self, name: str, former: float) -> float:
        while True:
            length = self._terminal.ask(f"  {name}", decimal(1000 * former, 6), parse_millimetres)
            if not former or 1 / 3 < length / former < 3:
                return length
            doubt = f"{millimetres(length)} is far from {millimetres(former)}. Is it right?"
            if self._terminal.confirm(doubt, default=False):
                return length

    def _choose_rest_pose(self, robot: Robot, calibration: Calibration) -> Robot:
        self._terminal.heading("Rest pose")
        self._terminal.say(
            "The arm is released and woken in this pose. Fold it so that it cannot fall far, "
            f"with the tool just clear of the table. {self._steps.keys_help}"
        )
        while True:
            for joint, servo, former in zip(
                robot.joints, calibration.joints, robot.rest, strict=True
            ):
                instruction = f"Set {joint.name}. Suggested: {joint.describe(former)}."
                self._steps.jog(servo.channel, instruction, joint, servo)
            measured = as_calibrated(robot, calibration, self._bench.pulses)
            height = measured.fk(measured.rest)[2, 3]
            is_above = bool(height >= -1e-9)
            self._terminal.say(
                f"By these measurements the tool is {millimetres(abs(height), 0)} "
                f"{'above' if is_above else 'below'} the base plane. Check that with the ruler."
            )
            if self._terminal.confirm("Keep this rest pose?", default=is_above):
                return measured
