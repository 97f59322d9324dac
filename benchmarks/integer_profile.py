"""The performance profile of the solvers on integer programs."""

import numpy as np
from integer_runs import is_solved
from integer_solvers import TITLES

FACTORS = [1, 2, 4, 8, 16, 32, 64]
RESOLUTION = 0.01  # seconds, that of CBC's clock


def draw(race, path):
    """For each solver, the share of problems that it solves within a factor of the best time."""
    from matplotlib.figure import Figure

    times = np.array(
        [
            [max(o.time, RESOLUTION) if is_solved(o) else np.nan for o in own]
            for own in race.values()
        ]
    )
    ratios, steps = times / np.fmin.reduce(times), np.geomspace(1, FACTORS[-1], 400)
    figure = Figure(figsize=(6, 3.6), layout="constrained")
    ax = figure.add_subplot(xscale="log", xlim=(1, FACTORS[-1]), ylim=(0, 101))
    for solver, own, style in zip(race, ratios, ["-", "--", ":", "-."], strict=False):
        ax.plot(steps, 100 * (own <= steps[:, None]).mean(axis=1), style, label=TITLES[solver])
    ax.set_xticks(FACTORS, [f"{factor}×" for factor in FACTORS])
    ax.minorticks_off()
    ax.set(xlabel="time, relative to the fastest solver", ylabel="integer programs solved (%)")
    ax.legend(loc="lower right", frameon=False)
    figure.savefig(path, dpi=90)
