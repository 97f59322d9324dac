cimport cython

from adaptive_lp.core cimport native
from adaptive_lp.core.form_view cimport FormView
from adaptive_lp.presolve cimport duplicates

cdef double SAME_KEY
cdef int SHORT_COLUMN
cdef Py_ssize_t LENGTH, POSITIVES, FREE_COLUMNS, LEAST, MOST, WEIGHTED, SIZE, FIELDS

@cython.final
cdef class Survey(FormView):
    cdef native.Floats sums
    cdef double removable_nonzeros

    @cython.locals(is_slack=bint)
    cdef void _add_column(self, int j) noexcept nogil
    cdef bint _is_unopposed(self, int j) noexcept nogil
    @cython.locals(has_odd_sign=bint)
    cdef bint _can_go(self, int i) noexcept nogil
