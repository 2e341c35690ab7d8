// A derivation with its controls: the layout, the zoom, and the subterm of the step under the pointer.

import type { Figure, FromPanel, Layout, Step, Subjects } from "../src/goal";
import { button, element } from "./element";
import { flags } from "./flags";
import { tree } from "./tree";

/** With no layout chosen, a tree is drawn if it fits at this zoom. */
const LEAST_FITTING_ZOOM = 0.85;
const ZOOM_STEP = 1.2;
const ZOOMS = [0.2, 3] as const;

const LAYOUTS: [Layout, string, string][] = [
  ["flags", "Flags", "Numbered lines, which fit any width"],
  ["tree", "Tree", "A tree, with names for long contexts"],
  ["full", "Full", "A tree with every context and every premise"],
];

export interface Preferences {
  layout?: Layout;
  zoom: number;
}

/** What the page needs of the editor around it. */
export interface Host {
  tell: (message: FromPanel) => void;
  preferences: Preferences;
  keep: (preferences: Preferences) => void;
}

export class DerivationView {
  private readonly term = element("code", "term");
  private readonly frame = element("div", "proof");
  private readonly legend = element("div", "legend");
  private readonly choices = LAYOUTS.map(([layout, label, title]) => {
    const choice = button(layout, label, () => {
      // A second click goes back to whichever fits.
      this.change({ layout: this.host.preferences.layout === layout ? undefined : layout });
    });
    return Object.assign(choice, { title });
  });
  private readonly node = element("div", "", this.toolbar(), this.term, this.frame, this.legend);
  private content: { steps: Step[]; figure: Figure; subjects: Subjects } | undefined;
  private layout: Layout = "flags";
  private width = 0;

  constructor(private readonly host: Host) {
    this.frame.addEventListener("mouseover", ({ target }) => {
      this.highlight(target instanceof Element ? target.closest("[data-position]") : null);
    });
    this.frame.addEventListener("mouseleave", () => {
      this.highlight(null);
    });
    new ResizeObserver(() => {
      if (this.frame.clientWidth !== this.width) {
        requestAnimationFrame(() => {
          this.draw();
        });
      }
    }).observe(this.frame);
  }

  /** The element that shows a derivation. It is drawn once it is on the page and has a width. */
  of(steps: Step[], figure: Figure, subjects: Subjects): HTMLElement {
    this.content = { steps, figure, subjects };
    queueMicrotask(() => {
      this.draw();
    });
    return this.node;
  }

  private toolbar(): HTMLElement {
    const zoom = (label: string, title: string, factor: number): HTMLElement => {
      const control = button("zoom", label, () => {
        this.change({ zoom: Math.min(Math.max(this.host.preferences.zoom * factor, ZOOMS[0]), ZOOMS[1]) });
      });
      return Object.assign(control, { title, ariaLabel: title });
    };
    const copy = button("copy", "Copy as LaTeX", () => {
      this.host.tell({ type: "copy", layout: this.layout });
    });
    const zooms = [zoom("−", "Zoom out", 1 / ZOOM_STEP), zoom("+", "Zoom in", ZOOM_STEP)];
    return element("div", "toolbar", ...this.choices, ...zooms, copy);
  }

  private change(changes: Partial<Preferences>): void {
    this.host.keep(Object.assign(this.host.preferences, changes));
    this.draw();
  }

  private draw(): void {
    if (this.content === undefined) {
      return;
    }
    const { steps, figure } = this.content;
    const { frame } = this;
    const chosen = this.host.preferences.layout;
    this.width = frame.clientWidth;
    frame.style.setProperty("--zoom", "1");
    this.layout = chosen ?? "tree";
    let fit = 1;
    if (this.layout !== "flags") {
      frame.replaceChildren(this.layout === "full" ? tree(steps, [...steps.keys()]) : tree(figure.tree, figure.positions));
      fit = frame.scrollWidth > frame.clientWidth ? (frame.clientWidth - 8) / frame.scrollWidth : 1;
    }
    if (chosen === "flags" || (chosen === undefined && fit < LEAST_FITTING_ZOOM)) {
      [this.layout, fit] = ["flags", 1];
      frame.replaceChildren(flags(figure.lines));
    }
    frame.style.setProperty("--zoom", String(Math.max(fit, LEAST_FITTING_ZOOM) * this.host.preferences.zoom));
    frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2;
    for (const choice of this.choices) {
      choice.ariaPressed = String(choice.className === this.layout);
    }
    const names = this.layout === "tree" ? figure.contexts : [];
    const omitted = this.layout === "full" ? undefined : figure.omitted;
    this.legend.replaceChildren(
      ...names.map(({ name, entries }) => element("code", "", `${name} = ${entries}`)),
      ...(omitted === undefined ? [] : [element("p", "", omitted)]),
    );
    this.highlight(null);
  }

  /** Marks the subterm of a step: above the derivation if the term was computed, and else in the editor. */
  private highlight(step: Element | null): void {
    const { computed, columns = [], ranges = [] } = this.content?.subjects ?? {};
    const position = step instanceof HTMLElement ? Number(step.dataset.position) : NaN;
    if (computed === undefined) {
      this.term.replaceChildren();
      this.host.tell({ type: "highlight", range: ranges[position] ?? null });
      return;
    }
    const [from, to] = columns[position] ?? [0, 0];
    this.term.replaceChildren(computed.slice(0, from), element("mark", "", computed.slice(from, to)), computed.slice(to));
  }
}
