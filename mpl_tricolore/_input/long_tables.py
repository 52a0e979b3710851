"""A long table, with a row for each place and group, as a table plot takes it."""

from collections.abc import Hashable, Sequence

from .._errors import listed, shown
from .groups import Grouping, pick_groups
from .types import ColumnName, Groups


def check_form(group: object, parts: object, **options: object) -> None:
    """Refuse a mix of the wide form and the long one, to which the *options* belong."""
    if (group is None) == (parts is None):
        raise TypeError(
            f"The plot got group={shown(group)} and parts={shown(parts)}; pass one: "
            "parts= for three columns of amounts, or group= for a column of categories."
        )
    for name, option in options.items():
        if option is not None and group is None:
            raise TypeError(
                f"{name}={shown(option)} goes with group=, not with parts=; leave it "
                "out."
            )


def pick_three(
    names: Sequence[Hashable],
    group: ColumnName,
    groups: Groups | None,
    other: str | None,
    *,
    learned: Sequence[Hashable] | None = None,
    rest: bool = False,
) -> Grouping:
    """Choose three of the *names* in the column *group*, as `pick_groups` does.

    Two will do if the third is the *rest* of a total, and then no others are pooled.
    """
    counts = (2, 3) if rest else (3,)
    if (
        groups is None
        and len(names) not in counts
        and not {*(learned or ())} & {*names}
    ):
        raise ValueError(
            f"column {group!r} holds {len(names)} groups ({listed(names)}), but colors "
            f"can show three. {_count_remedy(len(names))}"
        )
    other = None if rest else other
    grouping = pick_groups(names, groups, other, learned=learned)
    labels = grouping.labels
    if len(labels) == 2 and other is not None and other not in labels:
        labels = [*labels, other]  # a remainder that happens to be empty
    if len(labels) not in counts:
        raise ValueError(
            f"groups={shown(groups)} gives {len(labels)} groups ({listed(labels)}), "
            f"but colors can show three. {_count_remedy(len(labels))}"
        )
    return grouping._replace(labels=labels)


def _count_remedy(count: int) -> str:
    if count < 2:
        return "Pass a column with more."
    if count == 2:
        return "Pass total= to make the rest a third, or use an ordinary colormap."
    return "Pass two as groups= and the rest is pooled, or three with other=None."
