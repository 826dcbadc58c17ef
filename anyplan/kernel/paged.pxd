# An array in pages that never move, so growing it copies only its short list of pages.

from anyplan.kernel.memory cimport Memory


cdef struct Paged:
    char** pages
    size_t item_size
    int shift
    int mask
    int page_count
    int page_room


cdef inline void paged_init(Paged* array, size_t item_size) noexcept nogil:
    array.pages, array.page_count, array.page_room = NULL, 0, 0
    array.item_size = item_size
    array.shift = 0
    while item_size << (array.shift + 1) <= 32768:
        array.shift += 1
    array.mask = (1 << array.shift) - 1


cdef inline char* paged_at(Paged* array, int index) noexcept nogil:
    return array.pages[index >> array.shift] + (index & array.mask) * array.item_size


cdef inline bint paged_reach(Paged* array, int index, Memory memory) noexcept nogil:
    """Makes room for the item at `index`, which is at most one past the last."""
    cdef void* block
    if index >> array.shift < array.page_count:
        return True
    if index >= 1 << 30:  # indices are 32-bit
        memory.failed = True
        return False
    if array.page_count == array.page_room:
        block = memory.regrow(array.pages, array.page_room * sizeof(char*), (2 * array.page_room + 8) * sizeof(char*))
        if block == NULL:
            return False
        array.pages, array.page_room = <char**>block, 2 * array.page_room + 8
    block = memory.keep(array.item_size << array.shift)
    if block == NULL:
        return False
    array.pages[array.page_count] = <char*>block
    array.page_count += 1
    return True
