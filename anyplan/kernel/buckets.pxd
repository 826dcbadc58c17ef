cimport cython

from anyplan.kernel.bits cimport highest_bit
from anyplan.kernel.memory cimport Memory, Word


cdef union Key:
    double number
    Word bits


cdef struct Link:
    Word key
    int item
    int next


@cython.final
cdef class Buckets:
    cdef Memory memory
    cdef Link* links
    cdef int room, used, spare, equals
    cdef Key last
    cdef unsigned int levels
    cdef Word digits[11]
    cdef int* heads
    cdef Word* leasts

    cdef bint _grow(self) noexcept nogil
    cdef bint _refill(self) noexcept nogil

    cdef inline void restart(self) noexcept nogil:
        self.last.bits = 0

    cdef inline bint has_more(self) noexcept nogil:
        return self.equals != 0 or self._refill()

    cdef inline double least(self) noexcept nogil:
        return self.last.number

    cdef inline int pop(self) noexcept nogil:
        cdef int link = self.equals
        self.equals, self.links[link].next, self.spare = self.links[link].next, self.spare, link
        return self.links[link].item

    cdef inline void push(self, double key, int item) noexcept nogil:
        cdef Key given
        cdef int link = self.spare
        if link:
            self.spare = self.links[link].next
        elif self.used < self.room or self._grow():
            link = self.used
            self.used += 1
        else:
            return
        given.number = key
        self.links[link].key, self.links[link].item = max(given.bits, self.last.bits), item
        self._file(link)

    cdef inline void _file(self, int link) noexcept nogil:
        cdef Word key = self.links[link].key
        if key == self.last.bits:
            self.links[link].next, self.equals = self.equals, link
            return
        cdef int level = highest_bit(key ^ self.last.bits) * 43 >> 8  # divided by 6
        cdef int digit = key >> 6 * level & 63
        cdef int bucket = level << 6 | digit
        cdef bint is_used = self.digits[level] >> digit & 1
        self.links[link].next = self.heads[bucket] if is_used else 0
        self.leasts[bucket] = min(key, self.leasts[bucket]) if is_used else key
        self.heads[bucket] = link
        self.digits[level] |= (<Word>1) << digit
        self.levels |= 1 << level
