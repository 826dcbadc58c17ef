"""The memory of one search or domain: counted, and freed as a whole.

- Everything comes from slabs, so freeing a search of gigabytes visits no node.
- Without the GIL, an allocation that fails sets `failed` and returns NULL. The caller leaves
  its structure readable, and the search stops after that step.
"""

from libc.math cimport INFINITY
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from anyplan.kernel.clock cimport now


cdef extern from "slabs.h" nogil:
    const size_t SMALL_SLAB, LARGE_SLAB, LARGEST_SHARED_BLOCK, LARGEST_BLOCK
    void* take_block(size_t size)
    void give_block(void* start, size_t size)
    void fill_slab_cache()
    void return_large_blocks_at_once()
    void* take_slab(size_t size)
    void give_slab(void* slab, size_t size)


cdef enum:
    CACHE_LINE = 64
    LARGEST_PAGE = 65536
    QUICK_TO_FREE = 1 << 19  # in less time than taking the GIL back may cost
    HELD_BEFORE_LARGE_SLABS = 1 << 20
    FIRST_SLAB = 1 << 10  # enough for a query on a kept map
    SECOND_SLAB = 8 << 10  # and for the tables of a small puzzle


cdef inline size_t round_up(size_t size, size_t unit) noexcept nogil:
    return (size + unit - 1) & ~(unit - 1)


cdef inline Size size_of(Size count, size_t item_size) noexcept nogil:
    """Where the product might wrap, it is some size that is refused."""
    return count * item_size if count <= LARGEST_BLOCK // item_size else <Size>LARGEST_BLOCK + 1


cdef inline size_t class_size(int size_class) noexcept nogil:
    # 64, 96, 128, 192, ...: arrays of 2^k entries of 8, 16 or 24 bytes fit exactly.
    return <size_t>(64 + 32 * (size_class & 1)) << (size_class >> 1)


cdef inline int class_of(size_t size) noexcept nogil:
    cdef int size_class = 0
    while class_size(size_class) < size:
        size_class += 1
    return size_class


cdef size_t next_slab_size(Memory memory, size_t block_size) noexcept nogil:
    """Slabs start tiny, because hundreds of searches may wait with next to nothing in them."""
    cdef size_t last = 0 if memory.regions == NULL else memory.regions.size
    if last < FIRST_SLAB and block_size <= FIRST_SLAB:
        return FIRST_SLAB
    if last < SECOND_SLAB and block_size <= SECOND_SLAB // 2:
        return SECOND_SLAB
    return SMALL_SLAB if memory.held < HELD_BEFORE_LARGE_SLABS else LARGE_SLAB


cdef long long allocations_before_a_failure = -1


def warm_up():
    return_large_blocks_at_once()
    fill_slab_cache()


def fail_allocation(long long after):
    global allocations_before_a_failure
    left, allocations_before_a_failure = allocations_before_a_failure, after
    return left


cdef bint is_made_to_fail() noexcept nogil:
    global allocations_before_a_failure
    if allocations_before_a_failure < 0:
        return False
    allocations_before_a_failure -= 1
    return allocations_before_a_failure < 0


cdef class Memory:
    def __dealloc__(self):
        self.release(INFINITY)

    cpdef bint release(self, double seconds=INFINITY) noexcept:
        cdef double end
        self.failed = True
        while self.regions != NULL and self.held <= QUICK_TO_FREE:
            self._drop_region(&self.regions)
        if self.regions == NULL:
            return True
        end = now() + seconds
        with nogil:
            while self.regions != NULL:
                self._drop_region(&self.regions)
                if now() >= end:
                    break
        return self.regions == NULL

    cdef void* keep(self, Size wanted) noexcept nogil:
        """A block that stays until the whole memory is released."""
        cdef size_t size = <size_t>wanted, slab_size
        cdef char* block
        if is_made_to_fail() or wanted > LARGEST_BLOCK:
            self.failed = True
            return NULL
        if size > LARGEST_SHARED_BLOCK:
            return self._add_region(round_up(size, LARGEST_PAGE if LARGEST_SHARED_BLOCK else 1), False)
        size = round_up(size, CACHE_LINE)
        if size > self.unused_size:
            slab_size = next_slab_size(self, size)
            block = self._add_region(slab_size, True)
            if block == NULL:
                return NULL
            self.unused, self.unused_size = block, slab_size
        block = self.unused
        self.unused += size
        self.unused_size -= size
        return block

    cdef void* take(self, size_t size) noexcept nogil:
        """A block that may be given back."""
        if size > LARGEST_SHARED_BLOCK:
            return self.keep(size)
        cdef int size_class = class_of(size)
        cdef void* block = self.free_blocks[size_class]
        if block == NULL:
            return self.keep(class_size(size_class))
        self.free_blocks[size_class] = (<void**>block)[0]
        return block

    cdef void give(self, void* block, size_t size) noexcept nogil:
        cdef Region** link = &self.regions
        cdef int size_class
        if block == NULL:
            return
        if size > LARGEST_SHARED_BLOCK:
            while link[0].start != block:
                link = &link[0].next
            self._drop_region(link)
        else:
            size_class = class_of(size)
            (<void**>block)[0] = self.free_blocks[size_class]
            self.free_blocks[size_class] = block

    cdef void* regrow(self, void* block, size_t size, size_t new_size) noexcept nogil:
        """Moves a block into a larger one. On failure the old one stays."""
        cdef void* larger = self.take(new_size)
        if larger != NULL and block != NULL:
            memcpy(larger, block, size)
            self.give(block, size)
        return larger

    cdef void* zeroed(self, Size size) except NULL:
        cdef void* block = self.try_zeroed(size)
        if block == NULL:
            raise MemoryError(f"no room for {size} bytes")
        return block

    cdef void* try_zeroed(self, Size size) noexcept nogil:
        cdef void* block = self.keep(size or 1)
        if block != NULL and size <= LARGEST_SHARED_BLOCK:  # a larger one comes zeroed
            memset(block, 0, <size_t>size)
        return block

    cdef int* try_integers(self, Size count) noexcept nogil:
        return <int*>self.try_zeroed(size_of(count, sizeof(int)))

    cdef Word* words(self, Size count) except NULL:
        return <Word*>self.zeroed(size_of(count, sizeof(Word)))

    cdef double* reals(self, Size count) except NULL:
        return <double*>self.zeroed(size_of(count, sizeof(double)))

    cdef int* integers(self, Size count) except NULL:
        return <int*>self.zeroed(size_of(count, sizeof(int)))

    cdef unsigned char* octets(self, Size count) except NULL:
        return <unsigned char*>self.zeroed(count)

    cdef char* _add_region(self, size_t size, bint is_slab) noexcept nogil:
        cdef Region* region = <Region*>malloc(sizeof(Region))
        cdef void* start = NULL
        if region != NULL:
            start = take_slab(size) if is_slab else take_block(size)
        if start == NULL:
            free(region)
            self.failed = True
            return NULL
        region.next, region.start, region.size, region.is_slab = self.regions, <char*>start, size, is_slab
        self.regions = region
        self.held += size
        return region.start

    cdef void _drop_region(self, Region** link) noexcept nogil:
        cdef Region* region = link[0]
        link[0] = region.next
        if region.is_slab:
            give_slab(region.start, region.size)
        else:
            give_block(region.start, region.size)
        self.held -= region.size
        free(region)
