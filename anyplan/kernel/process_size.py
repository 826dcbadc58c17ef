"""How much memory another process has written to."""

import resource
from contextlib import suppress


def private_bytes(process_id: int) -> int:
    """Its resident pages that belong to no file. It is 0 where the system does not say, as outside Linux."""
    with suppress(OSError, ValueError), open(f"/proc/{process_id}/statm", "rb", buffering=0) as figures:
        _, resident, shared, *_ = figures.read(200).split()
        return (int(resident) - int(shared)) * resource.getpagesize()
    return 0
