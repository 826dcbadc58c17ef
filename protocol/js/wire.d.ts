// Generated from the protocol's schema by `make schema`. Do not edit it.

/** Sent as bin. */
export type Bytes = Uint8Array | Uint8ClampedArray;

/** Sent as a list of its values. */
export type NumberArray =
  | Int8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array
  | BigInt64Array
  | BigUint64Array;

export interface Blocks {
  domain: "blocks";
  on: readonly number[] | NumberArray;
  goal: readonly number[] | NumberArray;
  /** The default is `false`. */
  deep?: boolean;
}

export interface Deadline {
  type: "deadline";
  id: number;
  deadline_ms: number;
}

export interface DropMap {
  type: "drop_map";
  id: number;
  name: string;
}

export interface Error {
  type: "error";
  id: number | null;
  code: string;
  message: string;
}

export interface GetStats {
  type: "stats";
  id: number;
}

export interface Graph {
  domain: "graph";
  edges: readonly (readonly [number | string, number | string, number])[];
  start: number | string;
  goal: number | string;
  /** The default is `false`. */
  directed?: boolean;
  /** The default is `[]`. */
  estimates?: readonly (readonly [number | string, number])[];
}

export interface Grid {
  domain: "grid";
  map: string | Map;
  start: readonly [number, number];
  goal?: readonly [number, number] | null;
  moves?: number | null;
  /** The default is `"unit"`. */
  cost?: "life" | "terrain" | "unit";
  goals?: readonly (readonly [number, number])[] | null;
  /** The default is `2.0`. */
  terrain_weight?: number;
  /** The default is `0.0`. */
  radius?: number;
  /** The default is `0.0`. */
  snap?: number;
}

export interface Hello {
  type: "hello";
  version: number;
  token?: string | null;
}

/** A whole plan, cheaper than the one before. */
export interface Incumbent {
  type: "incumbent";
  id: number;
  plan: unknown[];
  cost: number;
  lower_bound: number;
  expanded: number;
  elapsed_ms: number;
  algorithm: string;
}

export interface Interrupt {
  type: "interrupt";
  id: number;
}

/** Either `rows` of characters, or `width`, `height` and `cells` of one byte each. */
export interface Map {
  rows?: readonly string[] | null;
  width?: number | null;
  height?: number | null;
  cells?: Bytes | readonly number[] | NumberArray | null;
}

export interface Ok {
  type: "ok";
  id: number;
}

export interface Pancake {
  domain: "pancake";
  stack: readonly number[] | NumberArray;
  /** The default is `"unit"`. */
  cost?: "heavy" | "unit";
}

export interface PatchMap {
  type: "patch_map";
  id: number;
  name: string;
  cells: readonly (readonly [number, number, number])[];
}

export interface Platform {
  domain: "platform";
  rows: readonly string[];
  start: readonly [number, number];
  goal: readonly [number, number];
  body?: readonly [number, number, number, number] | null;
}

export type Problem = Blocks | Graph | Grid | Pancake | Platform | Tiles | Traffic | Vacuum;

export interface PutMap {
  type: "put_map";
  id: number;
  name: string;
  map: Map;
}

export interface Release {
  type: "release";
  id: number;
}

export type Reply = Error | Incumbent | Ok | Result | Stats | Welcome;

export type Request = Deadline | DropMap | GetStats | Hello | Interrupt | PatchMap | PutMap | Release | Resume | Submit;

/** How a search ended. `plan`, `cost` and `lower_bound` are None only if it is unsolvable. */
export interface Result {
  type: "result";
  id: number;
  plan: unknown[] | null;
  cost: number | null;
  lower_bound: number | null;
  expanded: number;
  elapsed_ms: number;
  algorithm: string;
  status: "feasible" | "optimal" | "partial" | "unsolvable";
  reason: string;
}

export interface Resume {
  type: "resume";
  id: number;
  deadline_ms?: number | null;
  max_expansions?: number | null;
}

export interface Stats {
  type: "stats";
  id: number;
  connections: number;
  running: number;
  kept: number;
  memory_bytes: number;
  /** The default is `0`. */
  memory_budget_bytes?: number;
  /** The default is `0`. */
  resident_bytes?: number;
  /** The default is `0`. */
  table_bytes?: number;
  /** The default is `0`. */
  maps?: number;
  /** The default is `0`. */
  workers?: number;
  /** The default is `0.0`. */
  uptime_s?: number;
  /** The default is `0.0`. */
  cpu_s?: number;
  /** The default is `0.0`. */
  cpu_cores?: number;
  /** The default is `{}`. */
  results?: { [key: string]: number };
  /** The default is `{}`. */
  errors?: { [key: string]: number };
  /** The default is `0.0`. */
  margin_ms?: number;
  /** The default is `{}`. */
  lateness_ms?: { [key: string]: number };
}

export interface Submit {
  type: "submit";
  id: number;
  problem: Problem;
  /** The default is `"auto"`. */
  algorithm?: string;
  /** The default is `{}`. */
  params?: { [key: string]: unknown };
  /** The default is `"best"`. */
  heuristic?: "best" | "paper";
  deadline_ms?: number | null;
  within?: number | null;
  max_expansions?: number | null;
  memory_mb?: number | null;
  /** The default is `true`. */
  stream?: boolean;
  /** The default is `false`. */
  keep?: boolean;
  /** The default is `1.0`. */
  priority?: number;
}

export interface Tiles {
  domain: "tiles";
  width: number;
  height: number;
  tiles: readonly number[] | NumberArray;
  goal?: readonly number[] | NumberArray | null;
  /** The default is `"unit"`. */
  cost?: "heavy" | "inverse" | "reverse" | "reverse-inverse" | "sqrt" | "unit";
}

export interface Traffic {
  domain: "traffic";
  width: number;
  height: number;
  start: readonly [number, number];
  goal: readonly [number, number];
  obstacles: readonly (readonly [number, number, number, number])[];
  /** The default is `0`. */
  time?: number;
}

export interface Vacuum {
  domain: "vacuum";
  map: string | Map;
  start: readonly [number, number];
  dirt: readonly (readonly [number, number])[];
  /** The default is `"unit"`. */
  cost?: "heavy" | "unit";
}

export interface Welcome {
  type: "welcome";
  version: number;
  server: string;
  algorithms: string[];
  domains: string[];
  limits: { [key: string]: number };
}
