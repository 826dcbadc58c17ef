"""No text can steer the terminal that shows the log, or pass for another entry."""

import logging
import sys

import pytest

from anyplan.service.logs import BackgroundLog

WAYS = {
    "message": lambda log, text: log.emit(logging.makeLogRecord({"msg": "%s", "args": (text,)})),
    "traceback": lambda log, text: log.emit(logging.makeLogRecord({"exc_info": (OSError, OSError(text), None)})),
    "note": BackgroundLog.note,
}


@pytest.fixture(params=WAYS)
def logged(request, tmp_path):
    def write(text):
        with (tmp_path / "log").open("wb") as file:
            log = BackgroundLog(file.fileno())
            WAYS[request.param](log, text)
            log.close()
            log._writer.join()
        return (tmp_path / "log").read_bytes().decode()

    return write


def test_no_character_that_is_not_printable_reaches_the_log(logged):
    first, *further = logged("".join(map(chr, range(sys.maxunicode + 1)))).removesuffix("\n").split("\n")
    assert first.isprintable()
    assert further
    assert all(line.isprintable() and line.startswith("    ") for line in further)


def test_escapes_name_the_character_and_other_text_is_left_as_it_is(logged):
    written = logged("é\u2028地图\u202e\x1b[0m\U000e0041 'a\\b' ×")
    assert written.endswith("é\\u2028地图\\u202e\\x1b[0m\\U000e0041 'a\\b' ×\n")
