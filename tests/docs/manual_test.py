"""The manual's links lead somewhere, and its examples run."""

import re
import shutil
import subprocess
import sys

import pytest

from package import WITH_PACKAGE
from program import JOBS, ROOT, code_blocks, require_module, tollsweep

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub("```.*?```", "", page.read_text(), flags=re.S)


def anchors(page):
    headings = re.findall("^#+ (.*)", prose(page), re.M)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in prose(PAGES[0])] == []


@pytest.mark.parametrize("page", ["docs/studies.md", "docs/planning.md"])
def test_the_opening_study_runs_on_the_example_network(page, tmp_path):
    tollsweep("init", tmp_path)
    text = code_blocks(page, "yaml")[0]
    if "network:" not in text:
        text += "network: {links: links.csv, demand: demand.csv}\nalpha: 0.3\n"
    (tmp_path / "study.yaml").write_text(text)
    assert "warning" not in tollsweep("run", "study.yaml", cwd=tmp_path).stderr


@pytest.mark.parametrize(
    "pages, made",
    [(["README.md"], "example.h5"), (["docs/python.md", "docs/skims.md"], "cordon.omx")],
)
def test_the_python_examples_run_as_written(pages, made, tmp_path):
    code = "".join(block for page in pages for block in code_blocks(page, "python"))
    if "shapely" in code:
        require_module("geopandas")
    tollsweep("init", tmp_path / "example")
    shutil.copytree(JOBS, tmp_path / "jobs", ignore=shutil.ignore_patterns("tntp"))
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=WITH_PACKAGE, capture_output=True, text=True
    )
    assert done.returncode == 0 and (tmp_path / made).exists(), done.stderr
