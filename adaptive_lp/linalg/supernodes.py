"""The pattern of a Cholesky factor, cut into supernodes.

A supernode is a run of columns that share their rows below the run, so that it can be stored and
used as a dense block. A few zeros are admitted to make the runs longer. Row i of the factor is the
union of the paths in the elimination tree from i's earlier neighbours up to i (Liu, 1990).
"""

from typing import Any

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.native import Bytes, Ints

WIDEST = 192
ZEROS_SHARE = 0.12


class Supernodes:
    """Supernode s has the columns from `first[s]`, and the rows `row[row_start[s]:]`.

    Nodes are numbered by their place in `order`, which is the given one with subtrees kept
    together. No supernode mixes positive pivots with negative ones.
    """

    def __init__(self, starts: Ints, neighbours: Ints, order: Ints, is_negative: Bytes) -> None:
        self.owner: list[Any] = []
        self.size = len(order)
        scratch: list[Any] = []
        start, neighbour = native.ints(scratch, starts), native.ints(scratch, neighbours)
        self.order, self.places = order.copy(), np.empty(self.size, np.int32)
        self.node = native.ints(self.owner, self.order)
        self.place = native.ints(self.owner, self.places)
        self.parent = native.new_ints(self.owner, self.size)
        self.seen = native.new_ints(self.owner, self.size)
        self.height = native.new_ints(self.owner, self.size)
        self.first = native.new_ints(self.owner, self.size + 1)
        self.supernode_of = native.new_ints(self.owner, self.size)
        self.row_start = native.zero_ints(self.owner, self.size + 1)
        self.block_start = native.zero_ints(self.owner, self.size + 1)
        self.count = 0
        self.cells = self.products = self.scattered = 0.0
        thread = native.release_gil()
        self.find_tree(start, neighbour)
        self.gather_subtrees()
        self.find_tree(start, neighbour)
        self.count_heights(start, neighbour)
        native.acquire_gil(thread)
        self.cut(native.octets(scratch, is_negative[self.order]))
        if self.cells >= 2.0**31:
            raise MemoryError("the Cholesky factor is too large")
        self.row = native.new_ints(self.owner, self.row_start[self.count])
        thread = native.release_gil()
        self.list_rows(start, neighbour)
        native.acquire_gil(thread)

    def find_tree(self, start: native.Ints, neighbour: native.Ints) -> None:
        ancestor = self.seen
        for i in range(self.size):
            self.place[self.node[i]] = i
        for i in range(self.size):
            self.parent[i] = ancestor[i] = self.size
            for p in range(start[self.node[i]], start[self.node[i] + 1]):
                j = self.place[neighbour[p]]
                while j < i:
                    above = ancestor[j]
                    ancestor[j] = i
                    if above == self.size:
                        self.parent[j] = i
                    j = above

    def gather_subtrees(self) -> None:
        """Reorders so that each subtree is a run, which changes no fill."""
        descendants, free_end, moved = self.height, self.seen, self.supernode_of
        for i in range(self.size):
            descendants[i] = 0
        for i in range(self.size):
            if self.parent[i] < self.size:
                descendants[self.parent[i]] += descendants[i] + 1
        end = self.size
        for i in range(self.size - 1, -1, -1):
            if self.parent[i] < self.size:
                free_end[i] = free_end[self.parent[i]] - 1
                free_end[self.parent[i]] -= descendants[i] + 1
            else:
                free_end[i] = end - 1
                end -= descendants[i] + 1
            moved[free_end[i]] = self.node[i]
        for i in range(self.size):
            self.node[i] = moved[i]

    def count_heights(self, start: native.Ints, neighbour: native.Ints) -> None:
        seen, height, parent = self.seen, self.height, self.parent
        for i in range(self.size):
            seen[i], height[i] = i, 1
            for p in range(start[self.node[i]], start[self.node[i] + 1]):
                j = self.place[neighbour[p]]
                while j < i and seen[j] != i:
                    seen[j] = i
                    height[j] += 1
                    j = parent[j]

    def cut(self, is_negative: native.Bytes) -> None:
        first, nonzeros = 0, 0.0
        for j in range(self.size):
            self.supernode_of[j] = self.count
            nonzeros += self.height[j]
            width = j + 1 - first
            if self.parent[j] == j + 1 < self.size and is_negative[j] == is_negative[j + 1]:
                cells = (width + 1.0) * (self.height[j + 1] + 0.5 * width)
                is_tight = native.one_if(nonzeros + self.height[j + 1] >= (1 - ZEROS_SHARE) * cells)
                if width < WIDEST and (is_tight or self.height[j + 1] < self.height[j]):
                    continue
            below = self.height[j] - 1
            self.cells += 1.0 * width * (width + below)
            self.products += 0.5 * width * (below * (1.0 * below + width) + width * width / 3.0)
            self.scattered += 0.5 * below * below
            self.first[self.count] = first
            self.count += 1
            if self.cells < 2.0**31:
                self.row_start[self.count] = self.row_start[self.count - 1] + width + below
                self.block_start[self.count] = int(self.cells)
            first, nonzeros = j + 1, 0.0
        self.first[self.count] = self.size

    def list_rows(self, start: native.Ints, neighbour: native.Ints) -> None:
        seen, cursor = self.seen, self.height
        for s in range(self.count):
            cursor[s] = self.row_start[s]
        for i in range(self.size):
            own = self.supernode_of[i]
            seen[own] = i
            self.row[cursor[own]] = i
            cursor[own] += 1
            for p in range(start[self.node[i]], start[self.node[i] + 1]):
                j = self.place[neighbour[p]]
                while j < i and seen[self.supernode_of[j]] != i:
                    s = self.supernode_of[j]
                    seen[s] = i
                    self.row[cursor[s]] = i
                    cursor[s] += 1
                    j = self.parent[self.first[s + 1] - 1]
