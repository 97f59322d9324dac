cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.core.form_view cimport FormView

cdef double UNPRICED


@cython.final
cdef class ColumnPricer(FormView):
    cdef native.Floats inverse_length
    cdef readonly double loss

    cpdef margins(self, point, potentials, double cost_share)
    cpdef favour_each_row(self, margins, long count)
    cpdef restricted(self, columns, point)
