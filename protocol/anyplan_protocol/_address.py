"""Where a server listens."""

import os
from typing import NamedTuple

from ._errors import InputError

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 7683
DEFAULT_ADDRESS = f"{DEFAULT_HOST}:{DEFAULT_PORT}"


class Address(NamedTuple):
    """A TCP host and port, or with no port the path of a Unix socket."""

    place: str
    port: int | None

    def __str__(self) -> str:
        if self.port is None:
            return self.place
        return f"[{self.place}]:{self.port}" if ":" in self.place else f"{self.place}:{self.port}"


def parse_address(address: str | os.PathLike[str]) -> Address:
    """Reads `HOST:PORT`, `[::1]:PORT`, `HOST`, or a path (which has a slash, or ends in `.sock`)."""
    if not isinstance(address, str) or "/" in address or address.endswith(".sock"):
        return Address(os.fspath(address), None)
    host, colon, port = address.rpartition(":")
    if not colon or address.endswith("]"):
        host, port = address, str(DEFAULT_PORT)
    if not (port.isascii() and port.isdigit() and int(port) < 65536):
        raise InputError("bad_message", f"{address!r} is not HOST:PORT or the path of a Unix socket")
    return Address(host.strip("[]") or DEFAULT_HOST, int(port))
