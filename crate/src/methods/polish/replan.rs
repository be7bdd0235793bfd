//! Searching afresh for a better plan, from the start or from part of the best one.

use super::eliminate::eliminate;
use super::revise::Reviser;
use super::sequence;
use crate::api::Method;
use crate::base::{Random, luby};
use crate::run::Run;
use crate::search::{BestFirst, End, Sequential, Settings, Space, WidthSearch};
use crate::task::ActionId;

/// The scale of a search's patience and of the tidying after it: this work, or that many evaluations.
const LEAST_WORK: u64 = 150_000;
const LEAST_EVALUATIONS: u64 = 80;
/// It ends after this many searches in a row that ran out of states.
const MOST_EXHAUSTIONS: u32 = 200;
/// A rough plan is tidied further only if it is within this factor of the best.
const PROMISING: f64 = 1.35;

pub async fn replan<'a>(run: &'a Run<'a>, space: &'a Space<'a>) {
    let mut random = run.random(0x1ed2);
    let mut heuristic = space.heuristic();
    let mut reviser = Reviser::new(run, space, run.random(0x1ed3));
    space.analysis.factoring().await;
    let (mut exhaustions, mut proven, mut width_share) = (0, None, 0.3);
    for attempt in 0.. {
        let settings = proven
            .filter(|_| random.chance(0.3))
            .unwrap_or_else(|| Settings::for_improving(space, &mut random));
        let prefix = if attempt < 4 || random.chance(0.4) { Vec::new() } else { prefix(run, &mut random) };
        let before = run.best_cost();
        // A greedy search's plan is worth tidying even if it is worse than the best.
        let bound = if settings.weight_of_g < 0.3 { before + before.abs() } else { before };
        let Some(walker) = Sequential::new(space, &prefix, space.prices.minds_makespan).await else {
            continue;
        };
        if space.prices.is_additive() && random.chance(width_share) {
            let ordered = random.chance(0.7);
            let Some(mut search) =
                WidthSearch::new(space, &mut heuristic, walker, ordered, &mut random).await
            else {
                width_share = 0.0;
                continue;
            };
            search.bound = 1.2 * before;
            if search.run(2 * LEAST_WORK * luby(attempt / 4 + 1)).await == End::Plan {
                tidy(run, space, &mut reviser, search.walker.actions(), LEAST_WORK).await;
            }
            width_share = if run.best_cost() < before { 0.7 } else { 0.03 + 0.8 * width_share };
            continue;
        }
        let mut search = BestFirst::new(space, &mut heuristic, walker, settings, &mut random);
        search.bound = bound;
        let unit = LEAST_WORK.max(LEAST_EVALUATIONS * search.evaluation_work());
        let work = unit / 2 * luby(attempt / 4 + 1);
        exhaustions = loop {
            match search.next_plan(work).await {
                End::Plan => {
                    tidy(run, space, &mut reviser, search.walker.actions(), unit).await;
                    search.bound = run.best_cost();
                    if search.bound >= before || settings.weight_of_g < 0.3 {
                        break 0;
                    }
                }
                End::Exhausted => break exhaustions + 1,
                End::Short | End::Stalled => break 0,
            }
        };
        if run.best_cost() < before {
            proven = Some(settings);
        }
        if exhaustions == MOST_EXHAUSTIONS {
            return;
        }
    }
}

async fn tidy<'a>(
    run: &Run<'_>,
    space: &'a Space<'a>,
    reviser: &mut Reviser<'a>,
    mut plan: Vec<ActionId>,
    work: u64,
) {
    let best = run.best_cost();
    run.offer_sequence(&plan, Method::Search).await;
    eliminate(space, &mut plan).await;
    if reviser.anneal(&mut plan, work / 4, false).await < PROMISING * best {
        reviser.anneal(&mut plan, work, false).await;
    }
}

/// The best plan's actions that start before a random one of them.
fn prefix(run: &Run, random: &mut Random) -> Vec<ActionId> {
    let Some(best) = run.best() else { return Vec::new() };
    let Some(cut) = random.pick(&best.steps) else { return Vec::new() };
    let mut actions = sequence(&best);
    let mut steps = best.steps.iter();
    actions.retain(|_| steps.next().is_some_and(|step| step.start < cut.start));
    actions
}
