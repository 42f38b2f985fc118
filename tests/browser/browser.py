"""Opens bendplan's pages from disk in the Chromium on PATH, and looks at what three.js was given to draw."""

import io
import shutil
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Browser, Page, Playwright

DESKTOP, TABLET, TABLET_UPRIGHT = (1440, 900), (1024, 768), (820, 1180)
WIRE_COLOUR = np.array([0xF0, 0x7B, 0x12])

#: three.js announces each scene to its developer tools, so the pages need no hook for tests.
WATCH_SCENE = """
window.__THREE_DEVTOOLS__ = new EventTarget();
__THREE_DEVTOOLS__.addEventListener("observe", ({ detail }) => { if (detail.isScene) window.scene ??= detail; });
"""

#: The tube is rings of equally many corners, whose first two triangles reach to the second ring.
WIRE_RINGS = """() => {
  const wire = scene.getObjectByName("wire");
  wire.updateWorldMatrix(true, false);
  const { index, drawRange, attributes: { position } } = wire.geometry;
  const sides = index.getX(5);
  const corner = (at) => wire.localToWorld(new THREE.Vector3().fromBufferAttribute(position, at)).toArray();
  const ring = (_, number) => Array.from({ length: sides }, (_, side) => corner(number * sides + side));
  return Array.from({ length: drawRange.count / 6 / sides + 1 }, ring).slice(1, -1);
}"""

BODY_BOXES = """() => {
  const boxes = {};
  scene.updateMatrixWorld();
  scene.traverseVisible(({ isMesh, name, geometry, matrixWorld }) => {
    if (!isMesh || !name || name === "wire") return;
    const box = new THREE.Box3().setFromBufferAttribute(geometry.attributes.position.clone().applyMatrix4(matrixWorld));
    boxes[name] = [box.min.toArray(), box.max.toArray()];
  });
  return boxes;
}"""


def launch(playwright: Playwright, *flags: str) -> Browser:
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "there is no chromium on PATH"
    return playwright.chromium.launch(executable_path=chromium, args=[*quiet, "--enable-unsafe-swiftshader", *flags])


class Tab:
    """One page, with all that it asked for and complained of."""

    def __init__(self, browser: Browser, path: Path, size: tuple[int, int] = DESKTOP) -> None:
        viewport = {"width": size[0], "height": size[1]}
        self.page: Page = browser.new_page(viewport=viewport, has_touch=size != DESKTOP, offline=True)
        self.requests: list[str] = []
        self.errors: list[str] = []
        self.page.set_default_timeout(120_000)
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("dialog", lambda dialog: (self.errors.append("a dialog opened"), dialog.dismiss()))
        self.page.add_init_script(WATCH_SCENE)
        self.page.goto(path.as_uri())

    def press(self, *keys: str) -> None:
        for key in keys:
            self.page.keyboard.press(key)

    def text(self, selector: str) -> str:
        return self.page.locator(selector).first.inner_text().replace("\N{MINUS SIGN}", "-").replace("\xa0", " ")

    def reading(self, name: str) -> float:
        return float(self.text(f".readout div:has(> dt:text-is('{name}')) dd").split()[0].rstrip("°"))

    def rings(self) -> np.ndarray:
        return np.array(self.page.evaluate(WIRE_RINGS))

    def wire(self) -> np.ndarray:
        """The centreline of the tube that is drawn, from the nozzle to the tip."""
        return self.rings().mean(axis=1)

    def bodies(self) -> dict[str, np.ndarray]:
        return {name: np.array(box) for name, box in self.page.evaluate(BODY_BOXES).items()}

    def settle(self) -> None:
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def scene_pixels(self) -> np.ndarray:
        """The canvas alone, on white."""
        self.settle()
        bare = ".stage { background: #fff } .stage > :not(canvas) { visibility: hidden }"
        shot = self.page.locator("canvas").screenshot(style=bare)
        return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB")).astype(int)


def wire_pixels(pixels: np.ndarray) -> int:
    """How many have the wire's hue, however they are lit."""
    red = np.maximum(pixels[..., :1], 1)
    return int(((np.abs(pixels / red - WIRE_COLOUR / WIRE_COLOUR[0]).max(axis=-1) < 0.15) & (red[..., 0] > 90)).sum())
