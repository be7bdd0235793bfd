// What a set of results adds up to.

import { firstPlan, limitLabel, plannerLabel, valueAt, type Latencies, type Result } from "./result.ts";
import { beats, isBetter, score, sum } from "./score.ts";
import { PEER_IDS, type Catalogue, type Peer, type SuiteEntry } from "./suites.ts";

/** A result with what it is measured against. */
export interface Row extends Result {
  /** Names the planner, and its limit if the results have several. */
  label: string;
  recorded: SuiteEntry | undefined;
  domain: string;
  /** The suite's best known value; for a task of no suite, the best among these results. */
  reference: number | undefined;
}

/** `domainOf` names the domain of an instance that is in no suite; by default, as a generator would. */
export function toRows(
  results: readonly Result[],
  catalogue: Catalogue,
  domainOf = (instance: string) => instance.replace(/-\d.*/, ""),
): Row[] {
  const best = new Map<string, number>();
  for (const result of results) {
    const value = valueAt(result);
    const known = best.get(result.instance);
    if (value !== undefined && (known === undefined || isBetter(value, known, result.maximize)))
      best.set(result.instance, value);
  }
  const oneLimit = new Set(results.map(({ setup }) => limitLabel(setup))).size === 1;
  return results.map((result) => {
    const recorded = catalogue.byName.get(result.instance);
    const label = plannerLabel(result.setup) + (oneLimit ? "" : `, ${limitLabel(result.setup)}`);
    return {
      ...result,
      // A suite's values are VAL's.
      improvements: result.improvements.map((plan) =>
        recorded && plan.actions !== undefined ? { ...plan, metric: plan.actions } : plan,
      ),
      label,
      recorded,
      domain: recorded?.domain ?? domainOf(result.instance),
      reference: recorded ? recorded.bestKnown : best.get(result.instance),
    };
  });
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

export const byLabel = (rows: readonly Row[]) => groupBy(rows, (row) => row.label);

export function scoreAt(row: Row, seconds?: number): number {
  return score(valueAt(row, seconds), row.reference, row.maximize);
}

export interface Tally {
  runs: number;
  solved: number;
  /** The total score. */
  score: number;
}

export function tally(rows: readonly Row[], seconds?: number): Tally {
  return {
    runs: rows.length,
    solved: rows.filter((row) => valueAt(row, seconds) !== undefined).length,
    score: sum(rows.map((row) => scoreAt(row, seconds))),
  };
}

function recordedTally(
  rows: readonly Row[],
  covers: (entry: SuiteEntry) => boolean,
  valueOf: (entry: SuiteEntry) => number | undefined,
): Tally | undefined {
  const entries = rows.flatMap((row) => row.recorded ?? []).filter(covers);
  if (entries.length < rows.length) return undefined;
  return {
    runs: entries.length,
    solved: entries.filter((entry) => valueOf(entry) !== undefined).length,
    score: sum(entries.map((entry) => score(valueOf(entry), entry.bestKnown))),
  };
}

/** What a peer recorded on the same instances. Nothing unless it ran on them all. */
export function peerTally(rows: readonly Row[], peer: Peer): Tally | undefined {
  return recordedTally(
    rows,
    (entry) => entry.peers.has(peer),
    (entry) => entry.peers.get(peer),
  );
}

/** The peers that have a recorded run on any of these instances. */
export function recordedPeers(rows: readonly Row[]): Peer[] {
  return PEER_IDS.filter((peer) => rows.some((row) => row.recorded?.peers.has(peer)));
}

/** One column of the paper's Table 1. Nothing unless it has all these instances. */
export function printedTally(rows: readonly Row[], column: "mips" | "final"): Tally | undefined {
  return recordedTally(
    rows,
    (entry) => Boolean(entry.table1),
    (entry) => entry.table1?.[column].value,
  );
}

/** SGPlan5's plans in the competition. Nothing unless all these instances are of its suite. */
export function sgplan5Tally(rows: readonly Row[]): Tally | undefined {
  return recordedTally(
    rows,
    (entry) => entry.suite === "preferences",
    (entry) => entry.sgplan5,
  );
}

/** The runs on instances for which SGPlan5 has a plan, by how theirs compare with it. A tie is as good. */
export function besideSgplan5(rows: readonly Row[]): Record<"asGood" | "better" | "worse", Row[]> {
  const rivalled = rows.filter((row) => row.recorded?.sgplan5 !== undefined);
  const isWorse = (row: Row) => beats(row.recorded?.sgplan5, valueAt(row));
  return {
    asGood: rivalled.filter((row) => !isWorse(row)),
    better: rivalled.filter((row) => beats(valueAt(row), row.recorded?.sgplan5)),
    worse: rivalled.filter(isWorse),
  };
}

/** The peers whose recorded plan is better than this run's by more than a tie. */
export function peersAhead(row: Row, seconds?: number): Peer[] {
  return PEER_IDS.filter((peer) => beats(row.recorded?.peers.get(peer), valueAt(row, seconds)));
}

/** Whether a run says "unsolvable" or "optimal" where a plan, or a better one, is known. */
export function claimsFalsely(row: Row): boolean {
  const value = valueAt(row);
  if (row.status === "unsolvable") return row.reference !== undefined || peersAhead(row).length > 0;
  if (row.status !== "optimal" || value === undefined || row.reference === undefined) return false;
  // Whole numbers count actions or costs, where separation explains no difference.
  const exact = Number.isInteger(value) && Number.isInteger(row.reference);
  return exact ? isBetter(row.reference, value, row.maximize) : beats(row.reference, value, row.maximize);
}

/** The times of the first plans, in order: the steps of a coverage plot. */
export function firstPlanTimes(rows: readonly Row[]): number[] {
  return rows.flatMap((row) => firstPlan(row)?.seconds ?? []).sort((a, b) => a - b);
}

/** The time within which this share of the calls returned. */
export function latencyQuantile(latencies: Latencies, share: number): number | undefined {
  let left = Math.ceil(share * sum(latencies.map(([, calls]) => calls)));
  return [...latencies].sort(([a], [b]) => a - b).find(([, calls]) => (left -= calls) <= 0)?.[0];
}

/** Runs with one key can be compared: they have one instance and one seed. */
export const runKey = (row: Row) => `${row.setup.seed} ${row.instance}`;

/** The runs of two planners on one instance with one seed. */
export function pairUp(rows: readonly Row[], others: readonly Row[]): [Row, Row][] {
  const partners = new Map(others.map((row) => [runKey(row), row]));
  return rows.flatMap((row): [Row, Row][] => {
    const partner = partners.get(runKey(row));
    return partner ? [[row, partner]] : [];
  });
}
