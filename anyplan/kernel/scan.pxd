# Nothing is shared with other compiled modules. The build finds scan.pyx by this file.
