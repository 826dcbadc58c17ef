"""Sends what the node logs to ROS's logger."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_QUIET_SECONDS = 30.0  # a warning is not repeated within this time, as a map or a goal may come many times a second


class _Handler(logging.Handler):
    def __init__(self, logger: Any) -> None:
        super().__init__()
        self._logger = logger
        self._said: dict[str, float] = {}

    def emit(self, record: logging.LogRecord) -> None:
        text = self.format(record)
        if record.levelno < logging.WARNING:
            self._logger.info(text)
            return
        self._said = {said: when for said, when in self._said.items() if abs(record.created - when) < _QUIET_SECONDS}
        if text in self._said:
            return
        self._said[text] = record.created
        if record.levelno < logging.ERROR:  # rclpy allows each line of code only one level
            self._logger.warning(text)
        else:
            self._logger.error(text)


@contextmanager
def logging_to(logger: Any) -> Iterator[None]:
    ours, handler = logging.getLogger(__package__), _Handler(logger)
    ours.setLevel(logging.INFO)
    ours.addHandler(handler)
    try:
        yield
    finally:
        ours.removeHandler(handler)
