cimport cython

from anyplan.maps.places cimport Places
from anyplan.maps.steps cimport INFINITY
from anyplan.kernel.sheet cimport Sheet


@cython.final
cdef class DifferentialHeuristic:
    cdef Places goals
    cdef int directions
    cdef Sheet first, second
    cdef double first_cap, second_cap, first_at_goal, second_at_goal, first_gain, second_gain

    @cython.locals(at_goal=double, gain=double)
    cdef offer(self, Sheet sheet, double cap, int x, int y)

    cdef inline double in_the_open(self, int x, int y) noexcept nogil:
        cdef double h = self.goals.to_one(0, x, y, self.directions)
        cdef int goal
        for goal in range(1, self.goals.count):
            h = min(h, self.goals.to_one(goal, x, y, self.directions))
        return h

    cdef inline double raised(self, double h, int x, int y) noexcept nogil:
        if self.first is not None:
            h = max(h, min(self.first.cost(x, y), self.first_cap) - self.first_at_goal)
            if self.second is not None:
                h = max(h, min(self.second.cost(x, y), self.second_cap) - self.second_at_goal)
        return h
