// Draws a derivation as on paper: premises over a line, the rule beside it, the conclusion below.

import type { Step } from "../src/goal";
import { element } from "./element";

/** What stands higher than this starts folded, so that a huge tree is still quick to draw. */
const UNFOLDED_LEVELS = 10;

interface Tree {
  step: Step;
  position: number | undefined;
  premises: Tree[];
}

/** `positions` has the place of each step in the whole derivation. */
export function tree(steps: Step[], positions: number[]): HTMLElement {
  return element("div", "tree", ...nest(steps, positions).map((root) => draw(root, UNFOLDED_LEVELS)));
}

function nest(preorder: Step[], positions: number[]): Tree[] {
  const trees: Tree[] = [];
  for (const [at, step] of [...preorder.entries()].reverse()) {
    trees.push({ step, position: positions[at], premises: trees.splice(trees.length - step.premises).reverse() });
  }
  return trees;
}

function draw(subtree: Tree, levels: number): HTMLElement {
  const folded = levels === 0 && subtree.premises.length > 0;
  const premises = folded ? [element("span", "fold", "⋮")] : subtree.premises.map((premise) => draw(premise, levels - 1));
  const rule = element("button", "rule", subtree.step.rule);
  const conclusion = element("code", "conclusion", subtree.step.conclusion);
  const node = element("div", "inference", element("div", "premises", ...premises), conclusion, rule);
  conclusion.dataset.position = String(subtree.position);
  rule.disabled = subtree.premises.length === 0;
  rule.title = rule.disabled ? "" : `${folded ? "Show" : "Hide"} the premises`;
  rule.addEventListener("click", () => {
    const toggled = draw(subtree, folded ? UNFOLDED_LEVELS : 0);
    node.replaceWith(toggled);
    toggled.querySelector<HTMLElement>(":scope > .rule")?.focus();
  });
  return node;
}
