//! The penalty loop of `auto`. Subgoals are reached by routing on transition graphs, PERT is inside
//! the objective, and the order and the resources of the subgoals are annealed.
//!
//! The wasm is optimised for size, so the innermost functions here say `inline(always)`.

mod candidate;
mod capacities;
mod completion;
mod descent;
mod distances;
mod evaluator;
mod graph;
mod helpers;
mod insertion;
mod itineraries;
mod moves;
mod narration;
mod navigator;
mod outer;
mod rebuild;
mod resources;
mod restarts;
mod roles;
mod router;
mod timer;
mod tours;

pub use outer::{Progress, anneal};
