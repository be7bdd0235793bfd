// A benchmark run and what came of it. Results are stored by users, so their shape has a version.

import type { Diagnostic, Status, Strategy, Technique } from "../engine/index.ts";
import { STRATEGIES, TECHNIQUES } from "../support/settings.ts";
import { isRecord } from "../support/storage.ts";
import { PEERS, type Peer } from "./suites.ts";

export const RESULT_VERSION = 1;
const SECONDS_PER_UNIT = 1e-7;

export interface Task {
  name: string;
  domain: string;
  problem: string;
}

/** Which planner runs, and within what limits. */
export interface Setup {
  planner: "wasm" | "native" | Peer;
  strategy: Strategy;
  without: Technique[];
  seed: number;
  /** In seconds. */
  timeLimit?: number | undefined;
  workLimit?: number | undefined;
  first?: boolean | undefined;
  /** Every name of the task is replaced, and its objects are shuffled. */
  renamed?: boolean | undefined;
}

export interface Job {
  instance: string;
  setup: Setup;
}

/** A better plan: when it came, and its value. */
export interface Improvement {
  seconds: number;
  work: number;
  metric: number;
  /** The number of its steps, where VAL gives that as its value and we its makespan. */
  actions?: number;
}

/** How long calls of `step()` took: milliseconds, rounded up to a tenth, with how many calls took them. */
export type Latencies = [ms: number, calls: number][];

export interface Outcome {
  status: Status | "crashed";
  improvements: Improvement[];
  seconds: number;
  work: number;
  /** The best plan's text. */
  plan?: string | undefined;
  /** Why there is no plan, or why VAL rejected one. */
  message?: string | undefined;
  latencies?: Latencies | undefined;
  /** The peak size of the wasm's memory. */
  megabytes?: number | undefined;
  /** How many plans the planner's own validator turned down. Absent if none. */
  rejected?: number | undefined;
}

export interface Result extends Job, Outcome {
  version: typeof RESULT_VERSION;
  maximize: boolean;
  /** Absent where VAL was not asked. It "differs" if it accepts a plan but gives another value. */
  val?: "accepts" | "rejects" | "differs" | undefined;
  /** Who gave that verdict in VAL's place, since VAL can't read the domain or the plan. */
  judge?: "kairos" | undefined;
}

export function crashed(cause: unknown): Outcome {
  const message = cause instanceof Error ? cause.message : String(cause);
  return { status: "crashed", improvements: [], seconds: 0, work: 0, message };
}

/** Why a task was refused, if it was. */
export function firstError(diagnostics: readonly Diagnostic[]): string | undefined {
  const error = diagnostics.find(({ severity }) => severity === "error");
  return error && `${error.place.file}:${error.place.line}:${error.place.column}: ${error.message}`;
}

export function withoutComments(pddl: string): string {
  return pddl.replace(/;[^\r\n]*/g, "");
}

/** Without a metric VAL counts actions, while we take a temporal plan's makespan. */
export function isValuedByActions({ domain, problem }: Task): boolean {
  return (
    !/:metric/i.test(withoutComments(problem)) &&
    /:(durative-action|process|event)\s/i.test(withoutComments(domain))
  );
}

export function toResult(task: Task, setup: Setup, outcome: Outcome): Result {
  const maximize = /\(\s*:metric\s+maximize/i.test(withoutComments(task.problem));
  return { version: RESULT_VERSION, instance: task.name, setup, maximize, ...outcome };
}

/**
 * Two jobs with one key are the same experiment, so a later result replaces an earlier one.
 * Browsers store results under these keys, so the labels in them must not change.
 */
export function jobKey({ instance, setup }: Job): string {
  return JSON.stringify([instance, plannerLabel(setup), limitLabel(setup), setup.seed]);
}

export function isPeer(planner: Setup["planner"]): planner is Peer {
  return Object.hasOwn(PEERS, planner);
}

export function plannerLabel({ planner, strategy, without, renamed }: Setup): string {
  const name = isPeer(planner) ? PEERS[planner] : planner === "native" ? `${strategy} (native)` : strategy;
  return name + (without.length > 0 ? ` without ${without.join(", ")}` : "") + (renamed ? ", renamed" : "");
}

export function limitLabel({ timeLimit, workLimit, first }: Setup): string {
  const limits = [timeLimit && `${timeLimit} s`, workLimit && `${workLimit} units`, first && "first plan"];
  return limits.filter(Boolean).join(", ");
}

/** About how long a run takes that uses up its limit. */
export function expectedSeconds({ timeLimit = Infinity, workLimit = Infinity }: Setup): number {
  return Math.min(timeLimit, workLimit * SECONDS_PER_UNIT);
}

/** When a run that ignores its limit is given up. A unit of work gets a hundred times its due. */
export function deadlineSeconds({ timeLimit = Infinity, workLimit = Infinity }: Setup): number {
  return 30 + Math.min(timeLimit, workLimit * SECONDS_PER_UNIT * 100);
}

/** The value of the best plan after so many seconds, or at the end. A plan that VAL rejects is no plan. */
export function valueAt(result: Result, seconds = Infinity): number | undefined {
  if (result.val === "rejects") return undefined;
  const until = seconds >= (result.setup.timeLimit ?? Infinity) ? Infinity : seconds;
  return result.improvements.findLast((plan) => plan.seconds <= until)?.metric;
}

export function firstPlan(result: Result): Improvement | undefined {
  return result.val === "rejects" ? undefined : result.improvements[0];
}

const optional = (value: unknown, type: string) => value === undefined || typeof value === type;
const among = (values: readonly string[], value: unknown) =>
  typeof value === "string" && values.includes(value);

export function isTask(value: unknown): value is Task {
  return (
    isRecord(value) && [value.name, value.domain, value.problem].every((text) => typeof text === "string")
  );
}

export function isJob(value: unknown): value is Job {
  if (!isRecord(value) || typeof value.instance !== "string" || !isRecord(value.setup)) return false;
  const { planner, strategy, without, seed, timeLimit, workLimit } = value.setup;
  return (
    among(["wasm", "native", ...Object.keys(PEERS)], planner) &&
    among(STRATEGIES, strategy) &&
    Array.isArray(without) &&
    without.every((technique) => among(TECHNIQUES, technique)) &&
    Number.isInteger(seed) &&
    [timeLimit, workLimit].every((limit) => optional(limit, "number"))
  );
}

/** Whether stored data is a result of a version that we can read. */
export function isResult(value: unknown): value is Result {
  return (
    isRecord(value) &&
    value.version === RESULT_VERSION &&
    among(["optimal", "solved", "unsolvable", "limit", "error", "crashed"], value.status) &&
    [value.seconds, value.work].every(Number.isFinite) &&
    optional(value.rejected, "number") &&
    [value.plan, value.message].every((text) => optional(text, "string")) &&
    Array.isArray(value.improvements) &&
    value.improvements.every(
      (plan) => isRecord(plan) && [plan.seconds, plan.work, plan.metric].every(Number.isFinite),
    ) &&
    isJob(value)
  );
}
