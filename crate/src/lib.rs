//! A temporal and numeric PDDL planner that works in bounded steps.

mod api;
mod auto;
mod exhaustive;
mod improve;
mod memory;
mod meter;
mod overlap;
mod partition;
mod pddl;
mod planner;
mod random;
mod render;
mod report;
mod routing;
mod run;
pub mod saddle;
mod schedule;
mod search;
mod table;
mod task;
mod validate;
#[cfg(feature = "wasm")]
mod wasm;

pub use api::*;
pub use pddl::public::*;
pub use planner::{Boundary, Planner};
pub use validate::public::*;
