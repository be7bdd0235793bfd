//! Planning with snap actions, the starts and ends of actions, for tasks with required concurrency.

mod envelope;
mod reorder;
mod snap_task;
mod walker;

pub use envelope::Prospect;

use crate::analysis::{MEAN_PRICE, Prices};
use crate::api::Method;
use crate::base::{Random, luby, numbered};
use crate::run::Run;
use crate::search::{BestFirst, End, Settings, Shunning, Space};
use crate::task::{ActionId, Task};
use crate::time::{NEVER, Ticks, ticks};
use snap_task::{Origin, Part, SnapTask};
use std::cell::Cell;
use walker::{Move, SnapWalker};

const RANDOM_STREAM: u64 = 0x6f76_6572;
/// A search is given up after a multiple of this work without a lower estimate; a third, once it has had a plan.
const STALL: u64 = 300_000;
/// The scale of a spell of annealing, which is longer after a gain and shorter without.
const SPELL: u64 = 300_000;
/// After this many searches in a row have run out of states, more are taken to be in vain.
const PATIENCE: u32 = 40;

/// Offers ever better plans, and ends if it runs out of things to try. It first sets `prospect`.
pub async fn search(run: &Run<'_>, prospect: &Cell<Prospect>) {
    prospect.set(envelope::prospect(run.task, run.meter).await);
    // Until there is a plan, it splits the envelopes alone and all actions by turns, for ever more rounds.
    let mut spent = [false; 2];
    for attempt in 0.. {
        let (split_all, first_round) = (attempt % 2 == 1, 1 << (attempt / 2));
        let is_last_resort = split_all || prospect.get() == Prospect::Remote;
        if prospect.get() == Prospect::None || (is_last_resort && run.best().is_some()) || spent == [true; 2]
        {
            return;
        }
        let mut lease = run.memory.lease();
        let Some(SnapTask { task, origins }) = SnapTask::of(run.analysis, split_all, &mut lease).await else {
            return;
        };
        let analysis = run.analysis.of_derived(task);
        let Some(space) = Space::new(&analysis, run.options.epsilon).await else { return };
        let prices = prices(space.task, &origins, run.analysis.prices().await);
        spent[usize::from(split_all)] =
            restart(run, &Space { prices: &prices, ..space }, &origins, first_round).await;
    }
}

/// Searches again and again with other settings, each time from some way into its best plan, and
/// anneals the run's best plan in between. True if it runs out of things to try, and false
/// if the run has no plan by twice its `first_round`.
async fn restart<'a>(
    run: &'a Run<'a>,
    space: &'a Space<'a>,
    origins: &'a [Origin],
    first_round: u64,
) -> bool {
    let (mut heuristic, mut random) = (space.heuristic(), run.random(RANDOM_STREAM + first_round));
    let (mut best, mut in_vain, mut spell): (Vec<Move>, _, _) = (Vec::new(), 0, SPELL);
    for round in (first_round..).take_while(|&round| round < 2 * first_round || run.best().is_some()) {
        let mut walker = SnapWalker::new(run, space.task, origins);
        walker.horizon = horizon(run);
        for &made in &best[..random.below(best.len())] {
            walker.make(made);
            run.meter.spend(0).await;
        }
        let settings = variation(round, !best.is_empty(), &mut random);
        let mut search = BestFirst::new(space, &mut heuristic, walker, settings, &mut random);
        search.bound = run.bound();
        let end = search.next_plan(if best.is_empty() { STALL * luby(round) } else { STALL / 3 }).await;
        in_vain = if end == End::Exhausted { in_vain + 1 } else { 0 };
        if end == End::Plan && run.offer(search.walker.plan(), Method::Overlap).await {
            best = search.walker.moves();
        }
        drop(search);
        let before = run.best_cost();
        reorder::anneal(run, space.task, origins, spell * luby(round), &mut random).await;
        let gained = run.best_cost() < before - 1e-3 * before.abs();
        (spell, in_vain) = if gained { (2 * SPELL, 0) } else { ((spell / 2).max(SPELL / 6), in_vain) };
        if in_vain >= if best.is_empty() { 3 } else { PATIENCE } {
            return true;
        }
    }
    false
}

fn variation(round: u64, has_plan: bool, random: &mut Random) -> Settings {
    let plain = Settings { lookahead: 3, pricing: 1.0, ..Settings::default() };
    let noisy = Settings { noise: 0.5, shunning: Shunning::draw(0.5, random), ..plain };
    match (round, has_plan) {
        (1, _) => plain,
        (_, true) => noisy,
        (2, _) => Settings { by_object: true, lookahead: 0, ..plain },
        _ => Settings {
            lookahead: random.pick(&[0, 1, 3]).unwrap_or(3),
            goals_at_once: random.below(2),
            by_object: random.chance(0.4),
            explore: random.chance(0.5),
            weight_of_g: random.pick(&[0.0, 0.5]).unwrap_or(0.0),
            ..noisy
        },
    }
}

/// When every action must have ended, if the cost is the makespan and the best plan is to be beaten.
fn horizon(run: &Run) -> Ticks {
    let objective = &run.analysis.objective;
    if objective.is_total_time() {
        ticks((run.best_cost() - objective.constant) / objective.time) - 1
    } else {
        NEVER
    }
}

/// The heuristic knows nothing of time, so these steer it to the envelopes with most room.
fn prices(task: &Task, origins: &[Origin], whole: &Prices) -> Prices {
    let longest = |snap: ActionId| {
        task.duration_range(task.action(snap), &task.initial.values).map_or(0.0, |range| range.1)
    };
    let starts = numbered(origins).filter(|(_, origin)| origin.part == Part::Start);
    let finite = starts.map(|(snap, _)| longest(snap)).filter(|longest| longest.is_finite());
    let widest = finite.fold(f64::MIN_POSITIVE, f64::max);
    let price = |(snap, origin): (ActionId, &Origin)| match origin.part {
        Part::Whole => MEAN_PRICE,
        Part::Start => 2 * MEAN_PRICE - (f64::from(MEAN_PRICE) * (longest(snap) / widest).min(1.0)) as u32,
        Part::End => MEAN_PRICE / 8,
    };
    let of_action = numbered(origins).map(price).collect();
    Prices { of_action, durations: Vec::new(), rewarding: Vec::new(), has_deadlines: false, ..*whole }
}
