from anyplan.domains.platform cimport PlatformGame
from anyplan.domains.platform_gravity cimport GravityBound


cdef class PlatformWithGravity(PlatformGame):
    cdef GravityBound gravity
    cdef bint knows_gravity
