"""Whatever is wrong with a message, it gets its code and its cause, and all else goes on."""

import math

import msgpack
import pytest

from harness import EASY, MEDIUM, frame

SUBMIT = {"type": "submit", "id": 7, "problem": EASY}
PADDING = "x" * 20_000  # makes a frame large enough to be decoded in pieces


def submit(**changes):
    return frame(**{**SUBMIT, **changes})


CASES = {
    "empty": (frame(b""), None, "bad_frame", "empty"),
    "not msgpack": (frame(b"\xc1"), None, "bad_frame", "0xc1"),
    "JSON": (frame(b'{"type": "hello"}'), None, "bad_frame", "one msgpack map"),
    "a list": (frame(msgpack.packb([1])), None, "bad_frame", "it is [1]"),
    "two maps": (frame(b"\x80\x80"), None, "bad_frame", "more bytes follow"),
    "cut short": (frame(msgpack.packb(SUBMIT)[:-1]), None, "bad_frame", "cut short"),
    "a length with nothing behind it": (frame(b"\x81\xa1a\xdd\xff\xff\xff\xff"), None, "bad_frame", "cut short"),
    **{
        f"{size} with {kind} of {length} items": (
            frame(b"\x82\xa1a" + msgpack.packb(padding) + b"\xa1b" + tag + length.to_bytes(4, "big") + b"\x01"),
            *(None, "bad_frame", "cut short"),
        )
        for size, padding in (("small", ""), ("large", PADDING))
        for kind, tag in (("bytes", b"\xc6"), ("text", b"\xdb"), ("a list", b"\xdd"), ("an extension", b"\xc9"))
        for length in (2**31, 2**32 - 1)  # these are negative in a signed word of 32 bits
    },
    "not UTF-8": (frame(b"\x81\xa4type\xa1\xff"), None, "bad_frame", "UTF-8"),
    "a list as a key": (frame(b"\x81\x90\x01"), None, "bad_frame", "one msgpack map"),
    "deep": (frame(b"\x81\xa1a" + b"\x91" * 5000 + b"\x01"), None, "too_large", "nesting of 32"),
    "large and deep": (frame(b"\x81\xa1a" + b"\x91" * 50_000 + b"\x01"), None, "too_large", "nesting of 32"),
    "large and cut short": (frame(msgpack.packb({**SUBMIT, "a": PADDING})[:-1]), 7, "bad_frame", "cut short"),
    "large and more": (frame(msgpack.packb({**SUBMIT, "a": PADDING}) + b"\x01"), 7, "bad_frame", "more bytes"),
    "large and a list": (frame(msgpack.packb([PADDING])), None, "bad_frame", "one msgpack map"),
    "a huge string": (submit(algorithm=PADDING * 10), 7, "too_large", "value_bytes"),
    "many fields": (submit(params={str(n): n for n in range(9000)}), 7, "too_large", "fields of 256"),
    "a long list": (submit(problem={**EASY, "tiles": [1] * 99_999}), 7, "too_large", "list_items of 4096"),
    "no type": (frame(id=7), 7, "bad_message", "'type' is missing"),
    "a number as type": (frame(type=3), None, "bad_message", "unknown type 3"),
    "misspelt type": (submit(type="sumbit"), 7, "bad_message", "did you mean 'submit'"),
    "misspelt field": (submit(deadline=5), 7, "bad_message", "'deadline'; did you mean 'deadline_ms'"),
    "a number as a key": (frame(msgpack.packb({**SUBMIT, 3: 4})), 7, "bad_message", "unknown field 3"),
    "no id": (submit(id=None), None, "bad_message", "'id' is missing"),
    "negative id": (submit(id=-1), None, "bad_message", "id must be at least 0"),
    "true as id": (submit(id=True), None, "bad_message", "id must be an integer"),
    "huge id": (submit(id=1e300), None, "bad_message", "id must be an integer"),
    "text as problem": (submit(problem="tiles"), 7, "bad_message", "problem must be a map"),
    "misspelt algorithm": (submit(algorithm="ARA*"), 7, "bad_message", "did you mean 'arastar'"),
    "misspelt parameter": (submit(algorithm="rectangle", params={"aspekt": 1}), 7, "bad_message", "mean 'aspect'"),
    "a parameter for auto": (submit(params={"aspect": 1}), 7, "bad_message", "unknown field 'aspect'"),
    "misspelt heuristic": (submit(heuristic="Paper"), 7, "bad_message", "did you mean 'paper'"),
    "NaN": (submit(deadline_ms=math.nan), 7, "bad_message", "deadline_ms must be a finite number"),
    "infinity": (submit(within=math.inf), 7, "bad_message", "within must be a finite number"),
    "negative deadline": (submit(deadline_ms=-1), 7, "bad_message", "deadline_ms must be at least 0"),
    "half an expansion": (submit(max_expansions=0.5), 7, "bad_message", "max_expansions must be an integer"),
    "zero priority": (submit(priority=0), 7, "bad_message", "priority must be more than 0"),
    "a number as stream": (submit(stream=1), 7, "bad_message", "stream must be true or false"),
    "an extension type": (submit(memory_mb=msgpack.ExtType(5, b"a")), 7, "bad_message", "memory_mb must be"),
    "bad problem": (submit(problem={**EASY, "width": 2}), 7, "bad_problem", "tiles must hold"),
    "unknown domain": (submit(problem={"domain": "gird"}), 7, "bad_problem", "did you mean 'grid'"),
    "ragged map": (frame(type="put_map", id=7, name="a", map={"rows": [".", ".."]}), 7, "bad_problem", "rows[1]"),
    "long name": (frame(type="put_map", id=7, name="a" * 300, map={"rows": ["."]}), 7, "too_large", "map_name_bytes"),
    "nothing kept": (frame(type="resume", id=7), 7, "unknown_id", "id 7"),
    "terminal codes": (submit(algorithm="\x1b[2J\n"), 7, "bad_message", r"'\x1b[2J\n'"),
}


@pytest.mark.parametrize(("data", "id", "code", "words"), CASES.values(), ids=CASES)
async def test_it_is_refused_and_all_else_goes_on(bench, data, id, code, words):
    bench = bench()
    agent = bench.connect()
    await agent.submit(MEDIUM, id=1, max_expansions=100)
    await agent.write(data + frame(type="submit", id=2, problem=EASY))
    await bench.until_idle()
    answers = {answer["id"]: answer for answer in agent.answers()}
    assert answers.keys() == {id, 1, 2}
    assert answers[id]["code"] == code
    assert words in answers[id]["message"]
    assert (answers[1]["expanded"], answers[2]["status"]) == (100, "optimal")


async def test_what_a_game_script_sends_is_accepted(bench):
    bench = bench()
    agent = bench.connect()
    problem = {**EASY, "width": 3.0, "tiles": [float(tile) for tile in EASY["tiles"]], "goal": None}
    await agent.submit(problem, id=3.0, params=[], deadline_ms=None, algorithm=None, max_expansions=1e9)
    await bench.until_idle()
    result = agent.answer()
    assert (result["status"], repr(result["id"])) == ("optimal", "3")


async def test_messages_that_race_a_result_are_ignored(bench):
    agent = bench().connect()
    await agent.write(frame(type="interrupt", id=1) + frame(type="deadline", id=1, deadline_ms=0))
    await agent.send("release", id=1)
    assert agent.take() == []
    assert not agent.closed


async def test_a_length_past_the_limit_closes_only_that_connection(bench):
    bench = bench()
    agent, other = bench.connect(), bench.connect()
    await other.submit(EASY)
    await agent.write(b"GET / HTTP/1.1\r\n")
    error = agent.answer()
    assert (error["code"], agent.closed) == ("too_large", True)
    assert "frame_bytes of 268435456" in error["message"]
    await bench.until_idle()
    assert other.answer()["status"] == "optimal"
