//! Heuristic search over compressed actions: the parts that every search shares, and the searches
//! on the whole goal.

mod best_first;
mod chunks;
mod counting;
mod frontier;
mod goal_order;
mod guide;
mod lists;
mod lookahead;
mod mutexes;
mod novelty;
mod open;
mod portfolio;
mod registry;
mod relaxation;
mod restarts;
mod simplex;
mod steering;
mod successors;
mod toolkit;
mod trail;
mod width;

pub use best_first::{BestFirst, End};
pub use chunks::Chunks;
pub use guide::{Settings, Shunning};
pub use lists::Lists;
pub use mutexes::Pairs;
pub use open::OpenList;
pub use portfolio::portfolio;
pub use registry::{Registry, StateId};
pub use relaxation::{Heuristic, Relaxation, RelaxedStep};
pub use restarts::luby;
pub use successors::Successors;
pub use toolkit::{MEAN_PRICE, Shift, Toolkit, constant_change, numeric_effects};
pub use trail::{PLACE_WORK, apply_work};
