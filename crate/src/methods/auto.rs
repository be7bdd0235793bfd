//! `auto`: a table of methods, which take turns under the one work meter.

mod constrained;
mod ordinary;

use super::overlap::Prospect;
use super::preferences;
use super::routing::Progress;
use crate::analysis::Relevance;
use crate::api::Technique;
use crate::base::Player;
use crate::run::{Ending, Outcome, Run};
use std::cell::Cell;

/// The work of a turn of weight 1.
const TURN: u64 = 10_000;
/// The work of a run during which a proof is most likely.
const EARLY: u64 = 5_000_000;
/// Up to this many ground actions, a complete search has a prospect of ending.
const SMALL_TASK: usize = 3_000;

struct Row {
    /// Its name in the option `without`.
    name: Technique,
    begin: for<'a> fn(&'a Standing<'a>) -> Player<'a, Ending>,
    /// The weight of its next turn, given the work that it has done. With 0 it waits, and with `None` it retires.
    weight: fn(&Standing, u64) -> Option<u64>,
}

pub async fn plan(run: &Run<'_>) -> Outcome {
    announce(run).await;
    let now = Standing::new(run);
    let is_constrained = run.task.is_constrained();
    let table = if is_constrained { constrained::METHODS } else { ordinary::METHODS };
    let rows = table.iter().filter(|row| now.uses(row.name));
    let mut methods: Vec<_> = rows.map(|row| (row, (row.begin)(&now))).collect();
    // Routing usually has a plan before the others would have set up.
    for (_, player) in
        methods.iter_mut().filter(|(row, _)| row.name == Technique::Partition && !is_constrained)
    {
        while !now.progress.has_begun.get() && !player.has_ended() && player.used() < ordinary::HEAD_START {
            player.turn(TURN, run.meter).await;
        }
    }
    let (mut exhausted, mut busy) = (false, true);
    while std::mem::take(&mut busy) {
        for (row, player) in methods.iter_mut().filter(|(_, player)| !player.has_ended()) {
            match (row.weight)(&now, player.used()) {
                None => player.retire(),
                Some(0) => {}
                Some(weight) => {
                    busy = true;
                    match player.turn(weight * TURN, run.meter).await {
                        Some(Ending::Proved(outcome)) => return outcome,
                        Some(Ending::Exhausted) => exhausted = true,
                        Some(Ending::GaveUp) | None => {}
                    }
                }
            }
            if row.name == Technique::Partition {
                now.loop_work.set(player.used());
            }
            if now.has_plan() && !run.improves(now.floor.get()) && now.uses(Technique::Exhaustive) {
                return Outcome::Optimal;
            }
            if exhausted && now.has_plan() {
                return Outcome::GaveUp;
            }
        }
    }
    Outcome::GaveUp
}

fn proving_nothing<'a>(method: impl Future<Output = ()> + 'a) -> Player<'a, Ending> {
    // Boxed, or the method's state would be held twice.
    let method = Box::pin(method);
    Player::new(async move {
        method.await;
        Ending::GaveUp
    })
}

/// What the methods have found out, on which the weights of their turns depend.
struct Standing<'a> {
    run: &'a Run<'a>,
    progress: Progress,
    loop_work: Cell<u64>,
    search_has_ended: Cell<bool>,
    scheduling_credit: Cell<u64>,
    prospect: Cell<Prospect>,
    /// No plan costs less.
    floor: Cell<f64>,
    /// The cost of the best plan for each hardened task, with its violations.
    hardened_worth: [Cell<f64>; 2],
}

impl<'a> Standing<'a> {
    fn new(run: &'a Run<'a>) -> Self {
        let prospect = Cell::new(if run.task.temporal { Prospect::Likely } else { Prospect::None });
        Self {
            run,
            progress: Progress::default(),
            loop_work: Cell::new(0),
            search_has_ended: Cell::new(false),
            scheduling_credit: Cell::new(0),
            prospect,
            floor: Cell::new(f64::MIN),
            hardened_worth: [f64::INFINITY; 2].map(Cell::new),
        }
    }

    fn uses(&self, method: Technique) -> bool {
        !self.run.options.without.contains(&method)
    }

    fn has_plan(&self) -> bool {
        self.run.best_method().is_some()
    }

    /// By what share a cost is above the best plan's.
    fn gap(&self, cost: f64) -> f64 {
        let best = self.run.best_cost();
        (cost - best) / best.abs().max(f64::MIN_POSITIVE)
    }
}

/// Only the `task` event needs relevance here, so it is kept off the meter and out of the analysis:
/// a run does the same with events as without.
async fn announce(run: &Run<'_>) {
    if run.task.is_constrained() {
        preferences::announce(run);
    } else if run.has_listener() {
        let relevance =
            run.meter.unmetered(async |meter| Relevance::of(run.task, meter, run.memory).await).await;
        run.announce(&|goal| relevance.count(goal));
    } else {
        run.announce(&|_| 0);
    }
}
