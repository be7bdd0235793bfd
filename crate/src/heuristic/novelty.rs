//! How new a state is among those of the same partition: 1 if it shows a new feature, 2 if a new
//! pair of features, and 3 if neither. The tables are hashed, and a collision only hides a novelty.

use super::{Evaluator, Queue, Visit};
use crate::analysis::Relaxation;
use crate::base::{Meter, mix};
use crate::task::{FactId, State};

pub const TABLE_BYTES: u64 = 8 * WORDS as u64;
const WORDS: usize = 1 << 21;
/// Without fluents, the table need hold the pairs of no more partitions than this.
const PARTITIONS: u64 = 1 << 10;
const CLEARED_AT_ONCE: usize = 1 << 15;
/// A fluent that has had more values than this is known by their order of magnitude alone.
const MOST_VALUES: usize = 96;

/// Beyond this many features in a state, pairs of them take too long.
const MOST_PAIRED: usize = 400;

pub struct Novelty {
    table: Vec<u64>,
    mask: u64,
    /// The facts whose falsehood some condition asks for. Each such negation is one more fact, after the task's.
    negated: Vec<FactId>,
    first_negation: u32,
    /// The facts of the state at hand and of the known one, and the former as a list.
    present: State,
    known: State,
    facts: Vec<FactId>,
    features: Vec<(u64, bool)>,
    /// By fluent, the values that it has had.
    values: Vec<Vec<f64>>,
    steps: usize,
}

impl Novelty {
    pub async fn new(relaxation: &Relaxation, meter: &Meter) -> Self {
        let (task, negated) = (&relaxation.task, relaxation.negated.clone());
        let count = task.facts.len() + negated.len();
        let present = State { bits: vec![0; count.div_ceil(64)], values: Vec::new() };
        // Clearing the whole table takes longer than a small task's plan.
        let pairs = count.min(WORDS) as u64 * present.bits.len() as u64;
        let needed = if task.first_tally.0 == 0 { PARTITIONS * pairs } else { u64::MAX };
        let mask = needed.min(WORDS as u64).next_power_of_two() - 1;
        let words = mask as usize + 1 + present.bits.len();
        let mut table = Vec::with_capacity(words);
        while table.len() < words {
            table.resize(words.min(table.len() + CLEARED_AT_ONCE), 0);
            meter.spend(CLEARED_AT_ONCE / 32).await;
        }
        let values = vec![Vec::new(); task.first_tally.index()];
        let (first_negation, known) = (task.facts.len() as u32, present.clone());
        Self {
            table,
            mask,
            negated,
            first_negation,
            present,
            known,
            facts: Vec::new(),
            features: Vec::new(),
            values,
            steps: 0,
        }
    }

    /// The units of work done since the last call.
    pub fn take_work(&mut self) -> usize {
        1 + std::mem::take(&mut self.steps) / 48
    }

    /// Records a state that is `distance` from the numeric goals. What it shares with `known` is on
    /// record already.
    pub fn measure(&mut self, partition: u64, distance: f32, state: &State, known: Option<&State>) -> u64 {
        for (facts, state) in [(&mut self.present, Some(state)), (&mut self.known, known)] {
            facts.bits.fill(0);
            let Some(state) = state else { continue };
            facts.bits[..state.bits.len()].copy_from_slice(&state.bits);
            for (negation, &fact) in (self.first_negation..).zip(&self.negated) {
                facts.bits[negation as usize / 64] |= u64::from(!state.has(fact)) << (negation % 64);
            }
        }
        self.facts.clear();
        self.facts.extend(self.present.facts());
        self.steps += self.facts.len() + 2 * self.negated.len();
        if self.values.is_empty() {
            self.of_facts(partition, known.is_some())
        } else {
            self.list_features(state, known);
            self.of_features(partition, distance)
        }
    }

    /// Each fact has a row of the table, shaped like a state.
    fn of_facts(&mut self, partition: u64, has_known: bool) -> u64 {
        let (mask, state) = (self.mask, &self.present);
        let row = |fact: FactId| (mix(partition ^ u64::from(fact)) & mask) as usize;
        let mut width = 3;
        for &fact in self.facts.iter().filter(|&&fact| !self.known.has(fact)) {
            let own = &mut self.table[row(fact)..][..state.bits.len()];
            self.steps += 12 + own.len() / 2;
            if own[fact.index() / 64] >> (fact.0 % 64) & 1 == 0 {
                width = 1;
            } else if own.iter().zip(&state.bits).any(|(seen, word)| word & !seen != 0) {
                width = width.min(2);
            } else {
                continue;
            }
            own.iter_mut().zip(&state.bits).for_each(|(seen, word)| *seen |= word);
            if has_known {
                self.steps += 3 * self.facts.len();
                for &other in &self.facts {
                    self.table[row(other) + fact.index() / 64] |= 1 << (fact.0 % 64);
                }
            }
        }
        width
    }

    /// A feature is a fact or a fluent's value, and is marked if `known` lacks it.
    fn list_features(&mut self, state: &State, known: Option<&State>) {
        self.features.clear();
        let fresh = |fact| !self.known.has(fact);
        self.features.extend(self.facts.iter().map(|&fact| (mix(u64::from(fact) + 1), fresh(fact))));
        for (fluent, (seen, &value)) in self.values.iter_mut().zip(&state.values).enumerate() {
            if value.is_nan() {
                continue;
            }
            let changed = known.is_none_or(|known| known.values[fluent] != value);
            if changed && seen.len() <= MOST_VALUES && !seen.contains(&value) {
                seen.push(value);
            }
            // The sign, the exponent and two more bits.
            let bits = if seen.len() > MOST_VALUES { value.to_bits() >> 50 } else { (value + 0.0).to_bits() };
            self.features.push((mix(mix(!(fluent as u64)) ^ bits), changed));
        }
        self.steps += 3 * self.features.len();
    }

    /// A feature or pair also counts as new when it comes closer to the numeric goals than ever
    /// (Chen and Thiébaux). An entry holds a check and that least distance.
    fn of_features(&mut self, partition: u64, distance: f32) -> u64 {
        let mut width = 3;
        for (index, &(feature, _)) in self.features.iter().enumerate().filter(|each| each.1.1) {
            let partners =
                if self.features.len() > MOST_PAIRED { index..index + 1 } else { 0..self.features.len() };
            for other in partners {
                let (partner, marked) = self.features[other];
                if marked && other > index {
                    continue;
                }
                self.steps += 4;
                let key = mix(feature.wrapping_add(partner) ^ partition);
                let (entry, check) = (&mut self.table[(key & self.mask) as usize], key >> 32);
                if *entry >> 32 != check || distance.to_bits() < *entry as u32 {
                    *entry = check << 32 | u64::from(distance.to_bits());
                    width = width.min(if other == index { 1 } else { 2 });
                }
            }
        }
        width
    }
}

/// Ranks nodes by their novelty among those to which the evaluator before it gave the same value, and
/// then by that value (Corrêa and Seipp).
pub struct NoveltyRank {
    novelty: Novelty,
    /// The state last measured, with its partition.
    last: Option<(u32, State)>,
}

impl NoveltyRank {
    pub fn new(novelty: Novelty) -> Self {
        Self { novelty, last: None }
    }
}

impl Evaluator for NoveltyRank {
    fn queues(&self) -> &'static [Queue] {
        &[Queue::All]
    }

    fn evaluate(&mut self, &Visit { state, values, .. }: &Visit) -> Option<u32> {
        let value = values.last().copied().unwrap_or(0);
        let known = self.last.as_ref().filter(|last| last.0 == value).map(|last| &last.1);
        let width = self.novelty.measure(mix(value.into()), 0.0, state, known);
        let last = self.last.get_or_insert_with(|| (value, state.clone()));
        last.0 = value;
        last.1.copy_from(state);
        Some((width as u32) << 28 | value.min((1 << 28) - 1))
    }

    fn take_work(&mut self) -> usize {
        self.novelty.take_work()
    }

    fn bytes(&self) -> u64 {
        TABLE_BYTES
    }
}
