// The runner for RegExp in Node and in Bun, with the flag `u` unless a mode says otherwise.
"use strict";

const fs = require("fs");

const LIMITS = /too large|too big|stack overflow|call stack size|too many (captures|nested)|length limits/i;

/** For each version of Unicode, a letter that it was the first to have. */
const NEW_LETTERS = [
  ["17.0", 0x323b0],
  ["16.0", 0x105c0],
  ["15.1", 0x2ebf0],
  ["15.0", 0x31350],
  ["14.0", 0x870],
];

let source;
let flags;
let isHot;
/** The compiled forms of `source`, by their extra flags. */
let compiled;

/**
 * V8 stops optimizing patterns once it holds 16 MB of code, so answers would depend on the age of
 * the process. Collecting garbage keeps it below that, and a knob takes that path on purpose.
 */
const COMPILES_BETWEEN_COLLECTIONS = 1000;
/** Whether each pattern that V8 may have cached was optimized. */
const cached = new Map();
const setV8Flag = process.versions.bun ? undefined : require("v8").setFlagsFromString;
setV8Flag?.("--expose-gc");
const collect = setV8Flag && require("vm").runInNewContext("gc");
let optimizes = true;

function setOptimizing(wanted) {
  if (wanted !== optimizes) setV8Flag(wanted ? "--regexp-optimization" : "--no-regexp-optimization");
  optimizes = wanted;
  if (cached.size >= COMPILES_BETWEEN_COLLECTIONS || cached.get(source) === !wanted) {
    // An entry of its cache outlasts one collection.
    for (let round = 0; round < 2; round++) collect();
    cached.clear();
  }
  cached.set(source, wanted);
}

const unhex = (field) => Buffer.from(field.slice(1), "hex").toString();
const hex = (text) => `x${Buffer.from(text).toString("hex")}`;

function regex(extra, start) {
  if (compiled[extra] === undefined) {
    compiled[extra] = new RegExp(source, flags + extra);
    // V8 interprets the first search, and keeps code for narrow and for wide text apart.
    for (const text of isHot ? ["", "", "\u0100"] : []) compiled[extra].test(text);
  }
  compiled[extra].lastIndex = start;
  return compiled[extra];
}

function spans(match, withGroups) {
  if (!withGroups) return `${match.index},${match.index + match[0].length}`;
  return match.indices.map((span) => span ?? "-1,-1").join();
}

function ask(operation, text, start, anchored, more) {
  const withGroups = operation.startsWith("captures");
  const found = regex(anchored ? "dgy" : "dg", start);
  if (operation === "is_match") return `ok ${found.test(text)}`;
  if (operation === "find" || operation === "captures") {
    const match = found.exec(text);
    return match ? `ok ${spans(match, withGroups)}` : "ok";
  }
  if (operation === "named_groups") {
    const indices = found.exec(text)?.indices;
    const named = (name) => indices.groups[unhex(name)] ?? "-1,-1";
    return indices ? `ok ${[indices[0], ...more[0].split(",").map(named)].join()}` : "ok";
  }
  if (operation === "substitute") {
    if (more[0] > 1) return "unsupported a limit above 1";
    return `ok ${hex(text.replace(more[0] === "1" ? regex("", 0) : found, unhex(more[1])))}`;
  }
  // After an empty match it moves on by a letter, where the protocol stops inside a wide one.
  if (anchored && /[^\0-\x7f]/.test(text)) return "unsupported anchored iteration past ASCII";
  if (operation === "replace") {
    // Without a group, the second argument is the match's offset.
    const mark = (whole, group) => `<${whole}|${typeof group === "string" ? group : ""}>`;
    return `ok ${hex(text.replace(found, mark))}`;
  }
  return ["ok", ...Array.from(text.matchAll(found), (match) => spans(match, withGroups))].join(" ");
}

function answer(fields) {
  try {
    if (fields[0] === "end") return "end";
    if (fields[0] !== "compile") {
      return ask(fields[0], unhex(fields[1]), Number(fields[2]), fields[4] === "anchored", fields.slice(5));
    }
    const options = fields[3].split(",");
    const unicode = options.includes("mode=v") ? "v" : options.includes("mode=legacy") ? "" : "u";
    [source, flags, compiled] = [unhex(fields[1]), unicode + fields[2].replace("-", ""), {}];
    const knobs = fields[4].split(",");
    isHot = knobs.includes("hot");
    if (setV8Flag) setOptimizing(!knobs.includes("no-optimization"));
    regex("dg", 0);
    return "ok";
  } catch (error) {
    // The reason comes last, after a copy of the pattern.
    const reason = error.message.split(": ").pop().replaceAll("\n", " ");
    const mayBeLimit = error instanceof SyntaxError || error instanceof RangeError;
    if (mayBeLimit && LIMITS.test(reason)) return `gave-up ${reason}`;
    return `${error instanceof SyntaxError ? "refused" : "crashed"} ${reason}`;
  }
}

function send(lines) {
  const bytes = Buffer.from(`${lines.join("\n")}\n`);
  for (let sent = 0; sent < bytes.length; ) sent += fs.writeSync(1, bytes, sent);
}

function accepts(pattern, letters, text) {
  try {
    return new RegExp(pattern, letters).test(text);
  } catch {
    return false;
  }
}

const { bun, node, v8, webkit } = process.versions;
// Bun states the version of the Node that it imitates, and not that of its own tables.
const unicode = bun
  ? NEW_LETTERS.find(([, letter]) => accepts("\\p{L}", "u", String.fromCodePoint(letter)))[0]
  : process.versions.unicode;
send([
  "rederive-runner 1",
  bun ? `version ${bun} (WebKit ${webkit.slice(0, 10)})` : `version ${node} (V8 ${v8})`,
  bun ? `dialect bun ${bun}` : `dialect node ${node}`,
  `unicode ${unicode}`,
  `modes legacy${accepts("", "v", "") ? " v" : ""}`,
  "syntax full",
  "offsets utf-16",
  "operations find is_match captures find_all captures_all replace substitute named_groups",
  "any-text",
  "late-start find is_match captures find_all captures_all",
  "anchored",
  bun ? "knobs hot" : "knobs hot no-optimization",
  "ready",
]);
const chunk = Buffer.alloc(1 << 16);
let unfinished = "";
for (let count; (count = fs.readSync(0, chunk)) > 0; ) {
  const lines = (unfinished + chunk.toString("latin1", 0, count)).split("\n");
  unfinished = lines.pop();
  if (lines.length > 0) send(lines.map((line) => answer(line.split(" "))));
}
