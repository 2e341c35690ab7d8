// Draws what the server says of the question at the cursor.

import type { Answer, GoalView, Paragraph } from "../src/goal";
import { DerivationView, type Host } from "./derivation";
import { button, element } from "./element";
import { model } from "./model";

const UNFOLDED_ANSWERS = 3;
const LONG_ANSWER = 50;

function section(title: Node | string, content: HTMLElement[]): HTMLElement[] {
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

function needed({ rows, subterm }: GoalView): HTMLElement[] {
  const title = rows.length > 1 ? "Needed in every row" : "Needed";
  const heading = element("span", "", title, ...(subterm === undefined ? [] : [" for ", element("code", "", subterm)]));
  return section(heading, rows.flatMap(({ context, needed: type }) => box([...context, `⊢ ${type}`])));
}

/** A part of the page, which is drawn again only when its data changes. So its folds and its scrolling last. */
class Part {
  readonly node = element("div", "");
  private shown = "";

  update(data: unknown, draw: () => HTMLElement[]): void {
    const json = JSON.stringify([data]);
    if (json !== this.shown) {
      this.shown = json;
      this.node.replaceChildren(...draw());
    }
  }
}

export class Page {
  private readonly context = new Part();
  private readonly verdict = new Part();
  private readonly proof = new Part();
  private readonly derivation: DerivationView;

  constructor(
    root: HTMLElement,
    private readonly host: Host,
  ) {
    this.derivation = new DerivationView(host);
    root.append(this.context.node, this.verdict.node, this.proof.node);
  }

  show(view: GoalView | null): void {
    if (view === null) {
      this.context.update(null, () => [element("p", "placeholder", "Put the cursor on a goal, a hole or a query.")]);
      this.verdict.update(null, () => []);
      this.proof.update(null, () => []);
      return;
    }
    const { title, status, assumptions, rows, subterm, verdict, answers, derivation, figure, subjects } = view;
    this.context.update([title, status, assumptions, rows, subterm], () => [
      element("header", "", element("h1", "", title), element("span", `status ${status}`, status)),
      ...section("Assumptions", box(assumptions)),
      ...needed(view),
    ]);
    this.verdict.update([verdict, view.model, answers.map(({ text }) => text)], () => [
      ...verdict.map(paragraph),
      ...section("Kripke model", view.model === undefined ? [] : [model(view.model)]),
      ...section("Answers", this.answers(answers)),
    ]);
    this.proof.update([derivation, subjects], () =>
      section("Derivation", figure === undefined ? [] : [this.derivation.of(derivation, figure, subjects)]),
    );
  }

  /** The later ones are folded, so that the derivation stays in sight. */
  private answers(answers: Answer[]): HTMLElement[] {
    const rows = answers.map((answer, index) => this.answer(answer, index));
    const later = rows.splice(answers.some(({ text }) => text.length > LONG_ANSWER) ? 1 : UNFOLDED_ANSWERS);
    const more = element("details", "", element("summary", "", `${String(later.length)} more`), ...later);
    return later.length === 0 ? rows : [...rows, more];
  }

  private answer({ text }: Answer, index: number): HTMLElement {
    const insert = button("insert", "Insert", () => {
      this.host.tell({ type: "insert", answer: index });
    });
    return element("div", "answer", element("code", "", text), insert);
  }
}
