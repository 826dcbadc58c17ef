"""A priority queue for a search whose keys never fall, such as A* with a consistent heuristic.

It is a multi-level bucket queue (Denardo and Fox, 1979). The bits of a key are read as digits in base 64. An entry
is filed under the highest digit in which it differs from the last key taken, and it moves down a level or more each
time that its bucket is the lowest. The order is exact, whatever the costs, and there is no bucket width to choose.
Of equal keys the newest comes first, so a search goes straight across a plateau.
"""

from anyplan.kernel.view cimport lowest_bit


cdef enum:
    BUCKETS = 11 * 64


cdef class Buckets:
    def __cinit__(self, Memory memory not None):
        self.memory = memory
        self.heads = <int*>memory.keep(BUCKETS * sizeof(int))
        self.leasts = <Word*>memory.keep(BUCKETS * sizeof(Word))
        if self.heads == NULL or self.leasts == NULL:
            raise MemoryError("no room for a queue")
        self.used = 1  # link 0 ends a list

    cdef bint _grow(self) noexcept nogil:
        cdef int room = max(512, 4 * self.room)
        cdef void* links = NULL
        if room < 1 << 28:
            links = self.memory.regrow(self.links, self.room * sizeof(Link), room * sizeof(Link))
        if links == NULL:
            self.memory.failed = True
            return False
        self.links, self.room = <Link*>links, room
        return True

    cdef bint _refill(self) noexcept nogil:
        cdef int level, bucket, link, after
        if self.levels == 0:
            return False
        level = lowest_bit(self.levels)
        bucket = level << 6 | lowest_bit(self.digits[level])
        self.digits[level] &= self.digits[level] - 1
        if self.digits[level] == 0:
            self.levels &= self.levels - 1
        self.last.bits, link = self.leasts[bucket], self.heads[bucket]
        while link:
            after = self.links[link].next
            self._file(link)
            link = after
        return True
