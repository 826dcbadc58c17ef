// The frames of protocol/vectors.

import { readFileSync } from "node:fs";

export function readJson(path, reviver) {
  return JSON.parse(readFileSync(new URL(`../../${path}`, import.meta.url), "utf8"), reviver);
}

function withBytes(key, value) {
  const hex = key === "frame" ? value : value?.$bin;
  return hex === undefined ? value : Buffer.from(hex, "hex");
}

export const [requests, replies, malformed] = ["requests", "replies", "malformed"].map((name) =>
  readJson(`vectors/${name}.json`, withBytes),
);

export const named = (vectors, name) => vectors.find((vector) => vector.name === name);
