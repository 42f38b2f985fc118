#!/usr/bin/env python3
"""Give posted programs to LinuxCNC's interpreter, and compare the moves that it prints with the XML's.

usage: check_linuxcnc.py BENDPLAN
"""

import re
import subprocess
import sys
import tempfile
import unittest
import xml.etree.ElementTree as ET
from pathlib import Path

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"
NAMESPACE = "{urn:bendplan:sequence:1}"
#: Where the feed, roll, turret and bend are among rs274's X, Y, Z, A, B and C.
COLUMNS = {"feed": 0, "roll": 3, "turret": 4, "bend": 5}
GRBL_COLUMNS = {"feed": 0, "roll": 1, "bend": 2}
POINT_TEMPLATE = "templates.point = 'G1 X{{ feed.value }} C{{ arm.value }} F{{ feed.speed }}'"


def events_of_xml(path: Path, cutter: float, columns: dict[str, int], runs_profiles: bool) -> list:
    """The six coordinates after each move, and "cut"."""
    pose = [cutter, 0.0, 0.0, 0.0, 0.0, 0.0]
    events: list = [tuple(pose)]

    def go(**targets: str) -> None:
        for axis, to in targets.items():
            pose[columns[axis]] = float(to)
        if tuple(pose) != events[-1]:
            events.append(tuple(pose))

    for operation in ET.parse(path).find(NAMESPACE + "sequence"):
        for move in operation:
            kind = move.tag.removeprefix(NAMESPACE)
            if kind == "cut":
                events.append("cut")
            elif kind == "bend":
                go(bend=move.get("executed"))
                go(bend="0")
            elif kind != "profile":
                go(**{kind: move.get("to")})
            elif runs_profiles:
                for point in move:
                    go(feed=point.get("feed"), bend=point.get("arm"))
                break
    return events


def events_of_calls(calls: list[tuple[str, str]], scale: float) -> list:
    events: list = []
    for name, arguments in calls:
        if name in ("STRAIGHT_FEED", "STRAIGHT_TRAVERSE"):
            feed, *others = map(float, arguments.split(","))
            if [(feed * scale, *others)] != events[-1:]:
                events.append((feed * scale, *others))
        elif name in ("SET_AUX_OUTPUT_BIT", "FLOOD_ON"):
            events.append("cut")
    return events


class LinuxCnc(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_here(self, *command: object) -> str:
        done = subprocess.run(list(map(str, command)), cwd=self.folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr + done.stdout[-500:])
        return done.stdout

    def plan(self, part: Path, *flags: object) -> Path:
        self.run_here(BENDPLAN, "plan", part, "-o", "plan.xml", "--time-limit", 300, *flags)
        return self.folder / "plan.xml"

    def variant(self, keys: str) -> str:
        (self.folder / "post.toml").write_text(f"format = 1\nbase = 'linuxcnc'\n{keys}")
        return "post.toml"

    def check(self, xml: Path, cutter: float, post: str = "linuxcnc", scale: float = 1, runs_profiles: bool = False) -> list:
        """Returns the interpreter's calls."""
        self.run_here(BENDPLAN, "post", xml, "--post", post, "-o", "part.ngc")
        calls = re.findall(r"^ *\d+ N\S+ +(\w+)\((.*)\)$", self.run_here("rs274", "-g", "part.ngc"), re.MULTILINE)
        self.assertIn(("PROGRAM_END", ""), calls)
        found = events_of_calls(calls, scale)
        wanted = events_of_xml(xml, cutter, GRBL_COLUMNS if post == "grbl" else COLUMNS, runs_profiles)
        self.assertEqual(len(found), len(wanted))
        self.assertEqual(found[-1], "cut")
        # rs274 prints four decimals, and the grbl post three.
        slack = 6e-4 if post == "grbl" else 6e-5 * scale
        for pose, wanted_pose in zip(found[:-1], wanted[:-1], strict=True):
            self.assertLess(max(abs(a - b) for a, b in zip(pose, wanted_pose, strict=True)), slack, (pose, wanted_pose))
        return calls

    def test_the_planned_eight_bend(self) -> None:
        calls = self.check(self.plan(FIXTURES / "parts/eight-bend.json"), cutter=8)
        self.assertIn(("SET_MOTION_CONTROL_MODE", "CANON_EXACT_STOP"), calls)

    def test_the_reference_programs(self) -> None:
        for name, cutter in (("eight-bend", 8), ("bracket", 3), ("bed-1", 3)):
            with self.subTest(name):
                self.check(FIXTURES / f"programs/{name}.xml", cutter)

    def test_each_change_of_tool_pauses(self) -> None:
        calls = self.check(FIXTURES / "programs/eight-bend.xml", cutter=8)
        before_pauses = [calls[index - 1][1] for index, (name, _) in enumerate(calls) if name == "PROGRAM_STOP"]
        self.assertEqual([message.split()[3] for message in before_pauses], ["inner", "outer", "inner", "outer", "inner"])

    def test_relative_inches(self) -> None:
        self.check(FIXTURES / "programs/eight-bend.xml", 8, self.variant("moves = 'relative'\nunits = 'in'"), scale=25.4)

    def test_grbl_is_plain_g_code(self) -> None:
        self.check(FIXTURES / "programs/bed-1.xml", 3, "grbl")

    def test_profiles_skipped_and_run(self) -> None:
        part = self.folder / "bow.json"
        part.write_text('{"radius": 60, "points": [[0, 0], [150, 0], [150, 200]]}')
        xml = self.plan(part, "--machine", FIXTURES / "machines/five-types")
        self.assertIn("<profile", xml.read_text())
        self.check(xml, cutter=8)
        self.check(xml, 8, self.variant(POINT_TEMPLATE), runs_profiles=True)

    def test_a_name_stays_a_comment(self) -> None:
        bare = (FIXTURES / "programs/bracket.xml").read_text()
        post = self.variant("templates.end = '''({{ name }})\n({{ name }},x)\nM2'''")
        for name in ("a) G0 X9 (", "MSG", "debug,x", "PRINT", "LOGOPEN,log", "LOGCLOSE", "ABORT", "a&#10;M2", "%" * 400):
            with self.subTest(name[:20]):
                xml = self.folder / "named.xml"
                xml.write_text(bare.replace("<wire", f'<source file="{name}"/><wire'))
                calls = self.check(xml, 3, post)
                after_cut = calls[calls.index(("CLEAR_AUX_OUTPUT_BIT", "0")) + 1 :]
                self.assertEqual([call for call, _ in after_cut[:2]], ["COMMENT", "COMMENT"])


if __name__ == "__main__":
    BENDPLAN = Path(sys.argv.pop(1)).resolve()
    unittest.main()
