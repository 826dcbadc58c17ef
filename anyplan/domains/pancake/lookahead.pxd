from anyplan.domains.pancake.rules cimport PancakeStack
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.view cimport octets_of


cdef class LookaheadPancakes(PancakeStack):
    cdef int* place_of

    cdef bint _can_join(self, const Word* state, int flipped, int pancake) noexcept nogil
