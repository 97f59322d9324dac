"""Matches rows to columns so that the product of the matched entries is nearly the largest.

That product stands in for the determinant, so the matched columns make a well-conditioned support.
In a recurrence, each equation gets the state that it can be solved for without errors growing.

It is Bertsekas's auction (1988). A row takes the column that is worth most to it at its price, and
raises the price by its lead over the next best. The row that held the column then bids again.
"""

from typing import Any

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.native import Ints
from adaptive_lp.linalg.kernels import Compressed

LEAST_RAISE = 0.02
HOPELESS = 200.0  # a row gives up when its best column has lost this much of its worth
MOST_PASSES = 40  # over the matrix


def auction(worths: Compressed, bidders: Ints, cols: int) -> Ints:
    """Returns the row that holds each column, or −1. `worths` is by rows, and in logarithms."""
    owner: list[Any] = []
    start, index = native.ints(owner, worths[0]), native.ints(owner, worths[1])
    worth, bidder = native.floats(owner, worths[2]), native.ints(owner, bidders)
    holders = np.full(cols, -1, np.int32)
    holder, price = native.ints(owner, holders), native.zero_floats(owner, cols)
    allowance = 0.0
    for k in range(len(bidders)):
        allowance += MOST_PASSES * (start[bidder[k] + 1] - start[bidder[k]])
    for k in range(len(bidders)):
        i = bidder[k]
        while i >= 0 and allowance > 0.0:
            chosen, best, second = -1, -HOPELESS, -HOPELESS
            for p in range(start[i], start[i + 1]):
                gain = worth[p] - price[index[p]]
                if gain > best:
                    chosen, best, second = index[p], gain, best
                elif gain > second:
                    second = gain
            allowance -= start[i + 1] - start[i]
            if chosen < 0:
                break
            price[chosen] += best - second + LEAST_RAISE
            holder[chosen], i = i, holder[chosen]
    return holders
