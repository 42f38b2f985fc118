"""What the tests share: a document, the add-on's own panel, and a real agent on a temporary folder."""

import json
import os
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path

import FreeCAD
import FreeCADGui
import Part
from bendplan_freecad import session
from FreeCAD import Vector
from PySide import QtGui

BENDPLAN = os.environ["BENDPLAN"]
FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"
GIVE_UP_SECONDS = 120


def wait_until(condition: Callable[[], object]) -> None:
    """Keeps the GUI running meanwhile."""
    deadline = time.monotonic() + GIVE_UP_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        QtGui.QApplication.processEvents()
        time.sleep(0.01)


def elbow_edges(leg: float = 40) -> list:
    """Along X to a corner at (60, 0, 0) of radius 3, then `leg` along Y."""
    arc = Part.ArcOfCircle(Part.Circle(Vector(57, 3, 0), Vector(0, 0, 1), 3), -1.5707963267948966, 0)
    return [Part.LineSegment(Vector(), Vector(57, 0, 0)), arc, Part.LineSegment(Vector(60, 3, 0), Vector(60, leg, 0))]


class Rig(unittest.TestCase):
    def setUp(self) -> None:
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder = self.scratch / "Drähte und Bügel"
        self.folder.mkdir()
        self.session, self.panel = session.current, session.current.panel
        self.document = FreeCAD.newDocument("rack")
        self.addCleanup(lambda: [FreeCAD.closeDocument(name) for name in FreeCAD.listDocuments()])
        self.addCleanup(self.settle)
        self.panel.machine.setCurrentText("")
        self.panel.on_save.setChecked(True)

    def start_agent(self, *flags: str) -> subprocess.Popen:
        agent = subprocess.Popen([BENDPLAN, "watch", self.folder, "--time-limit", "100", *flags], stderr=subprocess.DEVNULL)
        self.addCleanup(agent.wait)
        self.addCleanup(agent.kill)
        wait_until((self.folder / ".bendplan/agent.json").exists)
        self.choose_folder()
        return agent

    def choose_folder(self) -> None:
        self.panel.folder.setText(str(self.folder))
        self.panel.folder.editingFinished.emit()
        self.settle()

    def settle(self) -> None:
        wait_until(lambda: not self.session.courier.outstanding)

    def click_send(self, *features: object) -> None:
        FreeCADGui.Selection.clearSelection()
        for feature in features:
            FreeCADGui.Selection.addSelection(feature)
        self.panel.send.click()

    def send(self, *features: object) -> str:
        self.document.recompute()
        self.click_send(*features)
        return self.verdict()

    def verdict(self) -> str:
        """All that the panel says, once it has its answers."""
        self.settle()
        return " ".join(f"{self.panel.headline.text()}: {self.panel.details.toPlainText()}".split())

    def program(self, name: str) -> Path:
        return self.folder / f"sequences/rack-{name}.igs.xml"

    def inspect(self, name: str) -> dict:
        command = [BENDPLAN, "inspect", self.folder / f"rack-{name}.igs", "--json"]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    def add_sketch(self, container: object = None) -> object:
        sketch = self.document.addObject("Sketcher::SketchObject", "Sketch")
        if container:
            container.addObject(sketch)
        sketch.addGeometry(elbow_edges())
        return sketch

    def add_wire(self, shape: object) -> object:
        wire = self.document.addObject("Part::Feature", "Wire")
        wire.Shape = shape
        return wire

    def add_sweep(self, spine: object, radius: float = 1, at: tuple = (0, 0, 0), along: tuple = (1, 0, 0)) -> object:
        section = self.document.addObject("Part::Feature", "Section")
        section.Shape = Part.Wire(Part.makeCircle(radius, Vector(*at), Vector(*along)))
        sweep = self.document.addObject("Part::Sweep", "Sweep")
        sweep.Sections, sweep.Spine, sweep.Solid = [section], (spine, []), True
        return sweep

    def screenshot(self, name: str) -> None:
        if folder := os.environ["TESTS_SCREENSHOTS"]:
            view = FreeCADGui.ActiveDocument.ActiveView
            FreeCADGui.Selection.clearSelection()
            view.setAnimationEnabled(False)
            view.viewIsometric()
            view.fitAll()
            painted = time.monotonic() + 3
            wait_until(lambda: time.monotonic() > painted)
            QtGui.QApplication.primaryScreen().grabWindow(0).save(f"{folder}/{name}.png")
