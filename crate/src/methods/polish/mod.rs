//! Making a feasible plan better, whichever method found it.

mod eliminate;
mod neighbourhood;
mod repair;
mod replan;
mod revise;
#[cfg(test)]
mod tests;
mod windows;

use crate::api::Method;
use crate::base::{Player, luby};
use crate::run::Run;
use crate::search::{Draft, Space};
use crate::task::ActionId;
use crate::time::Schedule;
use revise::Reviser;
use std::rc::Rc;

/// The work of one share.
const TURN: u64 = 50_000;
/// The shares that are dealt out by what each part has gained in about its last `MEMORY` shares.
const BONUS: f64 = 12.0;
const MEMORY: f64 = 40.0;
/// Gains below this part of the cost in a share earn little.
const LEAST_RATE: f64 = 3e-5;
/// The place of the one part that needs no sequence to work on.
const REPLANNING: usize = 1;
/// The work of the shortest spell of annealing.
const SPELL: u64 = 400_000;
/// In units of work. A larger one would take the memory of all the other methods.
const LARGEST_NEIGHBOURHOOD: u64 = 15_000_000;

/// Keeps improving the run's best plan, which must exist. Returns when nothing is left to try.
pub async fn polish(run: &Run<'_>) {
    let Some(space) = Space::new(run.analysis, run.options.epsilon).await else { return };
    let mut parts = vec![Part::new(edit(run, &space), 2), Part::new(replan::replan(run, &space), 2)];
    if space.prices.is_additive() {
        parts.push(Part::new(search_neighbourhoods(run, &space), 1));
        parts.push(Part::new(windows::replan_windows(run, &space), 1));
    }
    let (mut seen, mut playing) = (None::<Rc<Schedule>>, 0..0);
    while let Some(best) = run.best() {
        if !seen.replace(Rc::clone(&best)).is_some_and(|seen| Rc::ptr_eq(&seen, &best)) {
            // A plan whose actions must overlap is no sequence, so there is nothing to edit until the next.
            let is_sequence = Draft::new(&space).cost_after(&sequence(&best)).await.is_some();
            playing = if is_sequence { 0..parts.len() } else { REPLANNING..REPLANNING + 1 };
        }
        if parts[playing.clone()].iter().all(|part| part.player.has_ended()) {
            return;
        }
        let total = parts.iter().map(|part| part.rate).sum::<f64>() + LEAST_RATE * run.best_cost().abs();
        for part in &mut parts[playing.clone()] {
            part.take_turn(run, total).await;
        }
    }
}

struct Part<'a> {
    player: Player<'a>,
    least_share: u64,
    /// What it has gained of late for a share of work.
    rate: f64,
}

impl<'a> Part<'a> {
    fn new(work: impl Future<Output = ()> + 'a, least_share: u64) -> Self {
        Self { player: Player::new(work), least_share, rate: 0.0 }
    }

    async fn take_turn(&mut self, run: &Run<'_>, total_rate: f64) {
        let (before, share) = (run.best_cost(), self.least_share + (BONUS * self.rate / total_rate) as u64);
        self.player.turn(share * TURN, run.meter).await;
        let kept = 1.0 / (1.0 + share as f64 / MEMORY);
        self.rate = kept * self.rate + (1.0 - kept) * (before - run.best_cost()) / share as f64;
    }
}

/// Each neighbourhood is twice as large as the last, unless the plan has changed.
async fn search_neighbourhoods<'a>(run: &'a Run<'a>, space: &'a Space<'a>) {
    let mut work = 2 * TURN;
    while let Some(best) = run.best().filter(|_| work <= LARGEST_NEIGHBOURHOOD) {
        let Some(mut plan) = neighbourhood::search(space, &sequence(&best), work).await else { return };
        eliminate::eliminate(space, &mut plan).await;
        run.offer_sequence(&plan, Method::Polish).await;
        work = if run.best_cost() < best.cost { TURN.max(work / 2) } else { 2 * work };
    }
}

/// Removes needless actions from each new best plan, and anneals it.
async fn edit<'a>(run: &'a Run<'a>, space: &'a Space<'a>) {
    let mut reviser = Reviser::new(run, space, run.random(0x1ed1));
    let mut tidied = f64::INFINITY;
    for round in 1.. {
        let Some(best) = run.best() else { return };
        let mut plan = sequence(&best);
        if best.cost < tidied {
            eliminate::eliminate(space, &mut plan).await;
            run.offer_sequence(&plan, Method::Polish).await;
            tidied = run.best_cost();
        }
        reviser.anneal(&mut plan, SPELL * luby(round), round > 1).await;
        // On a plan that is no sequence, nothing above pauses.
        run.meter.spend(1).await;
    }
}

fn sequence(schedule: &Schedule) -> Vec<ActionId> {
    schedule.steps.iter().map(|step| step.action).collect()
}
