"""Programs that were written against a release keep working.

``reference/released.json`` holds every released name with its parameters. At a
release, ``python -m tests.test_signatures`` adds the new ones.
"""

import inspect
import json
from pathlib import Path

import matplotlib as mpl
import pytest

import mpl_tricolore as tc

FILE = Path(__file__).parent / "reference/released.json"
RELEASED = json.loads(FILE.read_text("utf-8"))
# `colorkey`, `explore` and `tree_colors` build the first three; matplotlib the last.
NOT_CALLED = {"ColorKey", "Explorer", "TreeColors", "TricoloreAxes.set"}


def public_items(owner=tc, prefix=""):
    for name in owner.__all__:
        item = getattr(owner, name)
        if inspect.ismodule(item):
            yield from public_items(item, f"{name}.")
            continue
        yield prefix + name, item
        for base in reversed(item.__mro__) if inspect.isclass(item) else []:
            if base.__module__.startswith("mpl_tricolore"):
                for member in vars(base):
                    if member == "__call__" or not member.startswith("_"):
                        yield f"{prefix}{name}.{member}", getattr(item, member)


def shown(default):
    return default.__name__ if callable(default) else repr(default)


def parameters(item):
    """List each parameter's name, kind and default; nothing for an attribute."""
    if not callable(item):
        return []
    return [
        [p.name, p.kind.name, None if p.default is p.empty else shown(p.default)]
        for p in inspect.signature(item).parameters.values()
    ]


def describe():
    found = {
        name: [] if name in NOT_CALLED else parameters(item)
        for name, item in public_items()
    }
    registered = [name for name in mpl.colormaps if name.startswith("tricolore")]
    return {**found, **{f"cmap={name}": [] for name in registered}}


def breaks(old, new):
    """Yield the ways in which a call that suited *old* could now fail or differ."""
    now = {name: (place, kind, value) for place, (name, kind, value) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR"):
            if kind not in [kind for _, kind, _ in new]:
                yield f"*{name} is gone"
        elif name not in now:
            yield f"{name} is gone"
        elif kind != "KEYWORD_ONLY" and now[name][:2] != (place, kind):
            yield f"{name} has moved"
        elif default is not None and now[name][2] != default:
            yield f"{name} has another default"
    known = [name for name, _, _ in old]
    for name, kind, default in new:
        if name not in known and default is None and not kind.startswith("VAR"):
            yield f"{name} is new and required"


def test_released_calls_still_work():
    now = describe()
    assert RELEASED.keys() - now.keys() == set()
    faults = {name: list(breaks(old, now[name])) for name, old in RELEASED.items()}
    assert {name: found for name, found in faults.items() if found} == {}


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda a, b=1, *, c=2, d=3: 0, None),
        (lambda a, b=1, c=2: 0, None),
        (lambda a, b=1: 0, "c is gone"),
        (lambda a, d=0, b=1, *, c=2: 0, "b has moved"),
        (lambda a, *, b=1, c=2: 0, "b has moved"),
        (lambda a, b=1, *, c=5: 0, "c has another default"),
        (lambda a, b=1, *, c=2, d: 0, "d is new and required"),
    ],
)
def test_breaks_are_noticed(changed, fault):
    old = parameters(lambda a, b=1, *, c=2: 0)
    assert list(breaks(old, parameters(changed))) == ([fault] if fault else [])


if __name__ == "__main__":
    lines = [f"{json.dumps(k)}: {json.dumps(v)}" for k, v in sorted(describe().items())]
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
