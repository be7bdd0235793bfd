//! What the searches by simulated annealing share.

use super::Random;

/// The weight of `lateness` in an energy, where the makespan has 1.
pub const LATENESS_WEIGHT: f64 = 0.5;
/// The weight of all that a plan does, where its makespan has 1. It keeps needless steps out.
pub const EFFORT_WEIGHT: f64 = 0.3;

/// The Metropolis rule: draws the greatest rise in energy that is accepted. If that is drawn before
/// a candidate is built, a hopeless one can be given up early.
#[inline]
pub fn tolerated_rise(temperature: f64, random: &mut Random) -> f64 {
    -temperature * libm::log(random.unit())
}

/// Geometric cooling, from `heat` to `fall` times that as a spell's `progress` goes from 0 to 1.
pub fn cooled(heat: f64, fall: f64, progress: f64) -> f64 {
    heat * libm::pow(fall, progress)
}

/// The root mean square of `count` finishing times, given the sum of their squares. The makespan is
/// flat almost everywhere, so an energy counts this too.
#[inline]
pub fn lateness(squares: f64, count: usize) -> f64 {
    (squares / count.max(1) as f64).sqrt()
}
