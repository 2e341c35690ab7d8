// Draws a derivation as on paper: premises over a line, the rule beside it, the conclusion below.

import type { Step } from "../src/goal";
import { element } from "./element";

/** What stands higher than this starts folded, so that a huge tree is still quick to draw. */
const UNFOLDED_LEVELS = 10;
const LEAST_ZOOM = 0.75;

interface Tree {
  step: Step;
  premises: Tree[];
}

export function proof(steps: Step[]): HTMLElement {
  return element("div", "proof", ...nest(steps).map((root) => draw(root, UNFOLDED_LEVELS)));
}

/** Shrinks a tree to the width of its frame while it stays legible, and centres what is left over. */
export function fit(frame: HTMLElement): void {
  frame.style.setProperty("--zoom", "1");
  const room = (frame.clientWidth - 2) / frame.scrollWidth;
  frame.style.setProperty("--zoom", String(frame.scrollWidth > frame.clientWidth ? Math.max(room, LEAST_ZOOM) : 1));
  frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2;
}

function nest(preorder: Step[]): Tree[] {
  const trees: Tree[] = [];
  for (const step of preorder.toReversed()) {
    trees.push({ step, premises: trees.splice(trees.length - step.premises).reverse() });
  }
  return trees;
}

function draw(tree: Tree, levels: number): HTMLElement {
  const folded = levels === 0 && tree.premises.length > 0;
  const premises = folded ? [element("span", "fold", "⋮")] : tree.premises.map((premise) => draw(premise, levels - 1));
  const rule = element("button", "rule", tree.step.rule);
  const node = element(
    "div",
    "inference",
    element("div", "premises", ...premises),
    element("code", "conclusion", tree.step.conclusion),
    rule,
  );
  rule.disabled = tree.premises.length === 0;
  rule.title = rule.disabled ? "" : `${folded ? "Show" : "Hide"} the premises`;
  rule.addEventListener("click", () => {
    const toggled = draw(tree, folded ? UNFOLDED_LEVELS : 0);
    node.replaceWith(toggled);
    toggled.querySelector<HTMLElement>(":scope > .rule")?.focus();
  });
  return node;
}
