cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.presolve cimport rounding
from adaptive_lp.presolve.journal cimport Journal
from adaptive_lp.presolve.lines cimport SparseLines
from adaptive_lp.presolve.spans cimport Spans

cdef int TERMS_PER_CHANGE

@cython.final
cdef class Workspace(SparseLines):
    cdef native.Floats lower, upper, cost, bound_noise, cost_noise, growth
    cdef native.Floats tolerance, horizon
    cdef bint has_integers
    cdef double offset, offset_noise
    cdef readonly Journal journal
    cdef readonly bint unsolvable
    cdef long long slots_wanted
    cdef Spans activity
    cdef native.Ints changes, queue
    cdef native.Bytes kind, is_queued, may_be_free, has_key
    cdef Py_ssize_t front, waiting

    cdef bint is_pinned(self, int j) noexcept nogil
    cdef bint is_noisy(self, int i, double size) noexcept nogil
    cdef double reach(self, int j) noexcept nogil
    cdef void add_to_offset(self, double amount, double noise) noexcept nogil
    cdef void enqueue(self, int e) noexcept nogil
    cdef int dequeue(self) noexcept nogil
    cdef void touch_crossing(self, int e) noexcept nogil
    cdef void remove(self, int e) noexcept nogil
    @cython.locals(opens=bint)
    cdef void set_bounds(self, int e, double lower, double upper) noexcept nogil
    cdef double joint_noise(self, double first, double second) noexcept nogil
    cdef void shift_row(self, int i, double amount, double noise) noexcept nogil
    cdef void price_out(self, int j, int i, double pivot) noexcept nogil
    cdef void measure(self, int i) noexcept nogil
    cdef bint knows_activity(self, int i) noexcept nogil
