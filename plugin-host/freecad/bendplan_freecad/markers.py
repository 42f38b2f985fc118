"""Numbers the bends in the 3D view, and marks the blocked ones in red. The document is not touched."""

from __future__ import annotations

from typing import Any, Iterable

import FreeCAD
import FreeCADGui
from pivy import coin

from .verdict import Mark

_BLOCKED_COLOUR = (0.8, 0.1, 0.1)
_PLAIN_COLOUR = (0.15, 0.2, 0.25)


class Markers:
    def __init__(self) -> None:
        self._shown: list[tuple[Any, Any]] = []

    def show(self, document: str, marks: Iterable[Mark]) -> None:
        """Replaces all marks with these, in each 3D view of the document."""
        self.clear()
        marks = list(marks)
        if not marks or document not in FreeCAD.listDocuments():
            return
        # An annotation is drawn last, so the wire does not hide its own corner.
        node = coin.SoAnnotation()
        node.setName("bendplan")
        unpickable = coin.SoPickStyle()
        unpickable.style = coin.SoPickStyle.UNPICKABLE
        node.addChild(unpickable)
        for mark in marks:
            node.addChild(_node_of(mark))
        for view in FreeCADGui.getDocument(document).mdiViewsOfType("Gui::View3DInventor"):
            scene = view.getSceneGraph()
            # Held, because the view may close before the marks are cleared.
            scene.ref()
            scene.addChild(node)
            self._shown.append((scene, node))

    def clear(self) -> None:
        for scene, node in self._shown:
            if scene.findChild(node) >= 0:
                scene.removeChild(node)
            scene.unref()
        self._shown.clear()


def _node_of(mark: Mark) -> Any:
    place = coin.SoTranslation()
    place.translation = mark.point
    rgb = _BLOCKED_COLOUR if mark.is_blocked else _PLAIN_COLOUR
    colour = coin.SoBaseColor()
    colour.rgb = rgb
    style = coin.SoDrawStyle()
    style.pointSize = 14 if mark.is_blocked else 6
    origin = coin.SoCoordinate3()
    origin.point.setValue(0, 0, 0)
    # FreeCAD's own label has a background, so it reads on any theme.
    label = coin.SoType.fromName("SoFrameLabel").createInstance()
    label.getField("backgroundColor").setValue(*rgb)
    label.getField("size").setValue(12)
    label.getField("string").setValue(f"{mark.bend} blocked" if mark.is_blocked else str(mark.bend))
    group = coin.SoSeparator()
    for child in (place, colour, style, origin, coin.SoPointSet(), label):
        group.addChild(child)
    return group
