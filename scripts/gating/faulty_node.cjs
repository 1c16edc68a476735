// Plants the fault that the variable PLANTED names in `new RegExp`. For `node --require`.
"use strict";

const Stock = RegExp;

/** Escapes, openings of groups, whole classes and single characters. */
function tokens(source, flags) {
  const found = [];
  let depth = 0;
  for (const [token] of source.matchAll(/\\.|\(\?<?[=!]|./gs)) {
    if (depth > 0) found[found.length - 1] += token;
    else found.push(token);
    if (token === "[" && (depth === 0 || flags.includes("v"))) depth += 1;
    if (token === "]" && depth > 0) depth -= 1;
  }
  return found;
}

const isUnicode = (flags) => /[uv]/.test(flags);
const rewrite = (source, flags, edit) => new Stock(tokens(source, flags).map(edit).join(""), flags);

let [previous, current] = ["", ""];

/** Each takes a valid pattern with its flags, and returns a regex unless it leaves them alone. */
const FAULTS = {
  none: (source, flags) => rewrite(source, flags, (token) => token),

  // `[^a]` misses U+10FFFF.
  "negation-stops-short"(source, flags) {
    if (!isUnicode(flags)) return;
    const edit = (token) => (token.startsWith("[^") ? `(?:(?!\\u{10FFFF})${token})` : token);
    return rewrite(source, flags, edit);
  },

  // With `v`, `[[^a]]` is `[[a]]`.
  "nested-negation-is-lost"(source, flags) {
    if (!flags.includes("v")) return;
    const inner = (part, at) => (part === "[^" && at > 0 ? "[" : part);
    return rewrite(source, flags, (token) => token.replace(/\\.|\[\^/gs, inner));
  },

  // With a reference, as in `(a?)\1` on `aa`, an empty match straight after another is not replaced.
  "replace-skips-adjacent-empty"(source, flags) {
    if (!tokens(source, flags).some((token) => /^\\[1-9k]/.test(token))) return;
    // Without a group, those are other escapes.
    if (new Stock(`|${source}`, flags).exec("").length === 1) return;
    const regex = new Stock(source, flags);
    regex[Symbol.replace] = (text, mark) => {
      let end = -1;
      return text.replace(new Stock(source, flags), (whole, ...rest) => {
        const start = rest.find(Number.isInteger);
        const isSkipped = whole === "" && start === end;
        end = start + whole.length;
        return isSkipped ? "" : mark(whole, ...rest);
      });
    };
    return regex;
  },

  // `(?<!.)a` matches in `𐐨a`: a negative look-behind holds after any character past U+FFFF.
  "look-behind-misses-astral"(source, flags) {
    if (!isUnicode(flags)) return;
    const open = [];
    return rewrite(source, flags, (token) => {
      if (token.startsWith("(")) open.push(token);
      if (token === ")" && open.pop() === "(?<!") return ")(?<![\\u{10000}-\\u{10FFFF}]))";
      return token === "(?<!" ? "(?<!(?:" : token;
    });
  },

  // `(?=a)` misses a match at offset 0, if the pattern compiled before it had a look-behind.
  "look-ahead-after-earlier-pattern"(source, flags) {
    if (source !== current) [previous, current] = [current, source];
    if (!/\(\?<[=!]/.test(previous)) return;
    return rewrite(source, flags, (token) => (token === "(?=" ? "(?=(?<=[^])" : token));
  },
};

const fault = FAULTS[process.env.PLANTED];
if (!fault) throw new Error(`no such fault: ${process.env.PLANTED}`);

globalThis.RegExp = new Proxy(Stock, {
  construct(_, [source, flags = ""]) {
    const right = new Stock(source, flags);
    return (typeof source === "string" && fault(source, flags)) || right;
  },
});
