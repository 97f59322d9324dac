cdef bint _trusted
cdef object _VarData, _ParamData

cpdef bint are_trusted() noexcept
cdef bint _is_plain(variable) except -1
cpdef bint is_fixed(variable) except -1
cpdef object lower_of(variable)
cpdef object upper_of(variable)
cpdef object domain_of(variable)
cpdef bint is_param(node) except -1
cpdef object param_value(param)
cpdef object apply_operation(node, list values)
cpdef object expression_of(constraint)
cpdef load_values(list variables, list values)
