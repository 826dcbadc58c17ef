"""A client on a plain socket. A load test shares its cores with the server, so it must cost little."""

import socket
from typing import Any

from anyplan_protocol import ConnectionLost
from anyplan_protocol._address import parse_address
from anyplan_protocol.framing import ReplyReader, encode
from anyplan_protocol.messages import Reply

_PATIENCE = 60


class Wire:
    def __init__(self, address: str) -> None:
        host, port = parse_address(address)
        self.socket = socket.create_connection((host, port), _PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._reader = ReplyReader()

    def send(self, type: str, **fields: Any) -> None:
        self.socket.sendall(encode({"type": type, **fields}))

    def receive(self) -> list[Reply]:
        """Waits for some bytes, and returns the replies that they complete."""
        if not (data := self.socket.recv(1 << 16)):
            raise ConnectionLost("the server closed the connection")
        self._reader.feed(data)
        return list(self._reader)

    def ask(self, type: str, **fields: Any) -> Any:
        """For a connection with nothing else under way."""
        self.send(type, **fields)
        while not (replies := self.receive()):
            pass
        return replies[0]

    def close(self) -> None:
        self.socket.close()
