// Runs one job in a process of its own, and has VAL judge what comes of it.

import { copyFileSync, cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";

import {
  crashed,
  deadlineSeconds,
  firstError,
  isPeer,
  isValuedByActions,
  toResult,
} from "../../www/bench/result.ts";
import type { Improvement, Outcome, Result, Setup, Task } from "../../www/bench/result.ts";
import type { Diagnostic } from "../../www/engine/index.ts";
import { fromRoot } from "../../www/scripts/paths.ts";
import { buildNative, buildWasm, nativeProgram, WASM_FILE, WASM_FOLDERS } from "../../www/scripts/rust.ts";
import { hasVal } from "../../www/scripts/val.ts";
import type { Grounded, Solved } from "./child.ts";
import { judge } from "./judge.ts";
import { installPeer, runPeer } from "./peers.ts";
import { askNode, describeFailure, inTaskFolder, runProcess, TASK_FILES } from "./process.ts";
import { rename } from "./rename.ts";

/** The times, short of the limit, at which the report gives a score. */
export const CHECKPOINTS = [1, 10];

interface NativeAnswer {
  status: Outcome["status"];
  best?: { text: string; steps: unknown[] } | null;
  work: number;
  seconds: number;
  rejected?: number;
  improvements: Improvement[];
  explanation?: { summary: string } | null;
  diagnostics?: Diagnostic[];
  error?: string;
}

function nativeFlags({ strategy, seed, timeLimit, workLimit, first, without }: Setup): string[] {
  const values = {
    strategy,
    seed,
    "time-limit": timeLimit,
    "work-limit": workLimit,
    without: without.join(","),
  };
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== "");
  return [...given.flatMap(([flag, value]) => [`--${flag}`, String(value)]), ...(first ? ["--first"] : [])];
}

/** The outcome's `seconds` are those of the whole process. The command line gives the text of the last plan only. */
export function solveNative(
  program: string,
  task: Task,
  setup: Setup,
): Promise<Solved & { ownSeconds: number }> {
  return inTaskFolder(task, async (folder) => {
    const command = [program, "solve", ...TASK_FILES, "--json", ...nativeFlags(setup)];
    const ended = await runProcess(command, folder, deadlineSeconds(setup));
    if (!ended.stdout.trimEnd().endsWith("}")) throw new Error(describeFailure(ended));
    const answer = JSON.parse(ended.stdout) as NativeAnswer;
    const improvements = answer.improvements.map(({ seconds, work, metric }): Improvement => ({
      seconds,
      work,
      metric,
    }));
    const plan = answer.best?.text;
    const plans: string[] = [];
    if (plan !== undefined) plans[improvements.length - 1] = plan;
    const last = improvements.at(-1);
    if (last && answer.best && isValuedByActions(task)) last.actions = answer.best.steps.length;
    const { status, work, explanation, diagnostics = [] } = answer;
    const [message, rejected] = [
      answer.error ?? firstError(diagnostics) ?? explanation?.summary,
      answer.rejected || undefined,
    ];
    const outcome = { status, improvements, seconds: ended.seconds, work, plan, message, rejected };
    return { outcome, plans, ownSeconds: answer.seconds };
  });
}

/** Makes one file of a module, and gives its path. It starts in a fraction of the time that a TypeScript loader takes. */
export async function bundle(module: string, folder: string): Promise<string> {
  // Loaded late: the larger this process is, the longer it takes to start another, which `first` times.
  const { buildSync } = await import("esbuild");
  const outfile = join(folder, `${basename(module, ".ts")}.mjs`);
  buildSync({
    entryPoints: [fromRoot(module)],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    target: "es2022",
  });
  return outfile;
}

/** Has plans judged, each with the value that we claim for it. Only VAL's values are compared with ours. */
export async function audit(
  task: Task,
  plans: Iterable<[text: string, metric: number]>,
): Promise<Pick<Result, "val" | "judge" | "message" | "plan">> {
  let accepted: Pick<Result, "val" | "judge"> = {};
  for (const [plan, metric] of plans) {
    const { valid, value = Infinity, output, ...who } = await judge(task, plan);
    if (!valid) return { val: "rejects", ...who, message: output, plan };
    // VAL prints six digits.
    const differs = Math.abs(value - metric) > 1e-5 * Math.max(1, Math.abs(metric));
    if (differs && !who.judge && !isValuedByActions(task))
      return { val: "differs", message: `VAL values this plan at ${value}, and we at ${metric}`, plan };
    accepted = { ...accepted, val: "accepts", ...who };
  }
  return accepted;
}

export interface RunnerOptions {
  /** A native build other than the checkout's own. */
  binary?: string | undefined;
  /** Whether to bring the checkout's builds up to date first. */
  build: boolean;
  judgeAll: boolean;
}

export class Runner {
  /** The builds are copied here, so that a rebuild does not change a benchmark that is under way. */
  readonly folder = mkdtempSync(join(tmpdir(), "saddleplan-runner-"));
  readonly wasm = join(this.folder, "saddleplan.wasm");
  readonly native = join(this.folder, "saddleplan");
  #child = "";
  readonly #ready = new Set<Setup["planner"]>();
  readonly #options: RunnerOptions;

  constructor(options: RunnerOptions) {
    this.#options = options;
    process.once("exit", () => rmSync(this.folder, { recursive: true, force: true }));
  }

  /** Does all installing and bundling for a planner, so that none of it falls among the runs. */
  async prepare(planner: Setup["planner"]): Promise<void> {
    if (this.#ready.has(planner)) return;
    this.#ready.add(planner);
    const { binary, build } = this.#options;
    if (isPeer(planner) && !hasVal()) throw new Error("Only VAL can give the peers' plans their values.");
    if (isPeer(planner)) installPeer(planner);
    else if (planner === "native")
      copyFileSync(binary ?? (build ? buildNative() : nativeProgram("release")), this.native);
    else {
      if (build) await buildWasm();
      copyFileSync(WASM_FILE, this.wasm);
      // The child looks beside itself for the wasm that plans with PDDL3 and PDDL+.
      const tutor = WASM_FOLDERS.tutor;
      cpSync(fromRoot("www/engine", tutor), join(this.folder, tutor), { recursive: true });
      this.#child = await bundle("tests/bench/child.ts", this.folder);
    }
  }

  async run(original: Task, setup: Setup): Promise<Result> {
    const task = setup.renamed ? rename(original, setup.seed) : original;
    if (isPeer(setup.planner)) return toResult(task, setup, await runPeer(setup.planner, task, setup));
    const solving =
      setup.planner === "wasm" ? this.#solveWasm(task, setup) : solveNative(this.native, task, setup);
    const { outcome, plans } = await solving.catch((error): Solved => ({
      outcome: crashed(error),
      plans: [],
    }));
    // A figure rests on the first plan, on those at the checkpoints, or on the last.
    const { improvements } = outcome;
    const standing = [...CHECKPOINTS, Infinity].map((time) =>
      improvements.findLastIndex((p) => p.seconds <= time),
    );
    const chosen = improvements.flatMap(({ metric }, at): [string, number][] => {
      const text = plans[at];
      return text !== undefined && (this.#options.judgeAll || at === 0 || standing.includes(at))
        ? [[text, metric]]
        : [];
    });
    return { ...toResult(task, setup, outcome), ...(hasVal() && (await audit(task, chosen))) };
  }

  /** Reads and grounds a task in the wasm, and stops there. */
  ground(task: Task): Promise<Grounded | null> {
    return this.#askChild(task, [], 300);
  }

  #solveWasm(task: Task, setup: Setup): Promise<Solved> {
    return this.#askChild(task, [JSON.stringify(setup)], deadlineSeconds(setup));
  }

  #askChild<Answer>(task: Task, args: string[], seconds: number): Promise<Answer> {
    return inTaskFolder(task, (folder) =>
      askNode<Answer>([this.#child, this.wasm, ...args], folder, seconds),
    );
  }
}
