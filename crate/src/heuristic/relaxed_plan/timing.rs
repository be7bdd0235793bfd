//! Exploring by time: each proposition's supporter is the one that could finish first after the
//! schedule so far. That spreads work over idle resources and sees windows close. It takes every
//! condition to be needed at an action's start, so its dead ends are not proofs.

use super::exploration::reach;
use super::{CEILING, NO_OPERATOR, RelaxedPlan};
use crate::analysis::relaxation::{GUESS, OperatorId, Proposition};
use crate::task::{Duration, State};
use crate::time::{Clock, Mode, fit_windows};

/// The mean duration, in the whole numbers that labels hold.
const TICKS_PER_ACTION: f64 = 256.0;

pub struct Timing {
    ticks_per_unit: f64,
    /// By operator: its duration, and whether timed literals restrict its start.
    spans: Vec<(u32, bool)>,
    /// By basic fact: when it may next be read, and when changed.
    clocks: Vec<(u32, u32)>,
}

impl RelaxedPlan<'_> {
    /// Explores by time from now on, given each action's duration; or with `None` by cost again.
    pub fn set_durations(&mut self, durations: Option<&[f32]>) {
        let (graph, task) = (self.graph, &*self.graph.task);
        self.steps += 4 * graph.actions.len();
        self.timing = durations.map(|durations| {
            let total: f64 = durations.iter().map(|&duration| f64::from(duration)).sum();
            let ticks_per_unit = TICKS_PER_ACTION * durations.len() as f64 / total.max(1e-3);
            let spans = graph.actions.iter().map(|&id| {
                if id >= GUESS {
                    return (0, false);
                }
                let action = task.action(id);
                let restricted =
                    !action.windows.is_empty() || matches!(action.duration, Duration::TimedEvent(_));
                (ticks(f64::from(durations[id]), ticks_per_unit).max(1), restricted)
            });
            Timing {
                ticks_per_unit,
                spans: spans.collect(),
                clocks: vec![(0, 0); task.first_derived.index()],
            }
        });
    }

    /// The schedule from which the next evaluations go on.
    pub fn set_clocks(&mut self, clocks: &[Clock]) {
        let Some(timing) = &mut self.timing else { return };
        let scale = timing.ticks_per_unit;
        for (own, clock) in timing.clocks.iter_mut().zip(clocks) {
            *own = (ticks(clock[Mode::Read as usize], scale), ticks(clock[Mode::Write as usize], scale));
        }
        self.steps += timing.clocks.len();
    }

    /// Moves the facts that are not yet usable from `holding` to the queue.
    pub(super) fn delay(&mut self, holding: &mut Vec<Proposition>) {
        holding.retain(|&fact| {
            let clock = self.timing.as_ref().and_then(|timing| timing.clocks.get(fact as usize));
            let Some(&(ready @ 1.., _)) = clock else { return true };
            self.labels[fact as usize].cost = u32::MAX;
            !reach(&mut self.labels, &mut self.queue, fact, ready, NO_OPERATOR)
        });
    }

    pub(super) fn notify_timed(&mut self, consumers: &[OperatorId], time: u32, state: &State) {
        for &operator in consumers {
            let progress = &mut self.progress[operator as usize];
            progress.unmet -= 1;
            if progress.unmet == 0 {
                self.steps += 4;
                let Some((start, span)) = self.slot(operator, time) else { continue };
                self.progress[operator as usize].cost = start;
                self.fire(operator, start, span, state);
            }
        }
    }

    /// The start and the duration of an operator whose preconditions hold from `ready` on.
    fn slot(&self, operator: OperatorId, ready: u32) -> Option<(u32, u32)> {
        let (task, timing) = (&*self.graph.task, self.timing.as_ref()?);
        let (span, restricted) = timing.spans[operator as usize];
        // It can't take over a fact that an earlier action still uses.
        let released = self.graph.takes[operator].iter().map(|&fact| timing.clocks[fact].1);
        let ready = released.fold(ready, u32::max);
        if !restricted {
            return Some((ready, span));
        }
        let (action, scale) = (task.action(self.graph.actions[operator as usize]), timing.ticks_per_unit);
        let start = fit_windows(task, action, f64::from(ready) / scale, f64::from(span) / scale, 0.0)?;
        Some((ticks(start, scale).max(ready), span))
    }
}

fn ticks(time: f64, ticks_per_unit: f64) -> u32 {
    ((time * ticks_per_unit) as u32).min(CEILING)
}
