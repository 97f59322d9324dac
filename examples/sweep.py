"""A scenario sweep: how much does a workshop earn when prices and hours are uncertain?

python examples/sweep.py          # on threads
python examples/sweep.py --dask   # on a Dask cluster, started on this machine
"""

import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from adaptive_lp import Problem, Status, solve, solve_many

WORKSHOP = Problem(
    c=[45, 80, 110, 60],
    A=[[2, 4, 6, 3], [1, 3, 2, 2], [1, 1, 3, 2]],
    sense="max",
    row_upper=[400, 220, 180],
    col_lower=[20, 10, 5, 0],
    col_upper=[80, 50, 40, 60],
    row_names=["cutting", "assembly", "finishing"],
    col_names=["chairs", "tables", "wardrobes", "shelves"],
)


def scenarios(count):
    rng = np.random.default_rng(0)
    for _ in range(count):
        prices = WORKSHOP.c * rng.uniform(0.8, 1.2, 4)
        hours = WORKSHOP.row_upper * rng.uniform(0.25, 1.2, 3)
        yield WORKSHOP.replace(c=prices, row_upper=hours)


def sweep(executor):
    # Each scenario is close to the base case, so each starts from its support.
    results = solve_many(scenarios(200), executor, support=solve(WORKSHOP).support)
    solved = [result for result in results if result.status == Status.OPTIMAL]
    low, middle, high = np.percentile([result.objective for result in solved], [5, 50, 95])
    print(f"the orders can be met in {len(solved)} of {len(results)} scenarios")
    print(f"profit: median {middle:.0f}, and from {low:.0f} to {high:.0f} in nine out of ten")
    worth = np.mean([result.potentials for result in solved], axis=0)
    for name, value in zip(WORKSHOP.row_names, worth, strict=True):
        print(f"one more hour of {name} is worth {value:.2f} on average")


if __name__ == "__main__":
    if "--dask" in sys.argv:
        from distributed import Client, LocalCluster

        cluster = LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address="127.0.0.1:0")
        with cluster, Client(cluster) as client:
            sweep(client.get_executor())
    else:
        with ThreadPoolExecutor(2) as threads:
            sweep(threads)
