//! Grounding a part of a task whose whole is too large. A plan of the part is one of the task, but
//! nothing else that holds of the part need hold of the task.

use super::Evidence;
use super::atoms::{REACHED, WANTED, resolve};
use super::build::build;
use super::reach::Reach;
use super::scope::Scope;
use super::scout::scout;
use crate::base::{Lease, Meter, fold_hash, mix};
use crate::pddl::model::{EffectKind, FormulaKind, Model, Schema, Term};
use crate::task::{Task, Tolerance};
use std::ops::Range;

/// A sample has about two to this power of facts of each predicate. It grows until the goal is within
/// reach, and the actions are many enough to leave a choice.
const QUOTAS: Range<u32> = 8..24;
const ENOUGH_ACTIONS: usize = 30_000;
/// No larger sample is begun after this many units of work.
const BUDGET: u64 = 20_000_000;

type Part<'a> = (Task, Evidence<'a>);

/// The actions of a plan that the scout finds, and some that it met on the way.
pub async fn around_a_plan<'a>(
    model: &'a Model,
    tolerance: Tolerance,
    meter: &Meter,
    lease: &mut Lease,
) -> Option<Part<'a>> {
    let mut scope = Scope::new(model, tolerance, meter).await;
    Reach::new(&mut scope, meter).await.mark_goals();
    let actions = scout(&mut scope, meter, lease).await?;
    scope = Scope::new(model, tolerance, meter).await;
    let found = Reach::new(&mut scope, meter).await.adopt(&actions, meter).await;
    as_part(build(scope, found, meter, lease).await.ok()?)
}

/// The actions that stay within a sample of the facts. That does where many objects can serve alike.
pub async fn sample<'a>(
    model: &'a Model,
    tolerance: Tolerance,
    meter: &Meter,
    lease: &mut Lease,
) -> Option<Part<'a>> {
    let (mut best, deadline) = (None, meter.used() + BUDGET);
    for quota in QUOTAS.map(|power| 1 << power).take_while(|_| meter.used() < deadline) {
        let (mut scope, mut larger) = (Scope::new(model, tolerance, meter).await, lease.another());
        let mut reach = Reach::new(&mut scope, meter).await;
        reach.mark_goals();
        reach.quota = Some(quota);
        let Ok(found) = reach.explore(meter, &mut larger).await else { break };
        let Ok(built) = build(scope, found, meter, &mut larger).await else { break };
        (best, *lease) = (as_part(built), larger);
        if best.as_ref().is_some_and(|best| best.0.actions.len() >= ENOUGH_ACTIONS) {
            break;
        }
    }
    best
}

/// `None` if the goal is out of its reach.
pub fn as_part((task, evidence): Part) -> Option<Part> {
    evidence.goal_is_whole.then_some((Task { restricted: true, partial: true, ..task }, evidence))
}

impl Reach<'_, '_> {
    fn mark_goals(&mut self) {
        self.scope.model.goal.for_each_leaf(true, &mut |leaf, positive| {
            if let (FormulaKind::Atom(fact), true) = (leaf, positive)
                && fact.terms.iter().all(|term| matches!(term, Term::Object(_)))
            {
                self.mark(fact.symbol, &fact.terms, WANTED);
            }
        });
    }
}

/// Whether each fact that the action is sure to add is reached already, a goal, or drawn by a lot
/// that about `quota` facts of its predicate win. Leaving out facts, and not single actions, keeps
/// every action that leads from one kept fact to another.
pub fn is_in_sample(scope: &Scope, schema: &Schema, quota: usize) -> bool {
    schema.start.effects.iter().chain(&schema.end.effects).all(|effect| {
        let EffectKind::Add(fact) = &effect.kind else { return true };
        let tuples = scope.combinations_of(&scope.model.symbols[fact.symbol].parameters).max(1);
        let objects = fact.terms.iter().map(|&term| resolve(term, &scope.binding).into());
        let lot = mix(objects.fold(fact.symbol.into(), fold_hash)) % tuples as u64;
        lot < quota as u64 || scope.has(fact, REACHED | WANTED)
    })
}
