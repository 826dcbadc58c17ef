# Cells as bits. A square is 8 × 8 cells in one word: a byte for each row, with x counted from the lowest bit.

from anyplan.kernel.memory cimport Word


cdef extern from *:
    int leading_zeros "__builtin_clzll"(Word word) noexcept nogil


cdef inline int highest_bit(Word word) noexcept nogil:
    return 63 - leading_zeros(word)


cdef inline Word bit_of(int x, int y) noexcept nogil:
    return (<Word>1) << ((y & 7) << 3 | x & 7)


cdef inline Word with_neighbours(Word cells) noexcept nogil:
    """These cells of a square, and those that are one straight step from them."""
    return cells | cells << 1 & 0xFEFEFEFEFEFEFEFEULL | cells >> 1 & 0x7F7F7F7F7F7F7F7FULL | cells << 8 | cells >> 8


cdef inline Word component_with(Word cells, Word free) noexcept nogil:
    """The free cells of a square that are joined, inside it, to the lowest of these."""
    cdef Word component = cells & -cells, last = 0
    if ~free == 0:
        return free
    while component != last:
        last = component
        component |= with_neighbours(last) & free
    return component


cdef inline Word across_edge(Word cells, int direction) noexcept nogil:
    """The cells of the next square that are a step from these. The directions are +x, -x, +y and -y."""
    if direction < 2:
        return cells >> 7 & 0x0101010101010101ULL if direction == 0 else cells << 7 & 0x8080808080808080ULL
    return cells >> 56 if direction == 2 else cells << 56


cdef inline void transpose(Word* lines) noexcept nogil:
    """Of 64 × 64 bits, by swapping ever smaller quarters."""
    cdef Word mask = 0x00000000FFFFFFFFULL, swapped
    cdef int size = 32, line
    while size:
        line = 0
        while line < 64:
            swapped = (lines[line] >> size ^ lines[line + size]) & mask
            lines[line] ^= swapped << size
            lines[line + size] ^= swapped
            line = (line + size + 1) & ~size
        size >>= 1
        mask ^= mask << size
