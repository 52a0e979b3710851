import ast
import graphlib
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import mpl_tricolore as tc

PACKAGE = Path(tc.__file__).parent
LAYERS = ["_math", "_mpl", "_input", "_geo", "_color", "_diagram", "_key", "_plots"]
PAPERS = ["lexis", "tree", "dissimilarity"]


@pytest.mark.slow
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
        higher |= {"matplotlib", "_mpl"}
    for file in (PACKAGE / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [getattr(node, "module", None) or node.names[0].name]
                assert not higher & {name.split(".")[0] for name in names}, file


def syntax_trees():
    files = sorted(PACKAGE.rglob("*.py"))
    return {file: ast.parse(file.read_text("utf-8")) for file in files}


def test_no_modules_import_each_other():
    imports = {}
    for file, tree in syntax_trees().items():
        imports[file] = set()
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.level:
                path = (node.module or "").replace(".", "/")
                base = file.parents[node.level - 1] / path
                modules = [base, *(base / alias.name for alias in node.names)]
                imports[file] |= {module.with_suffix(".py") for module in modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) > 50


def test_a_class_name_has_one_meaning():
    names = Counter(
        node.name.lstrip("_")
        for tree in syntax_trees().values()
        for node in tree.body
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_only_compat_uses_the_private_names_of_matplotlib_and_mpltern():
    figure = plt.figure()
    plain, ternary = figure.add_subplot(), figure.add_subplot(projection="ternary")
    mesh = plain.pcolormesh([[1]])
    theirs = [plain, ternary, ternary.taxis, ternary.taxis.majorTicks[0], plain.title]
    theirs += [
        mesh,
        mesh.norm,
        mesh.cmap,
        plain.imshow([[1]]),
        figure.colorbar(mesh).ax,
    ]
    private = {
        name for item in theirs for name in dir(item) if re.match("_[a-z]", name)
    }
    private -= {"_repr_png_", "_repr_html_"}  # IPython's
    for file, tree in syntax_trees().items():
        if file.name == "compat.py":
            continue
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self":
                assert node.attr not in private | {"__class__"}, (file, node.lineno)
            elif isinstance(node, ast.Name):
                assert node.id not in ("vars", "locals", "setattr"), (file, node.lineno)
            elif isinstance(node, ast.ClassDef) and node.bases:
                methods = {getattr(item, "name", "") for item in node.body}
                assert not methods & private, (file, node.name)


def test_nothing_is_public_by_accident():
    assert {name for name in vars(tc) if not name.startswith("_")} == set(tc.__all__)
    for module in tc.simplex, tc.lexis, tc.tree, tc.dissimilarity, tc.datasets:
        own = {
            name
            for name, item in vars(module).items()
            if getattr(item, "__module__", None) == module.__name__ and name[0] != "_"
        }
        assert own <= set(module.__all__) == set(dir(module))
