"""Estimates the steepest-edge weights of a support that was not reached by dual steps.

A weight is the squared length of a row of B⁻¹. For random signs z, that is the mean of the square
of that entry of B⁻¹z, so a few solves estimate all the weights at once.
"""

from adaptive_lp.engine.working_support import WorkingSupport

SAMPLES = 6
CAUTION = 2.0  # the engine spends a solve to correct each weight that it finds far too small


def estimate_weights(support: WorkingSupport) -> None:
    """Sets the weights. The support's factors must be usable."""
    vector, weight_at = support.vector, support.weight_at
    for slot in range(support.factors.slots):
        weight_at[slot] = 1.0
    for _ in range(SAMPLES):
        vector.clear()
        for slot in range(support.rows):
            vector.value[slot] = 1.0 if support.random() < 0.5 else -1.0
        vector.list_nonzeros(support.rows)
        support.factors.solve(vector, False)
        for k in range(vector.count):
            slot = vector.index[k]
            weight_at[slot] += CAUTION / SAMPLES * vector.value[slot] * vector.value[slot]
