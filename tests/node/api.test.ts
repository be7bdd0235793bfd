import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { check, decode, init, Planner, solve, validate } from "../../www/engine/index.ts";
import type { Options, Plan, PlannerEvent, StepOptions } from "../../www/engine/index.ts";
import { domain, problem } from "../support/couriers.ts";

const task = problem(9);
const types = (events: PlannerEvent[]) => events.map(({ type }) => type);

function untilPlan(planner: Planner): Plan {
  while (!planner.best) expect(planner.step({ work: 10_000 }).status).toMatch(/running|solved|optimal/);
  return planner.best;
}

beforeAll(() => init());
afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

describe("Planner", () => {
  test("works only inside step(), and ends with one end event", () => {
    const planner = new Planner(domain, task, { seed: 1, workLimit: 2_000_000 });
    expect([planner.work, planner.best, planner.seed]).toEqual([0, undefined, 1]);
    const events: PlannerEvent[] = [];
    while (events.at(-1)?.type !== "end") events.push(...planner.step({ ms: 4 }).events);

    expect(events[0]).toEqual({ type: "phase", phase: "parse" });
    expect(events.at(-1)).toEqual({ type: "end", status: "solved" });
    const metrics = events.flatMap((event) => (event.type === "plan" ? [event.plan.metric] : []));
    expect(metrics).toEqual([...new Set(metrics)].sort((a, b) => b - a));
    expect(planner.best?.metric).toBe(metrics.at(-1));
    expect(planner.step()).toEqual({ status: "solved", events: [] });
    expect(planner.stop()).toEqual({ status: "solved", events: [] });
  });

  test("draws a seed where none is given", () => {
    const seeds = Array.from({ length: 4 }, () => new Planner(domain, task).seed);
    expect(new Set(seeds).size).toBeGreaterThan(1);
  });

  test.each([
    ["subgoal", "subgoal"],
    ["iteration", "penalties"],
  ] as const)("steps one %s at a time", (until, last) => {
    const planner = new Planner(domain, task, { seed: 1, strategy: "paper" });
    for (const budget of [{}, { ms: 60_000 }, { work: 1e9 }]) {
      const seen = types(planner.step({ until, ...budget }).events);
      expect(seen.filter((type) => type === last)).toHaveLength(1);
      expect(seen.at(-1)).toBe(last);
    }
  });

  test("reads the clock between small budgets of work", () => {
    let now = 0;
    vi.spyOn(performance, "now").mockImplementation(() => now++);
    const planner = new Planner(domain, task, { seed: 1, events: false });
    planner.step({ ms: 4 });
    expect(planner.work).toBeGreaterThan(0);
    expect(planner.work).toBeLessThan(60_000);
  });

  test("bounds the events of a step, and leaves out the loop's when asked", () => {
    const step = (events: boolean, budget: StepOptions) =>
      new Planner(domain, problem(3), { seed: 1, strategy: "paper", events, workLimit: 5e6 }).step(budget)
        .events;
    expect(step(true, { work: 5e6 }).length).toBeLessThan(1100);
    expect(step(true, { ms: 60_000 }).length).toBeLessThan(1100);
    expect(new Set(types(step(false, { work: 5e6 })))).toEqual(new Set(["phase", "plan", "end"]));
  });

  test("keeps its plan after stop() and free()", () => {
    const planner = new Planner(domain, task, { seed: 1 });
    const plan = untilPlan(planner);
    expect(planner.stop().status).toBe("solved");
    planner.free();
    planner.free();
    expect(planner.best).toEqual(plan);
    expect(() => planner.step()).toThrow("used after free()");
  });

  test("many at once don't disturb each other", () => {
    const planners = Array.from(
      { length: 60 },
      () => new Planner(domain, problem(3), { seed: 1, first: true }),
    );
    planners.splice(0, 10).forEach((planner) => planner.free());
    planners.forEach((planner) => planner.step({ work: 500 }));
    expect(new Set(planners.map((planner) => untilPlan(planner).text)).size).toBe(1);
    planners.forEach((planner) => planner.free());
  });

  test("a panic reaches the console and the caller, and harms no other planner", () => {
    const [doomed, other] = [new Planner(domain, task), new Planner(domain, task)];
    const plan = untilPlan(doomed);
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    vi.stubGlobal("performance", undefined);
    expect(() => doomed.step({ ms: 1 })).toThrow(
      /failed internally: panicked at .*clock\.rs[^]*`performance`/,
    );
    vi.unstubAllGlobals();

    expect(logged).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/panicked at .*clock\.rs/));
    expect(() => doomed.step({ work: 1 })).toThrow("failed internally");
    doomed.free();
    expect(doomed.best).toEqual(plan);
    for (const planner of [other, new Planner(domain, task)]) {
      expect(validate(domain, task, untilPlan(planner).text).valid).toBe(true);
    }
  });
});

describe("mistakes in a call", () => {
  test.each<[unknown, RegExp]>([
    [{ sead: 1 }, /unknown option `sead`; the options are strategy, seed/],
    [{ strategy: "best" }, /`strategy`: unknown value `best`, expected one of `auto`/],
    [{ seed: -1 }, /`seed`.*a whole number/],
    [{ seed: 0.5 }, /`seed`.*a whole number/],
    [{ epsilon: "small" }, /`epsilon`.*expected a number/],
    [{ epsilon: 0 }, /`epsilon` must be at least 0.000001/],
    [{ workLimit: NaN }, /`workLimit` must be 0 or more/],
    [{ without: ["luck"] }, /`without`: unknown value `luck`/],
    ["paper", /must be an object/],
  ])("new Planner(…, %j)", (options, message) => {
    expect(() => new Planner(domain, task, options as Options)).toThrow(message);
  });

  test.each<[unknown, RegExp]>([
    [4, /takes an object/],
    [{ millis: 4 }, /no option `millis`/],
    [{ ms: -1 }, /`ms` must be a number, 0 or more/],
    [{ work: "9" }, /`work` must be a number/],
    [{ until: "plan" }, /"subgoal" or "iteration"/],
  ])("step(%j)", (options, message) => {
    const planner = new Planner(domain, task, { strategy: undefined });
    expect(() => planner.step(options as StepOptions)).toThrow(message);
    expect(planner.step().status).toBe("running");
  });

  test("bytes where a text belongs", () => {
    expect(() => check(Buffer.from(domain) as never)).toThrow("the domain must be a string; decode()");
  });

  test("a call before init(), and an init() that fails and is tried again", async () => {
    vi.resetModules();
    const fresh = await import("../../www/engine/index.ts");
    expect(() => fresh.check(domain)).toThrow("await init()");
    await expect(fresh.init(new Response("gone", { status: 404 }))).rejects.toThrow(/could not load.*404/);
    await fresh.init();
    expect(fresh.check(domain)).toEqual([]);
  });
});

describe("solve()", () => {
  test("reports each better plan, and gives the last", async () => {
    const plans: Plan[] = [];
    const result = await solve(domain, task, { seed: 1, workLimit: 2e6, onPlan: (plan) => plans.push(plan) });
    expect(result).toEqual({ status: "solved", best: plans.at(-1), explanation: undefined, diagnostics: [] });
  });

  test("an abort from the event loop ends it with the best plan so far", async () => {
    const controller = new AbortController();
    const onPlan = () => void setTimeout(() => controller.abort());
    const { status, best } = await solve(domain, task, { signal: controller.signal, onPlan });
    expect(status).toBe("solved");
    expect(validate(domain, task, best?.text ?? "").metric).toBe(best?.metric);
  });

  test.each([{ signal: AbortSignal.abort() }, { timeLimit: 0 }])(
    "says that no plan is no proof",
    async (limit) => {
      const { status, best, explanation } = await solve(domain, task, limit);
      expect([status, best]).toEqual(["limit", undefined]);
      expect(explanation?.summary).toMatch(/not prove/);
    },
  );

  test("ends at its time limit", async () => {
    expect((await solve(domain, problem(30), { timeLimit: 0.05 })).status).toMatch(/solved|limit/);
  });

  test("gives bad input's diagnostics, and an unsolvable task's explanation", async () => {
    const bad = await solve(domain, task.replace("(at red p0)", "(at green p0)"));
    expect(bad).toMatchObject({ status: "error", diagnostics: [{ place: { file: "problem", line: 3 } }] });
    const stuck = await solve(domain, task.replace("(lies x0 p0)", ""));
    expect(stuck.status).toBe("unsolvable");
    expect(JSON.stringify(stuck.explanation)).toContain("x0");
  });
});

test("check() counts positions in UTF-16 units", () => {
  const text = `; café 🚚\n${domain.replace("(at start (road", "(at start (raod")}`;
  const { from, to } = check(text).find(({ severity }) => severity === "error")?.place ?? {};
  expect(text.slice(from, to)).toBe("raod");
});

test("validate() names the step that fails", () => {
  const { valid, failure } = validate(domain, task, "0: (load x3 red p0) [1]", { trace: true });
  expect([valid, failure?.step, failure?.condition]).toEqual([false, 0, "(lies x3 p0)"]);
});

test("decode() reads UTF-16", () => {
  const bytes = Uint8Array.from(Buffer.from("\ufeff(café)", "utf16le"));
  expect([decode(bytes), decode(bytes.buffer)]).toEqual(["(café)", "(café)"]);
});
