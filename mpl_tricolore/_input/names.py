"""Matches parts, and the labels that users give them, by their names."""

import itertools
import re
from collections.abc import Callable, Hashable, Mapping, Sequence

from .._errors import listed, suggest, warn
from .checks import check_three, is_data_array, is_instance


def names_of(value: object) -> tuple[Hashable, ...] | None:
    """Return the names of the parts in a dict, a Series or a table of one row."""
    if isinstance(value, Mapping):
        names = tuple(value)
    elif is_instance(value, "pandas", "Series"):
        names = tuple(value.index)
    elif is_data_array(value):
        indexes = [i for i in value.indexes.values() if len(i) > 1]
        names = tuple(indexes[-1]) if indexes else ()
    elif is_instance(value, "pyarrow", "Table"):
        names = tuple(value.column_names)
    else:
        names = tuple(getattr(value, "columns", getattr(value, "_fields", ())))
    return names or None


def order_by_name(
    given: Sequence[Hashable] | None,
    wanted: Sequence[Hashable] | None,
    what: str,
    whose: str,
) -> list[int] | None:
    """Return where each name *wanted* lies in *given*; ``None`` to pair by position.

    Names that agree only in part or but for their case, and then at other places,
    are refused: "*what* [...] do not match *whose* [...]".
    """
    if given is None or wanted is None:
        return None
    order = _permutation(given, wanted)
    if order is None and _any_misplaced(*_comparable(given, wanted)):
        raise ValueError(
            f"{what} [{listed(given)}] do not match {whose}, [{listed(wanted)}]. "
            "Give them the same names, or pass plain arrays to pair by position."
        )
    return None if order == list(range(len(given))) else order


def order_by_stem(
    given: Sequence[Hashable], wanted: Sequence[Hashable], argument: str
) -> list[int]:
    """Pair "old_2010" or "oldlag" with "old" or "old_2020", else go by position."""
    unchanged, doubtful = list(range(len(given))), False
    for ours, theirs in itertools.product(_stems(given), _stems(wanted)):
        order = _permutation(ours, theirs)
        numbered = all(stem.isdigit() for stem in ours)
        if order == unchanged or (order is not None and not numbered):
            return order
        doubtful |= order is not None or (not numbered and _any_misplaced(ours, theirs))
    by_letters = _stems(given, letters=True), _stems(wanted, letters=True)
    for ours, theirs in itertools.product(*by_letters):
        order = _permutation(ours, theirs)
        if order is not None and not any(stem.isdigit() for stem in ours):
            return order
    # Where the rest of the names differs, as in "libold" and "conlag", a part's name
    # may be there by chance.
    holds = [
        [name.startswith(part) or name.endswith(part) for part in by_letters[1][0]]
        for name in by_letters[0][0]
    ]
    if all(map(any, holds)) and all(map(any, zip(*holds, strict=True))):
        doubtful |= not all(any(row[i : i + 1]) for i, row in enumerate(holds))
    if doubtful and set(given).isdisjoint(wanted):
        warn(
            f"{argument}=[{listed(given)}] seems to be in another order than the "
            f"parts, [{listed(wanted)}], but is paired by position. If that is not "
            "meant, list both in the same order."
        )
    return unchanged


def read_labels(
    labels: object,
    names: Sequence[Hashable] | None,
    argument: str = "labels",
    *,
    write: Callable[[Hashable], str] = str,
) -> tuple[str, str, str]:
    """Return the user's labels in the order of the parts, which go by *names*.

    A dict or Series relabels parts by name, and *write* spells the names of the
    others. A list that holds the parts' own names in another order is matched to them.
    """
    if is_instance(labels, "pandas", "Series") and names is not None:
        by_name = dict(labels.items())
        labels = by_name if by_name.keys() & set(names) else labels
    if isinstance(labels, Mapping):
        return check_three(_relabeled(labels, names, argument, write), argument)
    items = check_three(labels, argument)
    if names is None:
        return items
    ours, theirs = _comparable([str(item) for item in items], [str(n) for n in names])
    order = _permutation(ours, theirs)
    if order is not None and not all(str(name).isdigit() for name in names):
        return check_three([items[i] for i in order], argument)
    if order is None and _any_misplaced(ours, theirs) and all(ours):
        warn(
            f"{argument}=[{listed(items)}] gives one part the name of another; the "
            f"parts are [{listed(names)}]. List the labels in that order, or pass a "
            "dict from each part's name to its label."
        )
    return items


def _relabeled(
    labels: Mapping[Hashable, str],
    names: Sequence[Hashable] | None,
    argument: str,
    write: Callable[[Hashable], str],
) -> list[str]:
    if names is None:
        raise ValueError(
            f"{argument} is a dict, but these parts have no names to look up. List "
            "three items: for the top, left and right part."
        )
    keys, ours = _comparable(list(labels), names)
    found = dict(zip(keys, labels.values(), strict=True))
    # One dict may serve many plots, so spare keys matter only if a part lacks one.
    if not found.keys() >= set(ours):
        spare = [
            name for name, key in zip(labels, keys, strict=True) if key not in ours
        ]
        if spare and (len(labels) <= len(names) or not found.keys() & set(ours)):
            raise ValueError(
                f"{argument} has the key {spare[0]!r}, which names no part. "
                + suggest(spare[0], names)
            )
    return [found.get(key, write(n)) for key, n in zip(ours, names, strict=True)]


def _comparable(*lists: Sequence[Hashable]) -> list[list[Hashable]]:
    """Drop case and outer spaces, unless that is all that tells two names apart."""
    folded: list[list[Hashable]] = [
        [name.strip().casefold() if isinstance(name, str) else name for name in names]
        for names in lists
    ]
    if all(len(set(f)) == len(set(n)) for f, n in zip(folded, lists, strict=True)):
        return folded
    return [list(names) for names in lists]


def _permutation(
    given: Sequence[Hashable], wanted: Sequence[Hashable]
) -> list[int] | None:
    """Return where each name *wanted* lies, if both lists hold the same names."""
    places = {name: i for i, name in enumerate(given)}
    if len(places) == len(given) == len(wanted) and places.keys() == set(wanted):
        return [places[name] for name in wanted]
    return None


def _any_misplaced(given: Sequence[Hashable], wanted: Sequence[Hashable]) -> bool:
    """Test whether a name is in both lists, but at different places."""
    pairs = zip(given, wanted, strict=False)
    return any(name != other and name in wanted for name, other in pairs)


def _stems(names: Sequence[Hashable], *, letters: bool = False) -> list[list[str]]:
    """Return the names: whole, and less the words or *letters* shared at an end."""
    words = [
        re.findall(
            r"\d+|[^\W\d_]+|[+<>]", re.sub("(?<=[a-z])(?=[A-Z])", " ", str(name))
        )
        for name in names
    ]
    words = [[word.casefold() for word in name] for name in words]
    if letters:
        words = [list("".join(name)) for name in words]
    head = _count_common_words(words)
    tail = _count_common_words([name[::-1] for name in words])
    space = "" if letters else " "
    return [
        [space.join(name[start : len(name) - stop]) for name in words]
        for start, stop in ((0, 0), (head, tail), (0, tail), (head, 0))
    ]


def _count_common_words(lists: Sequence[Sequence[str]]) -> int:
    """Count the words with which all *lists* begin."""
    differ = [len(set(words)) > 1 for words in zip(*lists, strict=False)]
    return [*differ, True].index(True)
