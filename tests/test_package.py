import ast
import subprocess
import sys
from pathlib import Path

import pytest

import mpl_tricolore as tc

PACKAGE = Path(tc.__file__).parent
LAYERS = ["_math", "_input", "_color", "_diagram", "_key", "_plots"]
PAPERS = ["lexis", "tree", "dissimilarity"]


def test_import_has_no_side_effects():
    code = """
import sys, matplotlib as mpl, matplotlib.projections
before = dict(dict.items(mpl.rcParams))
import mpl_tricolore
assert dict(dict.items(mpl.rcParams)) == before
heavy = {"matplotlib.pyplot", "pandas", "polars", "xarray", "dask", "seaborn", "scipy"}
assert not heavy & sys.modules.keys()
assert "tricolore" in mpl.projections.get_projection_names()
for name in "", "_sextant", "_rgb", "_wheel", "_cvd":
    assert mpl.colormaps["tricolore" + name].name == "tricolore" + name
"""
    assert subprocess.run([sys.executable, "-W", "error", "-c", code]).returncode == 0


@pytest.mark.parametrize("layer", LAYERS + PAPERS)
def test_imports_point_one_way(layer):
    above = LAYERS[LAYERS.index(layer) + 1 :] if layer in LAYERS else []
    higher = {*above, *PAPERS} - {layer}
    if layer in ("_math", "_input"):
        higher.add("matplotlib")
    for file in (PACKAGE / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [getattr(node, "module", None) or node.names[0].name]
                assert not higher & {name.split(".")[0] for name in names}, file


def test_nothing_is_public_by_accident():
    assert {name for name in vars(tc) if not name.startswith("_")} == set(tc.__all__)
    for module in tc.simplex, tc.lexis, tc.tree, tc.dissimilarity, tc.datasets:
        own = {
            name
            for name, item in vars(module).items()
            if getattr(item, "__module__", None) == module.__name__ and name[0] != "_"
        }
        assert own <= set(module.__all__) == set(dir(module))
