// The page's data, as frame.rs writes it.

/** A start, and the end after it. */
type Span = [number, number];

interface Interval {
  level: number;
  budget: Span;
  slots: Span;
  keys: number;
  slack: number;
  delta: number;
  phase: number;
  /** Which of how many. */
  round: [number, number] | null;
  due?: true;
  run?: true;
  laid_out?: true;
}

interface Frame {
  step: number;
  op: "insert" | "delete";
  rank: number;
  key: number;
  writes: number;
  total: number;
  /** The keys written to the left and to the right of the view. */
  beyond: [number, number];
  cause: string;
  sentence: string;
  cuts_short: boolean;
  spot: number;
  view: Span;
  labels: number[] | null;
  laid_out: Span[];
  /** A key, and its slots before and after. */
  keys: [number, number | null, number | null][];
  intervals: Interval[];
  ended: Interval[];
}

interface Run {
  name: string;
  about: string;
  frames: Frame[];
}
