// Colours for what needs no analysis. Names get theirs from the server, in `marks.ts`.

import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const TOKENS: [RegExp, string | null][] = [
  [/^--(?!>).*/, "comment"],
  [/^"[^"]*"?/, "string"],
  [/^@\w+/, "meta"],
  [/^#\w+|^(system|option|import|section|end|atom|type|assume|def|goal)(?![\p{L}\p{N}_'′])/u, "keyword"],
  [/^[\\λΛ∀∃]/, "keyword"],
  [/^[\p{L}\p{N}_'′]+/u, null],
];

function token(stream: StringStream, state: { commentDepth: number }): string | null {
  if (stream.match("/*")) {
    state.commentDepth++;
    return "comment";
  }
  if (state.commentDepth > 0) {
    if (stream.match("*/")) {
      state.commentDepth--;
    } else {
      stream.next();
    }
    return "comment";
  }
  const found = TOKENS.find(([pattern]) => stream.match(pattern));
  if (found === undefined) {
    stream.next();
  }
  return found?.[1] ?? null;
}

export const language = [
  StreamLanguage.define({
    startState: () => ({ commentDepth: 0 }),
    token,
    languageData: {
      commentTokens: { line: "--", block: { open: "/*", close: "*/" } },
      closeBrackets: { brackets: ["(", "[", "{", '"'] },
    },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.comment, class: "token-comment" },
      { tag: tags.string, class: "token-string" },
      { tag: tags.meta, class: "token-decorator" },
      { tag: tags.keyword, class: "token-keyword" },
    ]),
  ),
];
