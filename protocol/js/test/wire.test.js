// The client against the vectors, and against servers that the tests play.

import assert from "node:assert/strict";
import { once } from "node:events";
import net from "node:net";
import test from "node:test";

import { ReplyReader, encodeFrame } from "../framing.js";
import { connect } from "../index.js";
import { malformed, named, replies, requests } from "./vectors.js";

const reply = (name) => named(replies, name).frame;

async function listen(t, serve) {
  const server = net.createServer({ noDelay: true }, serve).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.after(() => server.close());
  return { server, address: `127.0.0.1:${server.address().port}` };
}

/** A planner, the server's end of its socket, and the bytes that have come there. */
async function byHand(t, options) {
  const received = [];
  let peer;
  const { address } = await listen(t, (socket) => {
    peer = socket.on("data", (chunk) => received.push(chunk)).on("error", () => {});
    peer.write(reply("welcome"));
  });
  const planner = await connect(address, options);
  t.after(() => planner.close());
  return { planner, peer, received };
}

test("requests are written exactly", () => {
  for (const { name, message, frame } of requests) assert.deepEqual(encodeFrame(message), frame, name);
});

test("typed arrays that are not bytes are written as lists, wherever they are", () => {
  const frame = (cells) => encodeFrame({ map: { cells }, layers: [cells] });
  for (const cells of [Int8Array.of(9, -1, 100).subarray(1), Float32Array.of(-1, 100), BigInt64Array.of(-1n, 100n)]) {
    assert.deepEqual(frame(cells), frame([-1, 100]));
  }
  assert.throws(() => frame(BigInt64Array.of(2n ** 53n + 1n)), /cannot send 9007199254740993/);
});

test("replies are read wherever the bytes are cut", () => {
  const bytes = Buffer.concat(replies.map(({ frame }) => frame));
  const expected = replies.map(({ message }) => message).filter(Boolean);
  for (const size of [1, 3, 7, 100, bytes.length]) {
    const reader = new ReplyReader();
    const read = [];
    for (let at = 0; at < bytes.length; at += size) read.push(...reader.feed(bytes.subarray(at, at + size)));
    const known = read.map((got, i) => Object.fromEntries(Object.keys(expected[i]).map((key) => [key, got[key]])));
    assert.deepEqual(known, expected);
  }
});

test("the calls write the vectors", async (t) => {
  const { planner, peer, received } = await byHand(t, { token: "sésame" });
  const conversation = requests.slice(0, requests.indexOf(named(requests, "stats")) + 1);
  const [, put, patch, { type, id, problem, ...options }] = conversation.map(({ message }) => message);
  const answer = (call, frame) => (peer.write(frame), call);
  await answer(planner.putMap("hall", put.map), reply("ok"));
  await answer(planner.patchMap("hall", new Set(patch.cells)), encodeFrame({ type: "ok", id: 2 }));
  const search = planner.search(problem, { ...options, within: undefined });
  search.setDeadline(12.5);
  await answer(search.interrupt(), reply("feasible"));
  search.resume({ max_expansions: 1000 });
  search.release();
  await answer(planner.dropMap("hall"), encodeFrame({ type: "ok", id: 4 }));
  await answer(planner.stats(), reply("stats"));
  planner.close();
  await once(peer, "close");
  assert.deepEqual(Buffer.concat(received), Buffer.concat(conversation.map(({ frame }) => frame)));
});

test("a malformed frame loses the connection", async (t) => {
  for (const { name, frame } of malformed) {
    const { planner, peer } = await byHand(t);
    peer.write(frame);
    await assert.rejects(planner.stats(), { name: "ConnectionLost", message: /no reply/ }, name);
  }
});

test("a slow loop gets the newest plan, and a lost server leaves it", async (t) => {
  const { planner, peer } = await byHand(t);
  const search = planner.search({ domain: "any" });
  const plans = [9, 8].map((cost) => ({ ...named(replies, "incumbent").message, id: 1, cost }));
  peer.end(Buffer.concat(plans.map(encodeFrame)));
  const lost = { name: "ConnectionLost", message: /lost the connection/ };
  await assert.rejects(search.wait(), { ...lost, incumbent: plans[1] });
  const loop = search[Symbol.asyncIterator]();
  assert.equal((await loop.next()).value.cost, 8);
  await assert.rejects(loop.next(), lost);
  await assert.rejects(planner.stats(), lost);
});

test("an error about the connection fails what waits", async (t) => {
  const { address } = await listen(t, (socket) => socket.resume().end(reply("error about the connection")));
  await assert.rejects(connect(address), { name: "PlannerError", code: "unauthorized" });
});

test("a signal ends the wait for a silent server", async (t) => {
  const controller = new AbortController();
  const { address } = await listen(t, (socket) => (socket.resume().on("error", () => {}), controller.abort()));
  await assert.rejects(connect(address, { signal: controller.signal }), { name: "AbortError" });
});

test("an absent server and a bad address are named", async (t) => {
  const { server, address } = await listen(t);
  await once(server.close(), "close");
  await assert.rejects(connect(address), { name: "ConnectionLost", message: /no anyplan server at .*ECONNREFUSED/ });
  for (const bad of ["127.0.0.1:port", "127.0.0.1:65536"]) await assert.rejects(connect(bad), /is not HOST:PORT/);
});
