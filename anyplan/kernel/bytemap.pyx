"""One version of a rectangle of bytes. A new version shares all that it has not changed.

The first version is the buffer that it was given, with no copy. A change lays an overlay on each sector that it
touches. A sector is 64 × 64 cells. Each band of sectors has a list of overlays, which later versions share too.
"""

from cpython.ref cimport PyObject
from libc.string cimport memcmp, memcpy


cdef extern from "Python.h":
    # The lists never change once a version is in use, so they can be read without the GIL.
    PyObject* item_of "PyList_GET_ITEM"(PyObject* items, Py_ssize_t index) noexcept nogil
    PyObject* NOTHING "Py_None"


OVERLAY_BYTES = 4096 + 256  # with its object and its charge


cdef class Overlay:
    pass


cdef class ByteMap:
    def __init__(self, int width, int height, cells):
        self.base = View(cells)
        if width < 1 or height < 1 or self.base.size != <Py_ssize_t>width * height:
            raise ValueError("the cells do not fill the rectangle")
        self.width, self.height, self.across, self.down = width, height, (width + 63) >> 6, (height + 63) >> 6
        self.flat, self.bands = self.base.octets, [None] * self.down

    def value(self, int x, int y):
        if not (0 <= x < self.width and 0 <= y < self.height):
            raise IndexError("the cell is off the map")
        return self.at(x, y)

    def copy_rows(self, int first, int end, View into not None):
        cdef unsigned char* out = into.writable()
        if first < 0 or into.size < <Py_ssize_t>self.width * self.height:
            raise IndexError("the rows do not fit")
        for y in range(first, min(end, self.height)):
            self.read_row(0, y, self.width, out + <Py_ssize_t>y * self.width)

    def values_in_rows(self, rows):
        cdef unsigned char[256] seen = [0] * 256
        cdef const unsigned char* cells
        cdef int x, y
        for y in rows:
            if not 0 <= y < self.height:
                raise IndexError("the row is off the map")
            for x in range(0, self.width, 64):
                cells = self._place(x, y)
                for index in range(min(64, self.width - x)):
                    seen[cells[index]] = 1
        return {value for value in range(256) if seen[value]}

    def changes_since(self, ByteMap other not None):
        for row in range(self.down):
            if self.bands[row] is not other.bands[row]:
                yield [
                    (column, row, self.version_of(column, row))
                    for column in range(self.across)
                    if self._overlay(column, row) != other._overlay(column, row)
                ]

    def box_lower_than(self, ByteMap other not None, int column, int row, int unknown):
        cdef int left = self.width, top = self.height, right = -1, bottom = -1, x = column << 6, y, now, before
        cdef const unsigned char* ours
        cdef const unsigned char* theirs
        if (other.width, other.height) != (self.width, self.height) or not (0 <= x < self.width and row >= 0):
            raise IndexError("the sector is off the map")
        for y in range(row << 6, min(self.height, (row + 1) << 6)):
            ours, theirs = self._place(x, y), other._place(x, y)
            for index in range(min(64, self.width - x)):
                now, before = ours[index], theirs[index]
                if (unknown if now == 255 else now) < (unknown if before == 255 else before):
                    left, right, top, bottom = min(left, x + index), max(right, x + index), min(top, y), y
        return None if right < 0 else (left, top, right, bottom)

    # Making the next version.

    def draft(self):
        cdef ByteMap after = ByteMap.__new__(ByteMap)
        after.width, after.height, after.across, after.down = self.width, self.height, self.across, self.down
        after.base, after.version = self.base, self.version + 1
        after.bands, after.older_bands, after.fresh = self.bands.copy(), self.bands, []
        return after

    def write(self, int x, int y, bytes values not None):
        cdef const unsigned char* cells = values
        cdef int count, end = x + len(values)
        if self.fresh is None or not (0 <= x <= end <= self.width and 0 <= y < self.height):
            raise IndexError("only a draft can be written, and only on the map")
        while x < end:
            count = min(end - x, 64 - (x & 63))
            if memcmp(self._place(x, y), cells, count):
                memcpy(&self._own(x >> 6, y >> 6).cells[(y & 63) << 6 | x & 63], cells, count)
            x += count
            cells += count

    def take_fresh(self):
        fresh, self.fresh = self.fresh, []
        return fresh

    def seal(self):
        changed = self.bands != self.older_bands
        self.fresh = self.older_bands = None
        return changed

    cdef Overlay _own(self, int column, int row):
        cdef Overlay overlay
        if self.bands[row] is self.older_bands[row]:
            self.bands[row] = list(self.bands[row] or [None] * self.across)
        if self.version_of(column, row) != self.version:
            overlay = Overlay.__new__(Overlay)
            for y in range(min(64, self.height - (row << 6))):
                self.read_row(column << 6, (row << 6) + y, min(64, self.width - (column << 6)), &overlay.cells[y << 6])
            overlay.version, self.bands[row][column] = self.version, overlay
            self.fresh.append(overlay)
        return self.bands[row][column]

    # Reading without the GIL. The caller keeps to the map.

    cdef int at(self, int x, int y) noexcept nogil:
        return self._place(x, y)[0]

    cdef void read_row(self, int x, int y, int count, unsigned char* out) noexcept nogil:
        cdef int piece
        while count > 0:
            piece = count if self.flat != NULL else min(count, 64 - (x & 63))
            memcpy(out, self._place(x, y), piece)
            x, count, out = x + piece, count - piece, out + piece

    cdef int64_t version_of(self, int column, int row) noexcept nogil:
        cdef void* overlay = self._overlay(column, row)
        return 0 if overlay == NULL else (<Overlay>overlay).version

    cdef void* _overlay(self, int column, int row) noexcept nogil:
        cdef PyObject* band = item_of(<PyObject*>self.bands, row)
        return NULL if band == NOTHING or item_of(band, column) == NOTHING else item_of(band, column)

    cdef const unsigned char* _place(self, int x, int y) noexcept nogil:
        cdef void* overlay = self._overlay(x >> 6, y >> 6)
        if overlay == NULL:
            return self.base.octets + <Py_ssize_t>y * self.width + x
        return &(<Overlay>overlay).cells[(y & 63) << 6 | x & 63]
