// Fields keep the names that they have on the wire. protocol/README.md says what each means.

/** The column, then the row. */
export type Cell = [x: number, y: number];

export type GridMap =
  | { rows: readonly string[] }
  | { width: number; height: number; cells: Uint8Array | readonly number[] };

/** A domain's name and its fields. */
export interface Problem {
  domain: string;
  [field: string]: unknown;
}

export interface Limits {
  deadline_ms?: number;
  max_expansions?: number;
}

export interface SearchOptions extends Limits {
  algorithm?: string;
  params?: Record<string, unknown>;
  heuristic?: "best" | "paper";
  within?: number;
  memory_mb?: number;
  stream?: boolean;
  keep?: boolean;
  priority?: number;
  /** Aborting interrupts the search. It then ends as usual, with the best result so far. */
  signal?: AbortSignal;
}

interface Progress {
  id: number;
  expanded: number;
  elapsed_ms: number;
  algorithm: string;
}

interface Planned<Action> {
  plan: Action[];
  cost: number;
  lower_bound: number;
}

export type Incumbent<Action = unknown> = { type: "incumbent" } & Progress & Planned<Action>;

export type Result<Action = unknown> = { type: "result"; reason: string } & Progress &
  (
    | ({ status: "optimal" | "feasible" | "partial" } & Planned<Action>)
    | { status: "unsolvable"; plan: null; cost: null; lower_bound: null }
  );

export interface Welcome {
  type: "welcome";
  version: number;
  server: string;
  algorithms: string[];
  domains: string[];
  limits: Record<string, number>;
}

export interface Stats {
  type: "stats";
  connections: number;
  running: number;
  kept: number;
  memory_bytes: number;
  [field: string]: unknown;
}

/** Iterate over it for better and better plans. A slow loop gets the newest. Leaving the loop interrupts. */
export interface Search<Action = unknown> extends AsyncIterable<Incumbent<Action>> {
  /** The best whole plan streamed so far. */
  readonly incumbent: Incumbent<Action> | null;
  /** Set once the search has ended, as it has after a loop over it. */
  readonly result: Result<Action> | null;
  wait(): Promise<Result<Action>>;
  /** Ends the search now. */
  interrupt(): Promise<Result<Action>>;
  /** Sets or moves the deadline, counted from now. */
  setDeadline(deadline_ms: number): void;
  /** Lets a search with `keep: true` go on after its result, to another. */
  resume(limits?: Limits): void;
  /** Ends the search if it is running, and frees it if it is kept. */
  release(): void;
}

/** A connection. Any number of searches may share it. */
export interface Planner {
  /** What the server offers, and its limits. */
  readonly welcome: Welcome;
  /** Runs one search to its end. */
  solve<Action = unknown>(problem: Problem, options?: SearchOptions): Promise<Result<Action>>;
  /** Starts a search. A refusal is thrown by the loop over it, or by `wait`. */
  search<Action = unknown>(problem: Problem, options?: SearchOptions): Search<Action>;
  /** Has the server keep a map, which any connection's problems can then name. */
  putMap(name: string, map: GridMap): Promise<void>;
  /** Sets cells of a kept map, for later searches. */
  patchMap(name: string, cells: Iterable<readonly [x: number, y: number, value: number]>): Promise<void>;
  dropMap(name: string): Promise<void>;
  stats(): Promise<Stats>;
  /** Ends its searches, and lets the process exit. */
  close(): void;
}

/** The server refused or failed. `code` is one of the protocol's error codes. */
export class PlannerError extends Error {
  constructor(code: string, message: string);
  readonly code: string;
}

/** The server is absent or gone. `incumbent` is the last plan that the search had sent, if any. */
export class ConnectionLost extends Error {
  constructor(message: string, incumbent?: Incumbent | null);
  readonly incumbent: Incumbent | null;
}

/** Connects to `HOST:PORT`, or to the path of a Unix socket. The signal covers only the connecting. */
export function connect(address?: string, options?: { token?: string; signal?: AbortSignal }): Promise<Planner>;
