// What the server has drawn in the text: diagnostics, the colours of names, answers, and a step's subterm.

import { setDiagnostics } from "@codemirror/lint";
import { type Extension, type Range as Ranged, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import type { Diagnostic, InlayHint, Range, SemanticTokens } from "vscode-languageserver-types";

import { element } from "../../vscode/panel/element";
import { offsetOf, rangeOf, spanOf } from "./positions";
import type { Server } from "./server";

const SEVERITIES = ["error", "error", "warning", "info", "hint"] as const;
const LONGEST_HINT = 120;

/** Decorations that follow the edits until they are replaced. */
class Layer {
  private readonly replace = StateEffect.define<DecorationSet>();
  readonly field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) => effects.find((effect) => effect.is(this.replace))?.value ?? old.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  show(view: EditorView, decorations: Ranged<Decoration>[]): void {
    view.dispatch({ effects: this.replace.of(Decoration.set(decorations, true)) });
  }
}

class Hint extends WidgetType {
  constructor(private readonly label: string) {
    super();
  }

  override eq(other: Hint): boolean {
    return other.label === this.label;
  }

  toDOM(): HTMLElement {
    return element("span", "hint", this.label.length > LONGEST_HINT ? `${this.label.slice(0, LONGEST_HINT)}…` : this.label);
  }
}

const [names, hints, subterm] = [new Layer(), new Layer(), new Layer()];

export const marks: Extension = [names.field, hints.field, subterm.field];

/** Text in which code stands in `backticks`. */
export function prose(className: string, text: string): HTMLElement {
  const pieces = text.split(/`([^`\n]+)`/).map((piece, index) => (index % 2 === 1 ? element("code", "", piece) : piece));
  return element("div", className, ...pieces);
}

export function showDiagnostics(view: EditorView, diagnostics: Diagnostic[]): void {
  const shown = diagnostics.map(({ range, severity = 1, code, message }) => {
    const text = typeof message === "string" ? message : "";
    const renderMessage = (): HTMLElement => prose("message", text);
    return { ...spanOf(view.state.doc, range), severity: SEVERITIES[severity], source: String(code), message: text, renderMessage };
  });
  view.dispatch(setDiagnostics(view.state, shown));
}

export function showSubterm(view: EditorView, range: Range | null): void {
  const { from, to } = range ? spanOf(view.state.doc, range) : { from: 0, to: 0 };
  subterm.show(view, from < to ? [Decoration.mark({ class: "subterm" }).range(from, to)] : []);
}

/** Fetches the colours and the answers for the lines in view. */
export async function refreshMarks(view: EditorView, server: Server): Promise<void> {
  const { doc } = view.state;
  const range = rangeOf(doc, view.viewport);
  const [tokenTypes, tokens, answers] = await Promise.all([
    server.tokenTypes,
    server.ask<SemanticTokens | null>("textDocument/semanticTokens/range", { range }),
    server.ask<(InlayHint & { label: string })[] | null>("textDocument/inlayHint", { range }),
  ]);
  if (doc !== view.state.doc) {
    return;
  }
  const coloured: Ranged<Decoration>[] = [];
  const data = tokens?.data ?? [];
  // Five numbers to a token, whose place is relative to that of the one before.
  for (let at = 0, line = 0, character = 0; at < data.length; at += 5) {
    const [down = 0, right = 0, length = 0, type = 0] = data.slice(at, at + 5);
    line += down;
    character = down === 0 ? character + right : right;
    const from = offsetOf(doc, { line, character });
    coloured.push(Decoration.mark({ class: `token-${tokenTypes[type] ?? ""}` }).range(from, from + length));
  }
  names.show(view, coloured);
  const hint = ({ label, position }: InlayHint & { label: string }): Ranged<Decoration> =>
    Decoration.widget({ widget: new Hint(label), side: 1 }).range(offsetOf(doc, position));
  hints.show(view, (answers ?? []).map(hint));
}
