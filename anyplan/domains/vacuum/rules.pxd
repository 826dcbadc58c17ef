cimport cython

from anyplan.search.state_space cimport StateSpace
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan
from anyplan.domains.vacuum.flood cimport Flood
from anyplan.kernel.view cimport View, bit_count, octets_of

cdef int[4] DX, DY
cdef int SUCK, FAR


cdef class VacuumWorld(StateSpace):
    cdef Flood flood
    cdef View suck
    cdef bint heavy
    cdef int count, here, dirts_reached
    cdef int* dirt_x
    cdef int* dirt_y
    cdef int* left
    cdef int* link

    @cython.locals(spreading=bint)
    cdef bint prepare(self) noexcept nogil
    @cython.locals(x=int, y=int, tree=int)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    @cython.locals(tree=Word)
    cdef double apply(self, const Word* state, int action, Word* child) noexcept nogil
    cdef int _price(self, const Word* state) noexcept nogil
    cdef int _gather(self, const Word* state, int x, int y) noexcept nogil
    @cython.locals(least=int)
    cdef int _nearest(self, int count, int x, int y) noexcept nogil
    cdef int _span(self, int count) noexcept nogil
