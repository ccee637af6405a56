"""Figures that are yet to be drawn. The report draws them all, and `plot` just one."""

from __future__ import annotations

import io
import warnings
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Callable, Iterator, Sequence, Union

import matplotlib
from matplotlib.figure import Figure

from .markup import shorten

if TYPE_CHECKING:
    from .map_views import View

STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.alpha": 0.25,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "font.size": 10,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "text.usetex": False,
}
PRICED = ("toll", "objective", "benefit", "revenue", "revenue change", "regret")


@contextmanager
def house_style() -> Iterator[None]:
    """The caller's own settings are back afterwards."""
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        yield


class NotebookFigure(Figure):  # type: ignore[misc]
    """A notebook shows a plain Figure only once pyplot has made one."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def new_figure(height: float) -> Figure:
    return NotebookFigure(figsize=(10, height), constrained_layout=True)


def literal(text: str, width: int = 48) -> str:
    """Users' text for a figure, where a dollar sign would start a formula."""
    return "".join(c if c.isprintable() else " " for c in shorten(text, width)).replace("$", r"\$")


@dataclass
class Drawing:
    kind: str  # Its name for `plot`.
    title: str
    caption: str
    draw: Callable[[], Figure]

    def figure(self, toll_unit: str) -> Figure:
        """With its title, and the unit on the axes of tolls and benefits."""
        figure, unit = self.draw(), literal(toll_unit)
        for axes in figure.axes:
            for axis in (axes.xaxis, axes.yaxis):
                if axis.get_label_text() in PRICED:
                    axis.set_label_text(f"{axis.get_label_text()}, {unit}")
            if (panel := axes.get_title("left")) in PRICED:
                axes.set_title(f"{panel}, {unit}", loc="left", fontweight="bold")
        figure.suptitle(literal(self.title, 100))
        return figure


@dataclass
class Map:
    """One subject, at each of several alphas, and in each of some periods."""

    kind: str
    title: str
    alphas: list[float]
    view_at: Callable[[float, str], View]
    caption_at: Callable[[float], str]
    periods: Sequence[str] = ("",)  # One with no name stands for the whole study.
    first_period: str = ""


Part = Union[str, Drawing, Map]  # Of the page. A text is HTML.
