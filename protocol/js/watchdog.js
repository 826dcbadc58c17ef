// Tells a frozen server from a slow one. anyplan_protocol/_clients/watchdog.py follows the same rule.
// A server is frozen if it owes a reply whose deadline has passed, and has since sent nothing at all for the grace.

const BYTES_FOR_A_GRACE = 4 << 20; // what the socket has taken may still be on its way, or being loaded
const MS_TO_SECOND_LOOK = 100; // it may be this program that stood still, with the reply waiting for it
const LONGEST_SLEEP_MS = 3_600_000; // a timer of weeks fires at once

export class Watchdog {
  #grace;
  #onFrozen;
  #timer;
  #queued = 0;
  #sent = 0;
  #lastSent = 0;
  #lastHeard = 0;
  #unanswered = new Map();
  #deadlines = new Map();
  #unsent = [];
  #isSuspicious = false;

  constructor(grace, onFrozen) {
    this.#grace = grace;
    this.#onFrozen = onFrozen;
    this.#look();
  }

  noteQueued(id, size) {
    if (!this.#unanswered.has(id)) this.#unanswered.set(id, { start: this.#queued, end: this.#queued + size });
    this.#queued += size;
  }

  noteSent(size) {
    this.#sent += size;
    this.#lastSent = performance.now();
    while (this.#unsent[0]?.end <= this.#sent) this.#unsent.shift().since = this.#lastSent;
  }

  noteHeard() {
    this.#lastHeard = performance.now();
    this.#isSuspicious = false;
  }

  /** The deadline counts from when all that is queued has been sent. One that is no number is ignored. */
  expect(id, ms) {
    if (!(typeof ms === "number" && ms >= 0)) return;
    if (ms === 0 && this.#deadlines.get(id)?.ms === 0) return; // "now", said again, is no later
    const deadline = { ms, end: this.#queued, since: performance.now() };
    this.#deadlines.set(id, deadline);
    this.#unsent.push(deadline);
  }

  forget(id) {
    this.#unanswered.delete(id);
    this.#deadlines.delete(id);
  }

  stop() {
    clearTimeout(this.#timer);
  }

  #look() {
    let [due, taken] = [Infinity, 0];
    for (const { ms, end, since } of this.#deadlines.values()) {
      due = Math.min(due, (end <= this.#sent ? since : Math.max(since, this.#lastSent)) + ms);
    }
    for (const { start, end } of this.#unanswered.values()) taken += Math.max(Math.min(end, this.#sent) - start, 0);
    const left = Math.max(due, this.#lastHeard) + this.#grace * (1 + taken / BYTES_FOR_A_GRACE) - performance.now();
    if (left <= 0 && this.#isSuspicious) return this.#onFrozen();
    this.#isSuspicious = left <= 0;
    // It sleeps for at most the grace, so a new deadline need not wake it.
    const sleep = Math.max(Math.min(left, this.#grace, LONGEST_SLEEP_MS), MS_TO_SECOND_LOOK);
    this.#timer = setTimeout(() => this.#look(), sleep).unref();
  }
}
