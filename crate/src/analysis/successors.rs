//! Finding the actions that apply. Each action is filed under the precondition least likely to hold.

use crate::base::{Lists, Meter, ones_of};
use crate::task::{ActionId, FactId, State, Task};
use std::rc::Rc;

pub struct Successors {
    task: Rc<Task>,
    /// By fact, and last the actions that need none.
    filed: Lists<ActionId>,
    /// For each action, its two least likely preconditions: a test that spares most of the full ones.
    guards: Vec<[FactId; 2]>,
    /// The facts under which something is filed, and by item of `filed` the action's second guard.
    keys: State,
    filed_guards: Vec<FactId>,
}

impl Successors {
    pub async fn new(task: &Rc<Task>, meter: &Meter) -> Self {
        let likelihood = likelihoods(task);
        meter.spend(task.facts.len() / 8).await;
        let unconditional = FactId::new(task.facts.len());
        let (mut keys, mut guards) = (Lists::default(), Vec::with_capacity(task.actions.len()));
        for action in &task.actions {
            let rarest = |except: FactId| {
                let facts = task[action.pre.positive].iter().copied().filter(|&fact| fact != except);
                facts.min_by_key(|&fact| likelihood[fact]).unwrap_or(except)
            };
            let key = rarest(unconditional);
            keys.push(&[key]);
            guards.push([key, rarest(key)]);
            meter.spend(1).await;
        }
        let (filed, mut used): (Lists<ActionId>, _) =
            (keys.inverse(task.facts.len() + 1, meter).await, task.no_facts());
        keys.items.iter().filter(|&&key| key != unconditional).for_each(|&key| used.insert(key));
        let filed_guards = filed.items.iter().map(|&action| guards[action][1]).collect();
        Self { task: Rc::clone(task), filed, guards, keys: used, filed_guards }
    }

    /// Whether the action's `pre` holds.
    #[inline]
    pub fn admits(&self, action: ActionId, state: &State) -> bool {
        let [key, guard] = self.guards[action];
        (key.index() == self.task.facts.len() || (state.has(key) && state.has(guard)))
            && self.task.holds(self.task.action(action).pre, state)
    }

    /// Replaces `actions` with those whose `pre` holds; `Executor::apply` has the last word.
    /// Returns the units of work done.
    #[must_use]
    pub fn applicable(&self, state: &State, actions: &mut Vec<ActionId>) -> usize {
        self.at_least(usize::MAX, state, actions)
    }

    /// Like `applicable`, but it may stop once it has `enough`.
    #[must_use]
    pub fn at_least(&self, enough: usize, state: &State, actions: &mut Vec<ActionId>) -> usize {
        let task = &*self.task;
        actions.clear();
        let mut offer = |action: ActionId| {
            if task.holds(task.action(action).pre, state) {
                actions.push(action);
            }
            actions.len() >= enough
        };
        let unconditional = &self.filed[FactId::new(task.facts.len())];
        let mut steps = state.bits.len() + 8 * unconditional.len();
        unconditional.iter().for_each(|&action| _ = offer(action));
        for fact in ones_of(state.bits.iter().zip(&self.keys.bits).map(|(holding, keys)| holding & keys)) {
            let range = self.filed.range(fact);
            steps += 3 + range.len();
            for (&guard, &action) in self.filed_guards[range.clone()].iter().zip(&self.filed.items[range]) {
                if state.has(guard) {
                    steps += 12;
                    if offer(action) {
                        return 1 + steps / 40;
                    }
                }
            }
        }
        1 + steps / 40
    }
}

/// For each fact, the share of its predicate's facts that hold at first, in 65,536ths.
fn likelihoods(task: &Task) -> Vec<u32> {
    let group = |fact: usize| task.facts[fact].symbol.map_or(0, |symbol| symbol.index() + 1);
    let facts = 0..task.facts.len();
    let mut counts = vec![(1u64, 1u64); facts.clone().map(group).max().unwrap_or(0) + 1];
    for fact in facts.clone() {
        counts[group(fact)].0 += u64::from(task.initial.has(FactId::new(fact)));
        counts[group(fact)].1 += 1;
    }
    facts.map(|fact| ((counts[group(fact)].0 << 16) / counts[group(fact)].1) as u32).collect()
}
