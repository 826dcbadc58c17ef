cimport cython

from anyplan.kernel.memory cimport Memory
from anyplan.kernel.nodes cimport Nodes


cdef struct Move:
    double cost
    double h
    float d
    int action


cdef struct Child:
    int parent
    int action
    double g
    double h
    float d


@cython.final
cdef class Moves:
    cdef int count
    cdef int room
    cdef Move* items
    cdef Memory memory
    cdef Nodes known
    cdef double parent_g
    cdef int skipped
    cdef bint wants_h, wants_d

    cdef bint _grow(self) noexcept nogil

    cdef inline Move* at(self, int index) noexcept nogil:
        return &self.items[index]

    cdef inline void swap(self, int one, int other) noexcept nogil:
        self.items[one], self.items[other] = self.items[other], self.items[one]

    cdef inline void add(self, int action, double cost, double h, double d) noexcept nogil:
        if self.count == self.room and not self._grow():
            return
        cdef Move* move = &self.items[self.count]
        move.cost, move.h, move.d, move.action = cost, h, d, action
        self.count += 1
