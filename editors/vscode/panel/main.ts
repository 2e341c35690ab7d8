// The goal panel's side in the webview: it draws what the extension sends.

import type { Answer, FromPanel, GoalView, Paragraph } from "../src/goal";
import { element } from "./element";
import { model } from "./model";
import { fit, proof } from "./proof";

const extension = acquireVsCodeApi();

function tell(message: FromPanel): void {
  extension.postMessage(message);
}

function section(title: string, content: HTMLElement[]): HTMLElement[] {
  return content.length === 0 ? [] : [element("section", "", element("h2", "", title), ...content)];
}

function prose(text: string): (Node | string)[] {
  return text.split("`").map((piece, index) => (index % 2 === 1 ? element("code", "", piece) : piece));
}

function listItem(line: string): HTMLElement {
  const item = element("li", "", ...prose(line.trimStart()));
  item.style.marginLeft = `${String(line.length - line.trimStart().length)}ch`;
  return item;
}

function paragraph({ kind, content }: Paragraph): HTMLElement {
  switch (kind) {
    case "text":
      return element("p", "", ...prose(content));
    case "code":
      return element("code", "block", content);
    case "list":
      return element("ul", "", ...content.map(listItem));
  }
}

/** A line such as `x : T`, with its first word set off. */
function binding(line: string): HTMLElement {
  const name = line.split(" ", 1).join("");
  return element("code", "", element("b", "", name), line.slice(name.length));
}

function box(lines: string[]): HTMLElement[] {
  return lines.length === 0 ? [] : [element("div", "row", ...lines.map(binding))];
}

function answer({ text }: Answer, index: number): HTMLElement {
  const button = element("button", "insert", "Insert");
  button.addEventListener("click", () => {
    tell({ type: "insert", answer: index });
  });
  return element("div", "answer", element("code", "", text), button);
}

function page(view: GoalView | null): HTMLElement[] {
  if (view === null) {
    return [element("p", "placeholder", "Put the cursor on a goal, a hole or a query.")];
  }
  const rows = view.rows.flatMap(({ context, needed }) => box([...context, `⊢ ${needed}`]));
  return [
    element("header", "", element("h1", "", view.title), element("span", `status ${view.status}`, view.status)),
    ...view.verdict.map(paragraph),
    ...section("Kripke model", view.model === undefined ? [] : [model(view.model)]),
    ...section("Assumptions", box(view.assumptions)),
    ...section(rows.length > 1 ? "One term for every row" : "Needed", rows),
    ...section("Answers", view.answers.map(answer)),
    ...section("Derivation", view.derivation.length === 0 ? [] : [proof(view.derivation)]),
  ];
}

let shown = "";

function show(view: GoalView | null): void {
  // Drawing the same view again would lose the scroll position and the folds.
  const json = JSON.stringify(view);
  if (json !== shown) {
    shown = json;
    document.body.replaceChildren(...page(view));
    fitProofs();
  }
}

function fitProofs(): void {
  document.querySelectorAll<HTMLElement>(".proof").forEach(fit);
}

window.addEventListener("message", (event: MessageEvent<GoalView | null>) => {
  show(event.data);
});
window.addEventListener("resize", fitProofs);
show(null);
tell({ type: "ready" });
