// The reply to `itype/goal`, and what the panel says back. Both sides of the panel import this.

export interface GoalView {
  title: string;
  status: "open" | "correct" | "wrong" | "unknown" | "error" | "searching";
  verdict: Paragraph[];
  /** Each as `x : T`. */
  assumptions: string[];
  /** What one term must satisfy at once: a row for each conjunct. */
  rows: Row[];
  answers: Answer[];
  /** The tree in preorder. */
  derivation: Step[];
  /** The Kripke model behind the answer. */
  model?: Model;
}

/** In a text or a list, code stands in `backticks`. Each two leading spaces nest a line of a list. */
export type Paragraph = { kind: "text" | "code"; content: string } | { kind: "list"; content: string[] };

export interface Row {
  context: string[];
  needed: string;
}

export interface Answer {
  text: string;
  insert: { command: string; arguments: unknown[] };
}

export interface Step {
  rule: string;
  conclusion: string;
  /** How many premises it has. */
  premises: number;
}

export interface Model {
  /** Each before its successors. The first is the root. */
  worlds: World[];
  /** The width of a drawing, in characters. */
  width: number;
}

export interface World {
  atoms: string[];
  /** The position of the world right below it. */
  predecessor: number | null;
  /** How many worlds are below it. */
  row: number;
  /** The distance of its centre from the left edge, in characters. */
  column: number;
}

export type FromPanel = { type: "ready" } | { type: "insert"; answer: number };
