"""What `anyplan field` runs: the work that robots and games bring, timed through the socket of a server on loopback.

A measure is a module with a function `run(settings, say) -> Report`, and a line in `MEASURES`.
"""

# Only names are here, because every command imports this module, and the measures load numpy.
MEASURES = {
    "routes": "how good and how soon a robot's route across a floor is",
    "replans": "the same while crates come and go at 10 Hz, and what a patch costs",
    "soak": "whether the server's resident size stays level under patches and plans at 10 Hz",
    "crowd": "how good and how soon the paths are when many characters ask in the same frame",
    "requests": "what a request costs the server when its search is trivial",
    "roads": "how soon routes on a kept graph are proven, and how long the graph takes to load",
    "vehicles": "how good and how soon the plans are for a vehicle that has a heading and a footprint",
}
MEASURES_ON_FLOORS = ("routes", "replans", "soak", "vehicles")
FLOORS = ("depot", "office", "warehouse")
