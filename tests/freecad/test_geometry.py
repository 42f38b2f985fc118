"""What reaches the watched folder is the wire that the 3D view shows."""

import math

import Part
from FreeCAD import Placement, Rotation, Vector
from rig import Rig, elbow_edges

TILTED = Placement(Vector(10, -20, 30), Rotation(Vector(1, 2, 3), 40))
SHIFTED = Placement(Vector(-5, 70, 0), Rotation(Vector(0, 1, 0), 90))
TURNED = Placement(Vector(0, 0, 9), Rotation(Vector(1, 0, 0), 25))


class Geometry(Rig):
    def setUp(self) -> None:
        super().setUp()
        self.choose_folder()

    def assert_is_elbow(self, feature: object, placement: Placement, diameter: float | None = None) -> None:
        self.assertNotIn("Not sent", self.send(feature))
        part = self.inspect(feature.Name)
        for found, drawn in zip(part["points"], [Vector(), Vector(60, 0, 0), Vector(60, 40, 0)], strict=True):
            self.assertLess(Vector(*found).distanceToPoint(placement.multVec(drawn)), 1e-4)
        self.assertAlmostEqual(part["bends"][0]["radius"], 3, places=4)
        self.assertEqual(part.get("diameter") if diameter else None, diameter)

    def test_a_sketch_in_a_container(self) -> None:
        container = self.document.addObject("App::Part", "Assembly")
        sketch = self.add_sketch(container)
        container.Placement, sketch.Placement = SHIFTED, TILTED
        sketch.addGeometry(Part.LineSegment(Vector(0, 9, 0), Vector(9, 9, 0)), True)
        self.assert_is_elbow(sketch, SHIFTED.multiply(TILTED))

    def test_a_moved_sweep_and_a_link_to_it(self) -> None:
        sketch = self.add_sketch()
        sketch.Placement = TURNED
        sweep = self.add_sweep(sketch, radius=0.8, at=(0, 0, 9))
        sweep.Placement = TILTED
        self.assert_is_elbow(sweep, TILTED.multiply(TURNED), diameter=1.6)
        self.assertTrue(sweep.Shape.isInside(TILTED.multiply(TURNED).multVec(Vector(60, 30, 0)), 1e-3, False))
        link = self.document.addObject("App::Link", "Link")
        link.LinkedObject, link.Placement = sweep, SHIFTED
        self.assert_is_elbow(link, SHIFTED.multiply(TURNED), diameter=1.6)

    def test_a_sweep_along_some_edges_of_its_path(self) -> None:
        edges = [each.toShape() for each in elbow_edges()] + [Part.makeLine(Vector(60, 40, 0), Vector(0, 40, 0))]
        sweep = self.add_sweep(spine := self.add_wire(Part.Wire(edges)))
        sweep.Spine = (spine, ["Edge1", "Edge2", "Edge3"])
        self.assert_is_elbow(sweep, Placement(), diameter=2)

    def test_a_pipe_and_its_body(self) -> None:
        body = self.document.addObject("PartDesign::Body", "Body")
        path, section = self.add_sketch(body), body.newObject("Sketcher::SketchObject", "Section")
        section.Placement = Placement(Vector(), Rotation(Vector(0, 1, 0), 90))
        section.addGeometry(Part.Circle(Vector(), Vector(0, 0, 1), 1))
        pipe = body.newObject("PartDesign::AdditivePipe", "Pipe")
        pipe.Profile, pipe.Spine, body.Placement = section, (path, []), TILTED
        self.assert_is_elbow(pipe, TILTED, diameter=2)
        self.assert_is_elbow(body, TILTED, diameter=2)

    def test_a_helix_keeps_its_length_and_hand(self) -> None:
        helix = self.document.addObject("Part::Helix", "Helix")
        helix.Radius, helix.Pitch, helix.Height = 20, 30, 30
        self.send(helix)
        part = self.inspect("Helix")
        self.assertAlmostEqual(part["length"], math.hypot(40 * math.pi, 30), delta=0.1)
        self.assertTrue(all(bend["rotation"] > 0 for bend in part["bends"][1:]), part["bends"])

    def test_what_is_no_round_wire_is_refused(self) -> None:
        sketch = self.add_sketch()
        square = self.add_sweep(sketch)
        square.Sections[0].Shape = Part.makePolygon([Vector(0, 1, 0), Vector(0, 0, 1), Vector(0, -1, 0), Vector(0, 1, 0)])
        scaled = self.document.addObject("App::Link", "Link")
        scaled.LinkedObject, scaled.Scale = sketch, 2
        for feature, reason in (
            (self.document.addObject("Part::Box", "Box"), "not a sweep, sketch or wire"),
            (self.document.addObject("App::DocumentObjectGroup", "Group"), "not a sweep, sketch or wire"),
            (square, "not round"),
            (self.add_sweep(sketch, at=(0, 0, 1)), "not its centreline"),
            (scaled, "scaled link"),
        ):
            with self.subTest(feature.Name):
                self.assertRegex(self.send(feature), f"^Not sent: .*{reason}")
        self.assertEqual(list(self.folder.iterdir()), [])
