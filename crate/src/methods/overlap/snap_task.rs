//! A second task, of the relevant actions and facts only, in which an envelope's start and end are
//! actions of their own. The searches' shared parts work on it unchanged.

use super::envelope::{is_durative, is_envelope};
use crate::analysis::{Analysis, relevant_actions};
use crate::base::{Id, Lease};
use crate::task::{
    Action, ActionId, Axiom, Condition, ConditionalEffect, Effects, FactId, GroundAtom, List, Snap, Task,
};

const DROPPED: FactId = FactId::NONE;
/// With its origin and its lists.
const BYTES_PER_ACTION: u64 = 340;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Whole,
    /// Its end is the next action.
    Start,
    End,
}

/// What an action of the second task stands for.
#[derive(Clone, Copy)]
pub struct Origin {
    pub action: ActionId,
    pub part: Part,
    /// For a start or an end, the action's invariant.
    pub invariant: Condition,
}

pub struct SnapTask {
    pub task: Task,
    /// By action of `task`.
    pub origins: Vec<Origin>,
}

struct Copier<'a> {
    from: &'a Task,
    to: Task,
    facts: Vec<FactId>,
}

impl SnapTask {
    /// With `split_all`, every durative action is taken apart. `None` if memory is short.
    pub async fn of(analysis: &Analysis, split_all: bool, lease: &mut Lease) -> Option<Self> {
        let (task, meter, objective) = (&*analysis.task, &*analysis.meter, &analysis.objective);
        let pays = |action: &Action| objective.may_fall_by(task, action);
        let (actions, wanted) = relevant_actions(task, &pays, meter).await;
        let mut split = Vec::with_capacity(actions.len());
        for action in actions.iter().map(|&action| task.action(action)) {
            let lasts =
                is_durative(action) && task.duration_range(action, &task.initial.values) != Some((0.0, 0.0));
            split.push(lasts && (split_all || is_envelope(task, action, &wanted)));
            meter.spend(1).await;
        }
        let count = actions.len() + split.iter().filter(|&&split| split).count();
        let shared = task.expressions.len()
            + task.pools.numeric.len()
            + 3 * (task.pools.conditional.len() + task.axioms.len());
        lease.resize(count as u64 * BYTES_PER_ACTION + 16 * shared as u64).then_some(())?;
        let mut copier = Copier::new(task);
        copier.to.actions.reserve_exact(count);
        let read = |fact: &FactId| wanted.positive[*fact] || wanted.negative[*fact];
        FactId::below(task.first_derived.index()).filter(read).for_each(|fact| copier.keep(fact));
        let first_running = FactId::new(copier.to.facts.len());
        let running = split
            .iter()
            .filter(|&&split| split)
            .map(|_| GroundAtom { symbol: None, objects: List::default() });
        copier.to.facts.extend(running);
        copier.to.first_derived = FactId::new(copier.to.facts.len());
        FactId::between(task.first_derived, FactId::new(task.facts.len())).for_each(|fact| copier.keep(fact));
        meter.spend(task.facts.len() / 16 + task.expressions.len() / 16).await;

        let (mut origins, mut running) = (Vec::new(), first_running);
        for (&id, split) in actions.iter().zip(split) {
            let action = copier.action(task.action(id));
            let origin = |part| Origin { action: id, part, invariant: action.invariant };
            if split {
                copier.split(&action, running);
                origins.extend([origin(Part::Start), origin(Part::End)]);
                running = running.next();
            } else {
                copier.to.actions.push(action);
                origins.push(origin(Part::Whole));
            }
            meter.spend(4).await;
        }
        for axiom in &task.axioms {
            let axiom =
                Axiom { head: copier.facts[axiom.head], body: copier.condition(axiom.body), ..*axiom };
            copier.to.axioms.push(axiom);
            meter.spend(1).await;
        }
        let mut goal = copier.condition(task.goal);
        goal.negative =
            copier.extended(goal.negative, &FactId::between(first_running, running).collect::<Vec<_>>());
        let Copier { mut to, facts, .. } = copier;
        to.goal = goal;
        to.initial.bits = vec![0; to.facts.len().div_ceil(64)];
        let holding = task.initial.facts().map(|fact| facts[fact]);
        holding.filter(|&fact| fact != DROPPED).for_each(|fact| to.initial.insert(fact));
        Some(Self { task: to, origins })
    }
}

impl<'a> Copier<'a> {
    fn new(from: &'a Task) -> Self {
        let mut to = Task {
            fluents: from.fluents.clone(),
            first_tally: from.first_tally,
            seed_axioms: from.seed_axioms.clone(),
            dependent_axioms: from.dependent_axioms.clone(),
            derive_work: from.derive_work,
            cost: from.cost,
            temporal: true,
            expressions: from.expressions.clone(),
            comparisons: from.comparisons.clone(),
            ..Task::default()
        };
        to.initial.values.clone_from(&from.initial.values);
        to.pools.numeric.clone_from(&from.pools.numeric);
        to.pools.bounds.clone_from(&from.pools.bounds);
        Self { from, to, facts: vec![DROPPED; from.facts.len()] }
    }

    fn keep(&mut self, fact: FactId) {
        self.facts[fact] = FactId::new(self.to.facts.len());
        let atom = self.from.facts[fact];
        let objects = List::store(&mut self.to.pools.objects, self.from[atom.objects].iter().copied());
        self.to.facts.push(GroundAtom { objects, ..atom });
    }

    fn list(&mut self, list: List<FactId>) -> List<FactId> {
        let facts = self.from[list].iter().map(|&fact| self.facts[fact]);
        List::store(&mut self.to.pools.facts, facts.filter(|&fact| fact != DROPPED))
    }

    fn extended(&mut self, list: List<FactId>, more: &[FactId]) -> List<FactId> {
        let mut facts = [&self.to[list], more].concat();
        facts.sort_unstable();
        facts.dedup();
        List::store(&mut self.to.pools.facts, facts)
    }

    fn condition(&mut self, condition: Condition) -> Condition {
        let numeric =
            List::store(&mut self.to.pools.comparisons, self.from[condition.numeric].iter().copied());
        Condition {
            positive: self.list(condition.positive),
            negative: self.list(condition.negative),
            numeric,
        }
    }

    fn effects(&mut self, effects: Effects) -> Effects {
        Effects { add: self.list(effects.add), delete: self.list(effects.delete), ..effects }
    }

    fn snap(&mut self, snap: &Snap) -> Snap {
        let first = self.to.pools.conditional.len();
        for each in &self.from[snap.conditional] {
            let effect = ConditionalEffect {
                condition: self.condition(each.condition),
                effects: self.effects(each.effects),
            };
            self.to.pools.conditional.push(effect);
        }
        let conditional = List::between(first, self.to.pools.conditional.len());
        Snap { pre: self.condition(snap.pre), effects: self.effects(snap.effects), conditional }
    }

    fn action(&mut self, action: &Action) -> Action {
        Action {
            objects: List::default(),
            windows: List::default(),
            idle_reads: List::default(),
            preferences: List::default(),
            start: self.snap(&action.start),
            invariant: self.condition(action.invariant),
            end: self.snap(&action.end),
            pre: self.condition(action.pre),
            add: self.list(action.add),
            delete: self.list(action.delete),
            ..*action
        }
    }

    fn split(&mut self, action: &Action, running: FactId) {
        let (mut start, mut end) = (action.start, action.end);
        // What the invariant needs and the start leaves alone must hold before the start.
        let (task, invariant) = (&self.to, action.invariant);
        let lasting = |list: List<FactId>, early: List<FactId>| -> Vec<FactId> {
            task[list].iter().copied().filter(|fact| task[early].contains(fact)).collect()
        };
        let (positive, mut negative) = (
            lasting(invariant.positive, action.pre.positive),
            lasting(invariant.negative, action.pre.negative),
        );
        negative.push(running);
        start.pre.positive = self.extended(start.pre.positive, &positive);
        start.pre.negative = self.extended(start.pre.negative, &negative);
        start.effects.add = self.extended(start.effects.add, &[running]);
        end.pre.positive = self.extended(end.pre.positive, &[running]);
        end.effects.delete = self.extended(end.effects.delete, &[running]);
        for snap in [start, end] {
            let Snap { pre, effects: Effects { add, delete, .. }, .. } = snap;
            let (invariant, end) = (Condition::default(), Snap::default());
            self.to.actions.push(Action { start: snap, invariant, end, pre, add, delete, ..*action });
        }
    }
}
