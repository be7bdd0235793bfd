//! Replanning a stretch of the plan: from the state before it, to what the rest of the plan needs.

use super::eliminate::eliminate;
use super::sequence;
use crate::api::Method;
use crate::base::luby;
use crate::run::Run;
use crate::search::{BestFirst, Draft, End, Sequential, Settings, Space};
use crate::task::{ActionId, Condition, State, Task};

const SHORTEST: usize = 4;
/// The scale of a search's patience, in evaluations.
const EVALUATIONS: u64 = 60;

/// It works on a copy of the best plan, which also takes changes that cost the same.
pub async fn replan_windows<'a>(run: &'a Run<'a>, space: &'a Space<'a>) {
    let (mut heuristic, mut random) = (space.heuristic(), run.random(0x1ed4));
    let (mut plan, mut cost) = (Vec::new(), f64::INFINITY);
    let Some(_lease) = space.room_for_heuristic().await else { return };
    for attempt in 0.. {
        if let Some(best) = run.best().filter(|best| best.cost < cost) {
            (plan, cost) = (sequence(&best), best.cost);
        }
        let scale = SHORTEST << random.below((plan.len() / SHORTEST).clamp(1, 16).ilog2() as usize + 1);
        let length = (scale + random.below(scale)).min(plan.len());
        let start = random.below(plan.len() - length + 1);
        let (rest, mut draft) = (plan[start + length..].to_vec(), Draft::new(space));
        draft.cost_after(&plan[..start + length]).await;
        run.meter.spend(rest.len()).await;
        let Some(walker) = Sequential::new(space, &plan[..start], false).await else { continue };
        let settings = Settings {
            lookahead: usize::from(random.chance(0.3)) as u32,
            pricing: 0.9,
            noise: [0.0, 0.2][random.below(2)],
            weight_of_g: [0.2, 0.5, 0.7, 1.0][random.below(4)],
            eager: random.chance(0.3),
            ..Settings::default()
        };
        let mut search = BestFirst::new(space, &mut heuristic, walker, settings, &mut random);
        search.aim_at(needs(space.task, &rest, &draft.state));
        search.bound = draft.cost() + 1e-6;
        let patience = EVALUATIONS * (20 + search.evaluation_work()) * luby(attempt / 16 + 1);
        while search.next_plan(patience).await == End::Plan {
            let mut actions = search.walker.actions();
            draft = Draft::new(space);
            draft.cost_after(&actions).await;
            search.bound = draft.cost() - 1e-6;
            if let Some(new) = draft.cost_after(&rest).await.filter(|&new| new <= cost) {
                actions.extend(&rest);
                if new < cost {
                    eliminate(space, &mut actions).await;
                    cost = run.offer_sequence(&actions, Method::Polish).await.unwrap_or(new);
                }
                plan = actions;
            }
        }
    }
}

/// The literals that hold in the state, and that these steps or the goal need before a step achieves them. That
/// leaves out amounts and conditional effects, so only a replay tells whether it is enough.
pub fn needs(task: &Task, steps: &[ActionId], state: &State) -> Vec<Condition> {
    let (mut is_touched, mut is_compared) =
        (vec![false; task.facts.len()], vec![false; task.comparisons.len()]);
    let mut needs = Vec::new();
    for action in steps.iter().map(|&step| Some(task.action(step))).chain([None]) {
        for literal in action.map_or(task.goal, |action| action.pre).literals() {
            let is_known = match task[literal.positive].first().or(task[literal.negative].first()) {
                Some(&fact) => &mut is_touched[fact],
                None => &mut is_compared[task[literal.numeric][0]],
            };
            if !std::mem::replace(is_known, true) && task.holds(literal, state) {
                needs.push(literal);
            }
        }
        for changes in action.iter().flat_map(|action| [action.add, action.delete]) {
            task[changes].iter().for_each(|&fact| is_touched[fact] = true);
        }
    }
    needs
}
