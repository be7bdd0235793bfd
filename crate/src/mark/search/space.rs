//! The joint state space: one sequence of happenings, carried out in both domains at once.
//!
//! A side that can't follow a happening drops out. The other goes on until its actions have ended, since only
//! then is there a plan which it can carry out.

use super::zone::{Ticks, Zone, ticks};
use crate::base::{Meter, ones_of};
use crate::mark::product::circuit::{Gate, Node, World};
use crate::mark::product::{Action, COST, Product, REFERENCE, SUBMISSION, StepId};
use crate::mark::task::is_near;

/// The duration tried where an action sets no least one, and how far above its bounds where it sets no greatest.
const BRIEF: f64 = 0.01;
const AMPLE: f64 = 1000.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    /// With a duration, unless the step is instantaneous.
    Start(StepId, Option<f64>),
    /// The end of the earliest running step of this duration.
    End(StepId, f64),
    /// The next timed literals.
    Timed,
}

#[derive(Clone, Copy)]
pub struct Running {
    pub step: StepId,
    pub duration: f64,
    /// On each side: which of the step's actions it is, and the spans that have failed.
    pub meaning: [u32; 2],
    pub lapsed: [u32; 2],
}

#[derive(Clone, Default)]
pub struct State {
    pub worlds: [World; 2],
    pub is_alive: [bool; 2],
    /// How many of the timed literals' times have passed.
    pub passed: u32,
    /// By step and duration, and then by age.
    pub running: Vec<Running>,
    /// Empty where time is ignored.
    pub zone: Zone,
}

impl State {
    pub fn is_split(&self) -> bool {
        self.is_alive != [true; 2]
    }

    pub fn living(&self) -> impl Iterator<Item = usize> + use<> {
        let is_alive = self.is_alive;
        (0..2).filter(move |&side| is_alive[side])
    }
}

pub struct Space<'a> {
    pub product: Product,
    pub meter: &'a Meter,
    /// By fact, the steps that need it to start; and last, those that need no one fact.
    waiting: Vec<Vec<StepId>>,
    /// Whether a duration was tried that stands for a range of them.
    pub has_sampled: bool,
    /// Whether the range mattered even with time ignored.
    pub effects_read_durations: bool,
}

impl<'a> Space<'a> {
    pub async fn new(product: Product, meter: &'a Meter) -> Self {
        let circuit = &product.circuit;
        let mut waiting = vec![Vec::new(); 64 * product.sides[0].initial.facts.len() + 1];
        let mut effects_read_durations = false;
        for (index, step) in product.steps.iter().enumerate() {
            for action in step.actions.iter().flatten() {
                let needed =
                    circuit.members(&action.snaps[0].condition, true).iter().filter_map(
                        |&part| match circuit.gates[part] {
                            Gate::Literal(fact, true) => Some(fact as usize),
                            _ => None,
                        },
                    );
                // A fact that few steps need is likely to be seldom true.
                let fact = needed.min_by_key(|&fact| waiting[fact].len()).unwrap_or(waiting.len() - 1);
                waiting[fact].push(StepId::new(index));
                effects_read_durations |= action.reads_duration;
                meter.spend(1).await;
                if step.is_same && step.actions[0].len() == 1 {
                    break;
                }
            }
        }
        Self { product, meter, waiting, has_sampled: false, effects_read_durations }
    }

    /// With a `gap`, the state keeps track of time, and happenings are at least so far apart.
    pub fn initial(&self, gap: Option<Ticks>) -> State {
        let mut state = State { is_alive: [true; 2], ..State::default() };
        for side in 0..2 {
            state.worlds[side].copy(&self.product.sides[side].initial);
            self.derive(side, &mut state.worlds[side]);
        }
        if let Some(gap) = gap.filter(|_| self.product.is_temporal) {
            state.zone = Zone::new();
            self.product.times.iter().take(1).for_each(|&time| state.zone.insert(1, ticks(time) + gap));
        }
        state
    }

    /// Whether the happenings so far are a plan that reaches the goal on this side, and if so with what value,
    /// apart from what both sides have paid.
    pub fn value(&self, state: &State, side: usize) -> Option<f64> {
        let (circuit, own, world) = (&self.product.circuit, &self.product.sides[side], &state.worlds[side]);
        let is_over = state.running.is_empty() && state.passed as usize == self.product.times.len();
        (is_over && circuit.holds(own.goal, world, 0.0)).then_some(())?;
        let value =
            own.metric.map_or(0.0, |metric| circuit.value(metric, world, 1.0)) + world.values[COST as usize];
        Some(value).filter(|value| !value.is_nan())
    }

    /// Whether the happenings so far are a plan that tells the two apart.
    pub fn differs(&self, state: &State) -> bool {
        if state.is_split() {
            return state.running.is_empty();
        }
        match [REFERENCE, SUBMISSION].map(|side| self.value(state, side)) {
            [Some(one), Some(other)] => !is_near(one, other),
            [one, other] => one.is_some() != other.is_some(),
        }
    }

    /// The moves that add no step to the plan.
    pub fn endings(&self, state: &State, moves: &mut Vec<Move>) {
        moves.extend(state.running.iter().map(|it| Move::End(it.step, it.duration)));
        moves.dedup();
        moves.extend(((state.passed as usize) < self.product.times.len()).then_some(Move::Timed));
    }

    /// The steps whose start condition holds on some side.
    pub async fn starts(&mut self, state: &State, moves: &mut Vec<Move>) {
        let [one, other] = &state.worlds;
        let facts = ones_of(one.facts.iter().zip(&other.facts).map(|(one, other)| one | other));
        let (mut steps, is_alike) = (Vec::new(), one.equals(other));
        for fact in facts.chain([self.waiting.len() as u32 - 1]) {
            for &step in &self.waiting[fact as usize] {
                let tried = if is_alike && self.product.steps[step].is_same { 1 } else { 2 };
                if state.living().take(tried).any(|side| self.meaning(step, side, state).is_some()) {
                    steps.push(step);
                }
            }
            self.meter.spend(self.product.circuit.take_work()).await;
        }
        steps.sort_unstable();
        steps.dedup();
        self.meter.charge(2 + (steps.len() + one.facts.len()) / 4);
        for step in steps {
            if self.product.is_temporal {
                moves.extend(
                    self.durations(step, state).into_iter().map(|duration| Move::Start(step, duration)),
                );
            } else {
                moves.push(Move::Start(step, None));
            }
        }
    }

    pub fn meaning(&self, step: StepId, side: usize, state: &State) -> Option<(u32, &Action)> {
        let holds =
            |action: &Action| self.product.circuit.holds(action.snaps[0].condition, &state.worlds[side], 0.0);
        (0..).zip(&self.product.steps[step].actions[side]).find(|(_, action)| holds(action))
    }

    /// The least and the greatest duration. `None` if a bound has no value.
    pub fn range(&self, action: &Action, world: &World) -> Option<(f64, f64)> {
        let value = |&bound: &Node| {
            Some(self.product.circuit.value(bound, world, 0.0)).filter(|value| !value.is_nan())
        };
        let least = action.least.iter().try_fold(0.0f64, |least, bound| Some(least.max(value(bound)?)))?;
        Some((
            least,
            action.most.iter().try_fold(f64::INFINITY, |most, bound| Some(most.min(value(bound)?)))?,
        ))
    }

    /// The ends of each side's range: if the ranges differ, one of these lies in just one of them.
    fn durations(&mut self, step: StepId, state: &State) -> Vec<Option<f64>> {
        let (mut durations, mut ranges) = (Vec::new(), Vec::new());
        for side in state.living() {
            match self.meaning(step, side, state) {
                Some((_, action)) if action.is_durative => {
                    ranges.extend(self.range(action, &state.worlds[side]))
                }
                Some(_) => durations = vec![None],
                None => {}
            }
        }
        // An open end lies beyond the other side's, if that is not open too.
        let bounds = || {
            ranges.iter().flat_map(|&(least, most)| [least, most]).filter(|&it| it > 0.0 && it.is_finite())
        };
        let (brief, ample) =
            (bounds().fold(BRIEF, |brief, it| brief.min(it / 2.0)), bounds().fold(0.0, f64::max) + AMPLE);
        for &(least, most) in &ranges {
            self.has_sampled |= least != most;
            for end in [if least > 0.0 { least } else { brief.min(most) }, most.min(ample)] {
                if end >= 0.0 && !durations.iter().any(|other| other.map(ticks) == Some(ticks(end))) {
                    durations.push(Some(end));
                }
            }
        }
        self.meter.charge(1);
        durations
    }
}
