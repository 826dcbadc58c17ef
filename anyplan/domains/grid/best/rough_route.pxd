cimport cython
from libc.math cimport sqrt

from anyplan.domains.grid.rules cimport GridPaths
from anyplan.kernel.abstract_nodes cimport AbstractNode
from anyplan.kernel.bits cimport across_edge, bit_of, with_neighbours
from anyplan.kernel.clock cimport now
from anyplan.kernel.memory cimport Word
from anyplan.kernel.plan cimport Plan
from anyplan.maps.abstract_search cimport AbstractSearch
from anyplan.maps.layer cimport Layer
from anyplan.maps.places cimport Places
from anyplan.maps.steps cimport DX, DY, INFINITY
from anyplan.search.domain_search cimport DomainSearch

ctypedef AbstractNode* NodePointer
ctypedef NodePointer* Route

cdef double GREED, GREED_WITHOUT_LANDMARKS, HASTE
cdef int SQUARES_AHEAD, CELLS_AHEAD, MOST_STEPS, STEPS_IN_A_PIECE

cdef int squared(int across, int down) noexcept nogil
cdef bint holds(AbstractNode* node, int x, int y) noexcept nogil
cdef int direction_to(AbstractNode* node, AbstractNode* beside) noexcept nogil
cdef Word exits_to(AbstractNode* node, AbstractNode* beside) noexcept nogil


cdef class RoughRoute(DomainSearch):
    cdef GridPaths grid
    cdef Layer layer
    cdef AbstractSearch abstract
    cdef Route route
    cdef int directions, last, x, y, aim_x, aim_y

    @cython.locals(at=int, is_blocked=bint, direction=int, reached=int, goal=int, entry_x=int, entry_y=int, entry_size=size_t)
    cdef bint trace(self, Plan plan) noexcept nogil
    @cython.locals(most=cython.longlong)
    cdef _list_route(self)
    @cython.locals(best=NodePointer, side=int)
    cdef AbstractNode* _between(self, AbstractNode* one, AbstractNode* other) noexcept nogil
    @cython.locals(place=int)
    cdef int _place_on_the_route(self, int at, int x, int y) noexcept nogil
    @cython.locals(count=int, across=int, down=int, is_cheap=int, row=int, column=int)
    cdef void _aim(self, int at) noexcept nogil
    @cython.locals(across=int, down=int, best=int, cells=int, cell=int, least=double, cost=double)
    cdef int _step_ahead(self, int at, int steps) noexcept nogil
    @cython.locals(near=Word, x=int, y=int)
    cdef int _step_round(self, int at, int steps) noexcept nogil
