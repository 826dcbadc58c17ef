"""Raw memory and the clock. The only package that allocates or does pointer arithmetic.

Each module has a .pxd with its C interface and a .pyi that says the same to mypy.
"""
