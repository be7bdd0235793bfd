//! A plan from the discrete search, which is far better at a task whose difficulty lies in its facts.
//!
//! That search takes processes, events and timed fluents for actions, and is blind to continuous
//! effects. So its plan is only an outline, which a replay may or may not bear out.

use super::script::{Cue, Script};
use super::world::Move;
use crate::base::Random;
use crate::compile::Role;
use crate::run::Run;
use crate::search::{BestFirst, End, Sequential, Settings, Space};
use crate::task::{ActionId, Duration, Executor, ticks, units};
use crate::time::Pert;

/// `None` once `patience` units of work pass without progress.
pub async fn outline(run: &Run<'_>, patience: u64, random: &mut Random) -> Option<Script> {
    let space = Space::new(run.analysis, run.options.epsilon).await?;
    let settings = Settings {
        lookahead: [3, 1, 30][random.below(3)],
        ordered: random.chance(0.7),
        pricing: random.unit(),
        noise: random.unit(),
        timed: random.chance(0.5),
        explore: true,
        ..Settings::default()
    };
    run.analysis.goal_order().await;
    let (mut heuristic, walker) = (space.heuristic(), Sequential::new(&space, &[], settings.timed).await?);
    let mut search = BestFirst::new(&space, &mut heuristic, walker, settings, random);
    (search.next_plan(patience).await == End::Plan).then_some(())?;
    timetable(run, &search.walker.actions()).await
}

/// The plan's own actions at the times that PERT gives them.
async fn timetable(run: &Run<'_>, sequence: &[ActionId]) -> Option<Script> {
    let (task, mut order, mut moves) = (run.task, Vec::new(), Vec::new());
    let (mut executor, mut state) = (Executor::new(task), task.initial.clone());
    let mut pert = Pert::new(task, run.options.epsilon);
    for &id in sequence {
        let (action, duration) = (task.action(id), executor.apply(id, &mut state)?);
        let role = (!action.is_timed_event()).then(|| run.roles()[action.schema as usize]);
        let release = if let Some(Role::Timed(time)) = role { time } else { 0.0 };
        let start = pert.earliest_from(release, id, duration)?;
        pert.commit(id, start, duration);
        if role == Some(Role::Action) {
            order.push((ticks(start) as u64, moves.len() as u32));
            moves.push(Move::Start(id, matches!(action.duration, Duration::Flexible(_)).then_some(duration)));
        }
        run.meter.spend(4 + 2 * task.derive_work).await;
    }
    order.sort_unstable();
    let mut previous = 0;
    let cues = order.into_iter().map(|(start, place)| {
        let delay = units((start - std::mem::replace(&mut previous, start)) as i64);
        Cue { next: moves[place as usize], delay, time: 0.0 }
    });
    Some(Script { cues: cues.collect(), ..Script::default() })
}
