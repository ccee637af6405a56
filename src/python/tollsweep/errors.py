"""What the package raises and warns with."""

from __future__ import annotations

import inspect
import warnings


class InputError(ValueError):
    """Bad input. The message is the command's: it names the file, the line or key, and why."""


class TollsweepWarning(UserWarning):
    """It bears on the results, as trips left out or a solve that did not converge do."""


def warn(*messages: str) -> None:
    """Each is blamed on the line that called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, TollsweepWarning, stacklevel=level)
