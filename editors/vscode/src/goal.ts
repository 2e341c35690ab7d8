// The replies to `itype/goal` and `itype/exercises`, and what the panel says back. Both sides of the panel import this.

export interface GoalView {
  title: string;
  status: Status | "unfinished";
  verdict: Paragraph[];
  /** Each as `x : T`. */
  assumptions: string[];
  /** What one term must satisfy at once: a row for each conjunct. */
  rows: Row[];
  /** The subterm that the rows are about, unless that is a hole or the whole goal. */
  subterm?: string;
  answers: Answer[];
  /** The whole tree in preorder. */
  derivation: Step[];
  figure?: Figure;
  subjects: Subjects;
  /** The Kripke model behind the answer. */
  model?: Model;
  /** The derivation, if the request asked for it. */
  latex?: string;
}

export type Status = "open" | "answered" | "correct" | "wrong" | "unknown" | "error" | "searching";

export interface Range {
  start: { line: number; character: number };
  end: { line: number; character: number };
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

export type Layout = "flags" | "tree" | "full";

/** The derivation made short. A position is that of a step in `GoalView.derivation`. */
export interface Figure {
  /** In preorder, with names for the long contexts. */
  tree: Step[];
  positions: number[];
  contexts: { name: string; entries: string }[];
  /** The same in flag style. A depth is the number of flags that are up. */
  lines: ({ depth: number; flag: string } | Line)[];
  /** A sentence on the premises that are left out. */
  omitted?: string;
}

export interface Line {
  depth: number;
  number: number;
  /** The statement before its `:` or `<:`, and from there on. */
  sides: [string, string];
  rule: string;
  cites: number[];
  position: number;
}

export interface Subjects {
  /** The term, if the file doesn't have it. */
  computed?: string;
  /** For each step of the derivation, where its subterm starts and ends in `computed`. */
  columns: ([number, number] | null)[];
  /** With no `computed`, the place of that subterm in the file. */
  ranges: (Range | null)[];
}

export interface Exercise {
  name: string;
  statement: string;
  /** Where to go on with it. */
  answer: Range;
  points: number;
  status: Status;
  answered: boolean;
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

export type FromPanel =
  | { type: "ready" }
  | { type: "insert"; answer: number }
  | { type: "highlight"; range: Range | null }
  | { type: "copy"; layout: Layout };
