"""For `tollsweep report`. Its arguments are the folder of exported tables, and that to write to."""

import re
import sys
from pathlib import Path

NO_MATPLOTLIB = 3
OLDEST_MATPLOTLIB = (3, 5)


def main() -> None:
    try:
        import matplotlib
    except ImportError:
        sys.exit(NO_MATPLOTLIB)
    version = matplotlib.__version__
    if tuple(map(int, re.findall(r"\d+", version)[:2])) < OLDEST_MATPLOTLIB:
        print(f"note: {sys.executable} has matplotlib {version}, too old", file=sys.stderr)
        sys.exit(NO_MATPLOTLIB)
    from .page import Report

    try:
        Report(Path(sys.argv[1])).write(Path(sys.argv[2]))
    except OSError as error:
        sys.exit(f"error: {error}")
