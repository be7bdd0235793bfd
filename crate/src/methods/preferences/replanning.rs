//! Subproblems that are too tangled for regression go to heuristic search, which is blind to the constraints.

use super::candidate::{Candidate, Fault, Step};
use super::descent::Descent;
use super::graph::HOP;
use crate::base::luby;
use crate::pddl::model::Modality;
use crate::search::{BestFirst, End, Sequential, Settings};
use crate::task::{ActionId, Condition, Gate, GateId, WishId};
use std::pin::pin;

/// The work of the shortest search, and what it gets on top for each action of the task.
const LEAST_WORK: u64 = 5_000;
const WORK_PER_ACTION: u64 = 3;

impl Descent<'_> {
    /// Appends literals that make the gate hold: of an alternative that holds now, or else of a likely one.
    fn choose_literals(&mut self, gate: GateId, literals: &mut Vec<Condition>) {
        let task = self.task;
        match task.constraints.gates[gate] {
            Gate::Literal(literal) => literals.push(literal),
            Gate::Junction { needs_all: true, inputs } => {
                task[inputs].iter().for_each(|&input| self.choose_literals(input, literals));
            }
            Gate::Junction { inputs, .. } => {
                let pursuer = &mut self.decoder.pursuer;
                let likeliest = task[inputs].iter().copied().min_by_key(|&input| {
                    let cost = pursuer.analyse(input, true, &mut Vec::new());
                    if cost == 0 { 0 } else { cost + pursuer.jitter(input.0) }
                });
                likeliest.into_iter().for_each(|input| self.choose_literals(input, literals));
            }
        }
    }

    /// Like `Pursuer::satisfy`.
    pub async fn search_for(&mut self, gate: GateId) -> bool {
        let mut goals = Vec::new();
        self.choose_literals(gate, &mut goals);
        !self.decoder.pursuer.tracker.circuit.holds(gate) && self.search(goals).await
    }

    /// The agenda with a new end, for the hard goals, most of the soft ones that it meets, and perhaps one more.
    pub async fn replan(&mut self, base: &Candidate, fault: Option<Fault>) -> Option<Vec<Step>> {
        let (task, position) = (self.task, self.random.below(base.agenda.len() + 1));
        let (length, mut goals) = (base.length_after(position), Vec::new());
        let purpose = fault.filter(|_| self.random.chance(0.7)).map_or(WishId::NONE, |fault| fault.wish);
        let forgetfulness = self.random.below(3) as f64 / (base.agenda.len() + 2) as f64;
        self.decoder.seek(&base.plan).await;
        self.decoder.pursuer.begin(purpose);
        (self.decoder.pursuer.salt, self.decoder.pursuer.noise) = (self.random.bits() >> 1, 8 * HOP);
        for (index, monitor) in task.constraints.monitors.iter().enumerate() {
            let is_hard = task.constraints.wishes[monitor.wish].violations.is_none();
            let watch = self.decoder.pursuer.tracker.watches[index];
            let is_due = match monitor.operator {
                // One that has held all along is likely to go on holding.
                Modality::AtEnd => is_hard || watch.length > 0 || watch.phase.is_violated(),
                Modality::Sometime | Modality::Within(_) => {
                    watch.length as usize > length || watch.phase.is_violated()
                }
                _ => false,
            };
            let mut is_kept = || !base.violates(monitor.wish) && !self.random.chance(forgetfulness);
            if is_due && (is_hard || monitor.wish == purpose || is_kept()) {
                self.choose_literals(monitor.condition, &mut goals);
            }
        }
        self.decoder.pursuer.tracker.effort += 2 * task.constraints.monitors.len();
        self.decoder.seek(&base.plan[..length]).await;
        self.search(goals)
            .await
            .then(|| self.decoder.pursuer.plan.iter().copied().filter(|step| step.is_on_agenda).collect())
    }

    /// Adds steps to the pursuer's after which the goals hold, if it finds any in time.
    async fn search(&mut self, goals: Vec<Condition>) -> bool {
        let Some(space) = self.space else { return false };
        let pursuer = &mut self.decoder.pursuer;
        let prefix: Vec<_> = pursuer.plan.iter().map(|step| step.action).collect();
        let settings = Settings {
            ordered: false,
            goals_at_once: 0,
            by_object: false,
            ..Settings::for_improving(space, &mut self.random)
        };
        let keeps_time = settings.timed || space.prices.has_deadlines;
        let Some(walker) = Sequential::new(space, &prefix, keeps_time).await else { return false };
        let heuristic = self.heuristic.get_or_insert_with(|| space.heuristic());
        let mut search = BestFirst::new(space, heuristic, walker, settings, &mut self.random);
        search.aim_at(goals);
        self.searches += 1;
        let work = luby(self.searches) * (LEAST_WORK + WORK_PER_ACTION * self.task.actions.len() as u64);
        if space.meter.turn(pin!(search.next_plan(work)), 4 * work).await != Some(End::Plan) {
            return false;
        }
        let actions = &search.walker.actions()[prefix.len()..];
        // The decoder finds the moves between steps again, unless they do more than it can see.
        let is_move = |action: ActionId| pursuer.graph.profiles[action].is_move;
        let last = actions.iter().rposition(|&action| !is_move(action)).filter(|_| self.random.chance(0.8));
        let steps = actions.iter().enumerate().map(|(index, &action)| Step {
            is_on_agenda: !is_move(action) || Some(index) > last,
            ..Step::new(action, pursuer.purpose)
        });
        Vec::from_iter(steps).into_iter().all(|step| pursuer.push(step))
    }
}
