// The goal panel's side in the webview: it draws what the extension sends.

import type { Answer, FromPanel, GoalView, Row } from "../src/goal";
import { element } from "./element";
import { proof } from "./proof";

const extension = acquireVsCodeApi();

function tell(message: FromPanel): void {
  extension.postMessage(message);
}

function section(title: string, content: HTMLElement[]): HTMLElement[] {
  return content.length === 0 ? [] : [element("section", "", element("h2", "", title), ...content)];
}

function row({ context, target }: Row): HTMLElement {
  const bindings = context.map(({ name, type }) => element("code", "", element("b", "", name), ` : ${type}`));
  return element("div", "row", ...bindings, element("code", "target", element("b", "", "⊢"), ` ${target}`));
}

function answer({ text, insert }: Answer, index: number): HTMLElement {
  const button = element("button", "insert", "Insert");
  button.addEventListener("click", () => {
    tell({ type: "insert", answer: index });
  });
  return element("div", "answer", element("code", "", text), ...(insert ? [button] : []));
}

function page(view: GoalView | null): HTMLElement[] {
  if (view === null) {
    return [element("p", "placeholder", "Put the cursor on a goal, a hole or a query.")];
  }
  return [
    element("h1", "", view.title),
    element("p", "verdict", view.verdict),
    ...view.notes.map((note) => element("p", "note", note)),
    ...section("Context", view.rows.map(row)),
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
    document.querySelectorAll(".proof").forEach((tree) => {
      tree.scrollLeft = (tree.scrollWidth - tree.clientWidth) / 2;
    });
  }
}

window.addEventListener("message", (event: MessageEvent<GoalView | null>) => {
  show(event.data);
});
show(null);
tell({ type: "ready" });
