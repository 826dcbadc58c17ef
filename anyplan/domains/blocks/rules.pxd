from anyplan.search.state_space cimport StateSpace
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.view cimport octets_of

cdef int TABLE, HAND


cdef class BlocksWorld(StateSpace):
    cdef int size, clear_count
    cdef bint deep
    cdef unsigned char* goal
    cdef unsigned char* above
    cdef unsigned char* in_place
    cdef unsigned char* clear

    cdef void _list_drops(self, int block, int source, int rest, int undo, Moves moves) noexcept nogil
    cdef int _survey(self, const Word* state) noexcept nogil


cdef int action_of(int block, int onto, int source) noexcept nogil
