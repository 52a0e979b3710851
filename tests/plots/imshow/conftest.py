import pytest

from mpl_tricolore._plots.imshow import raster, tiles


@pytest.fixture
def large(monkeypatch):
    """Treat a few thousand cells as a large raster, of many chunks and tiles."""
    monkeypatch.setattr(raster, "_OVERVIEW_CELLS", 400)
    monkeypatch.setattr(raster, "_SAMPLE_CELLS", 100)
    monkeypatch.setattr(tiles, "_CHUNK", (50, 64))
    monkeypatch.setattr(tiles, "_TILE_CELLS", 1300)


@pytest.fixture(params=["small", "large"])
def any_size(request):
    if request.param == "large":
        request.getfixturevalue("large")
