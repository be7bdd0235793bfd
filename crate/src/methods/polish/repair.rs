//! Mending an edited plan as it is replayed: an action that no longer applies is replaced by one
//! that serves the same purpose, or has what it lacks achieved first.

use crate::base::Random;
use crate::search::{Draft, Space};
use crate::task::{ActionId, Condition, FactId, Task};

/// How many actions may be chained to achieve one fact.
const DEPTH: u32 = 3;
/// Of more achievers than this, only a stretch is looked at.
const MOST_ACHIEVERS: usize = 4_096;

/// An action of a plan, with why it is there.
#[derive(Clone, Copy)]
pub struct Step {
    pub action: ActionId,
    /// A bit for each of its first add effects that a later action or the goal needs.
    pub purposes: u32,
}

impl Step {
    pub fn purposes(self, task: &Task) -> impl Iterator<Item = FactId> {
        let adds = task[task.action(self.action).add].iter().zip(0..u32::BITS);
        adds.filter_map(move |(&fact, bit)| (self.purposes >> bit & 1 != 0).then_some(fact))
    }
}

/// Replaces `steps` with the plan's. `needed` is by fact, and false before and after.
pub fn explain(task: &Task, plan: &[ActionId], needed: &mut [bool], steps: &mut Vec<Step>) {
    let set =
        |needed: &mut [bool], facts: &[FactId], value| facts.iter().for_each(|&fact| needed[fact] = value);
    set(needed, &task[task.goal.positive], true);
    steps.clear();
    for &action in plan.iter().rev() {
        let adds = &task[task.action(action).add];
        let purposes = adds.iter().zip(0..u32::BITS).map(|(&fact, bit)| u32::from(needed[fact]) << bit).sum();
        steps.push(Step { action, purposes });
        set(needed, adds, false);
        set(needed, &task[task.action(action).pre.positive], true);
    }
    steps.reverse();
    needed.fill(false);
}

pub struct Repair<'a, 'r> {
    pub space: &'a Space<'a>,
    pub draft: &'r mut Draft<'a>,
    pub random: &'r mut Random,
    /// The action that the edit took out, which must not simply come back.
    pub banned: Option<ActionId>,
    /// The facts being achieved, and those that they were asked for with.
    pub protected: &'r mut Vec<FactId>,
}

impl Repair<'_, '_> {
    /// Does for the draft what the step was there for, if it can.
    pub fn mend(&mut self, step: Step) -> bool {
        let (space, task) = (self.space, self.space.task);
        let lacking = step.purposes(task).filter(|&fact| !self.draft.state.has(fact));
        let scarcest = lacking.min_by_key(|&fact| space.achievers[fact].len());
        self.protected.clear();
        let action = scarcest.and_then(|fact| self.achiever(fact, Some(step), DEPTH)).unwrap_or(step.action);
        self.enable(task.action(action).pre, DEPTH - 1) && self.draft.take(action)
    }

    /// Achieves the condition's facts, each with at most `depth` actions in a chain.
    pub fn enable(&mut self, condition: Condition, depth: u32) -> bool {
        let task = self.space.task;
        let (facts, outer) = (&task[condition.positive], self.protected.len());
        self.protected.extend_from_slice(facts);
        let offset = self.random.below(facts.len());
        // Twice round, since achieving one fact may undo another.
        let enabled = facts.iter().cycle().skip(offset).take(2 * facts.len()).all(|&fact| {
            self.draft.state.has(fact)
                || fact >= task.first_derived
                || (depth > 0
                    && self.achiever(fact, None, depth).is_some_and(|action| {
                        self.enable(task.action(action).pre, depth - 1) && self.draft.take(action)
                    }))
        });
        self.protected.truncate(outer);
        enabled
    }

    /// The achiever that lacks least and costs least, and is most like `model`.
    fn achiever(&mut self, fact: FactId, model: Option<Step>, depth: u32) -> Option<ActionId> {
        let (space, task, state) = (self.space, self.space.task, &self.draft.state);
        let (mut least, mut best, mut weighed) = (f64::INFINITY, None, 0);
        let mut most_lacking = if depth > 1 { 3 } else { 0 };
        let achievers = &space.achievers[fact];
        let first = self.random.below(achievers.len().div_ceil(MOST_ACHIEVERS)) * MOST_ACHIEVERS;
        let achievers = &achievers[first..achievers.len().min(first + MOST_ACHIEVERS)];
        for &id in achievers {
            let action = task.action(id);
            let lacking = || task[action.pre.positive].iter().filter(|&&need| !state.has(need));
            let count = lacking().take(most_lacking + 1).count();
            if count > most_lacking
                || self.banned == Some(id)
                || lacking().any(|need| self.protected.contains(need))
            {
                continue;
            }
            weighed += 1;
            let rest = Condition { positive: Default::default(), ..action.pre };
            if !task.holds(rest, state) {
                continue;
            }
            let undone = task[action.delete]
                .iter()
                .filter(|fact| self.protected.contains(fact) || space.task.is_goal(**fact));
            let missed = model.map_or(0, |model| {
                model
                    .purposes(task)
                    .filter(|fact| !task[action.add].contains(fact) && !state.has(*fact))
                    .count()
            });
            let price = f64::from(space.prices.of_action[id]);
            let burden = (count + undone.count()) as f64
                + 0.7 * missed as f64
                + price / (price + 128.0)
                + 0.25 * self.random.unit();
            if burden < least {
                (least, best) = (burden, Some(id));
                most_lacking = most_lacking.min(burden as usize);
            }
        }
        space.meter.charge(1 + achievers.len() / 8 + weighed / 2);
        best
    }
}
