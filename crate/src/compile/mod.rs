//! Passes from `Model` to `Model`, which rewrite a part of the language into what grounding knows.
//!
//! Every plan of the model that a pass is given must be one of the model that it leaves, with the
//! same value, since proofs are made on the latter. The validator sees only the model as written.

mod clock;
mod continuous;
mod namesakes;
mod object_fluents;
mod vars;

pub use continuous::Role;

use crate::api::Step;
use crate::base::{IS_LEAN, Meter};
use crate::pddl::model::Model;
use std::rc::Rc;

/// In the order in which they run.
const PASSES: &[Pass] = &[namesakes::PASS, object_fluents::PASS, vars::PASS];

struct Pass {
    is_needed: fn(&Model) -> bool,
    /// Gives the map back, unless the plans stay as they are.
    rewrite: fn(&mut Model) -> Option<MapBack>,
}

/// From the steps of a plan for the model after a pass to those for the model before it.
type MapBack = Box<dyn Fn(&mut Vec<Step>, Spelling)>;

/// How much a step says of which action it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// The action's name and parameters. The validator takes the first action that this can mean.
    Plain,
    /// All that it takes to leave the validator no choice.
    Full,
}

pub struct Compiled {
    pub original: Rc<Model>,
    /// The one to ground.
    pub model: Rc<Model>,
    /// By schema of a hybrid task; otherwise empty.
    pub roles: Vec<Role>,
    maps_back: Vec<MapBack>,
}

pub async fn compile(original: Model, meter: &Meter) -> Compiled {
    let (mut rewritten, mut maps_back) = (None, Vec::new());
    for pass in PASSES {
        if (pass.is_needed)(rewritten.as_ref().unwrap_or(&original)) {
            let mut model = match rewritten {
                Some(model) => model,
                None => copy(&original, meter).await,
            };
            maps_back.extend((pass.rewrite)(&mut model));
            meter.spend(model.schemas.len()).await;
            rewritten = Some(model);
        }
    }
    let mut roles = Vec::new();
    if !IS_LEAN && original.is_hybrid() {
        if rewritten.is_none() {
            rewritten = Some(copy(&original, meter).await);
        }
        roles = rewritten.as_mut().map(continuous::rewrite).unwrap_or_default();
    }
    let original = Rc::new(original);
    Compiled { model: rewritten.map_or_else(|| Rc::clone(&original), Rc::new), original, roles, maps_back }
}

impl Compiled {
    /// Whether a plan's steps may have two spellings.
    pub fn changes_steps(&self) -> bool {
        !self.maps_back.is_empty()
    }

    pub fn map_back(&self, steps: &mut Vec<Step>, spelling: Spelling) {
        self.maps_back.iter().rev().for_each(|map_back| map_back(steps, spelling));
    }
}

/// A clone that pauses, since a problem's lists may have millions of entries.
async fn copy(model: &Model, meter: &Meter) -> Model {
    Model {
        types: copy_list(&model.types, meter).await,
        objects: copy_list(&model.objects, meter).await,
        symbols: copy_list(&model.symbols, meter).await,
        schemas: copy_list(&model.schemas, meter).await,
        processes: copy_list(&model.processes, meter).await,
        events: copy_list(&model.events, meter).await,
        rules: copy_list(&model.rules, meter).await,
        initial_facts: copy_list(&model.initial_facts, meter).await,
        initial_values: copy_list(&model.initial_values, meter).await,
        timed_literals: copy_list(&model.timed_literals, meter).await,
        timed_fluents: model.timed_fluents.clone(),
        goal: model.goal.clone(),
        goal_slots: model.goal_slots,
        constraints: copy_list(&model.constraints, meter).await,
        preferences: copy_list(&model.preferences, meter).await,
        metric: model.metric.clone(),
    }
}

async fn copy_list<T: Clone>(list: &[T], meter: &Meter) -> Vec<T> {
    let mut copy = Vec::with_capacity(list.len());
    for item in list {
        copy.push(item.clone());
        meter.spend(1).await;
    }
    copy
}
