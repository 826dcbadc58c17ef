# One cost is less than another only if it is by more than rounding explains: 16 units in the last place.
# That allowance never passes a quarter, so integers which differ are told apart, up to 2⁵³.

cdef inline double just_below(double cost) noexcept nogil:
    cdef double rounding = cost * 3.552713678800501e-15  # 2⁻⁴⁸
    return cost - (rounding if rounding < 0.25 else 0.25)
