//! States, and what actions do to them.

use super::action::{Action, Condition, Effects, Snap};
use super::numeric::{assign, overwrites};
use super::{ActionId, FactId, NumericEffect, Task};
use crate::base::ones;

/// The operands of so many numeric effects are kept on the stack.
const FEW_EFFECTS: usize = 4;

/// One bit for each fact, derived ones included, and one value for each fluent.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    pub bits: Vec<u64>,
    pub values: Vec<f64>,
}

impl State {
    #[inline]
    pub fn has(&self, fact: FactId) -> bool {
        self.bits[fact.index() / 64] >> (fact.0 % 64) & 1 != 0
    }

    #[inline]
    pub fn insert(&mut self, fact: FactId) {
        self.bits[fact.index() / 64] |= 1 << (fact.0 % 64);
    }

    #[inline]
    pub fn remove(&mut self, fact: FactId) {
        self.bits[fact.index() / 64] &= !(1 << (fact.0 % 64));
    }

    /// Overwrites this state with another of the same task, without allocating.
    #[inline]
    pub fn copy_from(&mut self, other: &State) {
        self.bits.copy_from_slice(&other.bits);
        self.values.copy_from_slice(&other.values);
    }

    /// The facts that hold, ascending.
    pub fn facts(&self) -> impl Iterator<Item = FactId> {
        ones(&self.bits).map(FactId)
    }
}

/// Applies actions to states. It owns the buffers that this needs, so that nothing is allocated.
#[derive(Clone)]
pub struct Executor<'a> {
    task: &'a Task,
    firing: Vec<Effects>,
    operands: Vec<f64>,
    /// Derived facts whose consequences are still to be drawn.
    derived: Vec<FactId>,
}

impl Task {
    #[inline]
    pub fn action(&self, action: ActionId) -> &Action {
        &self.actions[action]
    }

    /// An empty set of facts: a state without values.
    pub fn no_facts(&self) -> State {
        State { bits: vec![0; self.initial.bits.len()], values: Vec::new() }
    }

    #[inline]
    pub fn holds(&self, condition: Condition, state: &State) -> bool {
        self[condition.positive].iter().all(|&fact| state.has(fact))
            && (condition.negative.is_empty()
                || !self[condition.negative].iter().any(|&fact| state.has(fact)))
            && (condition.numeric.is_empty()
                || self[condition.numeric].iter().all(|&id| self.satisfied(id, &state.values)))
    }

    /// What to minimise, for a plan that ends with these values. NaN if it is undefined.
    #[inline]
    pub fn cost_of(&self, values: &[f64], total_time: f64) -> f64 {
        self.evaluate(self.cost, values, total_time)
    }
}

impl<'a> Executor<'a> {
    pub fn new(task: &'a Task) -> Self {
        Self { task, firing: Vec::new(), operands: Vec::new(), derived: Vec::new() }
    }

    /// Runs a whole action at its shortest duration, and returns that. With `None` the action does
    /// not apply, and `state` may be half changed.
    pub fn apply(&mut self, action: ActionId, state: &mut State) -> Option<f64> {
        let (task, action) = (self.task, self.task.action(action));
        if !task.holds(action.pre, state) {
            return None;
        }
        let (duration, _) = task.duration_range(action, &state.values)?;
        let exact = task.exact_duration(action, &state.values).unwrap_or(duration);
        if action.plain {
            self.update_both_ends(action, exact, &mut state.values)?;
            task[action.delete].iter().for_each(|&fact| state.remove(fact));
            task[action.add].iter().for_each(|&fact| state.insert(fact));
        } else {
            self.apply_snap(&action.start, exact, state)?;
            if duration > 0.0 {
                task.holds(action.invariant, state).then_some(())?;
                self.apply_snap(&action.end, exact, state)?;
            }
        }
        Some(duration)
    }

    /// Runs one end of an action, and brings the derived facts up to date.
    pub fn apply_snap(&mut self, snap: &Snap, duration: f64, state: &mut State) -> Option<()> {
        let task = self.task;
        task.holds(snap.pre, state).then_some(())?;
        let mut firing = std::mem::take(&mut self.firing);
        firing.clear();
        firing.push(snap.effects);
        let conditional = task[snap.conditional].iter();
        firing.extend(conditional.filter(|each| task.holds(each.condition, state)).map(|each| each.effects));
        let clash = firing.len() > 1 && overwrites(firing.iter().flat_map(|effects| &task[effects.numeric]));
        let defined = self.update_values(&firing, duration, &mut state.values).filter(|()| !clash);
        firing.iter().flat_map(|effects| &task[effects.delete]).for_each(|&fact| state.remove(fact));
        firing.iter().flat_map(|effects| &task[effects.add]).for_each(|&fact| state.insert(fact));
        self.firing = firing;
        self.derive(state);
        defined
    }

    /// Recomputes the derived facts: the least fixed point of each stratum in turn.
    pub fn derive(&mut self, state: &mut State) {
        let task = self.task;
        if task.first_derived.index() == task.facts.len() {
            return;
        }
        let word = task.first_derived.index() / 64;
        state.bits[word] &= (1 << (task.first_derived.0 % 64)) - 1;
        state.bits[word + 1..].fill(0);
        for &seed in &task.seed_axioms {
            self.try_axiom(seed, state);
            while let Some(fact) = self.derived.pop() {
                for &axiom in &task.dependent_axioms[fact.0 - task.first_derived.0] {
                    self.try_axiom(axiom, state);
                }
            }
        }
    }

    #[inline]
    fn try_axiom(&mut self, axiom: u32, state: &mut State) {
        let axiom = &self.task.axioms[axiom as usize];
        if !state.has(axiom.head) && self.task.holds(axiom.body, state) {
            state.insert(axiom.head);
            self.derived.push(axiom.head);
        }
    }

    /// The unconditional numeric effects of the start, and then those of the end.
    #[inline(always)]
    pub fn update_both_ends(&mut self, action: &Action, duration: f64, values: &mut [f64]) -> Option<()> {
        let (task, mut defined) = (self.task, true);
        for effects in [&action.start.effects, &action.end.effects] {
            let (list, mut operands) = (&task[effects.numeric], [0.0; FEW_EFFECTS]);
            if list.len() > FEW_EFFECTS {
                defined &= self.update_values(std::slice::from_ref(effects), duration, values).is_some();
                continue;
            }
            for (effect, operand) in list.iter().zip(&mut operands) {
                *operand = task.evaluate(effect.value, values, duration);
            }
            for (effect, &operand) in list.iter().zip(&operands) {
                defined &= write(effect, operand, values);
            }
        }
        defined.then_some(())
    }

    /// Every right-hand side is read before any fluent is written. `None` if one is left undefined.
    #[inline]
    pub fn update_values(&mut self, firing: &[Effects], duration: f64, values: &mut [f64]) -> Option<()> {
        let task = self.task;
        self.operands.clear();
        for effects in firing {
            for effect in &task[effects.numeric] {
                self.operands.push(task.evaluate(effect.value, values, duration));
            }
        }
        let (mut defined, mut operands) = (true, self.operands.iter());
        for effects in firing {
            for (effect, &operand) in task[effects.numeric].iter().zip(&mut operands) {
                defined &= write(effect, operand, values);
            }
        }
        defined.then_some(())
    }
}

/// False if the fluent is left undefined.
#[inline(always)]
fn write(effect: &NumericEffect, operand: f64, values: &mut [f64]) -> bool {
    let value = &mut values[effect.fluent];
    *value = assign(effect.assignment, *value, operand);
    value.is_finite()
}
