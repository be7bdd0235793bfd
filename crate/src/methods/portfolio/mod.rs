//! The searches for a first plan. No one of them suits every domain, so they take turns.

mod counting;
mod restarts;
mod walks;

use crate::api::Method;
use crate::base::Player;
use crate::heuristic::{LandmarkCount, Novelty, NoveltyRank};
use crate::run::Run;
use crate::search::{BestFirst, End, Sequential, Settings, Space, WidthSearch};
use crate::task::ActionId;
use restarts::restarts;
use std::cell::Cell;

/// The work of one share.
const TURN: u64 = 25_000;
/// A lane gets this many times its shares, for this much work, after it has come closer to the goal.
const BOOST: u64 = 4;
const BOOSTED_WORK: u64 = 500_000;
/// What width search prunes depends on chance, so it is tried this often before it keeps every state.
const PRUNED_ATTEMPTS: u32 = 3;
const FIRST_PATIENCE: u64 = 800_000;

/// Searches for the whole goal. Returns once the run has a plan, or nothing is left to try.
pub async fn portfolio(run: &Run<'_>) {
    let Some(space) = &Space::new(run.analysis, run.options.epsilon).await else { return };
    let has_gained = &Cell::new(false);
    // Each with its shares, and the work up to which it is boosted.
    let mut lanes = [
        (Player::new(restarts(run, space, has_gained)), 4, BOOSTED_WORK),
        (Player::new(by_width(run, space, has_gained)), 3, 0),
        (Player::new(persistent(run, space, has_gained, 0)), 3, 0),
        (Player::new(persistent(run, space, has_gained, 1)), 2, 0),
        (Player::new(walks::walk(run, space)), 2, 0),
    ];
    // Walks never run out of states, so they end with the others.
    while !lanes.iter().rev().skip(1).all(|lane| lane.0.has_ended()) {
        for (lane, shares, boosted) in &mut lanes {
            if run.best().is_some() {
                return;
            }
            lane.turn(*shares * TURN * if lane.used() < *boosted { BOOST } else { 1 }, run.meter).await;
            if has_gained.take() {
                *boosted = lane.used() + BOOSTED_WORK;
            }
        }
    }
}

/// Whether the validator accepts the plan.
async fn offer(run: &Run<'_>, plan: &[ActionId]) -> bool {
    run.offer_sequence(plan, Method::Search).await.is_some()
}

/// One search that prunes nothing but dead ends, for as long as memory lasts. It alternates as NOLAN does
/// (Corrêa and Seipp), between the relaxed plan, landmarks and novelty.
async fn persistent<'a>(run: &Run<'_>, space: &'a Space<'a>, has_gained: &'a Cell<bool>, lookahead: u32) {
    let Some(_lease) = space.room_for_heuristic().await else { return };
    let landmarks = space.analysis.landmarks().await;
    let (mut heuristic, mut random) = (space.heuristic(), run.random(0x5ea1));
    let settings = Settings { lookahead, explore: landmarks.is_none(), ..Settings::default() };
    let Some(walker) = Sequential::new(space, &[], false).await else { return };
    let mut search = BestFirst::new(space, &mut heuristic, walker, settings, &mut random);
    search.has_gained = Some(has_gained);
    if let Some(landmarks) = landmarks {
        search.add(LandmarkCount::new(landmarks, space.relaxation, space.successors));
        search.add(NoveltyRank::new(Novelty::new(space.relaxation, space.meter).await));
    }
    if search.next_plan(u64::MAX).await == End::Plan {
        offer(run, &search.walker.actions()).await;
    }
}

/// Width searches of growing patience, with and without the goal order.
async fn by_width<'a>(run: &Run<'_>, space: &'a Space<'a>, has_gained: &'a Cell<bool>) {
    let Some(_lease) = space.room_for_heuristic().await else { return };
    let (mut heuristic, mut random) = (space.heuristic(), run.random(0x5ea2));
    let (mut patience, mut exhaustions) = (FIRST_PATIENCE, 0);
    for ordered in [true, true, false].into_iter().cycle() {
        let Some(walker) = Sequential::new(space, &[], false).await else { return };
        let Some(mut search) = WidthSearch::new(space, &mut heuristic, walker, ordered, &mut random).await
        else {
            return;
        };
        (search.prunes, search.has_gained) = (exhaustions < PRUNED_ATTEMPTS, Some(has_gained));
        match search.run(patience).await {
            End::Plan if offer(run, &search.walker.actions()).await => return,
            End::Stalled => patience *= 2,
            End::Exhausted if search.prunes => exhaustions += 1,
            End::Plan | End::Exhausted | End::Short => return,
        }
    }
}
