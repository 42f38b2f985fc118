#!/usr/bin/env python3
"""Use bendplan's pages in Chromium, as an operator would.

usage: check_pages.py BENDPLAN [unittest's arguments]
"""

import io
import json
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import shapes
from browser import DESKTOP, TABLET, TABLET_UPRIGHT, Tab, launch, wire_pixels
from playwright.sync_api import Browser, sync_playwright
from pypdf import PdfReader

ROOT = Path(__file__).resolve().parents[2]
PARTS = ROOT / "fixtures" / "parts"
NAMESPACE = "{urn:bendplan:sequence:1}"
HOSTILE = "</script><img src=//x.invalid/a onerror=alert(1)><!-- \"'&amp;"
ELBOW = {"diameter": 2, "radius": 3, "points": [[0, 0], [60, 0], [60, 40]]}


class PageTest(unittest.TestCase):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.playwright = cls.enterClassContext(sync_playwright())
        cls.browser = cls.enterClassContext(launch(cls.playwright))

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def bendplan(self, *arguments: object, exits: int = 0) -> None:
        done = subprocess.run([BENDPLAN, *map(str, arguments)], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, exits, done.stderr)

    def part(self, content: dict, name: str = "part.json") -> Path:
        (self.folder / name).write_text(json.dumps(content))
        return self.folder / name

    def open(self, name: str, size: tuple[int, int] = DESKTOP, browser: Browser | None = None) -> Tab:
        """Every page must get through its test with no error, and with no request but for a file."""
        tab = Tab(browser or self.browser, self.folder / name, size)
        self.addCleanup(tab.page.close)
        self.addCleanup(lambda: self.assertEqual(tab.errors, []))
        self.addCleanup(lambda: self.assertEqual([url for url in tab.requests if not re.match(r"file:.*\.html$", url)], []))
        return tab

    def report(self, part: Path, *flags: object, exits: int = 0, size: tuple[int, int] = DESKTOP) -> Tab:
        self.bendplan("report", part, "-o", "page.html", "--time-limit", 300, *flags, exits=exits)
        return self.open("page.html", size)

    def assert_draws(self, tab: Tab) -> None:
        pixels = tab.scene_pixels()
        self.assertGreater((pixels.max(axis=-1) < 200).mean(), 0.02, "no machine")
        self.assertGreater(wire_pixels(pixels), 100, "no wire")

    def printed(self, tab: Tab, paper: str = "A4") -> str:
        pages = PdfReader(io.BytesIO(tab.page.pdf(format=paper))).pages
        self.assertEqual(len(pages), 1)
        return " ".join(pages[0].extract_text().split())


class Program(PageTest):
    def test_it_draws_and_fits_at_every_size(self) -> None:
        for size in (DESKTOP, TABLET, TABLET_UPRIGHT):
            with self.subTest(size):
                tab = self.report(PARTS / "bracket.json", size=size)
                tab.press("End")
                self.assert_draws(tab)
                self.assertEqual(len(tab.requests), 1)
                self.assertLessEqual(tab.page.evaluate("document.documentElement.scrollWidth"), size[0])
                chart = tab.page.locator(".chart").bounding_box()
                self.assertLessEqual(chart["y"] + chart["height"], size[1] + 1)

    def test_the_banner_counts_the_warnings_and_leads_to_them(self) -> None:
        tab = self.report(self.part(ELBOW), size=TABLET_UPRIGHT)
        tab.page.get_by_role("button", name="2 warnings").click()
        warnings = tab.page.locator("main .messages").bounding_box()
        self.assertLessEqual(warnings["y"] + warnings["height"], TABLET_UPRIGHT[1] + 1)

    def test_steps_pass_through_every_move_of_the_xml(self) -> None:
        self.bendplan("plan", PARTS / "eyelet.json", "-o", "plan.xml")
        moves = [move for operation in ET.parse(self.folder / "plan.xml").find(NAMESPACE + "sequence") for move in operation]
        tab = self.report(self.folder / "plan.xml")
        for number, move in enumerate(moves, start=1):
            kind = move.tag.removeprefix(NAMESPACE)
            tab.press("ArrowRight")
            self.assertEqual(tab.text("[aria-current=step]").split()[:2], [str(number), kind.capitalize()])
            if kind == "bend":
                self.assertAlmostEqual(tab.reading("Arm"), float(move.get("executed")), delta=0.06)
                tab.press("ArrowRight")
                self.assertAlmostEqual(tab.reading("Bend"), float(move.get("angle")), delta=0.06)
            elif kind != "cut":
                self.assertAlmostEqual(tab.reading(kind.capitalize()), float(move.get("to")), delta=0.06)
            if kind == "feed":
                self.assertAlmostEqual(shapes.stations(tab.wire())[-1], float(move.get("to")), delta=0.1)
        tab.press("ArrowLeft")
        self.assertEqual(tab.text("[aria-current=step]").split()[0], str(len(moves) - 1))

    def test_the_last_frame_is_the_part(self) -> None:
        arcs = self.part({"diameter": 2, "radius": [100, 28], "points": [[0, 0], [300, 0], [300, 320], [200, 320]]})
        cases = [(PARTS / f"{name}.json", "twin-turret") for name in ("eight-bend", "bracket", "eyelet", "steps-12")]
        cases += [(PARTS / "bracket.json", "desktop"), (arcs, ROOT / "fixtures/machines/five-types")]
        for path, machine in cases:
            with self.subTest(path.name, machine=machine):
                tab = self.report(path, "--machine", machine, "--top", 2)
                part = json.loads(path.read_text())
                wanted = shapes.centreline(part)
                for rank in tab.page.locator(".choice").all():
                    rank.click()
                    tab.press("End")
                    self.assertLess(shapes.distance(tab.wire(), wanted), 0.05)
                    self.assertAlmostEqual(shapes.stations(tab.wire())[-1], shapes.stations(wanted)[-1], delta=0.1)
                radii = np.linalg.norm(tab.rings() - tab.wire()[:, None], axis=2)
                np.testing.assert_allclose(radii, part["diameter"] / 2, atol=0.01)
                if path.name == "bracket.json":
                    self.assertGreater(shapes.distance(tab.wire() * [1, -1, 1], wanted), 5, "a mirror image would pass")
                if path == arcs:
                    tab.page.get_by_role("button", name="As strokes").click()
                    tab.press("End")
                    self.assertTrue(0.05 < shapes.distance(tab.wire(), wanted) < 0.5)

    def test_the_wire_springs_back(self) -> None:
        tab = self.report(self.part({**ELBOW, "springback": {"factor": 1.2, "offset": 0}}), "--machine", "desktop")
        tab.press("ArrowRight", "ArrowRight")
        self.assertAlmostEqual(shapes.heading(tab.wire()), 108, delta=0.05)
        self.assertIn("bending pin", tab.bodies())
        tab.press("ArrowRight")
        self.assertAlmostEqual(shapes.heading(tab.wire()), 90, delta=0.05)

    def test_play_pause_and_scrub(self) -> None:
        tab = self.report(PARTS / "hook.json")
        chart = tab.page.get_by_role("slider", name="Time")
        time = lambda: float(chart.get_attribute("aria-valuenow"))  # noqa: E731
        tab.press("Space")
        tab.page.wait_for_selector(".move:not(:nth-child(2))[aria-current]")
        tab.page.get_by_role("button", name="Pause").click()
        paused = time()
        tab.settle()
        self.assertTrue(0 < paused == time())
        box, duration = chart.bounding_box(), float(chart.get_attribute("aria-valuemax"))
        tab.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + 50)
        self.assertAlmostEqual(time() / duration, 0.5, delta=0.05)
        tab.page.get_by_label("Speed").select_option("4")
        tab.page.get_by_role("button", name="Play").click()
        tab.page.get_by_role("button", name="Play").wait_for()
        self.assertEqual((time(), tab.text("[aria-current=step]").split()[1]), (duration, "Cut"))

    def test_the_mouse_and_the_keys_move_the_camera(self) -> None:
        tab = self.report(PARTS / "hook.json")
        before, box = tab.scene_pixels(), tab.page.locator("canvas").bounding_box()

        def drag() -> None:
            tab.page.mouse.move(box["x"] + 300, box["y"] + 300)
            tab.page.mouse.down()
            tab.page.mouse.move(box["x"] + 380, box["y"] + 330)
            tab.page.mouse.up()

        for act in (drag, lambda: tab.page.mouse.wheel(0, 200), *(lambda key=key: tab.press(key) for key in "2fx")):
            act()
            after = tab.scene_pixels()
            self.assertGreater((np.abs(after - before).max(axis=-1) > 20).mean(), 0.02)
            before = after

    def test_the_tightest_moment_is_that_of_verify(self) -> None:
        self.bendplan("plan", PARTS / "eight-bend.json", "-o", "plan.xml")
        verdict = subprocess.check_output([BENDPLAN, "verify", "plan.xml", "--json"], cwd=self.folder, stderr=subprocess.DEVNULL)
        closest = json.loads(verdict)["sequences"][0]["closest"]
        tab = self.report(self.folder / "plan.xml")
        tab.press("t")
        self.assertEqual(tab.text("[aria-current=step]").split()[0], str(closest["move"]))
        self.assertAlmostEqual(tab.reading("Gap"), closest["clearance"], delta=0.03)
        self.assertIn(closest["body"], tab.text(".label.tightest span"))

    def test_it_prints_on_one_page_with_every_operation(self) -> None:
        for name, count in (("hook", 5), ("steps-48", 48), ("serpentine-100", 100)):
            tab = self.report(PARTS / f"{name}.json")
            for paper in ("A4", "Letter"):
                with self.subTest(name, paper=paper):
                    text = self.printed(tab, paper)
                    self.assertEqual(len(re.findall(r"bend [-\N{MINUS SIGN}]?\d+\.\d+°", text)), count)
                    self.assertRegex(text, rf"{name}\.json.*cut \d.*SHA-256")

    def test_all_but_the_scene_works_without_webgl(self) -> None:
        self.bendplan("report", PARTS / "hook.json", "-o", "page.html")
        tab = self.open("page.html", browser=self.enterContext(launch(self.playwright, "--disable-3d-apis")))
        tab.press("End")
        self.assertIn("no WebGL", tab.text(".stage"))
        self.assertIn("Cut", tab.text("[aria-current=step]"))


class Refusal(PageTest):
    def test_a_blocked_part_opens_at_its_contact_with_the_remedies_of_the_xml(self) -> None:
        self.bendplan("plan", PARTS / "butt-frame.json", "-o", "plan.xml", exits=1)
        remedies = list(ET.parse(self.folder / "plan.xml").iter(NAMESPACE + "remedy"))
        tab = self.report(PARTS / "butt-frame.json", exits=1)
        self.assert_draws(tab)
        self.assertIn("feeder", tab.text(".screen .conflict"))
        self.assertIn("feeder", tab.text(".label.contact span"))
        self.assertAlmostEqual(tab.reading("Gap"), 0.5, delta=0.03)
        self.assertTrue(0 < len(remedies) == tab.page.locator(".screen .remedies li").count())
        tab.press("Home")
        self.assertGreater(tab.reading("Gap"), 0.55)
        self.assertRegex(self.printed(tab), "No sequence.*feeder")

    def test_an_edited_program_that_collides_says_not_to_run_it(self) -> None:
        long = self.part({**ELBOW, "points": [[0, 0], [300, 0], [300, 300]]})
        self.bendplan("plan", long, "--machine", "desktop", "-o", "plan.xml")
        plan = self.folder / "plan.xml"
        plan.write_text(plan.read_text().replace("<cut/>", '<roll to="360"/><cut/>'))
        tab = self.report(plan, exits=1)
        self.assertRegex(tab.text("[role=alert]"), "Do not run.*bench")
        self.assertAlmostEqual(tab.wire()[:, 2].min(), -140 + 1 + 0.3, delta=0.1)
        self.assertIn("Do not run", self.printed(tab))

    def test_a_broken_file_gets_its_error(self) -> None:
        (self.folder / "part.json").write_text("{")
        self.assertIn("part.json: line 1", self.report(self.folder / "part.json", exits=2).text("main"))


class Names(PageTest):
    def test_they_stay_text(self) -> None:
        shutil.copytree(ROOT / "machines" / "desktop", self.folder / "machine")
        file = self.folder / "machine" / "machine.toml"
        named = re.sub(r'(?m)^(name|tool) = "(.*)"', lambda key: f"{key[1]} = {json.dumps(key[2] + HOSTILE)}", file.read_text())
        file.write_text(named)
        name = "<img src=x onerror=alert(1)> #1?.json"
        self.bendplan("report", self.part({**ELBOW, "name": HOSTILE}, name), "--machine", "machine")
        self.bendplan("machine", "show", "machine")

        tab = self.open("sequences/index.html")
        tab.page.get_by_role("link", name=name).click()
        tab.page.wait_for_selector("canvas")
        tab.press("t")
        self.assertEqual((tab.text(".title p"), tab.text("h1"), tab.page.title()), (HOSTILE, name, f"{name} · bendplan"))
        for selector in (".banner dd", ".operation", ".notable"):
            self.assertIn(HOSTILE, tab.text(selector))
        self.assertIn("</script>", self.printed(tab))
        machine = self.open("machine.html")
        self.assertEqual(machine.text("h1"), "desktop" + HOSTILE)
        self.assertEqual([each.page.locator("img").count() for each in (tab, machine)], [0, 0])


class Machine(PageTest):
    def slide(self, tab: Tab, name: str, value: int) -> None:
        tab.page.get_by_role("slider", name=name).fill(str(value))

    def test_each_slider_moves_what_its_axis_carries(self) -> None:
        self.bendplan("machine", "show", "twin-turret")
        tab = self.open("machine.html")
        self.assert_draws(tab)
        for words in ("Origin", "Wire line", "Tool inner", "Tool outer"):
            self.assertIn(words, tab.page.locator(".labels").text_content())
        centres = lambda: {name: box.mean(axis=0) for name, box in tab.bodies().items()}  # noqa: E731
        home = centres()
        np.testing.assert_allclose(home["outer roller"][:2], [50 + 110 + 10, -10], atol=0.02)

        self.slide(tab, "Arm", -90)
        np.testing.assert_allclose(centres()["inner roller"][:2], [90 + 13, -13], atol=0.02)
        self.assertAlmostEqual(shapes.heading(tab.wire()), 90, delta=0.05)
        self.slide(tab, "Turret", 90)
        np.testing.assert_allclose(centres()["outer roller"][:2], [50 + 10, 110 + 10], atol=0.02)
        self.slide(tab, "Roll", 90)
        x, y, z = home["motor housing"]
        np.testing.assert_allclose([centres()["motor housing"], centres()["feeder"]], [[x, -z, y], home["feeder"]], atol=0.02)
        self.slide(tab, "Feed", 33)
        np.testing.assert_allclose(tab.wire()[-1], [33, 0, 0], atol=0.01)

    def test_a_wrong_unit_is_named(self) -> None:
        shutil.copytree(ROOT / "machines" / "desktop", self.folder / "machine")
        file = self.folder / "machine" / "machine.toml"
        file.write_text(file.read_text().replace('stl = "head.stl"', 'stl = "head.stl"\nunits = "m"'))
        self.bendplan("machine", "show", "machine")
        tab = self.open("machine.html", TABLET)
        self.assertRegex(tab.text(".messages"), "head.*units")
        self.assertGreater((tab.scene_pixels().max(axis=-1) < 200).mean(), 0.02)


if __name__ == "__main__":
    BENDPLAN = str(Path(sys.argv.pop(1)).resolve())
    unittest.main()
