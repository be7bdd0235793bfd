//! Annealing on the order in which a plan's actions start, as on a project's activity list. Ends are
//! not listed: a running action is ended when the next start has to wait for it.

use super::snap_task::Origin;
use super::walker::{Move, SnapWalker};
use crate::api::Method;
use crate::base::{EFFORT_WEIGHT, LATENESS_WEIGHT, Random, cooled, tolerated_rise};
use crate::run::Run;
use crate::search::Walker;
use crate::task::{ActionId, Task};
use crate::time::{Schedule, Ticks, ticks};

/// What is left of a spell's heat at its end.
const FALL: f64 = 0.1;
/// An edit is given up after this many activities that could not start.
const MOST_DROPPED: u32 = 8;

/// A snap action that starts an action or stands for a whole one, and how long that took.
#[derive(Clone, Copy)]
struct Activity {
    snap: ActionId,
    duration: Ticks,
}

struct Reorderer<'a> {
    run: &'a Run<'a>,
    walker: SnapWalker<'a>,
    /// The activities that the last replay started.
    started: Vec<Activity>,
    task: &'a Task,
    /// About the number of snap actions that the spell began with.
    first_length: f64,
}

/// Spends about `work` units on the run's best plan, and offers what is better.
pub async fn anneal<'a>(
    run: &'a Run<'a>,
    task: &'a Task,
    origins: &'a [Origin],
    work: u64,
    random: &mut Random,
) {
    let Some(best) = run.best() else { return };
    let walker = SnapWalker::new(run, task, origins);
    let mut reorderer = Reorderer {
        run,
        task,
        walker,
        started: Vec::new(),
        first_length: 2.0 * best.steps.len().max(1) as f64,
    };
    let mut list = activities(origins, &best);
    let Some(mut current) = reorderer.replay(&list, false).await else { return };
    list.clone_from(&reorderer.started);
    let patience = [0.0, 0.5, 1.0][random.below(3)];
    let heat = best.cost.abs() / list.len().max(1) as f64 * [0.0, 0.2, 0.5, 1.0][random.below(4)];
    let (mut state, mut edited) = (task.initial.clone(), Vec::new());
    let (mut position, mut depth) = (list.len(), 0);
    while reorderer.walker.work < work && !list.is_empty() {
        if position >= list.len() {
            (position, depth) = (0, 0);
            state.copy_from(&task.initial);
        }
        // A long plan gets an edit at only some positions, so that a spell sees all of it.
        if random.chance(work as f64 / (40 * list.len() as u64 * list.len() as u64) as f64) {
            edited.clear();
            edited.extend_from_slice(&list[position..]);
            edit(&mut edited, random);
            reorderer.walker.rewind(depth, &state);
            let temperature = cooled(heat, FALL, reorderer.walker.work as f64 / work as f64);
            let limit = current + tolerated_rise(temperature, random);
            let patient = random.chance(patience);
            if let Some(energy) = reorderer.replay(&edited, patient).await.filter(|&energy| energy <= limit) {
                current = energy;
                list.truncate(position);
                list.extend_from_slice(&reorderer.started);
            }
        }
        reorderer.walker.rewind(depth, &state);
        if let Some(&activity) = list.get(position) {
            while !reorderer.start(activity) && reorderer.walker.end_one() {}
        }
        state.copy_from(reorderer.walker.state());
        (position, depth) = (position + 1, reorderer.walker.position().length);
        run.meter.spend(1).await;
    }
}

/// The plan's relevant actions, in order of time.
fn activities(origins: &[Origin], plan: &Schedule) -> Vec<Activity> {
    let mut order: Vec<(u64, u32)> =
        plan.steps.iter().map(|step| ticks(step.start) as u64).zip(0..).collect();
    order.sort_unstable();
    let activity = |&(_, index): &(u64, u32)| {
        let step = plan.steps[index as usize];
        let snap = origins.partition_point(|origin| origin.action < step.action);
        origins.get(snap).filter(|origin| origin.action == step.action)?;
        Some(Activity { snap: ActionId::new(snap), duration: ticks(step.duration) })
    };
    order.iter().filter_map(activity).collect()
}

/// Drops the first few activities, puts the first off, or brings a later one forward.
fn edit(list: &mut Vec<Activity>, random: &mut Random) {
    let reach = if random.chance(0.3) { list.len() } else { list.len().min(10) };
    let other = random.below(reach);
    match random.below(8) {
        0 => drop(list.drain(..if random.chance(0.6) { 1 } else { 1 + other % 4 })),
        1 => list.swap(0, other),
        2..=4 => list[..=other].rotate_left(1),
        _ => list[..=other].rotate_right(1),
    }
}

impl Reorderer<'_> {
    /// Goes on from where the walker is, and gives the energy if that ends in a plan. If `patient`,
    /// later activities may go ahead of one that has to wait.
    async fn replay(&mut self, list: &[Activity], patient: bool) -> Option<f64> {
        self.started.clear();
        let (mut left, mut dropped) = (list.to_vec(), 0);
        while !left.is_empty() {
            let window = if patient { left.len().min(12) } else { 1 };
            match (0..window).find(|&index| self.start(left[index])) {
                Some(index) => self.started.push(left.remove(index)),
                None if self.walker.end_one() => {}
                None => {
                    left.remove(0);
                    dropped += 1;
                    (dropped <= MOST_DROPPED).then_some(())?;
                }
            }
            self.run.meter.spend(1).await;
        }
        while self.walker.end_one() {
            self.run.meter.spend(1).await;
        }
        self.task.holds(self.task.goal, self.walker.state()).then_some(())?;
        let cost = self.walker.cost();
        if self.run.improves(cost) {
            self.run.offer(self.walker.plan(), Method::Overlap).await.then_some(())?;
        }
        let share = self.walker.timeline.typical_end() / self.walker.timeline.makespan().max(1e-9);
        let effort = f64::from(self.walker.position().length) / self.first_length;
        Some(cost + cost.abs() * (LATENESS_WEIGHT * share + EFFORT_WEIGHT * effort))
    }

    /// With the duration that it had, if that is still among the choices.
    fn start(&mut self, Activity { snap, duration }: Activity) -> bool {
        if !self.task.holds(self.task.action(snap).pre, self.walker.state()) {
            return false;
        }
        let Some(first) = self.walker.choice(snap, 0) else { return false };
        let fits = |step: &Move| (step.durations.0..=step.durations.1).contains(&duration);
        let mut choices =
            std::iter::once(first).chain((1..).map_while(|index| self.walker.choice(snap, index)));
        let step = choices.find(fits).unwrap_or(first);
        self.walker.make(step)
    }
}
