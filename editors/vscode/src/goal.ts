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

export type FromPanel = { type: "ready" } | { type: "insert"; answer: number };
