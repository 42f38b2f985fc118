#!/usr/bin/env python3
"""Install the add-on for a throwaway user, and run in_freecad.py in FreeCAD under Xvfb.

usage: run.py BENDPLAN [--screenshots DIR] [--only WORD]
"""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

GIVE_UP_SECONDS = 900

# The usual start page is a web browser, which is slow and does not run as root.
PREFERENCES = """<?xml version="1.0" encoding="UTF-8"?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp"><FCParamGroup Name="Preferences">
<FCParamGroup Name="General"><FCText Name="AutoloadModule">PartWorkbench</FCText></FCParamGroup>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bendplan", type=Path)
    parser.add_argument("--screenshots", type=Path, help="save pictures of the window here")
    parser.add_argument("--only", default="", help="run the tests with this in their names")
    arguments = parser.parse_args()
    here = Path(__file__).resolve().parent
    with tempfile.TemporaryDirectory() as home:
        report = Path(home, "report.txt")
        environment = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "FREECAD_", "PYTHON"))}
        environment |= {
            "HOME": home,
            "XDG_RUNTIME_DIR": home,
            # FreeCAD takes its Python's libraries from the first python3 on the path.
            "PATH": "/usr/bin:/bin",
            "PYTHONDONTWRITEBYTECODE": "1",
            "BENDPLAN": str(arguments.bendplan.resolve()),
            "TESTS_FOLDER": str(here),
            "TESTS_ONLY": arguments.only,
            "TESTS_REPORT": str(report),
            "TESTS_SCREENSHOTS": str(arguments.screenshots.resolve()) if arguments.screenshots else "",
        }
        subprocess.run([environment["BENDPLAN"], "install-freecad"], env=environment, check=True)
        preferences = Path(home, ".config/FreeCAD/user.cfg")
        preferences.parent.mkdir(parents=True)
        preferences.write_text(PREFERENCES)
        command = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1600x900x24"]
        command += ["freecad", here / "in_freecad.py"]
        with Path(home, "log.txt").open("w+") as log:
            freecad = subprocess.Popen(command, env=environment, stdout=log, stderr=log, start_new_session=True)
            try:
                status = freecad.wait(GIVE_UP_SECONDS)
            except (subprocess.TimeoutExpired, KeyboardInterrupt):
                os.killpg(freecad.pid, signal.SIGKILL)
                status = 1
            log.seek(0)
            output = log.read()
        text = report.read_text() if report.exists() else "the tests did not start\n"
        # Qt only prints an exception in a slot.
        passed = status == 0 and text.endswith("OK\n") and "Traceback" not in output
        print(text if passed else output[-4000:] + text)
        return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
