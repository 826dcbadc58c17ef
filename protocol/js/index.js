// The anyplan client for Node. index.d.ts says what each call does.

import net from "node:net";

import { ReplyReader, encodeFrame } from "./framing.js";
import { plainMap, plainWindow } from "./ros.js";

const VERSION = 1;
const DEFAULT_HOST = "127.0.0.1";
const DEFAULT_PORT = 7683;
const HELLO_ID = 0; // a welcome has no id, and no request is given this one
const MS_TO_CONNECT = 10_000;
const MS_TO_FIRST_PROBE = 10_000;
const LONGEST_DEADLINE_MS = 1e15;
const DOMAINS_ON_CELLS = ["grid", "vacuum", "vehicle"];

export class PlannerError extends Error {
  name = "PlannerError";

  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

export class ConnectionLost extends Error {
  name = "ConnectionLost";

  constructor(message, incumbent = null) {
    super(message);
    this.incumbent = incumbent;
  }
}

/** What has come back for one id. */
class Exchange {
  incumbent = null;
  answer = null;
  failure = null;
  warned = new Set();
  #waiting = [];

  constructor(id) {
    this.id = id;
  }

  get open() {
    return this.answer === null && this.failure === null;
  }

  wake() {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }

  change() {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  async outcome() {
    while (this.open) await this.change();
    if (this.failure) throw this.failure;
    return this.answer;
  }
}

/** A socket, and which of its replies answers which request. */
class Connection {
  #socket;
  #address;
  #exchanges = new Map();
  #replies = new ReplyReader();
  #lastId = HELLO_ID;
  #lost = null;
  #onWarning;

  constructor(address, onWarning) {
    let connected = false;
    this.#address = address;
    this.#onWarning = onWarning;
    this.#socket = net.connect({
      ...parseAddress(address),
      noDelay: true,
      keepAlive: true,
      keepAliveInitialDelay: MS_TO_FIRST_PROBE,
    });
    this.#socket.on("connect", () => (connected = true));
    this.#socket.on("data", (chunk) => this.#receive(chunk));
    this.#socket.on("close", () => this.#loseServer());
    this.#socket.on("error", (error) => {
      const cause = error.code ?? error.message;
      if (connected) this.#loseServer(cause);
      else this.lose(`no anyplan server at ${address} (${cause}); start one with \`anyplan-server\``);
    });
  }

  greet(token) {
    return this.begin(new Exchange(HELLO_ID), { type: "hello", version: VERSION, token });
  }

  ask(type, fields) {
    const head = { type, id: ++this.#lastId };
    return this.begin(new Exchange(head.id), { ...head, ...fields, ...head });
  }

  begin(exchange, message) {
    this.send(message);
    exchange.answer = null;
    exchange.failure = this.#lost === null ? null : new ConnectionLost(this.#lost, exchange.incumbent);
    if (exchange.open) this.#exchanges.set(exchange.id, exchange);
    return exchange;
  }

  send(message) {
    if (this.#lost === null) this.#socket.write(encodeFrame(message));
  }

  lose(why) {
    this.#lost ??= why;
    this.#socket.destroy();
    for (const exchange of this.#exchanges.values()) {
      exchange.failure = new ConnectionLost(this.#lost, exchange.incumbent);
      exchange.wake();
    }
    this.#exchanges.clear();
  }

  #loseServer(cause) {
    this.lose(`lost the connection to the anyplan server at ${this.#address}${cause ? `: ${cause}` : ""}`);
  }

  #receive(chunk) {
    try {
      for (const reply of this.#replies.feed(chunk)) {
        if (reply.type === "error" && reply.id === null) {
          // It is about the connection, which the server now closes.
          for (const id of [...this.#exchanges.keys()]) this.#deliver(id, reply);
          this.#loseServer(reply.message);
        } else {
          this.#deliver(reply.type === "welcome" ? HELLO_ID : reply.id, reply);
        }
      }
    } catch (error) {
      this.#loseServer(`it sent something that is no reply (${error.message})`);
    }
  }

  #deliver(id, reply) {
    const exchange = this.#exchanges.get(id);
    if (!exchange) return;
    if (reply.type === "incumbent") exchange.incumbent = reply;
    else if (reply.type === "error") exchange.failure = new PlannerError(reply.code, reply.message);
    else exchange.answer = reply;
    if (!exchange.open) this.#exchanges.delete(id);
    for (const warning of reply.warnings ?? []) {
      // Later, so that a handler that throws is not taken for a fault of the server.
      if (!exchange.warned.has(warning)) queueMicrotask(() => this.#onWarning(warning));
      exchange.warned.add(warning);
    }
    exchange.wake();
  }
}

class Search {
  #connection;
  #exchange;
  #signal;
  #seen = null;

  constructor(connection, exchange, signal) {
    this.#connection = connection;
    this.#exchange = exchange;
    this.#signal = signal;
    this.#interruptOnAbort();
  }

  get incumbent() {
    return this.#exchange.incumbent;
  }

  get result() {
    return this.#exchange.answer;
  }

  wait() {
    return this.#exchange.outcome();
  }

  interrupt() {
    this.#tell("interrupt");
    return this.wait();
  }

  setDeadline(deadline_ms) {
    // Checked here: the server's refusal would carry the search's id, and look like its end.
    if (!(typeof deadline_ms === "number" && deadline_ms >= 0 && deadline_ms <= LONGEST_DEADLINE_MS)) {
      throw new PlannerError("bad_message", `deadline_ms must be a number from 0 to 1e15, not ${deadline_ms}`);
    }
    this.#tell("deadline", { deadline_ms });
  }

  resume(limits = {}) {
    if (this.#exchange.open) throw new Error("the search is still running; wait for its result first");
    const head = { type: "resume", id: this.#exchange.id };
    this.#connection.begin(this.#exchange, { ...head, ...limits, ...head });
    this.#interruptOnAbort();
  }

  release() {
    this.#connection.send({ type: "release", id: this.#exchange.id });
  }

  async *[Symbol.asyncIterator]() {
    try {
      while (this.#exchange.open || this.incumbent !== this.#seen) {
        if (this.incumbent === this.#seen) await this.#exchange.change();
        else yield (this.#seen = this.incumbent);
      }
      await this.wait();
    } finally {
      if (this.#exchange.open) await this.interrupt(); // the loop was left early
    }
  }

  #tell(type, fields) {
    if (this.#exchange.open) this.#connection.send({ type, id: this.#exchange.id, ...fields });
  }

  #interruptOnAbort() {
    const signal = this.#signal;
    if (!signal) return;
    const interrupt = () => this.#tell("interrupt");
    if (signal.aborted) return interrupt();
    // One signal may outlive many searches, and must not hold them all.
    const forget = () => signal.removeEventListener("abort", interrupt);
    signal.addEventListener("abort", interrupt);
    this.wait().then(forget, forget);
  }
}

class Planner {
  #connection;

  constructor(connection, welcome) {
    this.#connection = connection;
    this.welcome = welcome;
  }

  async solve(problem, options = {}) {
    const search = this.search(problem, { stream: false, ...options });
    try {
      return await search.wait();
    } finally {
      if (options.keep) search.release();
    }
  }

  search(problem, { signal, ...options } = {}) {
    if (DOMAINS_ON_CELLS.includes(problem?.domain)) problem = { ...problem, map: plainMap(problem.map, badProblem) };
    return new Search(this.#connection, this.#connection.ask("submit", { problem, ...options }), signal);
  }

  async putMap(name, map) {
    await this.#connection.ask("put_map", { name, map: plainMap(map, badProblem) }).outcome();
  }

  async patchMap(name, patch) {
    const fields = patch[Symbol.iterator] ? { cells: [...patch] } : { ...patch, window: plainWindow(patch.window) };
    await this.#connection.ask("patch_map", { name, ...fields }).outcome();
  }

  async dropMap(name) {
    await this.#connection.ask("drop_map", { name }).outcome();
  }

  async putModel(name, model) {
    await this.#connection.ask("put_model", { name, model }).outcome();
  }

  async dropModel(name) {
    await this.#connection.ask("drop_model", { name }).outcome();
  }

  stats() {
    return this.#connection.ask("stats").outcome();
  }

  close() {
    this.#connection.lose("the connection is closed");
  }
}

function badProblem(message) {
  return new PlannerError("bad_problem", message);
}

function parseAddress(address) {
  if (address.includes("/") || address.endsWith(".sock")) return { path: address };
  const [whole, bracketed, plain, port = DEFAULT_PORT] = /^(?:\[(.+)\]|([^:]*))(?::(\d+))?$/.exec(address) ?? [];
  if (whole === undefined || port > 65535) {
    throw new TypeError(`"${address}" is not HOST:PORT or the path of a Unix socket`);
  }
  return { host: bracketed || plain || DEFAULT_HOST, port: Number(port) };
}

/** Text from a server must not steer a terminal. */
function emitWarning(text) {
  const printable = String(text).replace(/\p{C}/gu, (mark) => `\\u{${mark.codePointAt(0).toString(16)}}`);
  process.emitWarning(printable, "PlannerWarning");
}

export async function connect(address = `${DEFAULT_HOST}:${DEFAULT_PORT}`, options = {}) {
  const { token, signal, onWarning = emitWarning } = options;
  signal?.throwIfAborted();
  const connection = new Connection(address, onWarning);
  const giveUp = () => connection.lose(`nothing at ${address} answers as an anyplan server does`);
  const timer = setTimeout(giveUp, MS_TO_CONNECT);
  signal?.addEventListener("abort", giveUp);
  try {
    return new Planner(connection, await connection.greet(token).outcome());
  } catch (error) {
    giveUp();
    throw signal?.aborted ? signal.reason : error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", giveUp);
  }
}
