"""Sends wire parts from FreeCAD to a bendplan agent, and shows its verdicts."""
