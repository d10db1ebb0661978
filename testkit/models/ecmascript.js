// Answers batch requests with V8's own RegExp, as a model for the ecmascript dialect.
"use strict";

function answer({ pattern, flags = "", subject, all }) {
  let regex;
  try {
    regex = new RegExp(pattern, flags + "dg");
    regex.test(""); // V8 finds some faults only when it first compiles.
  } catch {
    return { error: { kind: "pattern" } };
  }
  const found = all ? [...subject.matchAll(regex)] : [regex.exec(subject)].filter(Boolean);
  const before = (index) => subject.slice(0, index);
  if (!found.every((match) => match.indices.flat().every((index) => before(index).isWellFormed()))) {
    return { error: { kind: "engine" } }; // Half a character has no offset in UTF-8.
  }
  const offsets = (span) => span?.map((index) => Buffer.byteLength(before(index))) ?? null;
  return { matches: found.map((match) => ({ groups: match.indices.map(offsets) })) };
}

if (!process.version.startsWith("v24.")) throw new Error(`Node 24 is needed, not ${process.version}`);
// Not readline, which also ends a line at U+2028.
let pending = "";
process.stdin.setEncoding("utf8").on("data", (text) => {
  const lines = (pending + text).split("\n");
  pending = lines.pop();
  for (const line of lines) console.log(JSON.stringify(answer(JSON.parse(line))));
});
