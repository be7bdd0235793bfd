//! From the model to the ground task: find what is reachable, then build only that.

mod actions;
mod atoms;
mod axioms;
mod build;
mod builder;
mod conditions;
mod durations;
mod effects;
mod gates;
mod goal;
mod index;
mod join;
mod limits;
mod literal;
mod marks;
mod mentions;
mod partial;
mod quantifiers;
mod query;
mod reach;
mod scope;
mod scout;
mod timed;
mod usage;
mod vanishing;
mod wishes;

pub use atoms::{INITIAL, resolve};
pub use builder::Meaning;
pub use quantifiers::Known;
pub use query::slots_in;
pub use scope::{Scope, admits, range};

use crate::api::Diagnostic;
use crate::base::{Lease, Meter};
use crate::pddl::Sources;
use crate::pddl::model::{Atom, FormulaKind, Model};
use crate::task::{Task, Tolerance};
use atoms::REACHED;
use build::build;
use limits::Excess;
pub use partial::as_part;
use reach::Reach;

/// After this many units of work, the whole task waits while a plan is sought without it.
const PATIENCE: u64 = 5_000_000;

/// What grounding knew of the model and the task does not keep. Explanations rest on it.
pub struct Evidence<'a> {
    pub scope: Scope<'a>,
    /// By atom.
    pub meanings: Vec<Meaning>,
    /// False if a part of the goal was left out of the task because it can never hold.
    pub goal_is_whole: bool,
    /// By schema: whether it has an action that was left out for doing nothing.
    pub idles: Vec<bool>,
}

/// Leaves `lease` at the size of the task. The error says what makes a task too large, even for a part of it.
pub async fn ground<'a>(
    model: &'a Model,
    sources: &Sources,
    tolerance: Tolerance,
    meter: &Meter,
    lease: &mut Lease,
) -> Result<(Task, Evidence<'a>), Diagnostic> {
    let mut spare = lease.another();
    let mut whole = Box::pin(async {
        let mut scope = Scope::new(model, tolerance, meter).await;
        let built = match Reach::new(&mut scope, meter).await.explore(meter, lease).await {
            Ok(found) => build(scope, found, meter, lease).await,
            Err(excess) => Err(excess),
        };
        built.inspect_err(|_| _ = lease.resize(0))
    });
    let early = match meter.turn(whole.as_mut(), PATIENCE).await {
        Some(Ok(whole)) => return Ok(whole),
        early => early,
    };
    // A plan for the goal alone says little about the actions that constraints and preferences need.
    if !model.has_trajectories()
        && let Some(part) = Box::pin(partial::around_a_plan(model, tolerance, meter, &mut spare)).await
    {
        drop(whole);
        *lease = spare;
        return Ok(part);
    }
    _ = spare.resize(0);
    let ended = if let Some(ended) = early { ended } else { whole.as_mut().await };
    drop(whole);
    let part = match ended {
        Ok(whole) => return Ok(whole),
        Err(Excess::Quantifier(_) | Excess::Goal) => None,
        Err(_) => Box::pin(partial::sample(model, tolerance, meter, lease)).await,
    };
    part.map_or_else(|| ended.map_err(|excess| limits::refusal(model, sources, excess)), Ok)
}

/// How many of the goal's conjuncts are out of reach if numbers are ignored, nothing is ever undone,
/// and `:init` has one more fact. `None` if the task is too large.
pub async fn unmet_goals(
    model: &Model,
    tolerance: Tolerance,
    assumed: Option<&Atom>,
    meter: &Meter,
    lease: &mut Lease,
) -> Option<u64> {
    let mut scope = Scope::new(model, tolerance, meter).await;
    let mut reach = Reach::new(&mut scope, meter).await;
    assumed.inspect(|fact| _ = reach.mark(fact.symbol, &fact.terms, INITIAL | REACHED));
    reach.explore(meter, lease).await.ok()?;
    let mut unmet = 0;
    for (goal, _) in model.goal.parts() {
        unmet +=
            u64::from(!scope.allows(goal, true, Known::All, &|scope, literal, value| match &literal.kind {
                FormulaKind::Atom(fact) if value => scope.has(fact, REACHED),
                _ => true,
            }));
        meter.spend(scope.take_work()).await;
    }
    Some(unmet)
}
