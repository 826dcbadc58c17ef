cimport cython

from anyplan.kernel.memory cimport Memory
from anyplan.kernel.paged cimport Paged, paged_at
from anyplan.kernel.histogram cimport Histogram


cdef enum:
    ROOT = 3  # the root's place, so that four siblings never straddle a page


cdef struct Entry:
    double key
    double tie
    int node
    int action


cdef struct Heap:
    Entry* first_page
    Entry** pages
    int size
    int room


@cython.final
cdef class Queues:
    cdef int count
    cdef Memory memory
    cdef Paged heaps
    cdef int unread
    cdef int unread_end

    cdef bint extend(self) noexcept nogil
    cdef void push(self, int queue, double key, double tie, int node, int action) noexcept nogil
    cdef Entry pop(self, int queue) noexcept nogil
    cdef Entry pop_any(self, int queue) noexcept nogil
    cdef void prefetch(self, int queue) noexcept nogil
    cdef bint clear(self, int queue) noexcept nogil
    cdef bint prune(self, int queue, double tie, Histogram histogram) noexcept nogil

    cdef inline Heap* _heap(self, int queue) noexcept nogil:
        return <Heap*>paged_at(&self.heaps, queue)

    cdef inline int size(self, int queue) noexcept nogil:
        return self._heap(queue).size

    cdef inline Entry* first(self, int queue) noexcept nogil:
        return &self._heap(queue).first_page[<int>ROOT]
