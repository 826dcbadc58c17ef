"""A numbered row of priority queues. Each gives its entries by least key, then least tie.

Each is a 4-ary heap in pages, so growing never copies more than one page. The first page
starts small, because a search may have a queue for each of a million depths.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from anyplan.kernel.nodes cimport __builtin_prefetch
from anyplan.kernel.paged cimport paged_init, paged_reach


cdef enum:
    PAGE_SHIFT = 10
    PAGE = 1 << PAGE_SHIFT
    SMALLEST_PAGE = 8
    PAGES_IN_A_PIECE = 256
    ENTRIES_IN_A_PIECE = 1024
    # So few stay in the processor's cache, and then prefetching only takes time.
    MOST_CACHED_ENTRIES = 8192
    MOST_CACHED_QUEUES = 4


cdef inline Entry* place(Heap* heap, size_t index) noexcept nogil:
    return heap.pages[index >> PAGE_SHIFT] + (index & (PAGE - 1))


cdef inline bint before(const Entry* one, const Entry* other) noexcept nogil:
    # Non-negative doubles order as their bits do, and integers compare without a branch.
    cdef uint64_t a[2]
    cdef uint64_t b[2]
    memcpy(a, one, sizeof(a))
    memcpy(b, other, sizeof(b))
    return a[0] < b[0] + (a[1] < b[1])


cdef inline void sift_up(Heap* heap, size_t index, const Entry* entry) noexcept nogil:
    cdef Entry* hole = place(heap, index)
    cdef Entry* parent
    while index > ROOT:
        index = (index >> 2) + 2
        parent = place(heap, index)
        if not before(entry, parent):
            break
        hole[0] = parent[0]
        hole = parent
    hole[0] = entry[0]


cdef inline void sift_down(Heap* heap, const Entry* entry, bint is_cold) noexcept nogil:
    cdef size_t end = ROOT + heap.size, first = ROOT + 1, best, other
    cdef Entry* hole = heap.first_page + <int>ROOT
    cdef Entry* children
    cdef char* grandchildren
    cdef size_t line
    while first < end:
        children = place(heap, first)
        if is_cold and 4 * first + 8 <= end:  # whichever child is best, its own children are on their way
            grandchildren = <char*>place(heap, 4 * (first - 2))
            for line in range(0, 16 * sizeof(Entry), 64):
                __builtin_prefetch(grandchildren + line)
        if first + 4 <= end:
            best = before(children + 1, children)
            other = 2 + before(children + 3, children + 2)
            best += (other - best) & -<size_t>before(children + other, children + best)
        else:
            best = 0
            for other in range(1, end - first):
                if before(children + other, children + best):
                    best = other
        if not before(children + best, entry):
            break
        hole[0] = children[best]
        hole = children + best
        first = 4 * (first + best - 2)
    hole[0] = entry[0]


cdef bint grow(Heap* heap, Memory memory) noexcept nogil:
    cdef int page_count = heap.room >> PAGE_SHIFT, room
    cdef void* block
    if heap.room < PAGE:
        room = max(<int>SMALLEST_PAGE, 2 * heap.room)
        block = memory.regrow(heap.first_page, heap.room * sizeof(Entry), room * sizeof(Entry))
        if block == NULL:
            return False
        heap.first_page, heap.pages, heap.room = <Entry*>block, &heap.first_page, room
        return True
    if heap.room >= 1 << 30:  # indices are 32-bit
        memory.failed = True
        return False
    cdef Entry* page = <Entry*>memory.take(PAGE * sizeof(Entry))
    if page == NULL:
        return False
    if page_count & (page_count - 1) == 0 and not move_page_list(heap, memory, page_count, 2 * page_count):
        return False
    heap.pages[page_count] = page
    heap.room += PAGE
    return True


cdef bint move_page_list(Heap* heap, Memory memory, int length, int new_length) noexcept nogil:
    """The list of pages is as long as the next power of two. A list of one is `first_page` itself."""
    cdef Entry** pages = &heap.first_page
    if new_length > 1:
        pages = <Entry**>memory.take(new_length * sizeof(Entry*))
        if pages == NULL:
            return False
        memcpy(pages, heap.pages, min(length, new_length) * sizeof(Entry*))
    if length > 1:
        memory.give(heap.pages, length * sizeof(Entry*))
    heap.pages = pages
    return True


cdef bint shrink(Heap* heap, Memory memory) noexcept nogil:
    """Gives back the last page, if there are two to spare."""
    if ROOT + heap.size + 2 * PAGE > heap.room:
        return False
    cdef int page_count = (heap.room >> PAGE_SHIFT) - 1
    cdef Entry* page = heap.pages[page_count]
    if page_count & (page_count - 1) == 0 and not move_page_list(heap, memory, 2 * page_count, page_count):
        return False
    memory.give(page, PAGE * sizeof(Entry))
    heap.room -= PAGE
    return True


cdef bint shrink_a_piece(Heap* heap, Memory memory) noexcept nogil:
    for _ in range(PAGES_IN_A_PIECE):
        if not shrink(heap, memory):
            return True
    return False


cdef inline Entry take_last(Heap* heap, Memory memory) noexcept nogil:
    heap.size -= 1
    if heap.size & (PAGE - 1) == 0:
        shrink(heap, memory)
    return place(heap, ROOT + heap.size)[0]


cdef class Queues:
    def __cinit__(self, Memory memory not None, int count):
        self.memory = memory
        paged_init(&self.heaps, sizeof(Heap))
        for _ in range(count):
            if not self.extend():
                raise MemoryError("no room for a queue")

    cdef bint extend(self) noexcept nogil:
        if not paged_reach(&self.heaps, self.count, self.memory):
            return False
        memset(self._heap(self.count), 0, sizeof(Heap))
        self.count += 1
        return True

    cdef void push(self, int queue, double key, double tie, int node, int action) noexcept nogil:
        cdef Heap* heap = self._heap(queue)
        if ROOT + heap.size >= heap.room and not grow(heap, self.memory):
            return
        cdef Entry entry
        # Adding zero turns -0.0, whose bits would sort last, into 0.0.
        entry.key, entry.tie, entry.node, entry.action = key + 0.0, tie + 0.0, node, action
        sift_up(heap, ROOT + heap.size, &entry)
        heap.size += 1

    cdef Entry pop(self, int queue) noexcept nogil:
        cdef Heap* heap = self._heap(queue)
        cdef Entry first = heap.first_page[<int>ROOT]
        cdef Entry last = take_last(heap, self.memory)
        sift_down(heap, &last, heap.size > MOST_CACHED_ENTRIES or self.count > MOST_CACHED_QUEUES)
        return first

    cdef Entry pop_any(self, int queue) noexcept nogil:
        return take_last(self._heap(queue), self.memory)

    cdef void prefetch(self, int queue) noexcept nogil:
        cdef Heap* heap = self._heap(queue)
        if heap.size > 0:
            __builtin_prefetch(place(heap, ROOT + heap.size - 1))
            for line in range(1, 4):
                __builtin_prefetch(<char*>heap.first_page + 64 * line)

    cdef bint clear(self, int queue) noexcept nogil:
        cdef Heap* heap = self._heap(queue)
        heap.size = 0
        if heap.room > PAGE:
            return shrink_a_piece(heap, self.memory)
        self.memory.give(heap.first_page, heap.room * sizeof(Entry))
        memset(heap, 0, sizeof(Heap))
        return True

    cdef bint prune(self, int queue, double tie, Histogram histogram) noexcept nogil:
        # The heap is rebuilt in place: what is kept lies before what is still unread.
        cdef Heap* heap = self._heap(queue)
        cdef Entry entry
        if self.unread_end == 0:
            self.unread, self.unread_end = ROOT, ROOT + heap.size
            heap.size = 0
        cdef int end = min(self.unread + ENTRIES_IN_A_PIECE, self.unread_end)
        for index in range(self.unread, end):
            entry = place(heap, index)[0]
            if entry.tie < tie:
                sift_up(heap, ROOT + heap.size, &entry)
                heap.size += 1
            else:
                histogram.remove(entry.tie)
        self.unread = end
        if end < self.unread_end or not shrink_a_piece(heap, self.memory):
            return False
        self.unread_end = 0
        return True
