//! Extended saddle points for mixed-integer models: sections 3 and 4 of the paper.

mod block;
mod descent;
mod escape;
mod figure3;
mod means;
mod minimizer;
mod model;
mod repair;
mod search;
mod stages;
mod state;
mod values;

pub use minimizer::Minimizer;
pub use values::{MinimizerEvent, MinimizerOptions, MinimizerStatus, ModelVariable, Solution};
