"""The Python package of the build folder, as `ts`."""

import os
import sys

from launch import BUILD, ENVIRONMENT

sys.path.insert(0, str(BUILD / "python"))
for name in set(os.environ) - set(ENVIRONMENT):  # Runs inherit this process's.
    del os.environ[name]

import tollsweep as ts  # noqa: E402, F401

WITH_PACKAGE = {**ENVIRONMENT, "PYTHONPATH": str(BUILD / "python")}
