"""The texts and small legends around a key's triangle. Lengths are in points."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Ellipse, Patch, Polygon, Rectangle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Transform

from .._diagram.axes import TricoloreAxes
from .._diagram.tick_layout import AxisSpec
from .._diagram.units import NumberFormat, escape_percent
from .._math.types import Floats
from .._mpl.colors import blend
from .._mpl.compat import show_wrapped
from .._mpl.text import Ruler
from .artists import PlotColors, frame_patch
from .limits import CenterText
from .options import MISSING_DASHES, FadeScale, KeyOptions, SizeScale, fill_template

_NO_BREAK = "\N{NO-BREAK SPACE}"
#: One line of Latin letters, whose size is known without a renderer.
_PLAIN = re.compile("[ -#%-\u024f]*")
_GAP = 0.7  # between the amounts of a scale, in font sizes
#: Amounts outside this range have too many zeros to count, even with a prefix.
_WRITTEN_OUT = 1e-4, 1e15


@dataclass
class TextBlock:
    """Wrapped texts, stacked and centered."""

    texts: list[tuple[Text, float]] = field(default_factory=list)
    width: float = 0.0
    height: float = 0.0
    lines: int = 0

    def add(
        self, texts: Sequence[Text], width: float, renderer: RendererBase | None
    ) -> None:
        """Wrap texts to *width*, and stack them below the others."""
        for text in texts:
            if not (text.get_text() and text.get_visible()):
                continue
            ruler = Ruler.of(text)
            wrapped = ruler.wrap(text.get_text(), width, break_words=True)
            show_wrapped(text, wrapped)
            text.set_rotation(0)
            text.set_position((0, 0))
            text.set_horizontalalignment("center")
            text.set_verticalalignment("top")
            size = ruler.width(wrapped), ruler.height(wrapped)
            if text.get_usetex() or not _PLAIN.fullmatch(wrapped):
                drawn = np.multiply(
                    text.get_window_extent(renderer).size, 72 / text.figure.dpi
                )
                size = drawn[0], max(drawn[1], size[1])
            self.texts.append((text, size[1] + 0.5))
            self.width = max(self.width, size[0])
            self.height += size[1] + 0.5
            self.lines = max(self.lines, wrapped.count("\n") + 1)

    def place(self, x: float, top: float) -> None:
        """Put the middle of the block's top at a point."""
        for text, height in self.texts:
            text.set_position((x, top))
            top -= height


def text_block(
    texts: Sequence[Text], width: float, renderer: RendererBase | None
) -> TextBlock:
    """Return texts as a block no wider than *width*."""
    stacked = TextBlock()
    stacked.add(texts, width, renderer)
    return stacked


class _LegendEntry(TextBlock):
    """A text with a symbol before it, as in a legend."""

    def __init__(
        self, symbol: Patch, text: Text, width: float, renderer: RendererBase | None
    ) -> None:
        super().__init__()
        self._symbol, self._em = symbol, float(text.get_fontsize())
        self._indent = (1.1 if isinstance(symbol, Ellipse) else 1.8) * self._em
        self.add([text], width - self._indent, renderer)
        text.set_horizontalalignment("left")
        self.width += self._indent * bool(self.texts)
        symbol.set_visible(bool(self.texts))

    def place(self, x: float, top: float) -> None:
        left, em = x - self.width / 2, self._em
        super().place(left + self._indent, top)
        if isinstance(self._symbol, Rectangle):
            self._symbol.set_bounds(left, top - em, 1.3 * em, em)
        elif isinstance(self._symbol, Polygon):
            self._symbol.set_xy([(left, top - em / 2), (left + 1.3 * em, top - em / 2)])
        else:
            self._symbol.set(center=(left + 0.35 * em, top - 0.45 * em))
            self._symbol.set(width=0.6 * em, height=0.6 * em)


class _FadeBar(TextBlock):
    """A title, a strip of cells that fade, and the amounts that they stand for."""

    def __init__(
        self, captions: "Captions", width: float, renderer: RendererBase | None
    ) -> None:
        super().__init__()
        self._cells, self._amounts = captions.fade_cells, captions.fade_amounts
        self._places, self._count = captions.fade_places, captions.fade_count
        self.add([captions.fade_title], width, renderer)
        self._ruler = Ruler.of(self._amounts[0])
        self._widths = [self._ruler.width(text.get_text()) for text in self._amounts]
        step = max(self._widths) + _GAP * self._ruler.size
        wanted = max(
            step * len(self._amounts), 2.2 * self._ruler.size * len(self._widths)
        )
        ends = [
            w / 2 - min(place, 1 - place) * min(wanted, width)
            for w, place in zip(self._widths, self._places, strict=True)
        ]
        overhang = 2 * max(*ends, 0)  # of the outer amounts, past the strip
        self._length = min(wanted, width - overhang)
        self._title_height = self.height
        self.width = max(self.width, self._length + overhang)
        self.height += 2.3 * self._ruler.size

    def place(self, x: float, top: float) -> None:
        super().place(x, top)
        em, left = self._ruler.size, x - self._length / 2
        top -= self._title_height
        bottom, right = top - 0.85 * em, left + self._length
        # Each cell reaches to the strip's end, under the next ones, so no seam shows.
        starts = np.linspace(left, right, self._count + 1)[:-1]
        self._cells.set_verts(
            [[(s, top), (right, top), (right, bottom), (s, bottom)] for s in starts]
        )
        free = np.inf  # amounts that would touch are left out, from the right
        for text, place, width in reversed(
            list(zip(self._amounts, self._places, self._widths, strict=True))
        ):
            middle = left + place * self._length
            text.set(position=(middle, bottom - 0.25 * em), ha="center", va="top")
            text.set_visible(middle + width / 2 + 0.2 * em <= free)
            free = middle - width / 2 if text.get_visible() else free


class _SizeRow(TextBlock):
    """A title, and markers or lines as large as in the plot, above their amounts."""

    def __init__(
        self,
        captions: "Captions",
        scale: SizeScale,
        width: float,
        renderer: RendererBase | None,
    ) -> None:
        super().__init__()
        self._symbols, self._amounts = captions.size_symbols, captions.size_amounts
        self.add([captions.size_title], width, renderer)
        ruler = Ruler.of(self._amounts[0])
        self._em = em = ruler.size
        drawn = captions.size_zoom() * np.array(scale.sizes)
        if scale.marker is None:
            self._shape = Path.unit_rectangle().transformed(
                Affine2D().translate(-0.5, 0)
            )
            self._scales = np.array([(2 * em, size) for size in drawn])
        else:
            self._shape = scale.marker
            self._scales = np.sqrt(drawn)[:, None] * [1, 1]
        self._box = self._shape.get_extents()
        sizes = self._scales * self._box.size
        texts = [ruler.width(text.get_text()) for text in self._amounts]
        self._widths = np.maximum(sizes[:, 0], texts)
        self._first = 0  # the smallest are left out if the row would be too wide
        while self._length > width and self._first < len(texts) - 1:
            self._first += 1
        self._floor = self.height + 0.15 * em + sizes[-1, 1]
        self.width = max(self.width, self._length)
        self.height = self._floor + 1.45 * em

    @property
    def _length(self) -> float:
        return (
            float((self._widths[self._first :] + _GAP * self._em).sum())
            - _GAP * self._em
        )

    def place(self, x: float, top: float) -> None:
        super().place(x, top)
        left, floor, paths = x - self._length / 2, top - self._floor, []
        for i, text in enumerate(self._amounts):
            text.set_visible(i >= self._first)
            if i >= self._first:
                middle = left + self._widths[i] / 2
                move = Affine2D().translate(0, -self._box.y0).scale(*self._scales[i])
                paths.append(self._shape.transformed(move.translate(middle, floor)))
                text.set(position=(middle, floor - 0.25 * self._em))
                text.set(ha="center", va="top")
                left += self._widths[i] + _GAP * self._em
        self._symbols.set_paths(paths)


class Captions:
    """A key's texts and patches, other than its title, labels, ticks and notes."""

    def __init__(
        self, ax: TricoloreAxes, options: KeyOptions, size: float, points: Transform
    ) -> None:
        self._ax, self._options, self._size, self._points = ax, options, size, points
        self._written: dict[Text, str] = {}
        self._center_text = CenterText()
        self.centers = [self.new_text() for _ in range(3)]  #: below each corner's label
        self.center, self.remarks = self.new_text(), self.new_text()
        self.missing = self.new_text(options.missing or "")
        color, style = ax.taxis.label.get_color(), options.missing_style
        self._ring = Ellipse((0, 0), 1, 1, fill=False, edgecolor=color, linewidth=0.8)
        self.swatch: Patch = Rectangle((0, 0), 1, 1, linewidth=0.5, hatch=style.hatch)
        if style.dashed:
            self.swatch = Polygon([(0, 0)], closed=False, fill=False, **MISSING_DASHES)
        self.swatch.set_edgecolor((style.hatch and style.edgecolor) or "0.5")
        self.frame = frame_patch(visible=bool(options.frameon))
        for patch in self._ring, self.swatch, self.frame:
            self._add(patch)
        if options.fade is not None:
            self._add_fade(options.fade)
        if options.size is not None:
            self._add_size(options.size)

    def new_text(self, content: str = "") -> Text:
        """Add a small text."""
        text = Text(size=self._size, color=self._ax.taxis.label.get_color())
        text.set_text(content)
        self._written[text] = content
        self._add(text)
        return text

    def _add(self, artist: Artist) -> None:
        artist.set_transform(self._points)
        self._ax.add_artist(artist)
        artist.set_clip_on(False)

    def _add_fade(self, fade: FadeScale) -> None:
        ticks = fade.ticks or fade.amounts
        self.fade_count = len(fade.amounts)
        cells = np.interp(ticks, fade.amounts, np.arange(self.fade_count))
        self.fade_places = ((cells + 0.5) / self.fade_count).tolist()
        self.fade_title = self.new_text(
            fill_template(self._options.words["fade"], fade.label)
        )
        self.fade_amounts = self._new_amounts(ticks)
        self.fade_cells = PolyCollection([], linewidths=0)
        self._add(self.fade_cells)

    def _add_size(self, scale: SizeScale) -> None:
        title = fill_template(self._options.words["size"], scale.label)
        self.size_title = self.new_text(title)
        self.size_amounts = self._new_amounts(scale.amounts)
        # A color would be read as a composition, and gray as the center.
        color = self._ax.taxis.label.get_color()
        self.size_symbols = (
            PathCollection([], facecolor=color, linewidth=0, snap=False)
            if scale.marker is None
            else PathCollection([], facecolor="none", edgecolor=color, linewidth=0.5)
        )
        self._add(self.size_symbols)

    def size_zoom(self) -> float:
        """Return by how much the plot's markers or lines have grown with the figure."""
        scale = self._options.size
        return 1.0 if scale is None or scale.zoom is None else scale.zoom()

    def _new_amounts(self, amounts: Sequence[float]) -> list[Text]:
        written = _format_amounts(amounts, self._options.number_format)
        return [self.new_text(text.replace("-", "\N{MINUS SIGN}")) for text in written]

    def texts(self) -> list[Text]:
        """List the texts, those that `new_text` has added for others too."""
        return [text for text in self._written if text.axes is not None]

    def set_texts(self, center_text: CenterText, remarks: list[str]) -> None:
        """Set what is said about the center and the scale."""
        self._center_text = center_text
        self._write(self.remarks, "\n".join(filter(None, remarks)))

    def write_center(self, specs: list[AxisSpec]) -> None:
        """State the center below the corners' labels, or else in one line."""
        word, shares = self._center_text.word, self._center_text.shares
        proportion = self._center_text.proportion
        at_corners = not proportion and all(spec.name_end is None for spec in specs)
        is_equation = word.endswith("=")
        space = _NO_BREAK if is_equation else " "
        for text, share in zip(self.centers, shares, strict=True):
            self._write(
                text, f"{word}{space}{share}".strip() if share and at_corners else ""
            )
        line = self._center_text.combined
        if proportion:
            names, colon = [spec.name for spec in specs], f"{_NO_BREAK}: "
            line = f"{colon.join(names)} =\n" * all(names) + colon.join(shares)
        elif any(shares) and not at_corners:
            named = zip(specs, shares, strict=True)
            items = (f"{spec.name} {share}".strip() for spec, share in named)
            line = ", ".join(map(_kept_together, items))
        if line and word:
            line = f"{word[0].upper()}{word[1:]}{'' if is_equation else ':'} {line}"
        self._write(self.center, line)

    def _write(self, text: Text, content: str) -> None:
        """Set a text, unless the user has reworded what it says."""
        content = escape_percent(content, text.get_usetex())
        if content != self._written[text]:
            self._written[text] = content
            text.set_text(content)

    def paint(self, colors: PlotColors) -> None:
        """Give the swatch and the fade the colors that they have in the plot."""
        color = self._options.missing_style.color
        rgba = to_rgba(colors.bad if color is None else color)
        self.swatch.set_facecolor(tuple(blend(np.array(rgba), colors.background)))
        if self._options.fade is not None:
            alphas = np.array(self._options.fade.alphas)[:, None]
            gray: Floats = np.full(3, 0.25 if colors.background.mean() > 0.5 else 0.85)
            faded = colors.background + alphas * (gray - colors.background)
            self.fade_cells.set_facecolor(faded)

    def footers(self, width: float, renderer: RendererBase | None) -> list[TextBlock]:
        """Return what stands below the triangle and its labels, from the top."""
        blocks = [
            _LegendEntry(self._ring, self.center, width, renderer),
            text_block([self.remarks], width, renderer),
            _LegendEntry(self.swatch, self.missing, width, renderer),
        ]
        if self._options.fade is not None:
            blocks.append(_FadeBar(self, width, renderer))
        if self._options.size is not None:
            blocks.append(_SizeRow(self, self._options.size, width, renderer))
        return [item for item in blocks if item.height]


def _kept_together(text: str) -> str:
    """Keep a short name on one line with its share."""
    short = len(text) <= 24 and "$" not in text
    return text.replace(" ", _NO_BREAK) if short else text


def _format_amounts(amounts: Sequence[float], number_format: NumberFormat) -> list[str]:
    """Write the amounts of one scale."""
    least, most = _WRITTEN_OUT
    if not all(least <= abs(amount) < most for amount in amounts if amount):
        return [number_format.amount(amount + 0.0) for amount in amounts]
    brief = max(map(abs, amounts)) >= 1e4
    return [_format_amount(amount, number_format, brief=brief) for amount in amounts]


def _format_amount(value: float, number_format: NumberFormat, *, brief: bool) -> str:
    """Write an amount, if *brief* with the prefixes that every language shares."""
    for size, prefix in (1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k"):
        if brief and abs(value) >= size:
            return number_format.decimal(value / size, abs(value) / size) + prefix
    return number_format.decimal(value, abs(value))
