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

pytestmark = pytest.mark.matrix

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


def test_the_readmes_pictures_are_what_its_code_and_the_quick_start_save(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    files, blocks = ["world.png", "population.png"], blocks_of(PAGES[0])
    assert len(blocks[0].splitlines()) <= 6
    exec("".join(blocks), {})
    drawn = [plt.imread(name) for name in files]
    plt.close("all")
    runpy.run_path(str(ROOT / "gallery/basics/plot_quickstart.py"))
    for name, pixels in zip(files, drawn, strict=True):
        assert (plt.imread(name) == pixels).all()
        # Type differs between versions, so only the mean color is compared.
        shown = plt.imread(ROOT / "docs/_static" / name)
        assert shown.shape == pixels.shape
        assert shown.mean((0, 1)) == pytest.approx(pixels.mean((0, 1)), abs=0.005)


def test_nothing_asks_pip_for_a_name_that_is_not_on_pypi():
    for path in [*PAGES, *(ROOT / "mpl_tricolore").rglob("*.py")]:
        assert not re.search(r"pip install\W+mpl.tricolore", path.read_text("utf-8"))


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
