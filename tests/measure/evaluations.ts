// Relaxed-plan evaluations a second in wasm, beside native Fast Downward's lazy search with FF, on the hard suite's
// classical instances: `npx tsx tests/measure/evaluations.ts`. It needs SADDLEPLAN_BENCHMARKS and a quiet machine.
// Neither side's time includes its translation or set-up.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Task } from "../../www/bench/result.ts";
import { geometricMean } from "../../www/bench/score.ts";
import { fromRoot } from "../../www/scripts/paths.ts";
import { buildPart } from "../../www/scripts/rust.ts";
import { loadSuite } from "../bench/instances.ts";
import { installPeer } from "../bench/peers.ts";
import { inTaskFolder, runProcess, TASK_FILES } from "../bench/process.ts";

const SEARCH_SECONDS = 0.5;
/** An instance that takes Fast Downward longer than this in all is left out. */
const DEADLINE_SECONDS = 8;
const SEARCH = `let(h,eval_modify_costs(ff(),cost_type=one),lazy_greedy([h],preferred=[h],cost_type=one,max_time=${SEARCH_SECONDS}))`;

interface Glue {
  instantiate(module: WebAssembly.Module): {
    countEvaluations(domain: string, problem: string, ms: number): number | undefined;
  };
}

const folder = fromRoot("target/wasm/measure");
await buildPart("measure", folder);
const glue = (await import(pathToFileURL(join(folder, "glue.js")).href)) as Glue;
const module = await WebAssembly.compile(readFileSync(join(folder, "saddleplan_bg.wasm")));

function ourRate({ domain, problem }: Task): number | undefined {
  const count = glue.instantiate(module).countEvaluations(domain, problem, 1000 * SEARCH_SECONDS);
  return count && count / SEARCH_SECONDS;
}

function theirRate(task: Task): Promise<number | undefined> {
  return inTaskFolder(task, async (cwd) => {
    const command = [...installPeer("lama"), ...TASK_FILES, "--search", SEARCH];
    const { stdout } = await runProcess(command, cwd, DEADLINE_SECONDS);
    const [count, seconds] = [/Evaluated (\d+) state/, /Search time: ([\d.e-]+)s/].map((figure) =>
      Number(figure.exec(stdout)?.[1]),
    );
    return count && seconds ? count / seconds : undefined;
  });
}

const [ratios, leftOut]: [number[], string[]] = [[], []];
for (const task of loadSuite("hard", { filter: /^classical$/ })) {
  const theirs = await theirRate(task);
  const ours = theirs && ourRate(task);
  if (theirs && ours) {
    ratios.push(ours / theirs);
    console.log(`${task.name}: ${Math.round(ours)} against ${Math.round(theirs)}`);
  } else leftOut.push(task.name);
}
const ratio = geometricMean(ratios) ?? 0;
console.log(`Left out: ${leftOut.join(", ")}`);
console.log(`${ratio.toFixed(2)} times as many, as a geometric mean over ${ratios.length} instances`);
process.exitCode = ratio >= 1 ? 0 : 1;
