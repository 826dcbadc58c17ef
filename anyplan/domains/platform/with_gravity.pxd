from anyplan.domains.platform.rules cimport PlatformGame
from anyplan.domains.platform.gravity cimport GravityBound


cdef class PlatformWithGravity(PlatformGame):
    cdef GravityBound gravity
    cdef bint knows_gravity
