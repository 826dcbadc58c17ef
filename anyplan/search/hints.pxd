cdef object plain(object action, bint is_outermost)
