"""From a document's object to the wire that it stands for."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import FreeCAD
import Part

EXTENSION = ".igs"

_TOLERANCE = 0.01  # mm


class NotAWireError(Exception):
    """The object gives no centreline. The text says what to do."""


@dataclass(frozen=True)
class Centreline:
    #: In the coordinates of the 3D view. IGES keeps arcs and splines exact.
    iges: bytes
    #: Known only for a sweep.
    diameter: float | None


def of(selected: Any) -> Centreline:
    """The centreline of a sweep, pipe, sketch or wire, or of a link to one."""
    feature, matrix = selected.getLinkedObject(True, FreeCAD.Matrix(), True)
    if matrix.hasScale():
        raise NotAWireError(f"{selected.Label} is a scaled link. Select the original.")
    container = selected.getParentGeoFeatureGroup()
    placement = FreeCAD.Placement(matrix)
    if container is not None:
        placement = container.getGlobalPlacement().multiply(placement)
    edges, diameter = _local_path(feature)
    shape = Part.Compound(edges)
    shape.transformShape(placement.toMatrix(), True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "centreline" + EXTENSION)
        shape.exportIges(str(path))
        return Centreline(path.read_bytes(), diameter)


def _local_path(feature: Any) -> tuple[list[Any], float | None]:
    """The path's edges before the feature's own placement, and the wire's diameter."""
    _check_is_current(feature)
    if feature.isDerivedFrom("Part::Sweep"):
        return _swept(feature, feature.Sections)
    if feature.isDerivedFrom("PartDesign::Body") and _is_lone_pipe(feature.Tip):
        return _piped(feature.Tip)
    if _is_lone_pipe(feature):
        # A pipe's path lies in its body's frame, whatever placement the pipe has taken from its profile.
        edges, diameter = _piped(feature)
        return _without(feature.Placement, edges), diameter
    shape = getattr(feature, "Shape", None)
    if not isinstance(shape, Part.Shape) or shape.isNull() or not shape.Edges or len(shape.Faces) > 1 or shape.Solids:
        raise NotAWireError(f"{feature.Label} is not a sweep, sketch or wire. Select one, or export it as STEP.")
    return _without(getattr(feature, "Placement", FreeCAD.Placement()), shape.Edges), None


def _is_lone_pipe(feature: Any) -> bool:
    """Other features in the body would make the part more than this pipe's path."""
    return feature is not None and feature.isDerivedFrom("PartDesign::AdditivePipe") and feature.BaseFeature is None


def _piped(pipe: Any) -> tuple[list[Any], float]:
    _check_is_current(pipe)
    sections = pipe.Sections if pipe.Transformation == "Multisection" else []
    linked = [each[0] if isinstance(each, tuple) else each for each in (pipe.Profile, *sections)]
    return _swept(pipe, linked)


def _swept(sweep: Any, sections: list[Any]) -> tuple[list[Any], float]:
    spine, names = sweep.Spine
    for source in (spine, *sections):
        _check_is_current(source)
    whole = Part.getShape(spine)
    edges = [edge for name in names if name for edge in whole.getElement(name).Edges] or whole.Edges
    path = Part.Compound(edges)
    circles = [_outer_circle(sweep, section) for section in sections]
    radii = [circle.Radius for circle in circles]
    if max(radii) - min(radii) > _TOLERANCE:
        raise NotAWireError(f"The sections of {sweep.Label} differ in diameter. Give it one section.")
    for circle in circles:
        if path.distToShape(Part.Vertex(circle.Center))[0] > _TOLERANCE:
            raise NotAWireError(f"The path of {sweep.Label} is not its centreline. Centre the section on the path.")
    return edges, round(2 * radii[0], 6)


def _outer_circle(sweep: Any, section: Any) -> Any:
    edges = Part.getShape(section).Edges
    curves = [edge.Curve for edge in edges]
    is_round = bool(curves) and all(
        isinstance(curve, Part.Circle) and curve.Center.distanceToPoint(curves[0].Center) <= _TOLERANCE for curve in curves
    )
    if not is_round:
        raise NotAWireError(f"The section of {sweep.Label} is not round, and only round wire is planned.")
    return max(curves, key=lambda circle: float(circle.Radius))


def _without(placement: Any, edges: list[Any]) -> list[Any]:
    shape = Part.Compound(edges)
    shape.transformShape(placement.inverse().toMatrix(), True)
    return list(shape.Edges)


def _check_is_current(feature: Any) -> None:
    """A feature that has changed or failed keeps its last good shape, which is another part."""
    if "Invalid" in feature.State:
        raise NotAWireError(f"{feature.Label} has an error. Mend it, and send again.")
    if feature.MustExecute or "Touched" in feature.State:
        raise NotAWireError(f"{feature.Label} is out of date. Refresh the document, and send again.")
