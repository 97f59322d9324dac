"""Passes over one vector, for which NumPy's overhead would show in a small solve."""

from typing import Any

from adaptive_lp.core import native
from adaptive_lp.core.native import Bytes, Floats, Ints


def is_below(numbers: Floats, limit: float) -> bool:
    """Whether every absolute value is below the limit. A NaN is not."""
    owner: list[Any] = []
    number = native.floats(owner, numbers)
    for k in range(len(numbers)):
        if not -limit < number[k] < limit:
            return False
    return True


def has_small(numbers: Floats, limit: float) -> bool:
    """Whether some number is not zero, yet at most the limit in absolute value."""
    owner: list[Any] = []
    number = native.floats(owner, numbers)
    for k in range(len(numbers)):
        if abs(number[k]) <= limit and number[k] != 0.0:
            return True
    return False


def filled(size: int, value: float) -> Floats:
    """Returns `np.full(size, value)`, with less overhead."""
    owner: list[Any] = []
    result = native.float_array(size)
    number = native.floats(owner, result)
    for k in range(size):
        number[k] = value
    return result


def copied(numbers: Floats) -> Floats:
    """Returns `numbers.copy()`, with less overhead."""
    owner: list[Any] = []
    result = native.float_array(len(numbers))
    number, copy = native.floats(owner, numbers), native.floats(owner, result)
    for k in range(len(numbers)):
        copy[k] = number[k]
    return result


def zeroed_where(flags: Bytes, first: int, numbers: Floats) -> Floats:
    """Returns `np.where(flags[first:], 0.0, numbers)`, with less overhead."""
    owner: list[Any] = []
    result = copied(numbers)
    flag, number = native.octets(owner, flags), native.floats(owner, result)
    for k in range(len(numbers)):
        number[k] = 0.0 if flag[first + k] else number[k]
    return result


def is_same_floats(first: Floats, second: Floats) -> bool:
    if first is second or len(first) != len(second):
        return first is second
    owner: list[Any] = []
    one, other = native.floats(owner, first), native.floats(owner, second)
    for k in range(len(first)):
        if one[k] != other[k]:
            return False
    return True


def is_same_ints(first: Ints, second: Ints) -> bool:
    if first is second or len(first) != len(second):
        return first is second
    owner: list[Any] = []
    one, other = native.ints(owner, first), native.ints(owner, second)
    differences = 0
    for k in range(len(first)):
        differences |= one[k] ^ other[k]
    return differences == 0


def first_outside(indices: Ints, end: int) -> int:
    """Returns the place of the first index that is negative or at least `end`, or −1."""
    owner: list[Any] = []
    index = native.ints(owner, indices)
    for k in range(len(indices)):
        if not 0 <= index[k] < end:
            return k
    return -1


def is_sorted(indices: Ints) -> bool:
    owner: list[Any] = []
    index = native.ints(owner, indices)
    for k in range(1, len(indices)):
        if index[k] < index[k - 1]:
            return False
    return True


def saturate(numbers: Floats, limit: float) -> int:
    """Makes numbers of size `limit` or more infinite. Returns the first NaN's index, or −1."""
    owner: list[Any] = []
    number = native.floats(owner, numbers)
    for k in range(len(numbers)):
        if abs(number[k]) >= limit:
            number[k] = native.copysign(native.INF, number[k])
        elif not abs(number[k]) < limit:
            return k
    return -1


def centres(lowers: Floats, uppers: Floats, count: int, widest: float) -> Floats:
    """Returns the first `count` midpoints, or the value nearest zero from width `widest` up."""
    owner: list[Any] = []
    result = native.float_array(count)
    lower, upper = native.floats(owner, lowers), native.floats(owner, uppers)
    centre = native.floats(owner, result)
    for k in range(count):
        if upper[k] - lower[k] < widest:
            centre[k] = 0.5 * lower[k] + 0.5 * upper[k]
        else:
            centre[k] = min(max(lower[k], 0.0), upper[k])
    return result


def joined(first: Floats, second: Floats) -> Floats:
    """Returns `np.concatenate((first, second))`, with less overhead."""
    owner: list[Any] = []
    split, end = len(first), len(first) + len(second)
    result = native.float_array(end)
    head, tail = native.floats(owner, first), native.floats(owner, second)
    both = native.floats(owner, result)
    for k in range(split):
        both[k] = head[k]
    for k in range(split, end):
        both[k] = tail[k - split]
    return result


def places_of(flags: Bytes, first: int, last: int, wanted: int) -> Ints:
    """Returns the indices within `flags[first:last]` that hold the wanted value."""
    owner: list[Any] = []
    flag = native.octets(owner, flags)
    count = 0
    for k in range(first, last):
        count += native.one_if(flag[k] == wanted)
    places = native.int_array(count)
    place = native.ints(owner, places)
    count = 0
    for k in range(first, last):
        if flag[k] == wanted:
            place[count] = k - first
            count += 1
    return places
