//! Annealing on a plan's sequence. An edit drops, moves, replaces or inserts actions at one
//! position; the rest is replayed and mended, and judged by the task's real cost.

use super::repair::{Repair, Step, explain};
use crate::analysis::MEAN_PRICE;
use crate::api::Method;
use crate::base::{EFFORT_WEIGHT, LATENESS_WEIGHT, Random, cooled, lateness, tolerated_rise};
use crate::run::Run;
use crate::search::{Draft, Space};
use crate::task::{ActionId, FactId, Task};

/// An edit is given up after this many steps that could not be mended.
const MOST_FAILURES: u32 = 6;
const MOST_WAITING: usize = 24;
/// What is left of a spell's heat at its end.
const FALL: f64 = 0.1;

#[derive(Clone, Copy)]
enum Edit {
    Drop,
    /// Puts off a few steps, with or without the one that leads up to the rest.
    Postpone,
    /// Brings a few later steps forward.
    Advance,
    /// Serves a step's purpose by another action.
    Replace,
    /// Adds any action that applies.
    Insert,
}

/// Each as often as it is to be drawn.
const EDITS: [Edit; 10] = {
    use Edit::*;
    [Drop, Drop, Postpone, Postpone, Postpone, Advance, Advance, Advance, Replace, Insert]
};

/// Turns a draft into the number that is annealed.
#[derive(Clone, Copy, Default)]
struct Energy {
    lateness: f64,
    price: f64,
    /// Fixed, so that a draft's lateness never falls as it grows.
    length: usize,
}

impl Energy {
    fn new(space: &Space, plan: &Draft) -> Self {
        let scale = plan.cost().abs().max(1e-3) / Self::effort(plan).max(1.0);
        let length = plan.actions.len();
        if !space.prices.minds_makespan {
            return Self { lateness: 0.0, price: 0.01 * scale, length };
        }
        let per_time = plan.cost().abs() / plan.pert.total_time().max(1e-9);
        Self { lateness: LATENESS_WEIGHT * per_time, price: EFFORT_WEIGHT * scale, length }
    }

    fn effort(draft: &Draft) -> f64 {
        draft.price as f64 + f64::from(MEAN_PRICE / 16) * draft.actions.len() as f64
    }

    fn of(self, draft: &Draft) -> f64 {
        draft.cost() + self.lateness * lateness(draft.squares, self.length) + self.price * Self::effort(draft)
    }
}

pub struct Reviser<'a> {
    run: &'a Run<'a>,
    space: &'a Space<'a>,
    random: Random,
    energy: Energy,
    /// The present plan, its part before the edit, the edited rest, and what comes of that.
    steps: Vec<Step>,
    prefix: Draft<'a>,
    edited: Vec<Step>,
    trial: Draft<'a>,
    banned: Option<ActionId>,
    waiting: Vec<Step>,
    needed: Vec<bool>,
    protected: Vec<FactId>,
    applicable: Vec<ActionId>,
}

impl<'a> Reviser<'a> {
    pub fn new(run: &'a Run<'a>, space: &'a Space<'a>, random: Random) -> Self {
        Self {
            run,
            space,
            random,
            energy: Energy::default(),
            steps: Vec::new(),
            prefix: Draft::new(space),
            edited: Vec::new(),
            trial: Draft::new(space),
            banned: None,
            waiting: Vec::new(),
            needed: vec![false; space.task.facts.len()],
            protected: Vec::new(),
            applicable: Vec::new(),
        }
    }

    /// Spends about `work` units, leaves the best plan that it saw in `plan` and returns its cost.
    /// Unless `heated`, it takes no edit for the worse.
    pub async fn anneal(&mut self, plan: &mut Vec<ActionId>, work: u64, heated: bool) -> f64 {
        let (run, blank) = (self.run, Draft::new(self.space));
        self.trial.copy_from(&blank);
        let Some(mut least) = self.trial.cost_after(plan).await else { return f64::INFINITY };
        self.energy = Energy::new(self.space, &self.trial);
        let mut current = self.adopt();
        let per_action = least.abs() / plan.len().max(1) as f64;
        let heat = if heated { per_action * [0.1, 0.25, 0.5, 1.0][self.random.below(4)] } else { 0.0 };
        let (mut spent, mut lowest) = (0, current);
        while spent < work {
            self.prefix.copy_from(&blank);
            let length = self.steps.len() as f64 + 1.0;
            // A long plan gets an edit at only some positions, so that a spell sees all of it.
            let density = work as f64 / (8.0 * length * length);
            while spent < work {
                if self.random.chance(density) {
                    let temperature = cooled(heat, FALL, spent as f64 / work as f64);
                    let limit = current + 1e-9 + tolerated_rise(temperature, &mut self.random);
                    self.edit();
                    if self.replay(limit, &mut spent).await {
                        current = self.adopt();
                        if (self.trial.cost(), current) < (least, lowest) {
                            (least, lowest) = (self.trial.cost(), current);
                            plan.clone_from(&self.trial.actions);
                        }
                        if self.random.chance(0.5) {
                            run.meter.spend(0).await;
                            continue;
                        }
                    }
                }
                spent += 1;
                run.meter.spend(0).await;
                let Some(step) = self.steps.get(self.prefix.actions.len()) else { break };
                self.prefix.take(step.action);
            }
            if run.improves(least) {
                run.offer_sequence(plan, Method::Polish).await;
            }
        }
        least
    }

    /// Makes the trial the present plan, and gives its energy.
    fn adopt(&mut self) -> f64 {
        explain(self.space.task, &self.trial.actions, &mut self.needed, &mut self.steps);
        self.space.meter.charge(1 + self.steps.len() / 3);
        self.energy.of(&self.trial)
    }

    /// Fills `edited` with the steps after the prefix, changed at their head.
    fn edit(&mut self) {
        let (space, task, random, rest) = (self.space, self.space.task, &mut self.random, &mut self.edited);
        rest.clear();
        rest.extend_from_slice(&self.steps[self.prefix.actions.len()..]);
        space.meter.charge(2 + rest.len() / 64);
        self.banned = None;
        let reach = if random.chance(0.5) { rest.len() } else { rest.len().min(12) };
        let other = random.below(reach);
        if let Some(action) = random.pick(&space.prices.rewarding)
            && random.chance(0.2)
        {
            rest.insert(0, Step { action, purposes: 0 });
            return;
        }
        match if rest.is_empty() { Edit::Insert } else { EDITS[random.below(EDITS.len())] } {
            Edit::Drop => {
                self.banned = random.chance(0.5).then_some(rest[0].action);
                rest.drain(..if random.chance(0.7) { 1 } else { 1 + other % 4 });
            }
            Edit::Postpone => {
                let length = 1 + random.below(3).min(other);
                rest[..=other].rotate_left(length);
                if length > 1 && random.chance(0.5) {
                    rest.remove(other + 1 - length);
                }
            }
            Edit::Advance => {
                let length = 1 + random.below(3).min(other);
                rest[..=other].rotate_right(length);
                if random.chance(0.5) {
                    drop_supporter(task, rest, length, other, random);
                }
            }
            Edit::Replace => {
                let purpose = rest[other].purposes(task).min_by_key(|&fact| space.achievers[fact].len());
                let Some(action) = purpose.and_then(|fact| random.pick(&space.achievers[fact])) else {
                    return;
                };
                let replaced = if random.chance(0.5) { other } else { 0 };
                self.banned = Some(rest[other].action);
                rest.remove(other);
                rest.insert(replaced, Step { action, purposes: 0 });
            }
            Edit::Insert => {
                space.meter.charge(space.successors.applicable(&self.prefix.state, &mut self.applicable));
                let Some(action) = random.pick(&self.applicable) else { return };
                if !rest.is_empty() && random.chance(0.5) {
                    self.banned = Some(rest.remove(0).action);
                }
                rest.insert(0, Step { action, purposes: 0 });
            }
        }
    }

    /// Writes the edited plan into `trial`. True if it is a plan with no more energy than `limit`.
    async fn replay(&mut self, limit: f64, spent: &mut u64) -> bool {
        let (space, task, meter) = (self.space, self.space.task, self.space.meter);
        self.trial.copy_from(&self.prefix);
        self.waiting.clear();
        // A step that does not apply is either mended at once, or waits until it does.
        let patient = self.random.chance(0.4);
        let (draft, random, protected) = (&mut self.trial, &mut self.random, &mut self.protected);
        let mut repair = Repair { space, draft, random, banned: self.banned, protected };
        let mut failures = 0;
        for steps in self.edited.chunks(8) {
            let before = meter.used();
            for &step in steps {
                if is_needless(task, step, repair.draft) {
                    continue;
                }
                if repair.draft.take_unless_idle(step.action) {
                    take_waiting(space, &mut self.waiting, repair.draft);
                } else if patient {
                    self.waiting.push(step);
                } else {
                    failures += if repair.mend(step) { 0 } else { 1 };
                }
            }
            meter.charge(2);
            *spent += meter.used() - before;
            meter.spend(0).await;
            let hopeless = failures > MOST_FAILURES || self.waiting.len() > MOST_WAITING;
            if hopeless || (space.prices.monotone && self.energy.of(repair.draft) > limit) {
                return false;
            }
        }
        repair.protected.clear();
        let before = meter.used();
        let lacking = task[task.goal.positive].iter().filter(|&&fact| !repair.draft.state.has(fact)).count();
        let complete = lacking == 0 || (lacking <= 2 && repair.enable(task.goal, 3));
        *spent += 4 + meter.used() - before;
        complete && self.trial.is_plan() && self.energy.of(&self.trial) <= limit
    }
}

/// Whether all that the step was there for holds already.
fn is_needless(task: &Task, step: Step, draft: &Draft) -> bool {
    let action = task.action(step.action);
    let numeric = !action.start.effects.numeric.is_empty() || !action.end.effects.numeric.is_empty();
    let mut gains = step.purposes(task).filter(|fact| !task[action.pre.positive].contains(fact)).peekable();
    gains.peek().is_some()
        && gains.all(|fact| draft.state.has(fact))
        && !(numeric && draft.admits(step.action))
}

fn take_waiting(space: &Space, waiting: &mut Vec<Step>, draft: &mut Draft) {
    let mut before = usize::MAX;
    while (1..before).contains(&waiting.len()) {
        before = waiting.len();
        space.meter.charge(before / 4);
        waiting.retain(|step| !draft.take(step.action));
    }
}

/// `steps[..length]` came from just after `last`. Drops a step that supported the first of them there.
fn drop_supporter(task: &Task, steps: &mut Vec<Step>, length: usize, last: usize, random: &mut Random) {
    let Some(need) = random.pick(&task[task.action(steps[0].action).pre.positive]) else { return };
    if let Some(supporter) =
        (length..=last).rfind(|&index| task[task.action(steps[index].action).add].contains(&need))
    {
        steps.remove(supporter);
    }
}
