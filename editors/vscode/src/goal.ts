// The reply to `itype/goal`, and what the panel says back. Both sides of the panel import this.

export interface GoalView {
  title: string;
  verdict: string;
  /** What one term must satisfy at once: a row for each conjunct. */
  rows: Row[];
  answers: Answer[];
  notes: string[];
  /** The tree in preorder, which no depth can make too deep for a JSON parser. */
  derivation: Step[];
}

export interface Row {
  context: { name: string; type: string }[];
  target: string;
}

export interface Answer {
  text: string;
  insert: { command: string; arguments: unknown[] } | null;
}

export interface Step {
  rule: string;
  conclusion: string;
  /** How many premises it has. */
  premises: number;
}

export type FromPanel = { type: "ready" } | { type: "insert"; answer: number };
