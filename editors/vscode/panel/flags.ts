// Draws a derivation in flag style: numbered lines, beside the poles of the flags that they may use.

import type { Figure } from "../src/goal";
import { button, element } from "./element";

/** So many lines are drawn at a time, so that a huge derivation is still quick to draw. */
const PAGE = 500;
/** No more poles than this are drawn, so that a statement keeps most of the line. */
const MAX_POLES = 16;

export function flags(lines: Figure["lines"]): HTMLElement {
  return element("div", "flags", ...page(lines, 0));
}

function page(lines: Figure["lines"], first: number): HTMLElement[] {
  const more = button("more", "Show more lines", () => {
    more.replaceWith(...page(lines, first + PAGE));
  });
  return [...lines.slice(first, first + PAGE).map(row), ...(first + PAGE < lines.length ? [more] : [])];
}

function row(line: Figure["lines"][number]): HTMLElement {
  const poles = Array.from({ length: Math.min(line.depth, MAX_POLES) }, () => element("i", ""));
  if ("flag" in line) {
    return element("div", "line", element("span", "number"), ...poles, element("code", "flag", line.flag));
  }
  const [left, right] = line.sides.map((side) => element("span", "", side));
  const statement = element("code", "statement", left ?? "", " ", right ?? "");
  const reason = element("span", "reason", `${line.rule} ${line.cites.join(", ")}`);
  const node = element("div", "line", element("span", "number", `(${String(line.number)})`), ...poles, statement, reason);
  node.dataset.position = String(line.position);
  return node;
}
