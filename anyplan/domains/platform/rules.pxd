cimport cython

from anyplan.search.state_space cimport StateSpace
from anyplan.domains.platform.physics cimport JUMP, Level
from anyplan.domains.platform.visibility cimport VisibilityBound
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan

cdef int[6] BUTTONS
cdef double INFINITY


cdef class PlatformGame(StateSpace):
    cdef Level level
    cdef VisibilityBound visibility
    cdef Word* children

    @cython.locals(can_jump=bint, is_new=bint)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    cdef bint prepare_bound(self) noexcept nogil
    cdef double frames(self, int x, int y, int vy, int lift) noexcept nogil
    cdef Word _play(self, Word body, int buttons) noexcept nogil
    @cython.locals(x=int, y=int)
    cdef double _estimate(self, Word body) noexcept nogil


cdef Word pack(Word x, Word y, int vy, Word lift) noexcept nogil
cdef int x_of(Word body) noexcept nogil
cdef int y_of(Word body) noexcept nogil
@cython.locals(stored=int)
cdef int vy_of(Word body) noexcept nogil
cdef int lift_of(Word body) noexcept nogil
