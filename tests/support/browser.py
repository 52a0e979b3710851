"""Opens a folium map in headless Chromium, with nothing from the network."""

import io
import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

PACKAGES = Path(
    os.environ.get("TRICOLORE_NODE_MODULES", Path(__file__).parents[2] / "node_modules")
).resolve()
FILES = {
    "leaflet.js": "leaflet/dist/leaflet.js",
    "leaflet.css": "leaflet/dist/leaflet.css",
    "jquery": "jquery/dist/jquery.min.js",
    "bootstrap.min.css": "bootstrap/dist/css/bootstrap.min.css",
}
OPTIONS = [
    "--headless=new",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--force-color-profile=srgb",
    "--window-size=900,700",
]


@contextmanager
def chromium():
    """Yield a selenium driver, or skip the test and say what is lacking."""
    webdriver = pytest.importorskip("selenium.webdriver")
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    executable = shutil.which("chromedriver")
    if browser is None or executable is None:
        pytest.skip("no browser: install chromium and chromedriver")
    if not all((PACKAGES / file).exists() for file in FILES.values()):
        pytest.skip(
            f"no Leaflet in {PACKAGES}: run "
            "npm install --no-save leaflet@1.9 jquery@3 bootstrap@5"
        )
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    for option in OPTIONS:
        options.add_argument(option)
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # it will not start otherwise
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(executable)) as driver:
        yield driver


def show(driver, leaflet, folder):
    """Open a map without tiles. Libraries that it does not use are left out."""

    def local(tag):
        url = tag["url"]
        copies = [file for part, file in FILES.items() if part in url.split("/")[-1]]
        return tag[0].replace(url, (PACKAGES / copies[0]).as_uri()) if copies else ""

    tags = r'<(script|link)[^>]*(src|href)="(?P<url>https?:[^"]*)"[^>]*>(</script>)?'
    page = re.sub(tags, local, leaflet.get_root().render())
    assert "L.tileLayer" not in page, "pass tiles=None"
    file = Path(folder) / f"{leaflet.get_name()}.html"
    file.write_text(page, encoding="utf-8")
    driver.get(file.as_uri())


def screenshot(driver):
    return plt.imread(io.BytesIO(driver.get_screenshot_as_png()))[..., :3]


def pixel_of(driver, leaflet, longitude, latitude):
    point = f"{leaflet.get_name()}.latLngToContainerPoint([{latitude}, {longitude}])"
    return driver.execute_script(f"const p = {point}.round(); return [p.x, p.y];")


def hover(driver, x, y):
    """Move the mouse, and return the text that shows."""
    driver.execute_cdp_cmd(
        "Input.dispatchMouseEvent", {"type": "mouseMoved", "x": x, "y": y}
    )
    return driver.execute_script(
        "return [...document.querySelectorAll('.leaflet-tooltip')].at(-1)?.innerText"
    )
