//! Why there is no plan, in words: the rest of the core finds the evidence.

mod chain;
mod closest;
mod conflict;
mod explainer;
mod idle;
mod obstacles;
mod oracle;
mod prices;
mod trace;
mod ways;

pub use conflict::{Answer, Clash, name_conflict};
pub use oracle::Oracle;

use crate::analysis::Analysis;
use crate::api::{Diagnostic, Explanation, Severity};
use crate::ground::{Evidence, ground};
use crate::pddl::Sources;
use crate::task::{Expression, Interval, is_overconstrained};
use explainer::Explainer;

/// Up to this many actions and axioms, reachability is at once refined on the ground task. On a
/// larger one that would delay the first plan, and is left to the complete search.
const SMALL_TASK: usize = 2_000;

/// Looks over a task that has just been ground. The result is its warnings, or why it has no plan.
/// `warned` is what the reader has said. Only the first schemas, so many, are the user's `actions`.
pub async fn examine(
    analysis: &Analysis,
    mut evidence: Evidence<'_>,
    sources: &Sources,
    warned: &[Diagnostic],
    actions: usize,
) -> Result<Vec<Diagnostic>, Explanation> {
    let Analysis { model, task, .. } = analysis;
    let warning = |message: &str, span, help: &str| Diagnostic {
        severity: Severity::Warning,
        message: message.to_owned(),
        place: sources.place(span),
        help: Some(help.to_owned()),
    };
    if task.partial {
        let help = "the planner searches some of its actions, so it may miss plans, and proves nothing";
        return Ok(vec![warning("the task is too large to ground in full", model.goal.span, help)]);
    }
    let refine = !evidence.goal_is_whole
        || !task.goal.numeric.is_empty()
        || task.actions.len() + task.axioms.len() <= SMALL_TASK;
    let reachable = if refine { Some(analysis.reachable().await) } else { None };
    let oracle = Oracle { task, meanings: &evidence.meanings, reachable };
    let schemas = &evidence.scope.model.schemas;
    let explainer = Explainer::new(&mut evidence.scope, oracle, sources, analysis);
    if !evidence.goal_is_whole
        || is_overconstrained(task, task.goal)
        || reachable.is_some_and(|known| !known.allows(task, task.goal))
    {
        return Err(explainer.unreachable_goal().await);
    }
    let undefined = match reachable {
        Some(known) => task.range_of(task.cost, &known.ranges, Interval::NON_NEGATIVE).is_empty(),
        None => matches!(task.expressions[task.cost], Expression::Number(cost) if cost.is_nan()),
    };
    // The range of a count of violations is just 0, which says nothing if the metric divides by it.
    let undefined = undefined && (!task.is_constrained() || analysis.objective.is_linear);
    if let Some(metric) = model.metric.as_ref().filter(|_| undefined) {
        return Err(explainer.undefined_metric(&metric.expression));
    }
    let mut applies = evidence.idles;
    for (index, action) in task.actions.iter().enumerate().filter(|each| !each.1.is_timed_event()) {
        applies[action.schema as usize] |= reachable.is_none_or(|known| known.can_apply[index]);
        analysis.meter.spend(usize::from(index % 4 == 0)).await;
    }
    let idle: Vec<_> =
        schemas.iter().take(actions).zip(applies).filter(|each| !each.1).map(|each| each.0).collect();
    let mut warnings = explainer.warn_of_idle(&idle, warned).await;
    if let Some(metric) = &model.metric
        && task.temporal
        && !task.is_hybrid
        && task.linear(task.cost).is_some_and(|cost| cost.time < 0.0)
    {
        warnings.push(warning(
            "the metric rewards a later end, so waiting improves a plan unless a deadline forbids it",
            metric.expression.span,
            "the planner waits only for timed literals, and proves no plan optimal",
        ));
    }
    Ok(warnings)
}

/// Why `Analysis::reachable` rules out the goal of a large task. The evidence was dropped after
/// grounding, so the task is ground again. `None` if there is no room for that.
pub async fn unreachable_goal(analysis: &Analysis, sources: &Sources) -> Option<Explanation> {
    let Analysis { model, task, meter, memory, .. } = analysis;
    let mut lease = (!task.partial).then(|| memory.lease())?;
    let (_, mut evidence) = Box::pin(ground(model, sources, task.tolerance, meter, &mut lease)).await.ok()?;
    let oracle = Oracle { task, meanings: &evidence.meanings, reachable: Some(analysis.reachable().await) };
    Some(Explainer::new(&mut evidence.scope, oracle, sources, analysis).unreachable_goal().await)
}
