#!/usr/bin/env python3
"""Make the README's picture from a real plan.

usage: picture.py BENDPLAN
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from browser import Tab, launch
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        page = Path(folder) / "page.html"
        flags = ["--machine=twin-turret", "--material=stainless-302", "--top=3"]
        subprocess.run([sys.argv[1], "report", ROOT / "fixtures/parts/eight-bend.json", "-o", page, *flags], check=True)
        tab = Tab(launch(playwright), page, (1400, 800))
        tab.press("End", *["ArrowLeft"] * 3, "f", "f", "f")
        tab.settle()
        tab.page.screenshot(path=ROOT / "docs" / "report.png")


if __name__ == "__main__":
    main()
