"""FreeCAD runs this file as its window opens."""

import bendplan_freecad.session

bendplan_freecad.session.start()
