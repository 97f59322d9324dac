cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.engine cimport codes
from adaptive_lp.engine.dual_step cimport DualStep
from adaptive_lp.engine.pivot_row cimport PivotRow
from adaptive_lp.engine.resumable_loop cimport ResumableLoop
from adaptive_lp.engine.working_support cimport WorkingSupport
from adaptive_lp.linalg.vector cimport Vector

cdef double LEAST_ALPHA, PIVOT_DISAGREEMENT, SLACK


@cython.final
cdef class Pushes(ResumableLoop):
    cdef list owner
    cdef PivotRow row
    cdef DualStep step
    cdef Vector column
    cdef native.Floats value
    cdef native.Ints order
    cdef long turn
    cdef readonly bint follows_cost
    cdef public double pause_at

    cdef void hold_all(self) noexcept nogil
    cdef void hold(self, long j) noexcept nogil
    cdef inline long entry_at(self, long turn) noexcept nogil
    cdef inline long is_due(self, long turn) noexcept nogil
    cdef bint push_estimate(self, long j) noexcept nogil
    cdef bint agrees(self, double by_column, double by_row) noexcept nogil
    cdef void exchange(self, long slot, long entering) noexcept nogil
    cdef bint push_value(self, long j) noexcept nogil
    cdef double downhill(self, long j, double move) noexcept nogil
    cdef long find_blocking(self, double sign, double length) noexcept nogil
    cdef inline double room(self, long slot, double sign) noexcept nogil
    cdef double pivot_by_row(self, long j) noexcept nogil
    cpdef void excuse_signs(self) noexcept nogil
    cpdef long count_left(self) noexcept nogil
    cpdef void publish(self) noexcept nogil
    cpdef void let_go(self) noexcept nogil
