cimport cython

from adaptive_lp.engine.support_loop cimport SupportLoop
from adaptive_lp.engine.working_support cimport WorkingSupport
from adaptive_lp.linalg.scaled_form cimport ScaledForm

cdef long USUAL_ITERATIONS


@cython.final
cdef class StallGuard:
    cdef ScaledForm scaled
    cdef WorkingSupport support
    cdef SupportLoop loop
    cdef readonly long long repairs, next_check, last_iteration

    cpdef begin(self, long long most_iterations)
    cpdef check(self, long doubts)
