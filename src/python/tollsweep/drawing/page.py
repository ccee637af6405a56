"""The report of one store."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import Iterator

from .atlas import Atlas
from .baseline_sections import baseline_parts
from .calibration_sections import calibration_parts, findings, read_calibration
from .drawings import Drawing, Part, house_style
from .gallery import Gallery
from .layout import read_layout
from .markup import document, folded, heading, table
from .opening import calibration_opening, opening
from .results import Scheme, number, read_results
from .scenario_results import read_scenarios
from .scheme_sections import scheme_parts


class Report:
    def __init__(self, tables: Path) -> None:
        """Reads all that it needs from the folder of exported tables."""
        self.results = read_results(tables)
        self.scenarios = read_scenarios(tables)
        self.layout = read_layout(tables)
        self.calibration = read_calibration(tables)
        self.toll_unit = self.results.study["toll_unit"]
        self.leading_alpha = number(self.results.study, "leading_alpha")

    def parts_of(self, scheme: Scheme | None) -> Iterator[Part]:
        """None stands for no toll."""
        if self.calibration:
            return calibration_parts(self.calibration, self.layout)
        if scheme is None:
            return baseline_parts(self.results, self.scenarios, self.layout)
        return scheme_parts(self.results, scheme, self.scenarios, self.layout)

    def _parts(self) -> Iterator[Part]:
        if self.calibration:
            yield from calibration_opening(self.results, findings(self.calibration))
        else:
            yield from opening(self.results, self.scenarios)
        for index, scheme in enumerate(self.results.schemes):
            yield heading(2, scheme.name, f"scheme{index}")
            yield from self.parts_of(scheme)
        if not self.calibration:
            yield heading(2, "No toll")
        yield from self.parts_of(None)
        yield heading(2, "The study")
        yield f"<pre>{escape(self.results.study['text'])}</pre>"
        settings = table(["key", "value"], list(self.results.settings.items()))
        yield folded("Settings, with defaults", settings)

    def write(self, folder: Path) -> Path:
        """Returns the path of the page. Each figure lies beside it as PNG and PDF."""
        folder.mkdir(parents=True, exist_ok=True)
        gallery = Gallery(folder, self.toll_unit)
        atlas = Atlas(self.layout, gallery, self.leading_alpha) if self.layout else None
        body = []
        with house_style():
            for part in self._parts():
                if isinstance(part, str):
                    body.append(part)
                elif isinstance(part, Drawing):
                    body.append(gallery.add(part))
                elif atlas:
                    body.append(atlas.add(part))
        if atlas:
            body.append(atlas.scripts())
        page = folder / "index.html"
        title = f"{self.results.study['name']}: tollsweep report"
        page.write_text(document(title, "\n".join(body)), encoding="utf-8")
        return page
