"""Moves bytes between a ledger and a socket, in the caller's thread, and waits only when asked to."""

import selectors
import socket
import time
from collections import deque

from .._address import Address
from .._keep_alive import keep_alive
from .ledger import Exchange, Ledger, no_server
from .settings import SECONDS_TO_CONNECT

_CHUNK = 1 << 16
_CHUNKS_IN_A_TURN = 16  # each way, so that a peer that keeps pace cannot make a turn long
_LONGEST_SLEEP = 3600.0  # a selector refuses a timeout of weeks


class Pump:
    def __init__(self, address: str, connection: socket.socket, grace_ms: float | None = None) -> None:
        self._socket = connection
        self._socket.setblocking(False)
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._socket, selectors.EVENT_READ)
        self._unsent: deque[memoryview] = deque()
        self.ledger = Ledger(address, self._send, Exchange, grace_ms)

    def turn(self) -> None:
        """Sends and receives what can be, without waiting."""
        self._write()
        self._read()
        self.ledger.lose_a_frozen_server()
        if self.ledger.lost is not None:
            self.close()

    def wait_for(self, exchange: Exchange, timeout: float | None = None) -> None:
        """Turns until the exchange is over, or for `timeout` seconds."""
        end = None if timeout is None else time.monotonic() + timeout
        self.turn()
        while exchange.open:
            left = _LONGEST_SLEEP if end is None else end - time.monotonic()
            if not left > 0:
                return
            self._selector.modify(self._socket, selectors.EVENT_READ | (selectors.EVENT_WRITE if self._unsent else 0))
            self._selector.select(min(left, self.ledger.watchdog.seconds_to_next_look(), _LONGEST_SLEEP))
            self.turn()

    def close(self) -> None:
        self.ledger.lose("the connection is closed")
        self._unsent.clear()
        self._selector.close()
        self._socket.close()

    def _send(self, frame: bytes) -> None:
        self._unsent.append(memoryview(frame))
        self._write()

    def _write(self) -> None:
        budget = _CHUNK * _CHUNKS_IN_A_TURN
        while self._unsent and budget > 0:
            frame = self._unsent[0]
            try:
                sent = self._socket.send(frame[:budget])
            except BlockingIOError:
                return
            except OSError:
                self._unsent.clear()  # reading reports the loss, after whatever the server said last
                return
            budget -= sent
            self.ledger.watchdog.note_sent(sent)
            if sent == len(frame):
                self._unsent.popleft()
            else:
                self._unsent[0] = frame[sent:]

    def _read(self) -> None:
        for _ in range(_CHUNKS_IN_A_TURN):
            if self.ledger.lost is not None:
                break
            try:
                data = self._socket.recv(_CHUNK)
            except BlockingIOError:
                return
            except OSError:
                data = b""
            if data:
                self.ledger.receive(data)
            else:
                self.ledger.lose_server()


def open_pump(address: Address, grace_ms: float | None = None, seconds: float = SECONDS_TO_CONNECT) -> Pump:
    try:
        return Pump(str(address), _open(address, seconds), grace_ms)
    except OSError as error:
        raise no_server(address, error) from error


def _open(address: Address, seconds: float) -> socket.socket:
    if address.port is None:
        connection = socket.socket(socket.AF_UNIX)
    else:
        connection = socket.create_connection((address.place, address.port), seconds)
    try:
        if address.port is None:
            connection.settimeout(seconds)
            connection.connect(address.place)
        else:
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            keep_alive(connection)
    except BaseException:
        connection.close()
        raise
    return connection
