// One search, driven frame by frame, and what the page shows of it.
import { shareFrames } from "../../engine/frames.ts";
import {
  Minimizer,
  type MinimizerEvent,
  type MinimizerStatus,
  type MinimizerStepResult,
  type Solution,
} from "../../engine/index.ts";
import { describe } from "../../engine/instance.ts";
import { Landscape } from "./landscape.ts";

const TIME_LIMIT_MS = 10_000;
/** How many of the latest paths are drawn. */
const PATHS = 6;
const POINTS = 500;

export class Search {
  status: MinimizerStatus = "running";
  model?: Extract<MinimizerEvent, { type: "model" }>;
  best?: Solution;
  /** The paths that led to each better point, the latest last. */
  paths: readonly number[][][] = [];
  /** The work at which each better feasible point came, and its objective. */
  objectives: readonly (readonly [work: number, objective: number])[] = [];
  /** For a model of two variables. */
  landscape?: Landscape;
  /** Why the search broke off, if it did. */
  failure?: string;
  readonly #minimizer: Minimizer;
  readonly #leaveFrames: () => void;
  #spentMs = 0;

  constructor(
    readonly text: string,
    private readonly onChange: () => void,
  ) {
    this.#minimizer = new Minimizer(text, { trace: true });
    this.#leaveFrames = shareFrames({ waitMs: 0, tick: (ms) => this.#tick(ms) });
  }

  get seed(): number {
    return this.#minimizer.seed;
  }

  get work(): number {
    return this.#minimizer.work;
  }

  stop(): void {
    if (this.status === "running") this.#advance(() => this.#minimizer.stop());
  }

  #tick(ms: number): void {
    this.#spentMs += ms;
    if (this.#spentMs > TIME_LIMIT_MS) this.stop();
    else if (this.status === "running") this.#advance(() => this.#minimizer.step({ ms }));
  }

  #advance(action: () => MinimizerStepResult): void {
    try {
      const { status, events } = action();
      if (events.length === 0) return;
      this.status = status;
      this.#absorb(events);
    } catch (error) {
      this.status = "error";
      this.failure = describe(error);
    }
    if (this.status !== "running") {
      this.#leaveFrames();
      this.#minimizer.free();
    }
    this.onChange();
  }

  #absorb(events: MinimizerEvent[]): void {
    const before = this.best;
    for (const event of events) {
      if (event.type === "model") this.model = event;
      if (event.type !== "best") continue;
      this.best = event.solution;
      this.paths = [...this.paths, event.path].slice(-PATHS);
      if (event.solution.feasible)
        this.objectives = [...this.objectives, [event.work, event.solution.objective] as const].slice(
          -POINTS,
        );
    }
    const [across, up, ...others] = this.model?.variables ?? [];
    if (!this.model || !across || !up || others.length > 0 || !this.best || this.best === before) return;
    const sample = (points: number[]) => this.#minimizer.sample(points);
    this.landscape = new Landscape([across, up], this.model.maximize, this.best, sample, this.landscape);
  }
}
