//! The evaluator that leads every best-first search: the relaxed plan, under the search's settings.

use super::draft::PLACE_WORK;
use super::{Settings, Space};
use crate::analysis::{Factoring, GoalOrder, MEAN_PRICE};
use crate::base::Random;
use crate::heuristic::{RelaxedPlan, UNRANKED, Visit};
use crate::task::{ActionId, Condition, State, Task};
use crate::time::Pert;

/// A goal that is not yet aimed at counts as this many actions.
const DEFERRED_GOAL: u32 = 24;
/// So does a step of the relaxed plan that would miss its window, and a goal achieved too early.
const MISTIMED: u32 = 3;
/// And an open goal about no object, when objects are taken one at a time. Among snap actions that is one which
/// runs, so none starts before it must.
const SHARED_GOAL: u32 = 5;

pub struct Guide<'a, 'h> {
    space: &'a Space<'a>,
    settings: Settings,
    pub heuristic: &'h mut RelaxedPlan<'a>,
    pub order: Option<&'a GoalOrder>,
    /// The goal's conjuncts, in the order in which they are taken up.
    pub goals: Vec<Condition>,
    aims: Vec<Condition>,
    /// The fewest open goals with which the whole goal was seen to be within reach.
    fewest_open: u32,
    forecast: Pert<'a>,
    /// What remains from the node last evaluated, without the weight of g.
    pub estimate: u32,
}

impl<'a, 'h> Guide<'a, 'h> {
    pub fn new(
        space: &'a Space<'a>,
        heuristic: &'h mut RelaxedPlan<'a>,
        settings: Settings,
        random: &mut Random,
    ) -> Self {
        let order = space.analysis.known_goal_order().filter(|_| settings.ordered);
        heuristic.set_factoring(factoring(space, settings));
        let mut goals: Vec<_> = space.task.goal.literals().collect();
        random.shuffle(&mut goals);
        let by_object = settings.by_object && goals.iter().any(|&goal| subject(space.task, goal) > 0);
        Self {
            space,
            settings: Settings {
                goals_at_once: if by_object { 1 } else { settings.goals_at_once },
                by_object,
                ..settings
            },
            heuristic,
            order,
            goals,
            aims: Vec::new(),
            fewest_open: u32::MAX,
            forecast: Pert::new(space.task, space.epsilon),
            estimate: 0,
        }
    }

    /// Must come before the first evaluation.
    pub async fn prepare(&mut self, random: &mut Random) {
        let Self { space, settings, order, .. } = *self;
        let (task, flat) = (space.task, (1.0 - settings.pricing) * f64::from(MEAN_PRICE));
        let mut cost_of = |action: ActionId| {
            let cost = flat + settings.pricing * f64::from(space.prices.of_action[action]);
            let cost = cost * f64::from(settings.shunning.factor(task.action(action).schema));
            let usable = order.is_none_or(|order| !order.is_futile(action));
            usable.then(|| (cost * (1.0 + settings.noise * random.unit()) + 0.5) as u32)
        };
        self.heuristic.set_costs(&mut cost_of).await;
        self.heuristic.set_durations(settings.timed.then_some(&space.prices.durations));
        if settings.by_object {
            self.heuristic.evaluate(&task.initial, &[task.goal], &[]).await;
            self.goals = by_object(task, &self.goals, self.heuristic);
        }
        self.heuristic.take_work();
    }

    /// Schedules the relaxed plan after the path, as MIPS does, and counts the steps that come too late.
    fn forecast(&mut self, schedule: &Pert) -> u32 {
        let (space, plan) = (self.space, self.heuristic.plan());
        space.meter.charge(PLACE_WORK * plan.len() + schedule.clocks.len() / 64);
        self.forecast.copy_from(schedule);
        let late = plan.iter().filter(|step| {
            self.forecast.place(step.action, f64::from(space.prices.durations[step.action])).is_none()
        });
        late.count() as u32
    }

    /// Like `Evaluator::evaluate`, but on a large task it takes long enough to need pauses.
    pub async fn evaluate(&mut self, &Visit { state, price, schedule, .. }: &Visit<'_>) -> Option<u32> {
        let (space, task) = (self.space, self.space.task);
        let (mut surcharge, mut open) = (0, 0);
        let mut room =
            if self.settings.goals_at_once == 0 { usize::MAX } else { self.settings.goals_at_once };
        let mut object = None;
        self.aims.clear();
        for &goal in &self.goals {
            let due = self
                .order
                .is_none_or(|order| task[goal.positive].iter().all(|&fact| order.is_due(fact, state)));
            let holds = task.holds(goal, state);
            surcharge += MISTIMED * u32::from(!due && holds);
            let is_shared = self.settings.by_object && subject(task, goal) == 0;
            surcharge += SHARED_GOAL * u32::from(is_shared && !holds);
            if self.settings.goals_at_once == 0 || (due && holds) || is_shared {
                self.aims.push(goal);
                continue;
            }
            surcharge += DEFERRED_GOAL;
            open += 1;
            if self.settings.by_object {
                if *object.get_or_insert(subject(task, goal)) == subject(task, goal) {
                    self.aims.push(goal);
                }
            } else if due && room > 0 {
                self.aims.push(goal);
                room -= 1;
            }
        }
        space.meter.charge(self.goals.len() / 6);
        // Another search may have worked it out meanwhile.
        self.heuristic.set_factoring(factoring(space, self.settings));
        if let Some(schedule) = schedule {
            self.heuristic.set_clocks(&schedule.clocks);
        }
        if self.settings.goals_at_once > 0 && open < self.fewest_open {
            // Aiming at a few, it would not notice that this goal was reached at the expense of a later one.
            self.heuristic.evaluate(state, &[task.goal], &[]).await?;
            self.fewest_open = open;
        }
        let remaining = self.heuristic.evaluate(state, &self.aims, &[]).await?;

        let mut spent = price;
        if let Some(schedule) = schedule
            && (space.prices.has_deadlines || (self.settings.timed && self.settings.weight_of_g > 0.0))
        {
            surcharge += MISTIMED * self.forecast(schedule);
            if self.settings.timed {
                spent = space.prices.scale * space.task.cost_of(&state.values, self.forecast.total_time());
            }
        }
        self.estimate = remaining.saturating_add(surcharge.saturating_mul(MEAN_PRICE));
        Some(((f64::from(self.estimate) + self.settings.weight_of_g * spent) as u32).min(UNRANKED - 1))
    }

    pub fn prefer(&self, state: &State, actions: &mut Vec<ActionId>) {
        let planned = self.heuristic.plan().iter().map(|step| step.action);
        actions.extend(planned.filter(|&action| self.space.successors.admits(action, state)));
    }
}

fn factoring<'a>(space: &Space<'a>, settings: Settings) -> Option<&'a Factoring> {
    space.analysis.known_factoring().filter(|_| !settings.timed)
}

/// The first object of the goal's fact, if it has one, plus one.
fn subject(task: &Task, goal: Condition) -> usize {
    let fact = task[goal.positive].first().or(task[goal.negative].first());
    fact.and_then(|&fact| task[task.facts[fact].objects].first()).map_or(0, |object| object.index() + 1)
}

/// The goals in order of how far off the furthest goal about their object was in the last evaluation.
fn by_object(task: &Task, goals: &[Condition], heuristic: &RelaxedPlan) -> Vec<Condition> {
    let mut distances = vec![0; goals.iter().map(|&goal| subject(task, goal) + 1).max().unwrap_or(0)];
    for &goal in goals {
        let furthest = &mut distances[subject(task, goal)];
        *furthest =
            task[goal.positive].iter().fold(*furthest, |most, &fact| heuristic.distance(fact).max(most));
    }
    let key = |(index, &goal): (u64, &Condition)| u64::from(distances[subject(task, goal)]) << 32 | index;
    let mut keys: Vec<u64> = (0..).zip(goals).map(key).collect();
    keys.sort_unstable();
    keys.iter().map(|&key| goals[key as u32 as usize]).collect()
}
