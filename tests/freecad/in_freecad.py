"""The macro that run.py gives to FreeCAD: runs the tests once its window is up, and quits."""

import os
import traceback
import unittest

import FreeCADGui
from PySide import QtCore


def run_tests() -> None:
    with open(os.environ["TESTS_REPORT"], "w", buffering=1) as report:
        try:
            loader = unittest.TestLoader()
            loader.testNamePatterns = [f"*{os.environ['TESTS_ONLY']}*"]
            unittest.TextTestRunner(report, verbosity=2).run(loader.discover(os.environ["TESTS_FOLDER"]))
        except BaseException:
            traceback.print_exc(file=report)
    FreeCADGui.getMainWindow().close()


# FreeCAD imports this file, and the tests' imports must not wait for that one.
QtCore.QTimer.singleShot(0, run_tests)
