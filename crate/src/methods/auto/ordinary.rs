//! The table for a task without PDDL3.

use super::{EARLY, Row, SMALL_TASK, Standing, TURN, proving_nothing};
use crate::api::{Method, Technique};
use crate::base::Player;
use crate::methods::overlap::{self, Prospect};
use crate::methods::{paper, polish, portfolio, prove, routing, scheduling};

/// The most that the penalty loop works alone.
pub const HEAD_START: u64 = 2_000_000;
/// Up to this work of its own, it keeps a fair share without a plan.
const LOOP_TRIAL: u64 = 400_000;
/// Up to this work of its own, scheduling keeps a fair share without a gain.
const SCHEDULING_TRIAL: u64 = 100_000;
/// Beyond this many ground actions, the complete search waits for the searches, which need the memory.
const HUGE_TASK: usize = 50_000;
/// What a larger task with a plan gives to a proof: enough to see a plan that meets the first bound.
const LARGE_PROOF_WORK: u64 = 150_000;

/// In the order of their turns. A small task's proof takes less than one turn of the others.
pub const METHODS: &[Row] = &[
    Row {
        name: Technique::Exhaustive,
        begin: |now| Player::new(prove::prove(now.run)),
        weight: |now, used| {
            // A proof comes soon or not at all, and only for a small task.
            let is_small = now.run.task.actions.len() <= SMALL_TASK;
            let is_futile = !is_small && now.has_plan() && used > LARGE_PROOF_WORK;
            if now.run.task.actions.len() > HUGE_TASK
                && !now.has_plan()
                && now.uses(Technique::Search)
                && !now.search_has_ended.get()
            {
                return Some(0);
            }
            // Its first turn is short, since an easy task's first plan waits for it.
            let weight = if used == 0 { 3 } else { 6 };
            (!is_futile).then_some(if is_small && now.run.meter.used() < EARLY { weight } else { 1 })
        },
    },
    Row {
        name: Technique::Search,
        begin: |now| {
            proving_nothing(async {
                portfolio::portfolio(now.run).await;
                now.search_has_ended.set(true);
            })
        },
        weight: |now, _| (!now.has_plan()).then(|| now.shares().search),
    },
    Row {
        name: Technique::Scheduling,
        begin: |now| {
            proving_nothing(async { _ = scheduling::schedule(now.run, &now.scheduling_credit).await })
        },
        weight: |now, used| {
            // On a poor plan it gains at once, so its share grows only with the work that it stays ahead for.
            let leads = now.run.best_method() == Some(Method::Scheduling);
            let least = if leads || used < SCHEDULING_TRIAL { 3 + (used / TURN / 8).min(12) } else { 1 };
            let weight = (now.scheduling_credit.get() / TURN).clamp(least, 150);
            scheduling::suits(now.run).then_some(if now.has_plan() { weight } else { 0 })
        },
    },
    Row {
        name: Technique::Overlap,
        begin: |now| proving_nothing(overlap::search(now.run, &now.prospect)),
        weight: |now, _| match (now.prospect.get(), now.run.best_method()) {
            (Prospect::Likely, None) => Some(40),
            (Prospect::Likely, Some(Method::Overlap)) => Some(100),
            (Prospect::Likely, _) | (Prospect::Remote, None) => Some(3),
            _ => None,
        },
    },
    Row {
        name: Technique::Partition,
        begin: |now| proving_nothing(penalty_loop(now)),
        weight: |now, _| Some(now.shares().penalty_loop),
    },
    Row {
        name: Technique::Polish,
        begin: |now| proving_nothing(polish::polish(now.run)),
        weight: |now, _| Some(if now.has_plan() { now.shares().search } else { 0 }),
    },
];

/// Routing where the task allows it, and otherwise Figure 4 as printed.
async fn penalty_loop(now: &Standing<'_>) {
    routing::anneal(now.run, &now.progress).await;
    now.progress.has_begun.set(true);
    // That would gain little on so large a task, and the searches need the memory.
    if now.run.task.actions.len() <= 2 * HUGE_TASK {
        paper::by_subgoal(now.run).await;
    }
}

struct Shares {
    penalty_loop: u64,
    /// Heuristic search before the first plan, and polishing after it.
    search: u64,
}

impl Standing<'_> {
    /// The loop earns its share by how near its own best plan is to the best of all.
    fn shares(&self) -> Shares {
        let work = self.loop_work.get();
        let (penalty_loop, search) = match self.progress.cost.get().map(|own| self.gap(own)) {
            Some(gap) if gap <= 0.02 => (26, 3),
            Some(gap) if gap <= 0.15 => (15, 15),
            Some(_) => (5, 25),
            None if !self.progress.has_begun.get() && work < 2 * HEAD_START => (20, 10),
            // Its penalties often settle the last conflicts soon, or else not at all.
            None if work < LOOP_TRIAL => (8, 22),
            None => (2, 28),
        };
        Shares { penalty_loop, search }
    }
}
