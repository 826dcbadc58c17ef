"""What `anyplan field` runs: the work that robots bring, timed through the socket of a server on loopback.

A measure is a module with a function `run(settings, say) -> Report`, and a line in `MEASURES`.
"""

# Only names are here, because every command imports this module, and the measures load numpy.
MEASURES = {
    "routes": "how good and how soon a robot's route across a floor is",
    "replans": "the same while crates come and go at 10 Hz, and what a patch costs",
    "soak": "whether the server's resident size stays level under patches and plans at 10 Hz",
}
FLOORS = ("depot", "office", "warehouse")
