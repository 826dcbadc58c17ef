cimport cython

from anyplan.domains.vacuum.rules cimport VacuumWorld
from anyplan.domains.vacuum.distances cimport Distances
from anyplan.domains.vacuum.tour cimport MOST_FOR_EXACT, TourBound
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.view cimport bit_count, lowest_bit

cdef double INFINITY
cdef int LEG, SET_OUT, WALK
cdef Word ONE


cdef class VacuumLegs(VacuumWorld):
    cdef bint has_legs
    cdef Distances distances
    cdef TourBound tour
    cdef unsigned char* dirt_at
    cdef Word* crossed
    cdef int legs_surveyed

    @cython.locals(place=int, target=int)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    cdef void _record_move(self, int place, int price, Plan plan) noexcept nogil
    cdef int _dirt_left_at(self, int place, Word dirts) noexcept nogil
    cdef double _rest(self, int place, int dirt, Word dirts) noexcept nogil
    @cython.locals(place=int)
    cdef void _survey_leg(self, int origin, int dirt) noexcept nogil
