# It has no C interface. This file marks the module as compiled.
