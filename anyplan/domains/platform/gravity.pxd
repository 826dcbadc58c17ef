cimport cython

from anyplan.domains.platform.physics cimport WATER, Level
from anyplan.kernel.memory cimport Memory

cdef enum:
    STRIP = 13
    BAND = 48
    LIFTS = 8
    PHASES = LIFTS + 81  # each lift, then each vy from -32 to 48
    AT_REST = LIFTS + 32

# What may be true of a body in a strip, at one row of tiles.
cdef enum:
    OPEN = 1
    FLOOR = 2
    CEILING = 4
    DRY = 8
    WET = 16
    ODD = 32

cdef int WORK_IN_A_PIECE, DEEPEST


@cython.final
cdef class GravityBound:
    cdef Level level
    cdef Memory memory
    cdef int strips, bands, media, start_x, start_y, start_vy, start_lift
    cdef int rows_surveyed, phases_seeded, depth, work, low, high
    cdef int room, first, waiting, left_at_depth
    cdef bint cut_short
    cdef int shifts[2 * PHASES]
    cdef unsigned char* ground
    cdef unsigned short* depths
    cdef int* queue

    cdef bint prepare(self) noexcept nogil
    cdef double frames(self, int x, int y, int vy, int lift) noexcept nogil
    cdef bint _is_deep_enough(self) noexcept nogil
    cdef void _survey(self, int row) noexcept nogil
    cdef void _allow_odd_speeds(self, int column, int row, int reach) noexcept nogil
    cdef void _seed(self, int kind) noexcept nogil
    cdef void _undo_frame(self, int kind, int band, int strip) noexcept nogil
    cdef void _undo_buttons(self, int phase, int strip, int low, int high) noexcept nogil
    cdef void _undo_jump(self, int strip, int low, int high) noexcept nogil
    cdef inline void _reach(self, int wet, int phase, int strip, int low, int high) noexcept nogil
    cdef inline void _add(self, int kind, int band, int strip) noexcept nogil
    cdef inline bint _clip(self, int strip, int low, int high) noexcept nogil
    cdef inline int _ground(self, int strip, int row) noexcept nogil
    cdef inline int _band(self, int kind, int y) noexcept nogil
    cdef inline int _box(self, int kind, int band, int strip) noexcept nogil


cdef int speed(int phase) noexcept nogil
