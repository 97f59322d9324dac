cimport cython

from adaptive_lp.core cimport native

cdef long WIDEST
cdef double ZEROS_SHARE


@cython.final
cdef class Supernodes:
    cdef list owner
    cdef readonly object order, places
    cdef readonly long size, count
    cdef readonly double cells, products, scattered
    cdef native.Ints node, place, parent, seen, height
    cdef native.Ints first, supernode_of, row_start, block_start, row

    cdef void find_tree(self, native.Ints start, native.Ints neighbour) noexcept nogil
    cdef void gather_subtrees(self) noexcept nogil
    cdef void count_heights(self, native.Ints start, native.Ints neighbour) noexcept nogil
    cdef void cut(self, native.Bytes is_negative) noexcept nogil
    cdef void list_rows(self, native.Ints start, native.Ints neighbour) noexcept nogil
