"""valid_range, valid_min, valid_max and flag_values, by CF sections 2.5.1 and 8.1."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import mpl_tricolore as tc

pytestmark = pytest.mark.matrix

STALE = "declares a valid range or flags"


def stored(values, dtype, **attrs):
    """Rows whose middle part is each of the *values*, between two valid parts."""
    rows = np.array([[values[0], value, values[0]] for value in values], dtype)
    return xr.DataArray(rows, dims=["row", "part"], attrs=attrs)


def decoded(array):
    return xr.decode_cf(array.to_dataset(name="v")).v


def typed(dtype, *values):
    return np.array(values, dtype)


SCALE = {"scale_factor": np.float32(0.01)}
TURNED = {"scale_factor": -0.1, "add_offset": 30.0}
SIGNED = {"_Unsigned": "true", "valid_range": typed("i1", 0, -6)}
#: In each, only the last row is missing, and the one before lies on the limit.
PLAIN = [
    stored([5, 0, 100, 101], "u1", valid_range=[0, 100]),
    stored([5, 0, 100, -1], "i2", valid_range=typed("i2", 0, 100)),
    stored([5, 9, 2, 1], "u1", valid_min=2),
    stored([5, 9, 100, 101], "f8", valid_max=100),
    stored([5, 0, 255, 200], "u1", flag_values=[0, 200], valid_range=[-9, 1e300]),
    stored([5, 9, 0, -1], "f4", valid_range=[0, np.inf]),
    stored([0.05, 0, 0.1, 0.1001], "f4", valid_max=0.1),
    stored([5, 0, 100, 101], "u1", valid_range="{0,100}"),
    stored([5, 0, 100, 101], "u1", valid_range="0, 100"),
    stored([5, 0, 100, 101], "u1", valid_max=b"1e2", valid_min="none"),
    stored([5, 0, 202, 201], "u1", flag_values="200 201"),
]
PACKED = [
    stored([5, 0, 100, 101], "i2", valid_range=typed("i2", 0, 100), **SCALE),
    stored([5, 0, 30007, 30008], "i2", valid_max=np.int16(30007), **SCALE),
    stored([5, 199, 201, 200], "u1", flag_values=typed("u1", 200), **SCALE),
    stored([5, 0, 70, 71], "i2", valid_range=typed("f4", 0, 0.7), **SCALE),
    stored([5, 0, 70, 71], "i2", valid_range="{0,0.7}", **SCALE),
    stored([5, 0, 70, 71], "i2", valid_range="{0,70}", **SCALE),
    stored([5, 0, 100, 101], "f4", valid_range=typed("f4", 0, 100), **SCALE),
    stored([5, -56, -6, -5], "i1", **SIGNED, **SCALE),
    stored([5, -56, -6, -5], "i1", **SIGNED),
    stored([5, -56, -6, -1], "i1", _Unsigned="true", _FillValue=np.int8(-1)),
]
OFFSET = [
    stored([5, 0, 100, 101], "i2", valid_max=np.int16(100), **TURNED),
    stored([5, 200, 3, 2], "i2", valid_min=np.int16(3), **TURNED),
    stored([5, 0, 100, 101], "i2", valid_min=20.0, **TURNED),
    stored([5, 0, 100, -1], "i2", valid_range=typed("i2", 0, 100), **TURNED),
    stored([5, 2, 1, 0], "i2", flag_values=np.int16(0), add_offset=2.0),
]


@pytest.mark.parametrize("cube", [*PLAIN, *PACKED, *map(decoded, PACKED + OFFSET)])
def test_values_are_missing_from_just_past_the_limit(cube):
    before, expected = cube.copy(deep=True), [False, False, False, True]
    assert np.isnan(tc.compose(cube)).values.tolist() == expected
    assert np.isnan(tc.compose(*cube.T)).values.tolist() == expected
    assert (tc.colorize(cube.chunk(1))[:, 3] == 0).values.tolist() == expected
    for raster in cube.expand_dims("y"), cube.expand_dims("y").chunk(2):
        image = tc.imshow(raster, key=False).images[0]
        assert np.ma.getmaskarray(image.get_array())[0].tolist() == expected
    xr.testing.assert_identical(cube, before)


def lake(packed=False):
    """Return cover in which one cell of one band is a code, and the others' mean."""
    values = np.random.default_rng(0).integers(1, 90, (4, 5, 3))
    values[0, 0, 2] = 200
    mean = np.exp(np.log(values.reshape(-1, 3)[1:]).mean(axis=0))
    places = {"age": np.arange(4), "year": np.arange(2000, 2005), "part": list("abc")}
    cube = xr.DataArray(values, places, attrs={"valid_range": [0, 100]})
    return decoded(cube.assign_attrs(SCALE)) if packed else cube, mean / mean.sum()


def bands(cube):
    return {name: cube.sel(part=name, drop=True) for name in "abc"}


def flat(cube):
    table = xr.Dataset(bands(cube)).stack(row=["age", "year"])
    return table.reset_index("row")


LEXIS = {"period": "year", "age": "age", "key": False}
ENTRIES = {
    "colorize": lambda cube, norm: tc.colorize(cube, norm),
    "lazy": lambda cube, norm: tc.colorize(cube.chunk(2), norm).compute(),
    "hex_colors": lambda cube, norm: tc.hex_colors(xr.Dataset(bands(cube)), norm),
    "pcolormesh": lambda cube, norm: plt.pcolormesh(cube, norm=norm, cmap="tricolore"),
    "dict": lambda cube, norm: tc.imshow(bands(cube), norm=norm, key=False),
    "list": lambda cube, norm: tc.imshow([*bands(cube).values()], norm=norm, key=False),
    "facet": lambda cube, norm: tc.facet(
        tc.imshow, cube.expand_dims(t=[1, 2]), col="t", norm=norm, key=False
    ),
    "lexis": lambda cube, norm: tc.lexis.surface(
        cube, group="part", norm=norm, **LEXIS
    ),
    "lexis of a Dataset": lambda cube, norm: tc.lexis.surface(
        xr.Dataset(bands(cube)), parts=list("abc"), norm=norm, **LEXIS
    ),
    "table": lambda cube, norm: tc.scatterplot(
        flat(cube), x="year", y="age", parts=list("abc"), norm=norm, key=False
    ),
}


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("entry", ENTRIES)
def test_a_code_does_not_count_toward_the_center(entry, packed):
    (cube, center), norm = lake(packed), tc.TernaryNorm("mean")
    ENTRIES[entry](cube, norm)
    assert_allclose(norm.center, center, rtol=1e-5)
    assert_allclose(tc.simplex.center(cube), center, rtol=1e-5)


def test_the_range_of_a_dataset_holds_for_its_bands():
    cube, center = lake()
    data = xr.Dataset(
        {n: b.drop_attrs() for n, b in bands(cube).items()}, None, cube.attrs
    )
    assert_allclose(tc.simplex.center(data), center)
    norm = tc.imshow(data, center="mean", key=False).images[0].norm
    assert_allclose(norm.center, center, rtol=1e-5)


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("packed", [False, True])
def test_what_comes_with_a_raster_has_its_own_range(packed, lazy):
    coded, center = lake(packed)
    coded = coded.chunk(2) if lazy else coded
    plain, band = coded.drop_attrs(), coded.sel(part="c", drop=True)
    lost = np.arange(20).reshape(4, 5) == 0

    def image(parts, **options):
        return tc.imshow(parts, key=False, ax=plt.figure().gca(), **options).images[0]

    assert (image(plain, before=coded).get_array().mask == lost).all()
    small = plain.isel(part=[0, 1]) / 1000
    assert (image(small, total=band).get_array().mask == lost).all()
    weights = band.copy(data=np.where(lost, band, band[1, 1]))
    assert_allclose(
        image(plain, weights=weights, center="mean").norm.center, center, 1e-5
    )
    with pytest.warns(UserWarning, match="1 sampled cells"):
        image(plain, fade=band)
    later = image(plain)
    later.set_data(coded)
    assert (later.get_array().mask == lost).all()


@pytest.mark.parametrize("entry", ["colorize", "dict", "facet", "lexis", "table"])
def test_a_range_that_has_outlived_arithmetic_warns(entry):
    cube, _ = lake()
    with pytest.warns(UserWarning, match=STALE):
        ENTRIES[entry]((cube * 3).assign_attrs(cube.attrs), tc.TernaryNorm())


def test_a_lazy_array_warns_when_it_is_computed():
    cube, _ = lake()
    colors = tc.colorize((cube * 3).assign_attrs(cube.attrs).chunk())
    with pytest.warns(UserWarning, match=STALE):
        colors.compute()


def test_a_sea_is_silent_unless_there_is_nothing_else():
    values = np.full((40, 40, 3), 200)
    values[20:] = 254
    cube = xr.DataArray(values, attrs={"valid_max": 100})
    with pytest.warns(UserWarning, match=STALE):
        tc.imshow(cube, key=False)
    cube[0, 0] = [60, 30, 10]
    for data in cube, cube.chunk(10):
        tc.imshow(data, key=False)
        assert tc.colorize(data)[..., 3].sum() == 1
