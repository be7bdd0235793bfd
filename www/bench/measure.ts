// One timed run of the wasm, driven as a page drives it.

import { init, initTutor, Planner, type WasmSource, type PlannerEvent } from "../engine/index.ts";
import { memoryBytes } from "../engine/instance.ts";
import { crashed, firstError, isValuedByActions, type Outcome, type Setup, type Task } from "./result.ts";

const STEP_MS = 4;

/** Loads the wasm that the task is likely to need, so that no download is timed. */
export async function prepare({ domain, problem }: Task, planner: WasmSource): Promise<void> {
  await init(planner);
  if (
    /\(\s*(preference|:constraints?|:process|:event)\s|#t|\(\s*at\s+[\d.]+\s*\(\s*=/i.test(domain + problem)
  )
    await initTutor();
}

/** Runs a task to its end or limit. The clock starts before `new Planner`, which counts as a call too. */
export function measure(task: Task, setup: Setup, onPlan?: (text: string) => void): Outcome {
  const { strategy, without, seed, workLimit, first = false, timeLimit = Infinity } = setup;
  const outcome: Outcome = { status: "running", improvements: [], seconds: 0, work: 0 };
  const calls = new Map<number, number>();
  const countsActions = isValuedByActions(task);
  const start = performance.now();

  function timed<T>(call: () => T): T {
    const before = performance.now();
    const answer = call();
    const after = performance.now();
    const ms = Math.ceil((after - before) * 10) / 10;
    calls.set(ms, (calls.get(ms) ?? 0) + 1);
    outcome.seconds = Math.round((after - start) * 1000) / 1e6;
    return answer;
  }

  function note(event: PlannerEvent): void {
    if (event.type === "plan") {
      const { metric, steps } = event.plan;
      outcome.improvements.push({
        seconds: outcome.seconds,
        work: event.work,
        metric,
        ...(countsActions && { actions: steps.length }),
      });
      outcome.plan = event.plan.text;
      onPlan?.(event.plan.text);
    } else if (event.type === "diagnostics") {
      outcome.message ??= firstError(event.diagnostics);
    } else if (event.type === "end") {
      outcome.message ??= event.explanation?.summary;
    }
  }

  try {
    const options = { strategy, without, seed, first, events: false, ...(workLimit && { workLimit }) };
    const planner = timed(() => new Planner(task.domain, task.problem, options));
    while (outcome.status === "running") {
      const inTime = outcome.seconds + STEP_MS / 1000 <= timeLimit;
      const { status, events } = timed(() => (inTime ? planner.step({ ms: STEP_MS }) : planner.stop()));
      outcome.status = status;
      events.forEach(note);
    }
    outcome.work = planner.work;
    if (planner.rejected > 0) outcome.rejected = planner.rejected;
    outcome.megabytes = memoryBytes() / 2 ** 20;
    planner.free();
  } catch (error) {
    outcome.status = "crashed";
    outcome.message = crashed(error).message;
  }
  return { ...outcome, latencies: [...calls] };
}
