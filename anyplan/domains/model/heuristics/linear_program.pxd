cimport cython

from anyplan.domains.model.heuristics.net_change cimport NetChangeMatrix
from anyplan.domains.model.heuristics.operator_counting cimport OperatorCounts
from anyplan.domains.model.heuristics.relaxation cimport INFINITY
from anyplan.kernel.memory cimport Word

cdef int MOST_CUTS
cdef double TINY, ROUNDING, HARMLESS


@cython.final
cdef class LinearProgram:
    cdef OperatorCounts counts
    cdef NetChangeMatrix changes
    cdef int columns, width, count
    cdef const double* costs
    cdef double* given
    cdef double* table
    cdef double* prices
    cdef double* left
    cdef double* sizes
    cdef int* row_in_row
    cdef int* row_in_column

    cdef void begin(self, const Word* state) noexcept nogil
    cdef void add_cut(self, const int* actions, int count, const double* shares) noexcept nogil
    @cython.locals(row=int, column=int, h=double)
    cdef double bound(self) noexcept nogil
    @cython.locals(lack=double)
    cdef double _lack_after_counts(self, int row) noexcept nogil
    @cython.locals(total=double)
    cdef double _charge_counts(self) noexcept nogil
    @cython.locals(size=double)
    cdef double _made_safe(self, double h) noexcept nogil
    @cython.locals(worst=int, least=double)
    cdef int _worst_row(self) noexcept nogil
    @cython.locals(best=int, cost=double, gain=double)
    cdef int _cheapest_column(self, const double* row, const double* costs) noexcept nogil
    cdef void _pivot(self, int row, int column) noexcept nogil
    cdef void _read_prices(self, const double* numbers, int sign) noexcept nogil
    cdef bint _proves_no_plan(self, int row) noexcept nogil
    @cython.locals(cost=double)
    cdef double _check(self, bint has_costs) noexcept nogil
