//! Timed literals that were written as actions: an envelope that every other action waits for, and a chain of
//! actions that just fills it. A search can't see the deadlines in that, so they are made timed literals again.
//!
//! This drops the plans that begin late, so it is no pass: nothing may be proved on what it leaves.

use super::{Compiled, copy};
use crate::api::Step;
use crate::base::Meter;
use crate::pddl::model::{
    Atom, Effect, EffectKind, ExpressionKind, Formula, FormulaKind, Model, NUMERIC_TOLERANCE, Relation,
    Schema, SymbolId, Term, TimedLiteral,
};
use std::rc::Rc;

/// It is looked for among so many schemas.
const MOST_SCHEMAS: usize = 2_000;

/// A schema of the chain, with when it starts and how long it lasts.
struct Link(usize, f64, f64);

impl Compiled {
    /// `None` if the task has no such chain.
    pub async fn with_clock_as_timed_literals(&self, meter: &Meter) -> Option<Self> {
        let original = &self.original;
        let is_plain = Rc::ptr_eq(original, &self.model) && !original.has_trajectories();
        (is_plain && original.schemas.len() <= MOST_SCHEMAS).then_some(())?;
        let (envelope, links) = find(original, meter).await?;
        let (mut model, mut steps) = (copy(original, meter).await, Vec::new());
        let tokens: Vec<_> =
            links.iter().flat_map(|link| needed(&original.schemas[link.0].invariant)).collect();
        let goals = needed(&original.goal);
        for &Link(schema, start, length) in &links {
            let schema = &original.schemas[schema];
            for effect in &schema.end.effects {
                let (atom, holds) = literal(effect)?;
                if holds && goals.contains(&atom.symbol) {
                    model.schemas[envelope].end.effects.push(effect.clone());
                } else if !tokens.contains(&atom.symbol) {
                    model.timed_literals.push(TimedLiteral {
                        time: start + length,
                        atom: atom.clone(),
                        holds,
                    });
                }
            }
            let action = schema.name.text.clone();
            steps.push(Step { action, args: Vec::new(), start, duration: Some(length), subgoal: None });
        }
        links
            .iter()
            .for_each(|link| model.schemas[link.0].start.condition.kind = FormulaKind::Or(Vec::new()));
        let map_back = move |plan: &mut Vec<Step>, _| {
            for step in &steps {
                plan.insert(plan.partition_point(|other| other.start <= step.start), step.clone());
            }
        };
        let (original, model) = (Rc::clone(original), Rc::new(model));
        Some(Self { original, model, roles: Vec::new(), maps_back: vec![Box::new(map_back)] })
    }
}

/// The envelope, and a chain in it that takes as long, and ends in a goal.
async fn find(model: &Model, meter: &Meter) -> Option<(usize, Vec<Link>)> {
    let schemas = &model.schemas;
    for (index, envelope) in schemas.iter().enumerate() {
        let Some(span) = fixed_length(envelope) else { continue };
        let (mut holding, mut links, mut time) = (Vec::new(), Vec::<Link>::new(), 0.0);
        apply(&envelope.start.effects, &mut holding);
        let opened = holding.clone();
        while time < span - NUMERIC_TOLERANCE {
            let is_next = |schema: &Schema| {
                let needs = needed(&schema.invariant);
                is_link(schema) && !needs.is_empty() && needs.iter().all(|need| holding.contains(need))
            };
            meter.spend(schemas.len()).await;
            let next =
                schemas.iter().position(is_next).filter(|&next| links.iter().all(|link| link.0 != next));
            let Some(next) = next else { break };
            let length = fixed_length(&schemas[next])?;
            links.push(Link(next, time, length));
            apply(&schemas[next].end.effects, &mut holding);
            time += length;
        }
        let is_goal = |symbol: &SymbolId| holding.contains(symbol) && !opened.contains(symbol);
        let waits = |(other, schema): (usize, &Schema)| {
            other == index
                || links.iter().any(|link| link.0 == other)
                || needed(&schema.start.condition).iter().any(|need| opened.contains(need))
        };
        if (time - span).abs() <= NUMERIC_TOLERANCE
            && needed(&model.goal).iter().any(is_goal)
            && schemas.iter().enumerate().all(waits)
        {
            return Some((index, links));
        }
    }
    None
}

/// It waits for nothing but its invariant, and does nothing but set facts at its end.
fn is_link(schema: &Schema) -> bool {
    let is_free = |condition: &Formula| condition.literals(true).is_empty();
    fixed_length(schema).is_some()
        && is_free(&schema.start.condition)
        && is_free(&schema.end.condition)
        && schema.start.effects.is_empty()
        && schema.end.effects.iter().all(|effect| literal(effect).is_some())
}

/// The duration of a schema that has only one instance.
fn fixed_length(schema: &Schema) -> Option<f64> {
    let [bound] = schema.duration.as_deref()? else { return None };
    let ExpressionKind::Number(length) = bound.value.kind else { return None };
    (bound.relation == Relation::Equal && schema.parameters.is_empty() && length > 0.0).then_some(length)
}

fn literal(effect: &Effect) -> Option<(&Atom, bool)> {
    let (EffectKind::Add(atom) | EffectKind::Delete(atom)) = &effect.kind else { return None };
    let is_ground = atom.terms.iter().all(|term| matches!(term, Term::Object(_)));
    is_ground.then_some((atom, matches!(effect.kind, EffectKind::Add(_))))
}

/// Follows the predicates without arguments.
fn apply(effects: &[Effect], holding: &mut Vec<SymbolId>) {
    for (atom, holds) in effects.iter().filter_map(literal).filter(|literal| literal.0.terms.is_empty()) {
        holding.retain(|&symbol| symbol != atom.symbol);
        holding.extend(holds.then_some(atom.symbol));
    }
}

/// The predicates without arguments that the condition asks for outright.
fn needed(condition: &Formula) -> Vec<SymbolId> {
    let flag = |(part, holds): (&Formula, bool)| match &part.kind {
        FormulaKind::Atom(atom) if holds && atom.terms.is_empty() => Some(atom.symbol),
        _ => None,
    };
    condition.literals(true).into_iter().filter_map(flag).collect()
}
