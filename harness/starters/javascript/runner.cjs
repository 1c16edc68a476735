// Puts rederive's questions to a regex engine.
"use strict";

const fs = require("fs");

/** Thrown with a reply such as "refused WHY", "gave-up WHY" or "unsupported WHAT". */
class Failure extends Error {}

// YOUR ENGINE STARTS HERE. Node's RegExp stands in for it.

const VERSION = process.versions.node;

class Engine {
  /** `flags` has letters such as `i`. */
  constructor(pattern, flags) {
    this.regex = Engine.sorting(() => new RegExp(pattern, `du${flags}`));
  }

  /**
   * The first match: its start and end in UTF-16 units, and then each group's, or -1 twice if it
   * is unset. Empty for no match.
   */
  search(haystack) {
    const match = Engine.sorting(() => this.regex.exec(haystack));
    return match ? match.indices.flatMap((span) => span ?? [-1, -1]) : [];
  }

  static sorting(work) {
    try {
      return work();
    } catch (error) {
      const reason = error.message.split(": ").pop();
      throw new Failure(`${/too large|too many|stack/i.test(reason) ? "gave-up" : "refused"} ${reason}`);
    }
  }
}

// YOUR ENGINE ENDS HERE.

let engine;

function answer([request, hex, flags]) {
  if (request === "end") return "end";
  const text = Buffer.from(hex.slice(1), "hex").toString();
  try {
    if (request === "compile") {
      engine = undefined;
      engine = new Engine(text, flags.replace("-", ""));
      return "ok";
    }
    const offsets = engine?.search(text) ?? [];
    return `ok ${(request === "captures" ? offsets : offsets.slice(0, 2)).join()}`.trim();
  } catch (error) {
    if (error instanceof Failure) return error.message.replaceAll("\n", " ");
    throw error;
  }
}

function send(lines) {
  const bytes = Buffer.from(`${lines.join("\n")}\n`);
  for (let sent = 0; sent < bytes.length; ) sent += fs.writeSync(1, bytes, sent);
}

send(["rederive-runner 1", `version ${VERSION}`, "offsets utf-16", "operations find captures", "ready"]);
const chunk = Buffer.alloc(1 << 16);
let unfinished = "";
for (let count; (count = fs.readSync(0, chunk)) > 0; ) {
  const lines = (unfinished + chunk.toString("latin1", 0, count)).split("\n");
  unfinished = lines.pop();
  if (lines.length > 0) send(lines.map((line) => answer(line.split(" "))));
}
