//! The table for a task with PDDL3, where only the complete search and the loop know what a plan is worth.

use super::{EARLY, Row, SMALL_TASK, Standing, plan, proving_nothing};
use crate::api::Technique;
use crate::base::Player;
use crate::methods::preferences::{self, Hardened};
use crate::run::{Ending, Outcome};

/// The last two rows run the ordinary table on a choice of goals.
pub const METHODS: &[Row] = &[
    Row {
        name: Technique::Exhaustive,
        begin: |now| Player::new(preferences::prove(now.run, &now.floor)),
        weight: |now, used| {
            Some(if now.run.task.actions.len() <= SMALL_TASK && (used < EARLY / 4 || !now.has_plan()) {
                12
            } else {
                1
            })
        },
    },
    Row {
        name: Technique::Partition,
        begin: |now| proving_nothing(preferences::anneal(now.run)),
        weight: |now, _| Some(if now.has_plan() { 40 } else { 15 }),
    },
    Row {
        name: Technique::Search,
        begin: |now| Player::new(plan_hardened(now, false)),
        weight: |now, _| Some(now.share_of_hardened(false)),
    },
    Row {
        name: Technique::Search,
        begin: |now| Player::new(plan_hardened(now, true)),
        weight: |now, _| Some(now.share_of_hardened(true)),
    },
];

/// Plans as if there were no PDDL3, for the hard wishes, and if it `is_ambitious` for the soft ones too.
async fn plan_hardened(now: &Standing<'_>, is_ambitious: bool) -> Ending {
    let Some(Hardened { task, is_relaxation, lease: _lease }) =
        preferences::harden(now.run, is_ambitious).await
    else {
        return Ending::GaveUp;
    };
    let analysis = now.run.analysis.of_derived(task);
    let worth = &now.hardened_worth[usize::from(is_ambitious)];
    let run = now.run.inner(&analysis, worth);
    match Box::pin(plan(&run)).await {
        outcome @ Outcome::Unsolvable(_) if is_relaxation => return Ending::Proved(outcome),
        Outcome::Optimal if is_relaxation && analysis.objective.charges_for_violations(now.run.task) => {
            now.floor.set(now.floor.get().max(run.best_cost()));
        }
        _ => {}
    }
    Ending::GaveUp
}

impl Standing<'_> {
    fn share_of_hardened(&self, is_ambitious: bool) -> u64 {
        let worth = self.hardened_worth[usize::from(is_ambitious)].get();
        match self.gap(worth) {
            _ if !self.has_plan() => {
                if is_ambitious {
                    2
                } else {
                    30
                }
            }
            gap if gap <= 0.02 => 60,
            gap if gap <= 0.15 => 12,
            // The search for a first plan may take a while.
            _ if worth.is_infinite() && self.run.is_stagnant() => 20,
            _ => 1 + 3 * u64::from(worth.is_infinite()),
        }
    }
}
