import matplotlib as mpl
import pytest
from matplotlib.text import Text

from mpl_tricolore._mpl.text import fit_text, literal


@pytest.mark.parametrize("parse_math", [True, False])
@pytest.mark.parametrize("name", ["$5", "$5-$9", r"a\$b$", r"$\alpha$", "$$", "a_b^c"])
def test_names_show_as_typed(name, parse_math):
    mpl.rcParams["text.parse_math"] = parse_math
    text = Text(text=literal(name))
    assert text._preprocess_math(text.get_text()) == (name, False)


def test_names_are_escaped_for_tex():
    mpl.rcParams["text.usetex"] = True
    assert literal(r"R&D_1 <5% $\x") == r"R\&D\_1 \textless{}5\% \$\textbackslash{}x"


@pytest.mark.parametrize(
    ("size", "ratio", "expected"),
    [(10, 0.8, 8), (10, 3, 10), (10, 0.1, 5), (4, 0.5, 4)],
)
def test_text_shrinks_to_its_room_but_stays_legible(size, ratio, expected):
    assert fit_text(size, ratio) == expected
