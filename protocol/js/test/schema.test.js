// protocol/schema.json, as an independent validator reads it.

import assert from "node:assert/strict";
import test from "node:test";

import Ajv from "ajv/dist/2020.js";

import { named, readJson, replies, requests } from "./vectors.js";

const isValid = new Ajv().compile(readJson("schema.json"));
const submit = named(requests, "submit").message;

test("the vectors and a custom domain are valid", () => {
  const binAsList = (key, value) => (value?.type === "Buffer" ? value.data : value);
  for (const { name, message } of [...requests, ...replies].filter(({ message }) => message)) {
    assert.ok(isValid(JSON.parse(JSON.stringify(message, binAsList))), name);
  }
  assert.ok(isValid({ ...submit, problem: { domain: "jugs", sizes: [3, 5] } }));
});

test("mistakes are not", () => {
  const inProblem = [{ start: [1] }, { strat: [0, 0] }, { map: { row: [] } }, { map: { cells: "AA==" } }];
  const mistakes = [{ deadline: 5 }, { within: 0.5 }, { type: "sumbit" }];
  for (const mistake of [...mistakes, ...inProblem.map((fields) => ({ problem: { ...submit.problem, ...fields } }))]) {
    assert.ok(!isValid({ ...submit, ...mistake }), JSON.stringify(mistake));
  }
});
