//! Short greedy searches with varied settings. Each goes on while its estimate falls, and the next
//! often takes over part of the path that has come furthest.

use super::counting;
use crate::base::{Random, luby};
use crate::run::Run;
use crate::search::{BestFirst, End, Sequential, Settings, Shunning, Space, Walker};
use crate::task::ActionId;
use std::cell::Cell;

/// The least work without progress after which a search is given up: this, or that many evaluations.
const PATIENCE_WORK: u64 = 40_000;
const PATIENCE_EVALUATIONS: u64 = 80;
/// The restarts end after this many searches in a row that ran out of states from the start.
const MOST_EXHAUSTIONS: u32 = 24;
/// The furthest path is forgotten after this many searches that fell short of it.
const MOST_SETBACKS: u32 = 16;

/// The path that leaves the fewest goals unmet, and the settings that found it.
struct Furthest {
    actions: Vec<ActionId>,
    unmet: u32,
    settings: Settings,
    setbacks: u32,
}

pub async fn restarts<'a>(run: &Run<'_>, space: &'a Space<'a>, has_gained: &'a Cell<bool>) {
    let mut random = run.random(0x5ea0);
    let mut heuristic = space.heuristic();
    let (mut furthest, mut exhaustions) = (None::<Furthest>, 0);
    for attempt in 0.. {
        let mut settings = variation(space, attempt, &mut random);
        let mut prefix = Vec::new();
        if attempt == 0 {
            prefix = counting::opening(space).await.unwrap_or_default();
        } else {
            space.analysis.factoring().await;
        }
        if let Some(furthest) = furthest.as_ref().filter(|_| attempt > 3 && random.chance(0.7)) {
            let (length, share) = (furthest.actions.len(), random.unit());
            prefix.extend(&furthest.actions[..length - (length as f64 * share * share * share) as usize]);
            if random.chance(0.3) {
                settings = Settings { noise: settings.noise, ..furthest.settings };
            }
        }
        let Some(walker) = Sequential::new(space, &prefix, settings.timed).await else { continue };
        let mut search = BestFirst::new(space, &mut heuristic, walker, settings, &mut random);
        // The attempts with random settings mostly go over old ground.
        search.has_gained = (attempt < 4).then_some(has_gained);
        let patience = PATIENCE_WORK.max(PATIENCE_EVALUATIONS * search.evaluation_work());
        let end = search.next_plan(patience * luby(attempt / 8 + 1)).await;
        if prefix.is_empty() {
            exhaustions = if matches!(end, End::Stalled) { 0 } else { exhaustions + 1 };
        }
        if let (End::Exhausted, Some(furthest)) = (&end, &mut furthest)
            && !prefix.is_empty()
        {
            // The mistake lies further back.
            furthest.actions.truncate(prefix.len() * 3 / 4);
            furthest.unmet += 1;
            continue;
        }
        if let End::Short = end {
            // Lets the other lanes have a turn, in which the one that holds the memory will give it up.
            run.meter.spend(PATIENCE_WORK as usize).await;
        }
        if (end == End::Plan && super::offer(run, &search.walker.actions()).await)
            || exhaustions == MOST_EXHAUSTIONS
        {
            return;
        }
        if !search.go_to_closest().await {
            continue;
        }
        let (actions, order) = (search.walker.actions(), space.analysis.known_goal_order());
        let unmet = space.unmet_goals(search.walker.state(), order);
        match &mut furthest {
            Some(best) if best.unmet <= unmet && best.setbacks < MOST_SETBACKS => best.setbacks += 1,
            Some(best) if best.unmet <= unmet => furthest = None,
            _ => furthest = Some(Furthest { actions, unmet, settings, setbacks: 0 }),
        }
    }
}

fn variation(space: &Space, attempt: u64, random: &mut Random) -> Settings {
    let task = space.task;
    let plain = Settings { lookahead: 3, pricing: 0.3, ..Settings::default() };
    let ordered = Settings { ordered: true, steers: space.relaxation.has_positions(), ..plain };
    match attempt {
        0 => plain,
        1 => Settings { timed: space.prices.has_deadlines, ..ordered },
        2 => Settings { goals_at_once: 1, lookahead: 1, explore: true, ..ordered },
        3 => Settings { pricing: 0.9, cautious: true, timed: task.temporal, ..ordered },
        _ => {
            let (steers, ordered) = (ordered.steers && random.chance(0.6), random.chance(0.8));
            let thrifty = random.chance(if space.prices.has_deadlines { 0.6 } else { 0.2 });
            Settings {
                lookahead: [0, 1, 3, 30][random.below(4)],
                steers,
                cautious: steers && random.chance(0.5),
                ordered,
                goals_at_once: if ordered { [0, 0, 1, 1, 3, usize::MAX][random.below(6)] } else { 0 },
                by_object: random.chance(0.3),
                pricing: [0.0, 0.3, 0.9, 1.0][random.below(4)],
                noise: [0.0, 0.1, 1.0][random.below(3)],
                shunning: Shunning::draw(0.4, random),
                timed: task.temporal && random.chance(if space.prices.has_deadlines { 0.7 } else { 0.15 }),
                weight_of_g: if thrifty { random.unit() } else { 0.0 },
                eager: false,
                explore: random.chance(0.7),
            }
        }
    }
}
