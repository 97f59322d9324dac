"""The open nodes and their ancestors. A node is one decision, and an open one also a support."""

from adaptive_lp.core import native
from adaptive_lp.integer.containers.heap import Heap
from adaptive_lp.integer.containers.lists import FloatList, IntList
from adaptive_lp.integer.lp.relaxation import Relaxation
from adaptive_lp.integer.pacer import Pacer

# The whole-number fields of a node, and then the real ones.
PARENT, USERS, DEPTH, CHOICE, SUPPORT, INT_FIELDS = 0, 1, 2, 3, 4, 5
VALUE, BOUND, ESTIMATE, PARENT_BOUND, DISTANCE, FLOAT_FIELDS = 0, 1, 2, 3, 4, 5
ENTRIES_A_WORD = 15  # at two bits each
BASIC, AT_LOWER, AT_UPPER, AT_ZERO = 0, 1, 2, 3


class Nodes:
    """A decision is `choice ≥ value` for a literal, or for a negative choice the split of a set."""

    def __init__(self, pacer: Pacer, entries: int) -> None:
        self.pacer = pacer
        self.ints = IntList(pacer)
        self.floats = FloatList(pacer)
        self.unused = IntList(pacer)
        self.words = IntList(pacer)
        self.unused_supports = IntList(pacer)
        self.support_size = entries // ENTRIES_A_WORD + 1
        self.by_bound = Heap(pacer)
        self.by_estimate = Heap(pacer)
        self.by_depth = Heap(pacer)

    def parent(self, node: int) -> int:
        return self.ints.at[INT_FIELDS * node + PARENT]

    def depth(self, node: int) -> int:
        return self.ints.at[INT_FIELDS * node + DEPTH]

    def choice(self, node: int) -> int:
        return self.ints.at[INT_FIELDS * node + CHOICE]

    def value(self, node: int) -> float:
        return self.floats.at[FLOAT_FIELDS * node + VALUE]

    def bound(self, node: int) -> float:
        return self.floats.at[FLOAT_FIELDS * node + BOUND]

    def estimate(self, node: int) -> float:
        return self.floats.at[FLOAT_FIELDS * node + ESTIMATE]

    def parent_bound(self, node: int) -> float:
        return self.floats.at[FLOAT_FIELDS * node + PARENT_BOUND]

    def distance(self, node: int) -> float:
        """How far the decision moved its column, or zero if that teaches no pseudocost."""
        return self.floats.at[FLOAT_FIELDS * node + DISTANCE]

    def raise_bound(self, node: int, bound: float) -> None:
        self.floats.at[FLOAT_FIELDS * node + BOUND] = max(self.bound(node), bound)

    def describe(self, node: int, estimate: float, parent_bound: float, distance: float) -> None:
        self.floats.at[FLOAT_FIELDS * node + ESTIMATE] = estimate
        self.floats.at[FLOAT_FIELDS * node + PARENT_BOUND] = parent_bound
        self.floats.at[FLOAT_FIELDS * node + DISTANCE] = distance

    def open_count(self) -> int:
        return self.by_bound.items.size

    def memory(self) -> float:
        """In bytes, counting the heaps, and the room that doubling may leave unused."""
        nodes = self.ints.size // INT_FIELDS - self.unused.size
        words = self.words.size - self.support_size * self.unused_supports.size
        return 2.0 * (112.0 * nodes + 4.0 * words)

    def create(self, parent: int, choice: int, value: float, bound: float) -> int:
        """The caller is the node's first user."""
        if self.unused.size == 0:
            for _ in range(INT_FIELDS):
                self.ints.push(0)
                self.floats.push(0.0)
            self.unused.push(min(self.ints.size, self.floats.size) // INT_FIELDS - 1)
        self.unused.size -= 1
        node = self.unused.at[self.unused.size]
        at = INT_FIELDS * node
        self.ints.at[at + PARENT], self.ints.at[at + CHOICE] = parent, choice
        self.ints.at[at + USERS], self.ints.at[at + SUPPORT] = 1, -1
        self.ints.at[at + DEPTH] = self.depth(parent) + 1 if parent >= 0 else 0
        self.floats.at[FLOAT_FIELDS * node + VALUE] = value
        self.floats.at[FLOAT_FIELDS * node + BOUND] = bound
        self.describe(node, bound, bound, 0.0)
        self.retain(parent)
        return node

    def copy(self, source: "Nodes", original: int, root: int) -> int:
        """A node of another tree, with all its ancestors, which are made from the bottom up."""
        node = self.create(
            -1, source.choice(original), source.value(original), source.bound(original)
        )
        self.describe(
            node,
            source.estimate(original),
            source.parent_bound(original),
            source.distance(original),
        )
        self.copy_support(node, source, original)
        child, above = node, original
        while source.depth(above) > 0:
            self.ints.at[INT_FIELDS * child + DEPTH], above = (
                source.depth(above),
                source.parent(above),
            )
            parent = root
            if source.depth(above) > 0:
                parent = self.create(
                    -1, source.choice(above), source.value(above), source.bound(above)
                )
            self.ints.at[INT_FIELDS * child + PARENT], child = parent, parent
        self.retain(root)
        return node

    def retain(self, node: int) -> None:
        if node >= 0:
            fields = self.ints.at
            fields[INT_FIELDS * node + USERS] += 1

    def release(self, node: int) -> None:
        fields = self.ints.at
        while node >= 0:
            fields[INT_FIELDS * node + USERS] -= 1
            if fields[INT_FIELDS * node + USERS] > 0:
                return
            self.drop_support(node)
            self.unused.push(node)
            node = self.parent(node)

    def put_aside(self, node: int) -> None:
        self.by_bound.insert(node, self.bound(node))
        self.by_estimate.insert(node, 0.5 * (self.bound(node) + self.estimate(node)))
        self.by_depth.insert(node, -1.0 * self.depth(node))

    def take(self, node: int) -> None:
        self.by_bound.remove(node)
        self.by_estimate.remove(node)
        self.by_depth.remove(node)

    def drop_support(self, node: int) -> None:
        if self.ints.at[INT_FIELDS * node + SUPPORT] >= 0:
            self.unused_supports.push(self.ints.at[INT_FIELDS * node + SUPPORT])
            self.ints.at[INT_FIELDS * node + SUPPORT] = -1

    def room_for_support(self, node: int) -> int:
        """Its first word, or −1 if there is no memory."""
        if self.unused_supports.size == 0:
            self.unused_supports.push(self.words.size)
            for _ in range(self.support_size):
                self.words.push(0)
        if self.pacer.is_stopped:
            return -1
        self.unused_supports.size -= 1
        first = self.unused_supports.at[self.unused_supports.size]
        self.ints.at[INT_FIELDS * node + SUPPORT] = first
        return first

    def keep_support(self, node: int, lp: Relaxation) -> None:
        first = self.room_for_support(node)
        slot_of, freedom = lp.support.slot_of, lp.support.freedom
        for w in range(self.support_size if first >= 0 else 0):
            word = 0
            for e in range(
                min(ENTRIES_A_WORD * (w + 1), lp.entries) - 1, ENTRIES_A_WORD * w - 1, -1
            ):
                held = freedom[e] + native.one_if(freedom[e] == 0)
                word = 4 * word + native.one_if(slot_of[e] < 0) * held
            self.words.at[first + w] = word
        self.pacer.work += lp.entries

    def copy_support(self, node: int, source: "Nodes", original: int) -> None:
        start = source.ints.at[INT_FIELDS * original + SUPPORT]
        first = self.room_for_support(node) if start >= 0 else -1
        for w in range(self.support_size if first >= 0 else 0):
            self.words.at[first + w] = source.words.at[start + w]

    def load_support(self, node: int, lp: Relaxation) -> None:
        """An entry that stays basic keeps its weight. Others share a spare slot with weight one."""
        first = self.ints.at[INT_FIELDS * node + SUPPORT]
        if first < 0:
            return
        lp.is_stale = True
        lp.take_bounds()
        slot_of, spare, word = lp.support.slot_of, lp.support.factors.capacity - 1, 0
        lp.support.weight_at[spare] = 1.0
        for e in range(lp.entries):
            word = word >> 2 if e % ENTRIES_A_WORD else self.words.at[first + e // ENTRIES_A_WORD]
            code = word & 3
            if code == BASIC:
                if slot_of[e] < 0:
                    slot_of[e] = spare
                    lp.row.exchange(e, lp.cols)
                continue
            if slot_of[e] >= 0:
                slot_of[e] = -1
                lp.row.exchange(lp.cols, e)
            if code == AT_LOWER and lp.support.lower[e] > -native.INF:
                lp.support.hold_at(e, False)
            elif code == AT_UPPER and lp.support.upper[e] < native.INF:
                lp.support.hold_at(e, True)
            else:
                lp.support.hold_near(e, 0.0)
        self.pacer.work += 3.0 * lp.entries
        self.drop_support(node)
