// Hover and completion.

import { acceptCompletion, autocompletion, type Completion, type CompletionContext, completionKeymap, type CompletionResult, snippet } from "@codemirror/autocomplete";
import { type Extension, Prec } from "@codemirror/state";
import { hoverTooltip, keymap } from "@codemirror/view";
import type { CompletionItem, CompletionList, MarkupContent, Range, TextEdit } from "vscode-languageserver-types";

import { prose } from "./marks";
import { offsetOf, positionOf, spanOf } from "./positions";
import type { Server } from "./server";

const SNIPPET_FORMAT = 2;

export function hover(server: Server): Extension {
  return hoverTooltip(
    async ({ state: { doc } }, offset) => {
      const position = positionOf(doc, offset);
      const reply = await server.ask<{ contents: MarkupContent; range: Range } | null>("textDocument/hover", { position });
      if (!reply) {
        return null;
      }
      const { from, to } = spanOf(doc, reply.range);
      return { pos: from, end: to, create: () => ({ dom: prose("hover", reply.contents.value) }) };
    },
    { hideOnChange: true },
  );
}

async function complete(server: Server, query: CompletionContext): Promise<CompletionResult | null> {
  const { state, pos, explicit } = query;
  // Otherwise CodeMirror doesn't ask again for a key that is typed while the reply is awaited.
  query.addEventListener("abort", () => undefined, { onDocChange: true });
  const last = state.sliceDoc(Math.max(pos - 1, 0), pos);
  if (!explicit && !/[\p{L}#@\\.]/u.test(last)) {
    return null;
  }
  const context = !explicit && /[#@\\.]/.test(last) ? { triggerKind: 2, triggerCharacter: last } : { triggerKind: 1 };
  const reply = await server.ask<CompletionList | null>("textDocument/completion", { position: positionOf(state.doc, pos), context });
  const option = ({ label, detail, textEdit, insertTextFormat }: CompletionItem): Completion[] => {
    const { range, newText } = textEdit as TextEdit;
    const from = offsetOf(state.doc, range.start);
    const apply: Completion["apply"] = (view, completion) => {
      const to = view.state.selection.main.head;
      if (insertTextFormat === SNIPPET_FORMAT) {
        snippet(newText.replace("$0", "${0}"))(view, completion, from, to);
      } else {
        view.dispatch({ changes: { from, to, insert: newText }, selection: { anchor: from + newText.length } });
      }
    };
    return label.toLowerCase().startsWith(state.sliceDoc(from, pos).toLowerCase()) ? [{ label, detail, apply }] : [];
  };
  // The server's order is kept: it has the heads that fit first.
  return reply ? { from: pos, options: reply.items.flatMap(option), filter: false } : null;
}

/** As in VS Code, Tab accepts and Enter doesn't, so that `\x` at the end of a line stays `\x`. */
export function completion(server: Server): Extension {
  const keys = [...completionKeymap.filter(({ key }) => key !== "Enter"), { key: "Tab", run: acceptCompletion }];
  return [
    autocompletion({ override: [(context) => complete(server, context)], defaultKeymap: false, icons: false }),
    Prec.highest(keymap.of(keys)),
  ];
}
