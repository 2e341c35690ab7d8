// The goal panel: the extension's own page, following the cursor of this editor.

import type { EditorView } from "@codemirror/view";
import { CancellationTokenSource } from "vscode-jsonrpc/browser";

import { Page } from "../../vscode/panel/page";
import type { FromPanel, GoalView } from "../../vscode/src/goal";
import { showSubterm } from "./marks";
import { positionOf } from "./positions";
import type { Server } from "./server";

export class GoalPanel {
  private readonly page: Page;
  private goal: GoalView | null = null;
  private request: CancellationTokenSource | undefined;

  constructor(
    root: HTMLElement,
    private readonly view: EditorView,
    private readonly server: Server,
    private readonly copy: (text: string, notice: string) => Promise<void>,
  ) {
    const tell = (message: FromPanel): void => void this.receive(message);
    this.page = new Page(root, { tell, preferences: { zoom: 1 }, keep: () => undefined });
    this.page.show(null);
  }

  async refresh(): Promise<void> {
    this.request?.cancel();
    const { token } = (this.request = new CancellationTokenSource());
    const { version } = this.server;
    const goal = await this.server.ask<GoalView | null>("itype/goal", this.cursor(), token);
    if (!token.isCancellationRequested && version === this.server.version) {
      this.goal = goal ?? null;
      this.page.show(this.goal);
    }
  }

  private cursor(): object {
    const { doc, selection } = this.view.state;
    return { position: positionOf(doc, selection.main.head) };
  }

  private async receive(message: FromPanel): Promise<void> {
    if (message.type === "highlight") {
      showSubterm(this.view, message.range);
    } else if (message.type === "insert") {
      const insert = this.goal?.answers[message.answer]?.insert;
      await (insert && this.server.execute(insert.command, insert.arguments));
    } else if (message.type === "copy") {
      const goal = await this.server.ask<GoalView | null>("itype/goal", { ...this.cursor(), view: message.layout, latex: true });
      if (goal?.latex !== undefined) {
        await this.copy(goal.latex, "The derivation is copied as LaTeX.");
      }
    }
  }
}
