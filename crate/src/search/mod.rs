//! One best-first search, over sequences of whole actions or of snap actions, and its parts.

mod best_first;
mod draft;
mod frontier;
mod guide;
mod lookahead;
mod registry;
mod sequential;
mod settings;
mod space;
mod steering;
#[cfg(test)]
mod tests;
mod walker;
mod width;

pub use best_first::{BestFirst, End};
pub use draft::{Draft, apply_work};
pub use lookahead::Lookahead;
pub use registry::{Registry, StateId};
pub use sequential::Sequential;
pub use settings::{Settings, Shunning};
pub use space::Space;
pub use walker::{PathId, Position, Walker};
pub use width::WidthSearch;
