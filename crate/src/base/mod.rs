//! What knows nothing of planning: counted work and memory, chance, containers and penalties.

mod annealing;
mod bits;
mod chunks;
mod ids;
mod lazy;
mod lean;
mod lists;
mod luby;
mod memory;
mod meter;
mod open_list;
mod penalties;
mod radix_heap;
mod random;
pub mod simplex;
mod table;
#[cfg(test)]
mod tests;
mod turns;

pub use annealing::{EFFORT_WEIGHT, LATENESS_WEIGHT, cooled, lateness, tolerated_rise};
pub use bits::{ones, ones_of};
pub use chunks::Chunks;
pub(crate) use ids::ids;
pub use ids::{Id, numbered};
pub use lazy::Lazy;
pub use lean::{IS_LEAN, unless_lean};
pub use lists::Lists;
pub use luby::luby;
pub use memory::{Lease, Memory};
pub use meter::{EVENTS_PER_STEP, Meter};
pub use open_list::OpenList;
pub use penalties::{Ascent, Penalties};
pub use radix_heap::RadixHeap;
pub use random::{Random, mix};
pub use table::{Keys, Table, Words, fold_hash, hash_words};
pub use turns::Player;
