cimport cython

from adaptive_lp.engine.plan cimport Plan
from adaptive_lp.engine.support_loop cimport SupportLoop
from adaptive_lp.engine.working_support cimport WorkingSupport
from adaptive_lp.proof.best_known cimport BestKnown


@cython.final
cdef class EarlyStop:
    cdef readonly WorkingSupport support
    cdef readonly Plan plan
    cdef readonly SupportLoop loop

    @cython.locals(epsilon=double, share=double, offset=double)
    cpdef aim(self, BestKnown best, double unit)
    cpdef stop_if_close_enough(self, BestKnown best)
