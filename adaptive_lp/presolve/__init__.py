"""Presolve: makes a problem smaller, and takes the smaller problem's solution back.

See docs/presolve.md for the reductions and what their undo steps guarantee.
"""

from adaptive_lp.presolve.reduction import Reduction, presolve, presolve_integers

__all__ = ["Reduction", "presolve", "presolve_integers"]
