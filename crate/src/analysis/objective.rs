//! The one reading of the metric: its weights, and what each action seems to cost by them.

use crate::base::{Meter, numbered};
use crate::pddl::model::Assignment;
use crate::task::{Action, ActionId, Linear, Task};

/// The mean price of an action that has one.
pub const MEAN_PRICE: u32 = 64;

/// The task's cost as a weighted sum. One that is not linear is steered by time alone.
pub struct Objective {
    pub is_linear: bool,
    pub constant: f64,
    /// The weight of total time.
    pub time: f64,
    /// By fluent.
    pub weights: Vec<f64>,
}

impl Objective {
    pub fn of(task: &Task) -> Self {
        let form = task.linear(task.cost);
        let is_linear = form.is_some();
        let Linear { constant, time, terms } = form.unwrap_or(Linear { time: 1.0, ..Linear::default() });
        let mut weights = vec![0.0; task.fluents.len()];
        terms.into_iter().for_each(|(fluent, weight)| weights[fluent] = weight);
        Self { is_linear, constant, time, weights }
    }

    /// By wish, what a violation adds to the cost; if that is not linear, what the first one adds at the start.
    pub async fn prices_of_wishes(&self, task: &Task, meter: &Meter) -> Vec<f64> {
        let (mut weights, mut values) = (self.weights.clone(), task.initial.values.clone());
        for tally in (task.constraints.first_violations.index()..values.len()).filter(|_| !self.is_linear) {
            let before = task.cost_of(&values, 1.0);
            values[tally] = 1.0;
            weights[tally] =
                Some(task.cost_of(&values, 1.0) - before).filter(|rise| rise.is_finite()).unwrap_or(1.0);
            values[tally] = 0.0;
            meter.spend(values.len() / 4).await;
        }
        task.constraints
            .wishes
            .iter()
            .map(|wish| wish.violations.map_or(0.0, |tally| weights[tally]))
            .collect()
    }

    /// Whether no violation of a preference can lower the cost.
    pub fn charges_for_violations(&self, task: &Task) -> bool {
        self.is_linear
            && self.weights[task.constraints.first_violations.index()..].iter().all(|&weight| weight >= 0.0)
    }

    /// Whether the cost grows with total time, and depends on nothing else.
    pub fn is_total_time(&self) -> bool {
        self.is_linear && self.time > 0.0 && self.weights.iter().all(|&weight| weight == 0.0)
    }

    /// Whether the action may be worth taking for its effect on the cost alone.
    pub fn may_fall_by(&self, task: &Task, action: &Action) -> bool {
        let is_known = |effect| self.is_linear && (!task.maximize || task.constant_change(effect).is_some());
        !task.numeric_effects(action).all(is_known)
            || self.changes(task, action, 1.0).any(|change| change < 0.0)
    }

    /// What each of the action's effects would add to the cost in the initial state. One that sets
    /// its fluent may lower the cost in some other state, and counts as -1.
    pub fn changes(&self, task: &Task, action: &Action, duration: f64) -> impl Iterator<Item = f64> {
        let weighed = task.numeric_effects(action).filter(|effect| self.weights[effect.fluent] != 0.0);
        weighed.map(move |effect| {
            let amount =
                self.weights[effect.fluent] * task.evaluate(effect.value, &task.initial.values, duration);
            match effect.assignment {
                Assignment::Increase => amount,
                Assignment::Decrease => -amount,
                _ => -1.0,
            }
        })
    }
}

/// The actions as they are in the initial state. These figures steer searches, and prove nothing.
pub struct Prices {
    /// By action: its duration, and what it adds to the cost if nothing runs beside it.
    pub durations: Vec<f32>,
    pub of_action: Vec<u32>,
    /// The prices that make one unit of the task's cost.
    pub scale: f64,
    /// The actions that seem to lower the cost.
    pub rewarding: Vec<ActionId>,
    /// Whether the cost seems never to fall as a plan grows.
    pub monotone: bool,
    /// Whether the cost depends on the makespan.
    pub minds_makespan: bool,
    /// Whether a sequence of actions can fail for lack of time.
    pub has_deadlines: bool,
}

impl Prices {
    /// Whether a plan's cost seems to be a sum over its steps, which a makespan is not.
    pub fn is_additive(&self) -> bool {
        self.monotone && !self.minds_makespan
    }

    pub async fn new(task: &Task, objective: &Objective, meter: &Meter) -> Self {
        let (mut durations, mut costs, mut rewarding) = (Vec::new(), Vec::new(), Vec::new());
        let mut has_deadlines = false;
        for (id, action) in numbered(&task.actions) {
            let duration = task.duration_range(action, &task.initial.values).map_or(1.0, |range| range.0);
            let mut cost = objective.time * if task.temporal { duration } else { 1.0 };
            for change in objective.changes(task, action, duration) {
                if change < 0.0 && rewarding.last() != Some(&id) {
                    rewarding.push(id);
                }
                cost += change.max(0.0);
            }
            has_deadlines |= !action.windows.is_empty() || action.is_timed_event();
            durations.push(duration as f32);
            costs.push(cost.max(0.0));
            meter.spend(1).await;
        }
        let priced = costs.iter().filter(|&&cost| cost > 0.0).count().max(1);
        let scale = f64::from(MEAN_PRICE) * priced as f64 / costs.iter().sum::<f64>().max(1e-9);
        Self {
            durations,
            of_action: costs.iter().map(|cost| (cost * scale + 0.5) as u32).collect(),
            scale,
            monotone: objective.is_linear && rewarding.is_empty() && objective.time >= 0.0,
            rewarding,
            minds_makespan: task.temporal && objective.time != 0.0,
            has_deadlines,
        }
    }
}
