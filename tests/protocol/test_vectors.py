"""The vectors and the schema agree with the Python types."""

import json

import msgspec
import pytest

from anyplan_protocol import InputError
from anyplan_protocol._reading import read_tagged
from anyplan_protocol._schema import schema
from anyplan_protocol.framing import ReplyReader, encode
from anyplan_protocol.messages import Reply, Request
from vectors import MALFORMED, PROTOCOL, REPLIES, REQUESTS


def each(vectors):
    return pytest.mark.parametrize("vector", vectors, ids=lambda vector: vector.name)


def by_tag(base):
    return {kind.__struct_config__.tag: kind for kind in base.__subclasses__()}


@pytest.mark.parametrize(("vectors", "base"), [(REQUESTS, Request), (REPLIES, Reply)])
def test_every_type_has_a_vector(vectors, base):
    assert {vector.message["type"] for vector in vectors if vector.message} == by_tag(base).keys()


@each(REQUESTS)
def test_a_request_is_written_exactly_from_a_dict_or_a_struct(vector):
    assert encode(vector.message) == vector.frame
    assert encode(read_tagged(vector.message, "type", by_tag(Request), "bad_message")) == vector.frame


@each(REPLIES)
def test_a_reply_is_read_a_byte_at_a_time(vector):
    reader, replies = ReplyReader(), []
    for byte in vector.frame:
        reader.feed(bytes([byte]))
        replies += reader
    message = vector.message
    assert replies == ([msgspec.convert(message, by_tag(Reply)[message["type"]])] if message else [])


@each(MALFORMED)
def test_a_malformed_frame_is_refused(vector):
    reader = ReplyReader()
    reader.feed(vector.frame)
    with pytest.raises(InputError, match="no reply"):
        list(reader)


def test_the_schema_is_current():
    committed = json.loads((PROTOCOL / "schema.json").read_bytes())
    assert committed == schema(), "run: make schema"
