// The client when its server freezes, or dies and comes back. tests/protocol/clients/test_js_client.py sets ANYPLAN_TEST.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import test from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { connect } from "../index.js";

const { python, easy, medium, hard } = JSON.parse(process.env.ANYPLAN_TEST);
const frozen = { name: "ConnectionLost", message: /seems frozen/ };
const graceMs = 300;

async function start(t, port = "0") {
  const flags = ["-P", "-m", "anyplan.cli.server", "--workers", "1", "--port", port];
  const server = spawn(python, flags, { stdio: ["ignore", "pipe", "ignore"] });
  t.after(() => server.kill("SIGKILL"));
  const address = String(await once(server.stdout, "data")).trim().replace("listening on ", "");
  return { server, address };
}

async function open(t, address, options) {
  const planner = await connect(address, options);
  t.after(() => planner.close());
  return planner;
}

test("each wait with a deadline gives up on a frozen server, and no other does", async (t) => {
  const { server, address } = await start(t);
  const [usual, patient] = [await open(t, address), await open(t, address, { graceMs: Infinity })];
  const [streaming, sending, resuming, moving, unhurried] = await Promise.all(
    Array.from({ length: 5 }, () => open(t, address, { graceMs })),
  );
  const kept = resuming.search(hard, { keep: true, max_expansions: 1 });
  await kept.wait();
  const search = streaming.search(medium, { algorithm: "rectangle" });
  await search[Symbol.asyncIterator]().next();
  server.kill("SIGSTOP");
  const late = [patient.solve(easy, { deadline_ms: 1 }), unhurried.solve(easy), unhurried.solve(easy, { deadline_ms: 1e15 })];
  kept.resume({ deadline_ms: 1 });
  const moved = moving.search(hard);
  moved.setDeadline(1);
  const map = { width: 8192, height: 4096, cells: new Uint8Array(32 << 20) };
  await Promise.all([
    assert.rejects(usual.solve(easy, { deadline_ms: 50 }), { ...frozen, incumbent: null }),
    assert.rejects(search.interrupt(), (lost) => frozen.message.test(lost.message) && lost.incumbent.cost > 0),
    assert.rejects(sending.solve({ domain: "grid", map }, { deadline_ms: 1 }), frozen),
    assert.rejects(kept.wait(), frozen),
    assert.rejects(moved.wait(), frozen),
  ]);
  server.kill("SIGCONT");
  for (const result of await Promise.all(late)) assert.equal(result.type, "result");

  const answer = unhurried.solve(easy, { deadline_ms: 1 });
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2 * graceMs); // this program stands still
  assert.equal((await answer).type, "result");
  await unhurried.putMap("large", map);
  for (const bad of [0, NaN, "5", null]) await assert.rejects(connect(address, { graceMs: bad }), /graceMs must be/);
  await assert.rejects(connect(address, { reconnect: "yes" }), /reconnect must be/);
});

test("it connects again once for all its requests, and puts its maps first", async (t) => {
  const { server, address } = await start(t);
  const across = { domain: "grid", map: "hall", start: [0, 0], goal: [3, 0] };
  let calls = 0;
  async function reconnect(given) {
    assert.equal(given, planner);
    if (++calls === 1) throw new Error("no map file");
    await sleep(50);
    await planner.putMap("hall", { rows: ["...."] });
  }
  const planner = await open(t, address, { reconnect });
  const lost = assert.rejects(planner.solve(hard), /lost the connection/);
  server.kill("SIGKILL");
  await Promise.all([lost, once(server, "exit")]);
  await assert.rejects(planner.solve(across), /no anyplan server/);
  await start(t, address.split(":")[1]);
  await assert.rejects(planner.solve(across), /no map file/);
  const interrupted = planner.search(hard).interrupt();
  const results = await Promise.all([1, 2, 3].map(() => planner.solve(across)));
  assert.deepEqual([results.map(({ cost }) => cost), (await interrupted).reason], [[3, 3, 3], "interrupt"]);
  planner.close();
  await assert.rejects(planner.stats(), /closed/);
  assert.equal(calls, 2);
});

test("close lets a change finish, and gives up on a frozen server", async (t) => {
  const { server, address } = await start(t);
  const [first, second] = [await open(t, address), await open(t, address, { graceMs })];
  const put = first.putMap("hall", { rows: Array(2000).fill(".".repeat(2000)) });
  first.close();
  await put;
  server.kill("SIGSTOP");
  const patch = second.patchMap("hall", [[0, 0, 254]]);
  second.close();
  await assert.rejects(patch, { name: "ConnectionLost" });
});
