"""A 2-D array that numpy saved."""

from .._errors import InputError
from ..problems import Map
from ._text import FilePath, bad_file, read_bytes


def read_npy_map(path: FilePath) -> Map:
    import numpy as np

    if read_bytes(path, 6) != b"\x93NUMPY":
        raise bad_file(path, None, "this is not a file that numpy.save wrote")
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)  # mapped, so its size is checked before it is read
    except Exception as error:  # numpy parses the header as Python, with errors of many kinds
        raise bad_file(path, None, f"the array is cut short, damaged or not of plain numbers: {error}") from None
    try:
        return Map.from_array(array)
    except InputError as error:
        raise InputError(error.code, f"{path}: {error}") from None
