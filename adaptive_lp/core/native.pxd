# The C side of native.py. The build picks arrays.pxi from build_support/fast or /checked.

from libc.math cimport copysign, exp2, floor, log2, sqrt

include "arrays.pxi"

ctypedef unsigned long long Word

cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static __inline int adaptive_lowest_bit(unsigned long long word)
        { unsigned long place; _BitScanForward64(&place, word); return (int)place; }
    static __inline int adaptive_highest_bit(unsigned long long word)
        { unsigned long place; _BitScanReverse64(&place, word); return (int)place; }
    #else
    #define adaptive_lowest_bit(word) __builtin_ctzll(word)
    #define adaptive_highest_bit(word) (63 ^ __builtin_clzll(word))
    #endif
    #define adaptive_bit(place) (1ULL << ((place) & 63))
    #define adaptive_bits_above(word, place) ((word) & (~1ULL << ((place) & 63)))
    #define adaptive_bits_below(word, place) ((word) & (adaptive_bit(place) - 1))
    static CYTHON_INLINE long adaptive_exponent(double number)
        { unsigned long long word; memcpy(&word, &number, 8); return (long)(word >> 52 & 2047) - 1023; }
    static CYTHON_INLINE double adaptive_power_of_two(long power)
        { unsigned long long word = (unsigned long long)(power + 1023) << 52; double number;
          memcpy(&number, &word, 8); return number; }
    """
    double power_of_two "adaptive_power_of_two"(long power) noexcept nogil
    long exponent "adaptive_exponent"(double number) noexcept nogil
    Word bits_above "adaptive_bits_above"(Word word, long place) noexcept nogil
    Word bits_below "adaptive_bits_below"(Word word, long place) noexcept nogil
    int lowest_bit "adaptive_lowest_bit"(Word word) noexcept nogil
    int highest_bit "adaptive_highest_bit"(Word word) noexcept nogil
    Word bit "adaptive_bit"(long place) noexcept nogil
    const double INF "HUGE_VAL"

cdef extern from "Python.h":
    ctypedef struct PyThreadState
    PyThreadState* release_gil "PyEval_SaveThread"() noexcept nogil
    void acquire_gil "PyEval_RestoreThread"(PyThreadState* state) noexcept nogil

cdef inline long one_if(bint condition) noexcept nogil:
    return 1 if condition else 0

cdef inline double number(double value) noexcept nogil:
    return value
