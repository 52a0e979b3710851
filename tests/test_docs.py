"""The code in the README and the manual runs, and the manual lists the whole API."""

import inspect
import re
import runpy
import textwrap

import matplotlib.pyplot as plt
import pytest

import mpl_tricolore as tc
from tests.support.data import ROOT
from tests.support.figures import assert_tidy

BLOCK = re.compile(
    r"```python\n(.*?)```|code-block:: python\n((?:\n|   [^\n]*\n)+)", re.S
)
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.rst"))]


def blocks_of(page):
    return [
        textwrap.dedent("".join(found))
        for found in BLOCK.findall(page.read_text("utf-8"))
    ]


# seaborn.objects passes pandas a keyword that pandas 3 has deprecated.
@pytest.mark.filterwarnings("ignore:The copy keyword is deprecated")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks_of(page)], ids=lambda page: page.name
)
def test_code_runs_and_its_figures_are_tidy(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks_of(page):
        exec(block, names)
    assert names["tc"] is tc
    for number in plt.get_fignums():
        assert_tidy(plt.figure(number))


def test_the_quick_start_saves_the_readmes_pictures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "gallery/basics/plot_quickstart.py"))
    for number, name in enumerate(["world.png", "population.png"], start=1):
        assert_tidy(plt.figure(number))
        assert plt.imread(name).shape == plt.imread(ROOT / "docs/_static" / name).shape


def test_the_api_page_lists_every_public_name():
    listed = set(
        re.findall(r"^   ([\w.]+)$", (ROOT / "docs/api.rst").read_text("utf-8"), re.M)
    )
    public = set()
    for name in tc.__all__:
        item = getattr(tc, name)
        public |= (
            {f"{name}.{n}" for n in item.__all__} if inspect.ismodule(item) else {name}
        )
    assert listed == public
