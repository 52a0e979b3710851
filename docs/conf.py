"""Sphinx configuration. The build needs no network."""

from sphinx_gallery.sorting import ExplicitOrder

import mpl_tricolore

project = "mpl_tricolore"
author = "The mpl_tricolore developers"
copyright = f"2026, {author}"
release = mpl_tricolore.__version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "numpydoc",
    "sphinx_gallery.gen_gallery",
]
default_role = "py:obj"
templates_path = ["_templates"]
exclude_patterns = ["_build", "_templates"]
rst_prolog = ".. currentmodule:: mpl_tricolore\n"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
numpydoc_show_class_members = False

html_theme = "pydata_sphinx_theme"
html_title = project
html_theme_options = {"navbar_center": [], "secondary_sidebar_items": ["page-toc"]}
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_sidebars = {"**": ["sidebar.html"]}

_sections = ["basics", "tables", "rasters", "diagrams", "lexis", "more"]
_first = ["quickstart", "reading_the_key", "notes", "key_forms", "colormaps"]
_first += ["centering", "size", "facet", "perturbation", "surface", "tree_colors"]
sphinx_gallery_conf = {
    "examples_dirs": "../gallery",
    "gallery_dirs": "gallery",
    "subsection_order": ExplicitOrder([f"../gallery/{name}" for name in _sections]),
    "within_subsection_order": ExplicitOrder(
        [f"plot_{name}.py" for name in _first] + ["*"]
    ),
    "backreferences_dir": "generated/examples",
    "doc_module": ("mpl_tricolore",),
    "reference_url": {"mpl_tricolore": None},
    "prefer_full_module": [r"mpl_tricolore"],
    "matplotlib_animations": True,
    "thumbnail_size": (600, 400),
    "image_srcset": ["2x"],
    "capture_repr": (),
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": 3600,
}
