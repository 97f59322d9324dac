cimport cython

from adaptive_lp.core cimport native
from pyomo_plugin.translation.evaluator cimport state_of
from pyomo_plugin.translation.rows cimport Rows
from pyomo_plugin.translation.variables cimport BoundReader

cdef int UNUSED, USED


@cython.final
cdef class Assembly:
    cdef readonly Rows rows
    cdef readonly list variables, fixed
    cdef readonly object c, row_lower, row_upper, col_lower, col_upper, row_offsets
    cdef readonly object starts, indices, values
    cdef readonly double offset
    cdef list owner
    cdef native.Ints column_of
    cdef native.Floats fixed_values

    @cython.locals(bounds=BoundReader, count=Py_ssize_t)
    cdef int _choose_columns(self, list table, bint relax_integrality) except -1

    @cython.locals(constant=double, size=Py_ssize_t)
    cdef int _fill_rows(self) except -1

    @cython.locals(weight=double)
    cpdef object fixed_estimates(self, potentials)

cdef double _shifted(double side, double constant) noexcept
