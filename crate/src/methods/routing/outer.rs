//! The outer loop: ascents on the penalties of violated goals, around descents that cool and restart.

use super::candidate::Weights;
use super::completion;
use super::descent::Descent;
use super::graph::{Graph, literal_count};
use super::narration::narrate;
use super::restarts::Restarts;
use crate::api::{Method, PlannerEvent};
use crate::base::{Ascent, Penalties};
use crate::run::Run;
use crate::task::{Action, Task};
use std::cell::Cell;

/// In units of one goal's share of the cost.
const ASCENT: Ascent = Ascent { step: 1.0, growth: 0.0, period: 8, decay: 0.5 };
/// Gamma prices a goal that does not hold in the end, and zeta one that had to be reached again.
const LEAST_GAMMA: f64 = 3.0;
const ZETA_WEIGHT: f64 = 0.05;
/// Iterations are short at first, when better plans come quickly, and grow to about a frame or two.
const FIRST_ITERATION_WORK: u64 = 2_000;
const ITERATION_WORK: u64 = 200_000;

/// Analysing an action takes time in the square of its size.
const MOST_LITERALS: u32 = 256;
/// About what the graph and the tables beside it hold, but for the distances.
const BYTES_PER_ACTION: u32 = 104;
const BYTES_PER_LITERAL: u32 = 20;

/// How the loop is doing, for whoever gives it turns.
#[derive(Default)]
pub struct Progress {
    /// The cost of its own best plan.
    pub cost: Cell<Option<f64>>,
    /// Whether it has finished its first iteration.
    pub has_begun: Cell<bool>,
}

/// Whether the actions are small, and most subgoals are facts that they change.
fn suits(task: &Task) -> bool {
    let is_small = |action: &Action| !action.is_timed_event() && literal_count(action) < MOST_LITERALS;
    let facts = task[task.goal.positive].iter().chain(&task[task.goal.negative]);
    let basic = facts.filter(|&&fact| fact < task.first_derived).count();
    2 * (task.goal.literals().count() - basic) < task.goal.literals().count().max(1)
        && !task.actions.is_empty()
        && task.actions.iter().all(is_small)
}

/// Ends only if the task does not suit it, or its tables don't fit in memory, and then before any event.
pub async fn anneal(run: &Run<'_>, progress: &Progress) {
    if !suits(run.task) {
        return;
    }
    let meter = run.meter;
    let bytes =
        run.task.actions.iter().map(|action| BYTES_PER_ACTION + BYTES_PER_LITERAL * literal_count(action));
    let bytes: u64 = bytes.map(u64::from).sum();
    // Routing is incomplete, so it must leave as much again for the searches.
    let Some(_lease) =
        run.memory.reserve(2 * bytes).and_then(|mut lease| lease.resize(bytes).then_some(lease))
    else {
        return;
    };
    let is_rough = completion::is_needed(run.task);
    let graph = Graph::new(run.analysis, is_rough).await;
    let mut descent = Descent::new(&graph, run);
    let goals = run.task.subgoals.len();
    let (mut gamma, mut zeta) = (Penalties::new(goals, ASCENT), Penalties::new(goals, ASCENT));
    let mut restarts = Restarts::new(goals);
    let (mut work, mut told) = (FIRST_ITERATION_WORK, f64::INFINITY);
    descent.construct(false).await;
    if is_rough
        && (descent.best_plan.is_empty() || completion::complete(run, &descent.best_plan).await.is_none())
    {
        return;
    }
    for iteration in 1.. {
        // An iteration that has found a better plan tells of that one.
        let gained = descent.best_cost < told;
        let candidate = if gained { &descent.best } else { &descent.current };
        narrate(run, &graph, &mut descent.evaluator, candidate, iteration).await;
        if gained {
            told = descent.best_cost;
            let cost = if !is_rough && !run.improves(told) {
                Some(told)
            } else if !is_rough {
                run.offer_sequence(&descent.best_plan, Method::Partition).await.map(|_| told)
            } else if let Some(plan) = completion::complete(run, &descent.best_plan).await {
                run.offer_sequence(&plan, Method::Partition).await
            } else {
                None
            };
            progress.cost.set(cost.into_iter().chain(progress.cost.get()).reduce(f64::min));
        }
        let score = &candidate.score;
        for (penalties, goals) in [(&mut gamma, &score.violated), (&mut zeta, &score.undone)] {
            goals.iter().for_each(|&goal| penalties.raise(goal.index(), 1.0));
            penalties.end_round();
        }
        run.emit(|| PlannerEvent::Penalties {
            iteration,
            gamma: gamma.values().to_vec(),
            zeta: zeta.values().to_vec(),
        });
        progress.has_begun.set(true);
        meter.spend(1).await;

        let share = goal_share(progress.cost.get().unwrap_or(score.cost), goals);
        let weights = Weights {
            violated: gamma.values().iter().map(|gamma| share * (LEAST_GAMMA + gamma)).collect(),
            undone: zeta.values().iter().map(|zeta| share * ZETA_WEIGHT * zeta).collect(),
        };
        restarts.anneal(&mut descent, &weights, share, work).await;
        work = (work + work / 4).min(ITERATION_WORK.max(2_000 * goals as u64));
    }
}

/// The scale of temperatures and penalties.
fn goal_share(cost: f64, goals: usize) -> f64 {
    (if cost.is_normal() { cost.abs() } else { 1.0 }) / goals.max(1) as f64
}
