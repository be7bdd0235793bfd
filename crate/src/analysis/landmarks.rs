//! Landmarks: propositions that every plan makes true at some time, found by propagating labels through
//! the relaxation (Zhu and Givan), and the orders between them (Hoffmann, Porteous and Sebastia).

use super::Mutexes;
use super::relaxation::{OperatorId, Proposition, Relaxation};
use crate::base::{Lists, Memory, Meter, ids, numbered};
use crate::task::FactId;
use std::collections::VecDeque;

ids!(LandmarkId);

/// In entries of labels read, each a thirty-second of a unit of work.
const MOST_STEPS: usize = 100_000_000;
/// Reasonable orders are looked for among so many pairs of a landmark and a goal.
const MOST_PAIRS: usize = 4_000_000;

pub struct Landmarks {
    /// The goal's come first.
    pub propositions: Vec<Proposition>,
    pub goals: usize,
    /// By proposition; `NONE` for one that is no landmark.
    pub of_proposition: Vec<LandmarkId>,
    /// Greedy-necessary orders: those that hold just before a landmark first does.
    pub needs: Lists<LandmarkId>,
    /// Reasonable orders: the goals that can't hold through a landmark's first achievement.
    pub undoes: Lists<LandmarkId>,
}

impl Landmarks {
    /// `None` if the task is too large for it.
    pub async fn new(
        relaxation: &Relaxation,
        mutexes: Option<&Mutexes>,
        meter: &Meter,
        memory: &Memory,
    ) -> Option<Self> {
        let labels = labels(relaxation, meter, memory).await?;
        let (mut goals, mut propositions) = (Vec::new(), Vec::new());
        relaxation.translate(relaxation.task.goal, &mut goals);
        let mut of_proposition = vec![LandmarkId::NONE; labels.len()];
        let implied = goals.iter().flat_map(|&goal| &labels[goal as usize]);
        for &proposition in goals.iter().chain(implied).filter(|&&each| relaxation.is_visible(each)) {
            if of_proposition[proposition as usize] == LandmarkId::NONE {
                of_proposition[proposition as usize] = LandmarkId::new(propositions.len());
                propositions.push(proposition);
            }
        }
        let (needs, undoes) = Default::default();
        let mut landmarks = Self { propositions, goals: goals.len(), of_proposition, needs, undoes };
        let shared = landmarks.shared_preconditions(relaxation, &labels, meter).await;
        let mutexes = mutexes.filter(|_| goals.len() * shared.len() <= MOST_PAIRS);
        for (own, shared) in landmarks.propositions.iter().zip(&shared) {
            let needs = shared.iter().flatten().map(|&need| landmarks.of_proposition[need as usize]);
            landmarks.needs.items.extend(needs.filter(|&need| need != LandmarkId::NONE));
            landmarks.needs.close();
            if let (Some(mutexes), Some(shared)) = (mutexes, shared) {
                let excludes = |goal: Proposition| {
                    shared.iter().chain([own]).any(|&other| !mutexes.coexist(FactId(goal), FactId(other)))
                };
                let undone = numbered(&goals).filter(|&(_, goal)| goal != own && excludes(*goal));
                landmarks.undoes.items.extend(undone.map(|(goal, _): (LandmarkId, _)| goal));
                meter.charge(goals.len() * (1 + shared.len()) / 32);
            }
            landmarks.undoes.close();
            meter.spend(1).await;
        }
        Some(landmarks)
    }

    /// By landmark, what all the operators need that can be the first to achieve it; `None` if none can.
    async fn shared_preconditions(
        &self,
        relaxation: &Relaxation,
        labels: &[Vec<Proposition>],
        meter: &Meter,
    ) -> Vec<Option<Vec<Proposition>>> {
        let mut shared: Vec<Option<Vec<Proposition>>> = vec![None; self.propositions.len()];
        for operator in 0..relaxation.operators.effects.len() {
            let (needs, mut steps) = (&relaxation.operators.preconditions[operator], 8);
            for effect in &relaxation.operators.effects[operator] {
                let Some(shared) = shared.get_mut(self.of_proposition[*effect as usize].index()) else {
                    continue;
                };
                let mut before =
                    needs.iter().map(|&need| &labels[need as usize]).inspect(|label| steps += label.len());
                if !relaxation.holds(*effect, &relaxation.task.initial)
                    && before.all(|label| !label.is_empty() && !label.contains(effect))
                {
                    shared.get_or_insert_with(|| needs.to_vec()).retain(|need| needs.contains(need));
                }
            }
            meter.spend(steps / 32 + usize::from(operator % 4 == 0)).await;
        }
        shared
    }
}

/// By proposition, those that every relaxed plan for it needs, itself included; none if it has no such plan.
/// A comparison is taken to need nothing.
async fn labels(relaxation: &Relaxation, meter: &Meter, memory: &Memory) -> Option<Vec<Vec<Proposition>>> {
    let (task, count) = (&relaxation.task, relaxation.propositions);
    let mut labels: Vec<Vec<Proposition>> = vec![Vec::new(); count as usize];
    let mut unmet: Vec<usize> = (0..relaxation.operators.effects.len())
        .map(|each| relaxation.operators.preconditions[each].len())
        .collect();
    let (mut queue, mut queued) =
        (VecDeque::from(relaxation.operators.unconditional.clone()), vec![false; unmet.len()]);
    let mut announce =
        |proposition: Proposition, is_new: bool, queue: &mut VecDeque<_>, queued: &mut [bool]| {
            for &operator in &relaxation.operators.consumers[proposition] {
                unmet[operator as usize] -= usize::from(is_new);
                if unmet[operator as usize] == 0 && !std::mem::replace(&mut queued[operator as usize], true) {
                    queue.push_back(operator);
                }
            }
            2 * relaxation.operators.consumers[proposition].len()
        };
    for proposition in 0..count {
        let is_comparison = relaxation.comparison_of(proposition).index() < task.comparisons.len();
        if is_comparison || relaxation.holds(proposition, &task.initial) {
            labels[proposition as usize].push(proposition);
            meter.spend(1 + announce(proposition, true, &mut queue, &mut queued) / 32).await;
        }
    }
    // By proposition, the last round whose operator needed it.
    let (mut met, mut needed) = (vec![0u32; labels.len()], Vec::new());
    let (mut lease, mut bytes, mut total) = (memory.lease(), 32 * (labels.len() + queued.len()) as u64, 0);
    for round in 1.. {
        let Some(operator): Option<OperatorId> = queue.pop_front() else { break };
        queued[operator as usize] = false;
        let (effects, mut steps) = (&relaxation.operators.effects[operator], 12);
        if effects.iter().any(|&effect| labels[effect as usize].len() != 1) {
            needed.clear();
            for &need in &relaxation.operators.preconditions[operator] {
                let label = &labels[need as usize];
                needed.extend(
                    label.iter().filter(|&&each| std::mem::replace(&mut met[each as usize], round) != round),
                );
                steps += 2 + label.len();
            }
            for &effect in effects {
                let label = &mut labels[effect as usize];
                let before = label.len();
                if before == 0 {
                    label.extend(needed.iter().chain([&effect]));
                    bytes += 4 * label.len() as u64;
                } else {
                    label.retain(|&each| each == effect || met[each as usize] == round);
                }
                steps += before;
                if label.len() != before {
                    steps += announce(effect, before == 0, &mut queue, &mut queued);
                }
            }
        }
        total += steps;
        (total < MOST_STEPS && lease.resize(bytes)).then_some(())?;
        meter.spend(total / 32 - (total - steps) / 32).await;
    }
    Some(labels)
}
