"""Notices cells that hold a flag in place of amounts, though none is declared."""

import numpy as np

from ..._input.missing import declared_numbers
from ..._input.warning import warn
from ..._math.types import Floats

#: The largest values of the types of rasters, and the defaults of netCDF and CMIP.
_USUAL_FILLS = 255, 32767, 65535, 2**31, 2**32, 3.4028235e38, 9.96921e36, 1e20


def warn_fill(sample: Floats) -> None:
    """Warn of cells that hold a customary fill value, far above all else."""
    most = sample.max(initial=0)
    filled = (sample == most).all(axis=0)
    if not (filled.any() and np.isclose(most, _USUAL_FILLS, rtol=1e-6, atol=0).any()):
        return
    if 0 < sample[:, ~filled].max(initial=0) < 0.9 * most:
        warn(
            f"Some cells hold {most:.10g} in all three parts, far more than any other, "
            "so it looks like a fill value. They are colored as equal shares; if they "
            f"are missing, pass nodata={float(most)!r}."
        )


def warn_invalid(sample: Floats, source: object) -> None:
    """Warn of amounts above the valid range that a DataArray declares."""
    limit = max(declared_numbers(source, "valid_range", "valid_max"), default=np.inf)
    scaled = {"scale_factor", "add_offset"} & set(getattr(source, "encoding", ()))
    if not scaled and (most := sample.max(initial=0)) > limit * (1 + 1e-6):
        warn(
            f"parts holds {most:g}, but declares that values above {limit:g} are not "
            "valid. They are colored as amounts; if they are flags, pass them as "
            f"nodata=, or mask them with parts.where(parts <= {limit:g})."
        )
