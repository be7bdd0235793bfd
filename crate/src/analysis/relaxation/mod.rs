//! The task without delete effects.
//!
//! A proposition is a fact, a fact's negation, a comparison, or that an axiom's body fails. An
//! operator is an action, one of its conditional effects, or a rule about derived facts.

mod axioms;
mod factoring;
mod numeric;
mod rules;

pub use factoring::Factoring;
pub use numeric::{Help, Shape, Trend, repetitions};
pub use rules::Rules;

use crate::base::{Id, Lease, Lists, Memory, Meter, numbered};
use crate::task::{Action, ActionId, ComparisonId, Condition, Effects, FactId, Sign, State, Task};
use numeric::Quantities;
use std::rc::Rc;

pub type Proposition = u32;
pub type OperatorId = u32;

/// In place of an action: the operator is a rule that costs nothing.
pub const RULE: ActionId = ActionId::NONE;
/// In place of an action: the operator grants what the relaxation can't work out, at a price.
pub const GUESS: ActionId = ActionId(u32::MAX - 1);

/// Built once for a task, and shared by any number of heuristics.
pub struct Relaxation {
    pub task: Rc<Task>,
    pub propositions: u32,
    /// The facts whose negation some condition asks for.
    pub negated: Vec<FactId>,
    is_negated: Vec<bool>,
    pub operators: Rules,
    /// By operator: its action, and in a temporal task the facts which that deletes at its start.
    pub actions: Vec<ActionId>,
    pub takes: Lists<FactId>,
    pub quantities: Quantities,
    /// By operator, the facts that it uses up for good; no lists at all if there are none.
    pub consumables: Lists<FactId>,
    /// By proposition, the operators that achieve it; only where there are consumables.
    pub producers: Lists,
    lease: Lease,
}

impl Relaxation {
    pub async fn new(task: &Rc<Task>, meter: &Meter, memory: &Memory) -> Option<Self> {
        let mut graph = Self {
            task: Rc::clone(task),
            propositions: (2 * task.facts.len() + task.comparisons.len()) as u32,
            negated: Vec::new(),
            is_negated: vec![false; task.facts.len()],
            actions: Vec::new(),
            operators: Rules::default(),
            takes: Lists::default(),
            quantities: Quantities::new(task, meter).await,
            consumables: Lists::default(),
            producers: Lists::default(),
            lease: memory.lease(),
        };
        graph.note_negations(task.goal);
        task.subgoals.iter().for_each(|goal| graph.note_negations(goal.condition));
        task.constraints.literals().for_each(|literal| graph.note_negations(literal));
        for action in &task.actions {
            graph.note_negations(action.pre);
            let conditional = task[action.start.conditional].iter().chain(&task[action.end.conditional]);
            conditional.for_each(|effect| graph.note_negations(effect.condition));
            meter.spend(1).await;
        }
        graph.add_axioms(meter).await;
        let mut buffers = (Vec::new(), Vec::new());
        for (id, action) in numbered(&task.actions) {
            let before = graph.actions.len();
            graph.add_action(id, action, &mut buffers);
            meter.spend(2 * (graph.actions.len() - before)).await;
        }
        graph.operators.index(graph.propositions, meter).await;
        graph.quantities.index_writers(task, meter).await;
        graph.find_consumables(meter).await;
        let bytes = 2 * graph.bytes();
        graph.lease.resize(bytes).then_some(graph)
    }

    /// What this and one heuristic on it hold.
    fn bytes(&self) -> u64 {
        self.operators.bytes()
            + self.takes.bytes()
            + self.producers.bytes()
            + 48 * self.actions.len() as u64
            + 16 * u64::from(self.propositions)
    }

    /// A consumable is a fact that nothing adds, and that some action needs and deletes.
    async fn find_consumables(&mut self, meter: &Meter) {
        let task = &*Rc::clone(&self.task);
        let mut renewable = vec![false; self.propositions as usize];
        for operator in 0..self.operators.effects.len() {
            self.operators.effects[operator]
                .iter()
                .for_each(|&proposition| renewable[proposition as usize] = true);
            meter.spend(usize::from(operator % 8 == 0)).await;
        }
        if renewable[..task.first_derived.index()].iter().all(|&renewable| renewable) {
            return;
        }
        let (mut used, mut previous) = (Vec::new(), RULE);
        for &id in &self.actions {
            used.clear();
            // An action's first operator stands for all of them.
            if let Some(action) = task.actions.get(id.index()).filter(|_| id != previous) {
                let spent = |fact: &&FactId| !renewable[**fact] && task[action.pre.positive].contains(fact);
                used.extend(task[action.delete].iter().filter(spent));
            }
            previous = id;
            self.consumables.push(&used);
            meter.spend(usize::from(id.0 % 2 == 0)).await;
        }
        self.producers = self.operators.effects.inverse(self.propositions as usize, meter).await;
    }

    /// Whether some action needs a numeric position.
    pub fn has_positions(&self) -> bool {
        ComparisonId::below(self.task.comparisons.len()).any(|id| self.is_position(id))
    }

    /// A precondition that is more than a lower or upper limit on one fluent.
    pub fn is_position(&self, id: ComparisonId) -> bool {
        let limit = matches!(self.quantities.shapes[id], Shape::Threshold(..))
            && self.task.comparisons[id].sign != Sign::Zero;
        !limit && !self.operators.consumers[self.comparison(id)].is_empty()
    }

    pub fn negation(&self, fact: FactId) -> Proposition {
        self.task.facts.len() as u32 + fact.0
    }

    pub fn comparison(&self, comparison: ComparisonId) -> Proposition {
        2 * self.task.facts.len() as u32 + comparison.0
    }

    /// Whether a state tells if it holds, which it doesn't for the failure of an axiom's body.
    pub fn is_visible(&self, proposition: Proposition) -> bool {
        proposition < self.comparison(ComparisonId::new(self.task.comparisons.len()))
    }

    #[inline]
    pub fn holds(&self, proposition: Proposition, state: &State) -> bool {
        match proposition.checked_sub(self.task.facts.len() as u32) {
            None => state.has(FactId(proposition)),
            Some(fact) if proposition < self.comparison(ComparisonId(0)) => !state.has(FactId(fact)),
            _ => {
                self.is_visible(proposition)
                    && self.task.satisfied(self.comparison_of(proposition), &state.values)
            }
        }
    }

    /// Out of range for a proposition that is no comparison.
    pub fn comparison_of(&self, proposition: Proposition) -> ComparisonId {
        ComparisonId(proposition.wrapping_sub(self.comparison(ComparisonId(0))))
    }

    fn note_negation(&mut self, fact: FactId) {
        if !std::mem::replace(&mut self.is_negated[fact], true) {
            self.negated.push(fact);
        }
    }

    fn note_negations(&mut self, condition: Condition) {
        let task = &*Rc::clone(&self.task);
        task[condition.negative].iter().for_each(|&fact| self.note_negation(fact));
    }

    /// Appends the condition's propositions. A negation that the task never asks for is taken to hold.
    pub fn translate(&self, condition: Condition, into: &mut Vec<Proposition>) {
        let task = &*self.task;
        into.extend(task[condition.positive].iter().map(|fact| fact.0));
        self.negations(&task[condition.negative], into);
        into.extend(task[condition.numeric].iter().map(|&comparison| self.comparison(comparison)));
    }

    fn negations(&self, facts: &[FactId], into: &mut Vec<Proposition>) {
        let known = facts.iter().filter(|&&fact| self.is_negated[fact]);
        into.extend(known.map(|&fact| self.negation(fact)));
    }

    fn add_action(&mut self, id: ActionId, action: &Action, buffers: &mut (Vec<u32>, Vec<u32>)) {
        let (task, (needs, gives)) = (&*Rc::clone(&self.task), buffers);
        needs.clear();
        self.translate(action.pre, needs);
        let own = needs.len();
        let mut add = |graph: &mut Self, needs: &[Proposition], parts: &[Effects]| {
            gives.clear();
            for part in parts {
                gives.extend(task[part.add].iter().map(|fact| fact.0));
                graph.negations(&task[part.delete], gives);
                graph.quantities.add_effects(task, part.numeric);
            }
            graph.add_operator(id, needs, gives);
        };
        let (start, end) = (action.start.effects, action.end.effects);
        if action.plain {
            let net = Effects { add: action.add, delete: action.delete, numeric: start.numeric };
            add(self, needs, &[net, Effects { numeric: end.numeric, ..Effects::default() }]);
        } else {
            add(self, needs, &[start, end]);
        }
        for effect in task[action.start.conditional].iter().chain(&task[action.end.conditional]) {
            needs.truncate(own);
            self.translate(effect.condition, needs);
            add(self, needs, &[effect.effects]);
        }
    }

    fn add_operator(&mut self, action: ActionId, needs: &[Proposition], gives: &[Proposition]) {
        self.actions.push(action);
        self.operators.add_needs(needs);
        self.operators.effects.push(gives);
        if self.task.temporal {
            let whole = self.task.actions.get(action.index());
            self.takes.push(whole.map_or(&[], |whole| &self.task[whole.start.effects.delete]));
        }
        self.quantities.end_operator();
    }
}
