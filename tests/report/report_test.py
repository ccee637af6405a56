import re
from html.parser import HTMLParser

from program import GRID, JOBS, tollsweep

AWKWARD = "<b>a/b</b> =1+1"
PROFILE = {"from": 0, "to": 1, "points": 11}


class Page(HTMLParser):
    def __init__(self, store):
        super().__init__()
        self.folder = store.parent / "report"
        self.tags, self.text, self.sources = [], [], []
        tollsweep("report", store, "-o", self.folder)
        self.feed((self.folder / "index.html").read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.sources += [value for name, value in attributes if name == "src"]

    def handle_data(self, data):
        self.text.append(data)

    def figures(self, suffix="png"):
        return {path.stem for path in self.folder.glob(f"*.{suffix}")}


def test_the_page_is_self_contained_and_names_stay_text(solve):
    names = [AWKWARD, "../../$\\up{$", "<b>a/b</b> =1-1"]
    page = Page(
        solve(
            alpha=[0, 1],
            schemes=[
                {"name": name, "links": [4], "profile": PROFILE, "optimize": {"max": 1}}
                for name in names
            ],
        )
    )
    assert set(names) <= set(page.text) and "b" not in page.tags
    assert len(page.sources) == 3 and all(src.startswith("data:image/png") for src in page.sources)
    assert len(page.figures()) == 3 and page.figures() == page.figures("pdf")
    assert all(re.fullmatch("[a-z0-9-]+", name) for name in page.figures())


def test_every_kind_of_scheme_has_its_figures(long_study):
    page = Page(long_study.store)
    assert {
        "single-best-links",
        "single-link-4-curves",
        "cordon-regret",
        "pair-tolls",
        "where-benefit-by-count",
    } <= page.figures()
    assert page.text[page.text.index("benefit, α = 1") + 2] == "4"  # The first of the ranking.


def test_many_alphas_give_a_heat_map_and_both_gradients_are_drawn(solve):
    page = Page(
        solve(
            alpha={"from": 0.1, "to": 3, "points": 30},
            model={"gradient": "both"},
            schemes=[{"name": "a", "links": [4], "profile": PROFILE}],
        )
    )
    assert page.figures() == {"a-curves", "a-gradients"}
    assert any("One row for each alpha" in text for text in page.text)


def test_what_did_not_converge_is_listed(solve):
    page = Page(
        solve(
            alpha=0.01,
            status=1,
            model={"iterations": 1, "tolerance": 1e-15},
            schemes=[{"name": "a", "links": [7], "profile": PROFILE}],
        )
    )
    assert any("did not converge" in text for text in page.text) and "profile" in page.text


def test_a_python_without_matplotlib_gets_a_remedy(solve, tmp_path):
    done = tollsweep(
        "report",
        solve(alpha=1),
        "-o",
        tmp_path,
        status=1,
        env={"TOLLSWEEP_PYTHON": str(tmp_path / "absent")},
    )
    assert "python3-matplotlib" in done.stderr


def test_a_matplotlib_that_is_too_old_is_named(solve, tmp_path):
    (tmp_path / "matplotlib.py").write_text("__version__ = '3.4.3'")
    old = {"PYTHONPATH": str(tmp_path)}
    said = tollsweep("report", solve(alpha=1), "-o", tmp_path, status=1, env=old).stderr
    assert "matplotlib 3.4.3" in said and "3.5 or later" in said


def test_sampled_benefits_are_shown_with_their_errors(solve):
    scheme = {"links": [131, 133], "profile": [0, 1], "optimize": {"max": 4}}
    schemes = [{"name": "a", **scheme}, {"name": "b", "tolls": {1: 1e-4}}]
    text = "".join(Page(solve(GRID, alpha=0.05, schemes=schemes)).text)
    assert " ± " in text and "Bands reach" in text and "flow error" in text


def test_a_brief_is_told_tabled_and_mapped(tmp_path):
    text = (JOBS / "brief.yaml").read_text().replace("town/", f"{JOBS}/town/")
    (tmp_path / "brief.yaml").write_text(text.replace("€", "$<i>$"))
    tollsweep("run", tmp_path / "brief.yaml", "-o", tmp_path / "brief.h5")
    page = Page(tmp_path / "brief.h5")
    said = " ".join(page.text)
    assert "radials-at-0-8-target-tolls-at-alpha-0-05" in page.figures()
    assert {"Targets", "Requirements", "shadow price", "collection cost"} <= set(page.text)
    for words in "not held", "No toll up to 1.5 holds", "is held by revenue_change", "Hatching":
        assert words in said
    assert "all in $<i>$" in said
