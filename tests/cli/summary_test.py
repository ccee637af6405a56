"""The summary gives each scheme's answer first, and fits 100 columns."""

import re

from cases import report_text
from program import tollsweep, write_study
from town import CENTRE, TOWN

LONG = "a name that goes on, as names in a real study do: "


def test_answers_come_first_and_no_line_is_too_wide(tmp_path):
    (tmp_path / "counts.csv").write_text("link_id,count\nC-N1,300\nN1-C,900\nN1-N2,100\n")
    costs = {"collection_cost": {"per_link": 3}}
    floor = {"max": 1, "require": [{"revenue_change": {"min": 1e7}}]}
    gates = ["N2-N1", "E2-E1", "S2-S1", "W2-W1", "NE2-NE1"]
    study = write_study(
        tmp_path / "a.yaml",
        {**TOWN, "counts": "counts.csv", "currency": "£"},
        alpha=0,
        objective="welfare",
        classes=[{"name": LONG + "cars", "share": 1, "value_of_time": 15, "external_cost": 0.1}],
        schemes=[
            {"name": LONG + "floor", "links": {"cordon": CENTRE}, "optimize": floor, **costs},
            {"name": "given", "tolls": {gate: 0.123 * n for n, gate in enumerate(gates, 1)}},
            {"name": "curve", "links": gates, "profile": [0, 0.1]},
        ],
        scenarios=[{"name": LONG, "samples": 4, "demand_scale": {"uniform": [0.9, 1.1]}}],
    )
    said = tollsweep("run", study.name, cwd=tmp_path).stderr
    lines = [line for line in said.splitlines() if not line.startswith(("note:", "warning:"))]
    assert max(map(len, lines)) <= 100
    answers, tables = said.split("\nNo toll\n")
    assert re.findall(r"^(.*)\n  At alpha 0", answers, re.M) == [LONG + "floor", "given", "curve"]
    for heading in "GEH under 5", "collection cost", "worst regret", "NOT FEASIBLE in 4 of 4":
        assert heading in tables
    words = " ".join(answers.split())
    assert re.search(r"with a loss in \w+ of the 4 samples", words) and "chance" not in words
    answer = re.search(r"given (At alpha 0, tolling from 0.123 to 0.615 .*?all in £\.)", words)
    assert answer[1] in report_text(tmp_path / "a.h5")
