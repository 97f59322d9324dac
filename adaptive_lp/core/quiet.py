"""Turns off NumPy's warnings about overflow and NaN, which the solver tests for itself."""

import contextvars
from typing import Any

import numpy as np


def _ignoring_setting() -> tuple[Any, Any]:
    """Returns the context variable that `np.errstate` sets, and its value. NumPy 1 has none."""
    with np.errstate(all="ignore"):
        settings = list(contextvars.copy_context().items())
    return settings[0] if len(settings) == 1 else (None, None)


_VARIABLE, _IGNORING = contextvars.Context().run(_ignoring_setting)


class Quiet:
    """The same as `np.errstate(all="ignore")`, which would take a twentieth of a small solve."""

    def __enter__(self) -> None:
        if _VARIABLE is None:
            self.former: Any = np.seterr(all="ignore")
        else:
            self.former = _VARIABLE.set(_IGNORING)

    def __exit__(self, kind: object, error: object, trace: object) -> None:
        if _VARIABLE is None:
            np.seterr(**self.former)
        else:
            _VARIABLE.reset(self.former)
