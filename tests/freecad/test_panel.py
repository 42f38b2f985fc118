"""The panel, against a real agent."""

import json
import signal

import FreeCAD
import FreeCADGui
import Part
from FreeCAD import Placement, Rotation, Vector
from pivy import coin
from PySide import QtCore
from rig import FIXTURES, Rig, elbow_edges, wait_until

#: A bender in a guard that is too narrow for a leg to swing in.
BOXED_MACHINE = """format = 1
name = "boxed"
wire_diameter = [1, 3]
clearance = 0.3
feed = { guide = 3, cutter = 3, retract = true, speed = 60 }
roll = { moves = "wire", speed = 90 }
tool = [{ name = "pin", reach = 4, formers = [2], range = [-135, 135], grip = 14, speed = 120 }]
body = [{ name = "guard", mount = "frame", box = { min = [-500, -30, -30], max = [500, 30, 30] } }]
"""


def marks() -> dict[str, Vector]:
    """The labels in the 3D view, and where they are."""
    scene = FreeCADGui.ActiveDocument.ActiveView.getSceneGraph()
    groups = [group for node in scene.getChildren() if node.getName() == "bendplan" for group in node.getChildren()]
    return {
        group[group.getNumChildren() - 1].getField("string")[0].getString(): Vector(*group[0].translation.getValue().getValue())
        for group in groups
        if isinstance(group, coin.SoSeparator)
    }


def elbow(leg: float) -> object:
    return Part.Wire([edge.toShape() for edge in elbow_edges(leg)])


class Panel(Rig):
    def test_verdict_order_and_warnings(self) -> None:
        self.start_agent()
        self.assertTrue(self.panel.dock.isVisible())
        self.assertGreater(self.panel.machine.findText("desktop-one-way"), 0)
        self.panel.machine.setCurrentText("desktop")
        points = json.loads((FIXTURES / "parts/bracket.json").read_text())["points"]
        verdict = self.send(self.add_wire(Part.makePolygon([Vector(*point) for point in points])))
        self.assertRegex(verdict, r"^Ready to bend: Order \d( → \d){4} Cut length 284.0 mm .*Machine desktop .*Warning: .*2 mm")
        self.assertIn('status="ok"', self.program("Wire").read_text())
        self.assertEqual(list(marks()), ["1", "2", "3", "4", "5"])
        self.screenshot("ready")

    def test_a_blocked_bend_is_marked_until_it_is_mended(self) -> None:
        self.start_agent()
        corners = [Vector(), Vector(60, 0, 0), Vector(60, 50, 0), Vector(60, 50, 40)]
        wire = self.add_wire(Part.makePolygon(corners))
        wire.Placement = placement = Placement(Vector(100, 0, 20), Rotation(Vector(0, 0, 1), 30))
        machine = self.scratch / "boxed.toml"
        machine.write_text(BOXED_MACHINE)
        self.panel.machine.setCurrentText(str(machine))
        self.assertRegex(self.send(wire), "^Cannot be bent on this machine: Error: .*guard.* Try: .*twin-turret")
        blocked = {int(label.split()[0]): point for label, point in marks().items() if "blocked" in label}
        self.assertTrue(blocked)
        for bend, point in blocked.items():
            self.assertLess(point.distanceToPoint(placement.multVec(corners[bend])), 1e-3)
        self.screenshot("blocked")
        self.panel.machine.setCurrentText("twin-turret")
        self.assertRegex(self.send(wire), "^Ready to bend")
        self.assertEqual(list(marks()), ["1", "2"])

    def test_each_save_sends_again_even_after_reopening(self) -> None:
        self.start_agent()
        self.send(self.add_wire(elbow(40)))
        self.document.saveAs(str(self.scratch / "rack.FCStd"))
        FreeCAD.closeDocument(self.document.Name)
        self.document = FreeCAD.openDocument(str(self.scratch / "rack.FCStd"))
        for leg, is_on, cut_length in ((50, True, "108.7"), (70, False, "108.7")):
            self.panel.on_save.setChecked(is_on)
            self.document.Wire.Shape = elbow(leg)
            self.document.recompute()
            self.document.save()
            self.assertIn(f"Cut length {cut_length} mm", self.verdict())
            self.assertIn(f'cutLength="{cut_length}', self.program("Wire").read_text())

    def test_a_part_that_is_out_of_date_or_deleted_loses_its_program(self) -> None:
        self.start_agent()
        sweep = self.add_sweep(wire := self.add_wire(elbow(40)))
        self.assertRegex(self.send(sweep, wire), "^Ready to bend")
        sweep.Sections[0].Shape = Part.Wire(Part.makeCircle(1.5, Vector(), Vector(1, 0, 0)))
        sweep.touch()
        self.document.saveAs(str(self.scratch / "rack.FCStd"))
        self.assertRegex(self.verdict(), "^Not sent: .*out of date")
        wait_until(lambda: not self.program("Sweep").exists())
        self.assertTrue(self.program("Wire").exists())
        self.document.removeObject("Sweep")
        self.document.removeObject("Wire")
        self.document.save()
        self.assertRegex(self.verdict(), "^Deleted")
        wait_until(lambda: not self.program("Wire").exists())

    def test_a_persons_sidecar_is_kept_and_an_override_is_named(self) -> None:
        self.start_agent("--machine", "twin-turret")
        self.panel.machine.setCurrentText("desktop")
        sidecar = self.folder / "rack-Sweep.igs.toml"
        sidecar.write_text('diameter = 1.5\n[bend.1]\ntool = "outer"\n')
        verdict = self.send(self.add_sweep(self.add_sketch()))
        self.assertRegex(verdict, "override the drawn diameter, 2 mm.*override the machine desktop")
        self.assertIn('<bend tool="outer"', self.program("Sweep").read_text())

    def test_without_an_agent_it_says_how_to_start_one(self) -> None:
        self.choose_folder()
        advice = f"^No agent is watching this folder: .*bendplan watch '{self.folder}'"
        self.assertRegex(self.verdict(), advice)
        self.assertRegex(self.send(sketch := self.add_sketch()), advice)
        self.screenshot("no-agent")
        agent = self.start_agent()
        self.assertRegex(self.send(sketch), "^Ready to bend")
        agent.kill()
        agent.wait()
        self.assertRegex(self.send(sketch), advice)

    def test_the_gui_runs_while_the_agent_hangs_and_the_newest_verdict_wins(self) -> None:
        agent = self.start_agent()
        agent.send_signal(signal.SIGSTOP)
        wire = self.add_wire(elbow(40))
        for leg in (40, 50, 90):
            wire.Shape = elbow(leg)
            self.document.recompute()
            self.click_send(wire)
        ticks = []
        QtCore.QTimer.singleShot(100, lambda: ticks.append(self.panel.headline.text()))
        wait_until(lambda: ticks)
        agent.send_signal(signal.SIGCONT)
        self.assertEqual(ticks, ["Planning…"])
        self.assertIn("Cut length 148.7 mm", self.verdict())

    def test_a_folder_that_cannot_be_written_is_named(self) -> None:
        self.choose_folder()
        self.folder.rmdir()
        self.assertRegex(self.send(self.add_sketch()), "^Not sent: .*rack-Sketch.igs cannot be written")
