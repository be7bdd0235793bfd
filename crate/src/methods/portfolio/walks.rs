//! Random walks (Nakhost and Müller's Arvand). Where a best-first search fills a hollow with states that differ
//! in nothing of use, a walk soon leaves it. Its plans are long, and left to polishing.

use crate::base::{Random, luby, mix, tolerated_rise};
use crate::run::Run;
use crate::search::{Draft, Space};
use crate::task::{ActionId, State};

/// The scale of the number of steps without a lower estimate after which it begins afresh.
const PATIENCE: u64 = 1_000;
/// About what the heuristic takes an action to cost.
const ACTION_COST: u32 = 8;

/// How the walks of one round go.
struct Gait {
    /// The chance that a step is one of the relaxed plan's.
    obedience: f64,
    /// The mean number of steps before it goes back to the least estimate.
    length: usize,
    /// The scale of the rise in the estimate that a step may bring, in actions.
    temperature: f64,
}

const GAITS: [Gait; 3] = [
    Gait { obedience: 0.4, length: 1_000, temperature: 2.0 },
    Gait { obedience: 0.7, length: 20, temperature: 100.0 },
    Gait { obedience: 0.2, length: 100, temperature: 100.0 },
];

pub async fn walk<'a>(run: &Run<'_>, space: &'a Space<'a>) {
    let (task, meter, random) = (space.task, space.meter, &mut run.random(0x5ea3));
    let Some(_lease) = space.room_for_heuristic().await else { return };
    let mut heuristic = space.heuristic();
    heuristic.set_factoring(space.analysis.known_factoring());
    let (start, mut choices) = (Draft::empty(space, false), Vec::new());
    for (round, gait) in (0..).zip(GAITS.iter().cycle()) {
        heuristic.set_costs(&mut |_| Some(ACTION_COST + random.below(3) as u32)).await;
        let (mut closest, mut here, mut next) = (start.clone(), start.clone(), start.clone());
        let (mut least, mut estimate, mut stalled, mut preferred) = (u32::MAX, u32::MAX, 0, Vec::new());
        while stalled < PATIENCE * luby(round / 3 + 1) {
            stalled += 1;
            let action = (random.pick(&preferred).filter(|_| random.chance(gait.obedience)))
                .or_else(|| any_action(space, &here.state, &mut choices, random));
            next.copy_from(&here);
            if action.is_some_and(|action| next.take(action)) {
                if next.is_plan() {
                    super::offer(run, &next.actions).await;
                    return;
                }
                let rise = tolerated_rise(gait.temperature * f64::from(ACTION_COST), random);
                let limit = estimate.saturating_add(rise as u32);
                if let Some(value) =
                    heuristic.evaluate(&next.state, &[task.goal], &[]).await.filter(|&value| value <= limit)
                {
                    std::mem::swap(&mut here, &mut next);
                    estimate = value;
                    preferred.clear();
                    preferred.extend(
                        heuristic.plan().iter().map(|step| step.action).filter(|&each| here.admits(each)),
                    );
                    if value < least {
                        (least, stalled) = (value, 0);
                        closest.copy_from(&here);
                    }
                }
            }
            meter.spend(1).await;
            if action.is_none() || random.below(gait.length) == 0 {
                here.copy_from(&closest);
                estimate = least;
                preferred.clear();
            }
        }
    }
}

/// First a schema is drawn, so that one with many instances doesn't crowd out the others.
fn any_action(
    space: &Space,
    state: &State,
    choices: &mut Vec<ActionId>,
    random: &mut Random,
) -> Option<ActionId> {
    space.meter.charge(space.successors.applicable(state, choices) + choices.len() / 8);
    let salt = random.bits();
    let lot = |action: &ActionId| mix(salt ^ u64::from(space.task.action(*action).schema));
    let drawn = choices.iter().map(lot).min();
    choices.retain(|action| Some(lot(action)) == drawn);
    random.pick(choices)
}
