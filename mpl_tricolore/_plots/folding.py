"""Runs a job on each chunk of dask data, and merges the results as they come."""

from collections.abc import Callable, Sequence
from typing import TypeVar

_T = TypeVar("_T")
_FAN_IN = 8


def reduce_chunks(
    job: Callable[..., _T],
    chunks: Sequence[Sequence[object]],
    merge: Callable[[list[_T]], _T],
) -> _T:
    """Call *job* with each list of arguments, some of them delayed, in one graph."""
    from dask.delayed import delayed

    # As an argument the job is in the graph once, and not once for each chunk.
    shared = delayed([job], traverse=False)
    results = [delayed(_call_shared)(shared, *arguments) for arguments in chunks]
    while len(results) > 1:
        starts = range(0, len(results), _FAN_IN)
        results = [delayed(merge)(results[i : i + _FAN_IN]) for i in starts]
    merged: _T = results[0].compute()
    return merged


def _call_shared(job: list[Callable[..., _T]], *arguments: object) -> _T:
    return job[0](*arguments)
