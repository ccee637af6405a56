"""Saves each figure as PNG and PDF, and embeds it in the page."""

from __future__ import annotations

import base64
import re
from html import escape
from pathlib import Path

from .drawings import Drawing


class Gallery:
    def __init__(self, folder: Path, toll_unit: str) -> None:
        self._toll_unit = toll_unit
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

    def save(self, drawing: Drawing) -> str:
        """Gives the files' name, without its ending."""
        name, figure = self._file_name(drawing.title), drawing.figure(self._toll_unit)
        figure.savefig(self._folder / f"{name}.png", dpi=130)
        figure.savefig(self._folder / f"{name}.pdf", metadata={"CreationDate": None})
        return name

    @staticmethod
    def caption(name: str, text: str) -> str:
        return f'{escape(text)} <a href="{name}.png">PNG</a> <a href="{name}.pdf">PDF</a>'

    def add(self, drawing: Drawing) -> str:
        name = self.save(drawing)
        image = base64.b64encode((self._folder / f"{name}.png").read_bytes()).decode()
        return (
            f'<figure><img alt="{escape(drawing.title)}" src="data:image/png;base64,{image}">'
            f"<figcaption>{self.caption(name, drawing.caption)}</figcaption></figure>"
        )
