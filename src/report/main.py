"""Draws a report. Usage: main.py TABLES OUTPUT, where TABLES holds the exported CSV files."""

import re
import sys
from pathlib import Path

NO_MATPLOTLIB = 3
OLDEST_MATPLOTLIB = (3, 5)


def main(tables: Path, output: Path) -> int:
    try:
        import matplotlib
    except ImportError:
        return NO_MATPLOTLIB
    version = matplotlib.__version__
    if tuple(map(int, re.findall(r"\d+", version)[:2])) < OLDEST_MATPLOTLIB:
        print(f"note: {sys.executable} has matplotlib {version}, too old", file=sys.stderr)
        return NO_MATPLOTLIB
    from atlas import Atlas
    from gallery import Gallery
    from layout import read_layout
    from results import read_results
    from scenario_results import read_scenarios
    from sections import page_of

    try:
        results, layout = read_results(tables), read_layout(tables)
        gallery = Gallery(output, results.study["toll_unit"])
        atlas = Atlas(layout, gallery) if layout else None
        page = page_of(results, read_scenarios(tables), gallery, atlas)
        (output / "index.html").write_text(page, encoding="utf-8")
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
