cimport cython

from anyplan.domains.domain cimport Domain
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan


@cython.final
cdef class HintReader:
    cdef Domain domain
    cdef Plan plan
    cdef Moves moves
    cdef Word* state
    cdef Word* child
    cdef bint is_at_a_goal, is_custom

    @cython.locals(index=int)
    cdef bint _take(self, object action) except -1


cdef object plain(object action, bint is_outermost)
