"""Saves each figure as PNG and PDF, and embeds it in the page."""

from __future__ import annotations

import base64
import re
import warnings
from html import escape
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from markup import shorten

matplotlib.rcParams.update(
    {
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
)
PRICED = ("toll", "objective", "benefit", "revenue", "revenue change", "regret")
warnings.filterwarnings("ignore", message="Glyph .* missing")


def literal(text: str, width: int = 48) -> str:
    """Users' text for a figure, where a dollar sign would start a formula."""
    return "".join(c if c.isprintable() else " " for c in shorten(text, width)).replace("$", r"\$")


class Gallery:
    def __init__(self, folder: Path, toll_unit: str) -> None:
        self._toll_unit = literal(toll_unit)
        self._folder = folder
        self._names: set[str] = set()

    def _file_name(self, title: str) -> str:
        words = re.findall("[a-z0-9]+", title.lower())
        stem = name = "-".join(words)[:80] or "figure"
        count = 1
        while name in self._names:
            count += 1
            name = f"{stem}-{count}"
        self._names.add(name)
        return name

    def save(self, figure: Figure, title: str) -> str:
        """Gives the files' name, without its ending."""
        name = self._file_name(title)
        figure.suptitle(literal(title, 100))
        figure.savefig(self._folder / f"{name}.png", dpi=130)
        figure.savefig(self._folder / f"{name}.pdf", metadata={"CreationDate": None})
        return name

    @staticmethod
    def caption(name: str, text: str) -> str:
        return (
            f'<figcaption>{escape(text)} <a href="{name}.png">PNG</a> '
            f'<a href="{name}.pdf">PDF</a></figcaption>'
        )

    def add(self, figure: Figure, title: str, caption: str) -> str:
        """Also gives the axes of tolls and benefits their unit."""
        for axes in figure.axes:
            for axis in (axes.xaxis, axes.yaxis):
                if axis.get_label_text() in PRICED:
                    axis.set_label_text(f"{axis.get_label_text()}, {self._toll_unit}")
            if (panel := axes.get_title("left")) in PRICED:
                axes.set_title(f"{panel}, {self._toll_unit}", loc="left", fontweight="bold")
        name = self.save(figure, title)
        image = base64.b64encode((self._folder / f"{name}.png").read_bytes()).decode()
        return (
            f'<figure><img alt="{escape(title)}" src="data:image/png;base64,{image}">'
            f"{self.caption(name, caption)}</figure>"
        )
