//! The router knows nothing of conditional effects, derived facts and numeric goals. Where a task has any, its
//! plan is carried out as far as it applies, and heuristic search does the rest.

use crate::run::Run;
use crate::search::{BestFirst, Draft, End, Sequential, Settings, Space};
use crate::task::{Action, ActionId, Task};

/// The work without progress after which the search is given up: this, and that many evaluations.
const PATIENCE_WORK: u64 = 20_000;
const PATIENCE_EVALUATIONS: u64 = 100;

/// Whether the router may miss something.
pub fn is_needed(task: &Task) -> bool {
    let is_conditional =
        |action: &Action| !action.start.conditional.is_empty() || !action.end.conditional.is_empty();
    task.derived_count() > 0 || !task.goal.numeric.is_empty() || task.actions.iter().any(is_conditional)
}

/// A plan that begins with the routed steps.
pub async fn complete(run: &Run<'_>, routed: &[ActionId]) -> Option<Vec<ActionId>> {
    let space = &Space::new(run.analysis, run.options.epsilon).await?;
    let mut draft = Draft::new(space);
    for &action in routed {
        draft.take(action);
        run.meter.spend(0).await;
    }
    if draft.is_plan() {
        return Some(draft.actions);
    }
    let walker = Sequential::new(space, &draft.actions, false).await?;
    let (mut heuristic, settings) =
        (space.heuristic(), Settings { lookahead: 1, pricing: 0.9, ..Settings::default() });
    let mut search = BestFirst::new(space, &mut heuristic, walker, settings, &mut run.random(2));
    let end = search.next_plan(PATIENCE_WORK + PATIENCE_EVALUATIONS * search.evaluation_work()).await;
    (end == End::Plan).then(|| search.walker.actions())
}
