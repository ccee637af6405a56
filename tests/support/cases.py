"""Small studies that once misled, and changed copies of them."""

import shutil
import tempfile
from html.parser import HTMLParser
from pathlib import Path
from types import SimpleNamespace

from program import DATA, export, tollsweep


def copy_of(case, folder, changes=(), more_links=""):
    """`changes` are pairs of old and new text in the study."""
    copy = Path(tempfile.mkdtemp(dir=folder)) / case
    study = shutil.copytree(DATA / "studies" / case, copy) / "study.yaml"
    for old, new in changes:
        assert old in study.read_text()
        study.write_text(study.read_text().replace(old, new))
    with open(copy / "links.csv", "a") as links:
        links.write(more_links)
    return study


def run_case(case, folder, changes=(), more_links=""):
    study = copy_of(case, folder, changes, more_links)
    store = study.with_suffix(".h5")
    said = tollsweep("run", study, "-o", store).stderr
    return SimpleNamespace(study=study, store=store, said=said, optima=export(store, "optima"))


def report_text(store):
    tollsweep("report", store, "-o", store.parent / "report")
    pieces = []
    parser = HTMLParser()
    parser.handle_data = pieces.append
    parser.feed((store.parent / "report/index.html").read_text())
    return " ".join(pieces)
