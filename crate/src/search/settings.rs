//! How a best-first search is set up.

use super::Space;
use crate::base::Random;

/// A random choice of about a fifth of the schemas; by default, none.
#[derive(Clone, Copy, Default)]
pub struct Shunning(u64);

impl Shunning {
    pub fn draw(chance: f64, random: &mut Random) -> Self {
        Self(if random.chance(chance) {
            random.bits() & random.bits() & (random.bits() | random.bits())
        } else {
            0
        })
    }

    /// What the cost of one of the schema's actions is multiplied by.
    pub fn factor(self, schema: u32) -> u32 {
        if self.0 >> (schema % 64) & 1 == 0 { 1 } else { 8 }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// How many lookaheads in a row may fail to lower the estimate; 0 for none at all.
    pub lookahead: u32,
    /// A lookahead reaches numeric positions one by one, by greedy descent.
    pub steers: bool,
    /// Steering never leaves a refill out of reach, which triples its work.
    pub cautious: bool,
    /// Keeps to the goal order.
    pub ordered: bool,
    /// Aims at no more than this many open goals at a time; 0 for all.
    pub goals_at_once: usize,
    /// In place of that, it aims at the goals about one object at a time, the nearest first.
    pub by_object: bool,
    /// From 0, where every action costs the same, to 1, where each costs its price.
    pub pricing: f64,
    /// The largest share by which an action's cost is raised at random.
    pub noise: f64,
    /// With this draw, some schemas are priced far higher, so that a tempting one can't mislead every search.
    pub shunning: Shunning,
    /// Picks supporters by their finishing time.
    pub timed: bool,
    /// The weight of g, the cost so far; 0 for greedy search.
    pub weight_of_g: f64,
    /// Evaluates all of a node's successors at once.
    pub eager: bool,
    /// Gives turns to novel and rare nodes.
    pub explore: bool,
}

impl Settings {
    /// A random choice of settings under which a search may find a cheaper plan.
    pub fn for_improving(space: &Space, random: &mut Random) -> Self {
        let ordered = random.chance(0.7);
        let weight_of_g = [0.0, 0.0, 0.2, 0.35, 0.5, 0.7, 0.9, 1.5][random.below(8)];
        let timed = space.prices.minds_makespan && random.chance(0.6);
        Self {
            // A search that favours shallow nodes reaches the goal only by lookahead.
            lookahead: if weight_of_g > 1.0 { 3 } else { [0, 0, 1, 3, 30][random.below(5)] },
            steers: space.relaxation.has_positions() && random.chance(0.5),
            cautious: space.relaxation.has_positions() && random.chance(0.5),
            ordered,
            goals_at_once: if ordered { [0, 0, 0, 1, usize::MAX][random.below(5)] } else { 0 },
            by_object: random.chance(0.1),
            pricing: [0.5, 0.9, 1.0][random.below(3)],
            noise: [0.0, 0.0, 0.1, 0.5][random.below(4)],
            shunning: Shunning::draw(0.3, random),
            timed,
            weight_of_g: if timed { 3.0 * weight_of_g } else { weight_of_g },
            eager: weight_of_g > 1.0 || random.chance(0.25),
            explore: weight_of_g == 0.0,
        }
    }
}
