import { readBudget, type Budget } from "./budget.ts";
import type { WasmSource } from "./compile.ts";
import { drive, withDefaultLimit, type Limits } from "./drive.ts";
import { WasmFile, type Handle } from "./instance.ts";
import { requireTexts } from "./texts.ts";
import { instantiate } from "./wasm/minimizer/glue.js";
import type {
  Diagnostic,
  Minimizer as RawMinimizer,
  MinimizerEvent,
  MinimizerOptions,
  MinimizerStatus,
  Solution,
} from "./wasm/minimizer/saddleplan.js";

const minimizerWasm = /* @__PURE__ */ new WasmFile({
  instantiate,
  defaultSource: () => new URL("./wasm/minimizer/saddleplan_bg.wasm", import.meta.url),
  loadedBy: "Minimizer.init()",
});

export interface MinimizerStepResult {
  status: MinimizerStatus;
  /** What happened during this call. */
  events: MinimizerEvent[];
}

/** One search for a local minimum of one model. It works only inside `step()`. */
export class Minimizer {
  readonly #handle: Handle<RawMinimizer>;
  readonly #seed: number;
  #status: MinimizerStatus = "running";
  #best: Solution | undefined;
  #work = 0;

  /** Loads the minimizer's own wasm, as `init()` does the planner's. */
  static init(source?: WasmSource | Promise<WasmSource>): Promise<void> {
    return minimizerWasm.load(source);
  }

  /** The errors and warnings of a model. */
  static check(model: string): Diagnostic[] {
    requireTexts({ model });
    return minimizerWasm.call((wasm) => wasm.checkModel(model));
  }

  constructor(model: string, options?: MinimizerOptions) {
    requireTexts({ model });
    this.#handle = minimizerWasm.create((wasm) => new wasm.Minimizer(model, options));
    this.#seed = this.#handle.use((raw) => raw.seed());
  }

  /** The best point so far, which may not be `feasible`. It outlives `free()`. */
  get best(): Solution | undefined {
    return this.#best;
  }

  /** The units of work done so far. */
  get work(): number {
    return this.#work;
  }

  /** The seed that was given or drawn; it repeats this search. */
  get seed(): number {
    return this.#seed;
  }

  /** Does a bounded piece of work: by default, 4 ms. */
  step(budget?: Budget): MinimizerStepResult {
    const { ms, work } = readBudget(budget);
    return this.#advance((raw) => raw.step(ms, work));
  }

  /** Ends the search, and keeps the best point. */
  stop(): MinimizerStepResult {
    return this.#advance((raw) => raw.stop());
  }

  /**
   * For each point in `points`, laid end to end, the objective and then the sum of the violations;
   * NaN where undefined. Empty until the `model` event.
   */
  sample(points: ArrayLike<number>): Float64Array {
    return this.#handle.use((raw) => raw.sample(new Float64Array(points)));
  }

  /** Gives back the search's memory. */
  free(): void {
    this.#handle.free();
  }

  #advance(action: (raw: RawMinimizer) => MinimizerEvent[]): MinimizerStepResult {
    return this.#handle.use((raw) => {
      const events = action(raw);
      this.#work = raw.work();
      for (const event of events) {
        if (event.type === "best") this.#best = event.solution;
        if (event.type === "end") this.#status = event.status;
      }
      return { status: this.#status, events };
    });
  }
}

export interface MinimizeOptions extends Omit<MinimizerOptions, "trace">, Limits {
  /** Called with each better point. */
  onBest?: (solution: Solution) => void;
}

/** How a search ended, and its best point. There is none if the model is faulty, or was nowhere defined. */
export interface MinimizeResult extends Partial<Solution> {
  status: Exclude<MinimizerStatus, "running">;
  feasible: boolean;
  /** Errors and warnings about the model. */
  diagnostics: Diagnostic[];
}

/** Searches until restarts stop improving or a limit is reached, without blocking the event loop. */
export async function minimize(model: string, options: MinimizeOptions = {}): Promise<MinimizeResult> {
  const { timeLimit, signal, onBest, ...settings } = options;
  await Minimizer.init();
  const minimizer = new Minimizer(model, settings);
  const result: MinimizeResult = { status: "noFeasiblePoint", feasible: false, diagnostics: [] };
  const absorb = ({ status, events }: MinimizerStepResult): boolean => {
    for (const event of events) {
      if (event.type === "best") onBest?.(event.solution);
      if (event.type === "diagnostics") result.diagnostics = event.diagnostics;
    }
    if (status !== "running") result.status = status;
    return status === "running";
  };
  try {
    await drive(
      (ms) => absorb(minimizer.step({ ms })),
      withDefaultLimit({ timeLimit, signal }, settings.workLimit),
    );
    absorb(minimizer.stop());
    return { ...result, ...minimizer.best };
  } finally {
    minimizer.free();
  }
}
