"""A first support from a guessed plan: the columns it leaves inside, the rows it makes tight."""

import numpy as np

from adaptive_lp._native import Bytes, Floats
from adaptive_lp.engine.model import Model
from adaptive_lp.linalg import kernels
from adaptive_lp.linalg.form import Form

ON_BOUND = 1e-9
VAGUE = 3  # a guess with this many times too many columns inside says little about the support


def support_of_guess(
    form: Form, model: Model, x: Floats, is_guessed: Bytes, may_follow: Bytes | None
) -> Bytes | None:
    """Lets the entries follow that lie deepest inside their bounds. The factors repair the rest."""
    activity, terms = np.zeros(form.rows), np.zeros(form.rows)
    kernels.combine_lines(form.starts, form.indices, form.values, x, activity)
    kernels.combine_lines(form.starts, form.indices, np.abs(form.values), np.abs(x), terms)
    values, units = np.concatenate((x, activity)), model.units
    sizes = np.concatenate((np.abs(x), terms)) / units
    typical = np.median(sizes[sizes > 0.0]) if sizes.any() else 1.0
    room = np.minimum(values - form.lower, form.upper - values) / units
    depth = np.minimum(room / (sizes + 0.01 * typical), 2.0)
    depth[: form.cols] *= is_guessed
    if may_follow is not None:
        depth *= may_follow
    inside = np.flatnonzero(depth > ON_BOUND)
    if np.count_nonzero(inside < form.cols) > VAGUE * form.rows:
        return None
    follows = np.zeros(len(values), np.uint8)
    follows[inside[np.argsort(-depth[inside], kind="stable")[: form.rows]]] = 1
    return follows
