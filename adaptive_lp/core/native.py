"""What compiled modules need from C, in its interpreted form.

A hot module both imports and cimports this one as `native`. Compiled, `native.floats(...)` and the
rest resolve to the inline C of native.pxd, and arrays become pointers. Interpreted, they resolve
to the functions here, and arrays stay NumPy arrays. So hot code may only index such an array, with
indices that are not negative.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]

INF = math.inf
copysign = math.copysign
exp2 = math.exp2
log2 = math.log2


def sqrt(value: float) -> float:
    """Returns a NumPy float, so that dividing by it follows C and raises no error at zero."""
    return np.float64(math.sqrt(value))


def floor(value: float) -> float:
    """Rounds down as C does: the result is a float, and may be infinite."""
    return float(np.floor(value))


def floats(owner: list[Any], array: Floats) -> Floats:
    """Returns a handle on a contiguous array, valid while the list `owner` lives."""
    return array


def ints(owner: list[Any], array: Ints) -> Ints:
    return array


def octets(owner: list[Any], array: Bytes) -> Bytes:
    return array


def words(owner: list[Any], array: Words) -> Words:
    return array


def new_floats(owner: list[Any], size: int) -> Floats:
    """Returns a handle on uninitialised memory, at a fifth of a small array's cost if compiled."""
    return np.empty(size, np.float64)


def zero_floats(owner: list[Any], size: int) -> Floats:
    return np.zeros(size, np.float64)


def new_ints(owner: list[Any], size: int) -> Ints:
    return np.empty(size, np.int32)


def zero_ints(owner: list[Any], size: int) -> Ints:
    return np.zeros(size, np.int32)


def new_octets(owner: list[Any], size: int) -> Bytes:
    return np.empty(size, np.uint8)


def zero_octets(owner: list[Any], size: int) -> Bytes:
    return np.zeros(size, np.uint8)


def zero_words(owner: list[Any], size: int) -> Words:
    return np.zeros(size, np.uint64)


def float_array(size: int) -> Floats:
    """Returns `np.empty(size)`, an array and not a handle, at less cost if compiled."""
    return np.empty(size, np.float64)


def zero_float_array(size: int) -> Floats:
    return np.zeros(size, np.float64)


def int_array(size: int) -> Ints:
    return np.empty(size, np.int32)


def zero_int_array(size: int) -> Ints:
    return np.zeros(size, np.int32)


def octet_array(size: int) -> Bytes:
    return np.empty(size, np.uint8)


def zero_octet_array(size: int) -> Bytes:
    return np.zeros(size, np.uint8)


def is_float_array(data: Any, size: int) -> bool:
    """True only if `data` is a plain array of this many floats, which `floats` takes as it is."""
    is_floats = type(data) is np.ndarray and data.dtype == np.float64
    return is_floats and data.shape == (size,) and data.flags.c_contiguous and data.flags.aligned


def freeze(array: NDArray[Any]) -> None:
    """Makes an array read-only."""
    array.setflags(write=False)


def power_of_two(power: int) -> float:
    """Returns 2 to a power from −1022 to 1023."""
    return math.ldexp(1.0, power)


def exponent(number: float) -> int:
    """Returns the integer part of log₂|number|."""
    return math.frexp(number)[1] - 1


def number(value: float) -> float:
    """Tells the type checker that what came out of an array is a float."""
    return value


def one_if(condition: object) -> int:
    """Returns 1 or 0, for counting without a branch. Cython infers no C type for a bare test."""
    return 1 if condition else 0


def bit(place: int) -> Any:
    """Returns the 64-bit word in which only bit `place` modulo 64 is set."""
    return np.uint64(1 << (int(place) & 63))


def bits_above(word: Any, place: int) -> Any:
    """Returns the word with its bits up to `place` modulo 64 cleared."""
    return np.uint64(int(word) & (-2 << (int(place) & 63)))


def bits_below(word: Any, place: int) -> Any:
    return np.uint64(int(word) & ((1 << (int(place) & 63)) - 1))


def lowest_bit(word: Any) -> int:
    return (int(word) & -int(word)).bit_length() - 1


def highest_bit(word: Any) -> int:
    return int(word).bit_length() - 1


def release_gil() -> object:
    """Lets other threads run until `acquire_gil`. Only `nogil` functions may be called between."""
    return None


def acquire_gil(state: object) -> None:
    return None
