//! A task as a space to search: the parts of its analysis that every search needs at hand.

use crate::analysis::{Analysis, GoalOrder, Prices, Relaxation, Successors};
use crate::base::{Lease, Lists, Memory, Meter};
use crate::heuristic::RelaxedPlan;
use crate::task::{ActionId, State, Task};

#[derive(Clone, Copy)]
pub struct Space<'a> {
    pub task: &'a Task,
    pub meter: &'a Meter,
    pub memory: &'a Memory,
    /// The separation of dependent happenings.
    pub epsilon: f64,
    pub analysis: &'a Analysis,
    pub relaxation: &'a Relaxation,
    pub successors: &'a Successors,
    pub achievers: &'a Lists<ActionId>,
    pub prices: &'a Prices,
}

impl<'a> Space<'a> {
    /// `None` if there is no memory for it.
    pub async fn new(analysis: &'a Analysis, epsilon: f64) -> Option<Self> {
        let Analysis { task, meter, memory, .. } = analysis;
        let relaxation = analysis.relaxation().await?;
        let (prices, successors) = (analysis.prices().await, analysis.successors().await);
        let achievers = analysis.achievers().await;
        Some(Self { task, meter, memory, epsilon, analysis, relaxation, successors, achievers, prices })
    }

    pub fn heuristic(&self) -> RelaxedPlan<'a> {
        RelaxedPlan::new(self.relaxation, self.meter)
    }

    /// The room for one more heuristic than the relaxation allows for. It asks for the factoring, which needs far less.
    pub async fn room_for_heuristic(&self) -> Option<Lease> {
        let (factoring, operators) = (self.analysis.factoring().await, &self.relaxation.operators);
        let rules = factoring.map_or(operators, |factoring| &factoring.rules);
        self.memory.reserve(8 * u64::from(operators.effects.len()) + 28 * u64::from(rules.effects.len()))
    }

    /// The goal's conjuncts that do not hold, or by `order` will have to be undone.
    pub fn unmet_goals(&self, state: &State, order: Option<&GoalOrder>) -> u32 {
        let (task, goal) = (self.task, self.task.goal);
        let facts = match order {
            Some(order) => {
                order.goals().iter().filter(|&&fact| !state.has(fact) || !order.is_due(fact, state)).count()
            }
            None => task[goal.positive].iter().filter(|&&fact| !state.has(fact)).count(),
        };
        let negations = task[goal.negative].iter().filter(|&&fact| state.has(fact)).count();
        let comparisons = task[goal.numeric].iter().filter(|&&id| !task.satisfied(id, &state.values)).count();
        self.meter.charge((task.subgoals.len() + 8 * goal.numeric.len as usize) / 32);
        (facts + negations + comparisons) as u32
    }
}
