cimport cython

from anyplan.domains.blocks.rules cimport HAND, TABLE, BlocksWorld, action_of
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.view cimport octets_of


cdef class PrunedBlocks(BlocksWorld):
    cdef unsigned char* deadlocked
    cdef unsigned char* goal_tower
    cdef unsigned char* lowest_for
    cdef int* goal_height
    cdef int* lowest

    @cython.locals(is_final=bint)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    cdef void _add(self, int block, int onto, int source, int h, Moves moves) noexcept nogil
    cdef bint _can_finish(self, int block) noexcept nogil
    cdef void _measure_goal(self) noexcept nogil
    @cython.locals(is_over_one=bint)
    cdef int _estimate(self, const Word* state) noexcept nogil
