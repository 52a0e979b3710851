import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import mpl_tricolore as tc
from tests.lexis.tables import COUNTS, CUBE, LONG, NAMES, swatches
from tests.support import plain
from tests.support.figures import assert_tidy

# The men's rows run backward, and lack a year and a group.
MEN = LONG[::-1].query("year < 2002 and cause != 'a'")
SEXES = pd.concat([LONG.assign(sex="f"), MEN.assign(sex="m")])
BOTH = np.stack([COUNTS, COUNTS * [0, 1, 1]])
BOTH[1, :, 2] = np.nan
ARRAY = xr.DataArray(
    BOTH, {"sex": ["f", "m"], **CUBE.coords}, ("sex", *CUBE.dims), name="n"
)


@pytest.mark.parametrize(
    "table",
    [
        SEXES,
        SEXES.set_index(["sex", "age", "year", "cause"]).n,
        ARRAY,
        ARRAY.to_dataset(),
    ],
)
def test_surfaces_share_cells_groups_center_and_fade(table):
    norm = tc.TernaryNorm(center="pooled")
    axes = tc.facet(
        tc.lexis.surface, table, col="sex", **NAMES, norm=norm, fade=True, key=False
    )
    meshes = [ax.collections[0] for ax in axes.flat]
    assert_allclose(
        [tc.decompose(m.get_array()) for m in meshes], plain.close(BOTH), rtol=1e-5
    )
    assert_allclose(
        norm.center, plain.close(np.nansum(BOTH, axis=(0, 1, 2))), rtol=1e-5
    )
    totals, alphas = BOTH.sum(axis=-1), np.array([m.get_alpha() for m in meshes])
    order = np.argsort(totals[totals > 0])
    assert (np.diff(alphas[totals > 0][order]) >= 0).all()
    assert alphas.min() < 0.9


def test_dominance_has_one_key_and_the_same_colors():
    axes = tc.facet(tc.lexis.dominance, SEXES, col="sex", **NAMES, cohort_labels=True)
    texts = [text.get_text() for text in assert_tidy(axes[0, 0].figure)]
    assert texts.count("a") == 1
    assert texts.count("Cohort") == 2
    (legend,) = axes[0, 0].figure.legends
    scale = tc.DominanceScale(list("abc"))
    for ax, counts in zip(axes.flat, BOTH, strict=True):
        assert_array_equal(
            ax.collections[0].get_facecolor(), scale.colorize(counts).reshape(-1, 4)
        )
    assert len(swatches(legend)) == 12


def test_strips_have_one_key():
    axes = tc.facet(tc.lexis.agewise_area, SEXES, row="sex", **NAMES)
    texts = [text.get_text() for text in assert_tidy(axes[0, 0].figure)]
    assert texts.count("a") == 1
    assert [[c.get_label() for c in ax.collections] for ax in axes.flat] == [
        list("abc")
    ] * 2


def test_one_groups_share_in_each_panel():
    axes = tc.facet(tc.lexis.small_multiples, SEXES, col="sex", **NAMES, groups="b")
    found = [ax.collections[0].get_array().filled(np.nan) for ax in axes.flat]
    assert_allclose(found, plain.close(BOTH)[..., 1], atol=1e-12)
    with pytest.raises(ValueError, match="In facet, pick one"):
        tc.facet(tc.lexis.small_multiples, SEXES, col="sex", **NAMES)
