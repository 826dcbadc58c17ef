"""Pieces of a map as one kind of robot sees it, shared by searches on any thread and any version of the map.

A sector is 64 × 64 cells, and never changes once it is finished. The cache has the newest that has been made for
each place. A search holds those that it has used, so it keeps its own version when the cache moves on.
"""

from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memcpy, memset

from anyplan.kernel.bits cimport transpose
from anyplan.kernel.memory cimport is_made_to_fail


cdef extern from * nogil:
    int IN_ORDER "__ATOMIC_ACQ_REL"
    int add_atomically "__atomic_add_fetch"(int* number, int amount, int order)
    Sector* exchange "__atomic_exchange_n"(Sector** slot, Sector* sector, int order)


cdef enum:
    BLOCKED = 253
    WALL = 254

SECTOR_BYTES = sizeof(Sector) + 16

cdef Sector solid
memset(solid.values, WALL, 4096)
memset(solid.rows, 255, sizeof(solid.rows))
memset(solid.columns, 255, sizeof(solid.columns))


cdef Sector* solid_sector() noexcept nogil:
    return &solid


cdef void drop(Sector* sector) noexcept nogil:
    if sector != NULL and add_atomically(&sector.holders, -1, IN_ORDER) == 0:
        free(sector)


cdef void summarise(Sector* sector) noexcept nogil:
    cdef unsigned char[64] is_blocked, least, free_cells
    cdef unsigned short[64] total
    cdef unsigned char value, lowest
    cdef int x, y, band, square, count, amount
    cdef Word eight, row
    for band in range(8):
        for x in range(64):
            least[x], free_cells[x], total[x] = WALL, 0, 0
        for y in range(8 * band, 8 * band + 8):
            for x in range(64):
                value = sector.values[y << 6 | x]
                is_blocked[x], least[x] = value >= BLOCKED, min(value, least[x])
                free_cells[x] += value < BLOCKED
                total[x] += value if value < BLOCKED else 0
            row = 0
            for square in range(8):
                memcpy(&eight, &is_blocked[8 * square], 8)
                row |= (eight * 0x0102040810204080ULL) >> 56 << 8 * square  # the low bits of eight bytes, side by side
            sector.rows[y] = sector.columns[y] = row
        for square in range(8):
            eight, lowest, count, amount = 0, WALL, 0, 0
            for x in range(8):
                eight |= (sector.rows[8 * band + x] >> 8 * square & 255) << 8 * x
                lowest = min(lowest, least[8 * square + x])
                count += free_cells[8 * square + x]
                amount += total[8 * square + x]
            sector.squares[8 * band + square] = ~eight
            # A path finds the cheap side of a square, but cannot keep to its very cheapest cell.
            sector.typical[8 * band + square] = (lowest + amount // count) // 2 if count else 0
    transpose(sector.columns)


cdef class SectorCache:
    def __cinit__(self, int count):
        self.slots = <Sector**>calloc(count, sizeof(Sector*))
        if self.slots == NULL:
            raise MemoryError("no room for a map's sectors")
        self.count = count

    def __dealloc__(self):
        with nogil:
            for index in range(self.count):
                drop(self.slots[index])
            free(self.slots)

    cdef Sector* find(self, int index, int64_t version) noexcept nogil:
        """A thread takes a sector out while it looks, so none ever waits. At worst, another makes a second copy."""
        cdef Sector* sector = exchange(&self.slots[index], NULL, IN_ORDER)
        cdef bint fits = sector != NULL and sector.version == version
        if fits:
            add_atomically(&sector.holders, 1, IN_ORDER)
        if sector != NULL:
            drop(exchange(&self.slots[index], sector, IN_ORDER))
        return sector if fits else NULL

    cdef void offer(self, int index, Sector* sector) noexcept nogil:
        add_atomically(&sector.holders, 1, IN_ORDER)
        cdef Sector* other = exchange(&self.slots[index], sector, IN_ORDER)
        if other != NULL and other.version > sector.version:
            other = exchange(&self.slots[index], other, IN_ORDER)
        drop(other)


cdef class HeldSectors:
    def __cinit__(self, int room, SectorCache cache, Memory memory not None):
        if cache is not None and cache.count != room:
            raise ValueError("the cache is for another map")
        self.table = <Sector**>calloc(room, sizeof(Sector*))
        if self.table == NULL:
            raise MemoryError("no room for a map's sectors")
        self.room, self.cache, self.memory = room, cache, memory
        memory.held += room * sizeof(Sector*)

    def __dealloc__(self):
        self._let_go()

    def release(self):
        if self.table != NULL:
            self.memory.held -= self.room * sizeof(Sector*) + self.count * sizeof(Sector)
            if self.count > 256:
                with nogil:
                    self._let_go()
            self._let_go()
            self.cache = None

    cdef Sector* find(self, int index, int64_t version) noexcept nogil:
        cdef Sector* sector = NULL if self.cache is None else self.cache.find(index, version)
        if sector != NULL:
            self._hold(index, sector)
        return sector

    cdef Sector* make(self, int index, int64_t version) noexcept nogil:
        cdef Sector* sector = NULL if self.memory.failed or is_made_to_fail() else <Sector*>malloc(sizeof(Sector))
        if sector == NULL:
            self.memory.failed = True
            return NULL
        sector.version, sector.holders = version, 1
        memset(sector.values, WALL, 4096)
        self._hold(index, sector)
        return sector

    cdef void finish(self, int index) noexcept nogil:
        summarise(self.table[index])
        if self.cache is not None:
            self.cache.offer(index, self.table[index])

    cdef void _hold(self, int index, Sector* sector) noexcept nogil:
        # It counts even if the cache has it too, because a patch may leave this search as its only holder.
        self.table[index] = sector
        self.count += 1
        self.memory.held += sizeof(Sector)

    cdef void _let_go(self) noexcept nogil:
        cdef int index = 0
        while self.count:
            self.count -= self.table[index] != NULL
            drop(self.table[index])
            index += 1
        free(self.table)
        self.table = NULL
