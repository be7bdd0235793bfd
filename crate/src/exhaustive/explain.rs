//! Why a task that the search has proved unsolvable is so: the fewest goals that can't hold
//! together, and where only time stands in the way, the action that does not fit.

use super::analysis::{Analysis, constant_duration};
use super::expand::Coverage;
use super::replay::{self, Clash};
use super::search::{Finding, Question, Search};
use crate::api::{Explanation, Reason};
use crate::pddl::{Span, show_number};
use crate::run::Run;
use crate::schedule::{Access, Mode, accesses};
use crate::search::Pairs;
use crate::task::{ActionId, Condition, Duration, Goal, Moment, Task, explain_ranges};

/// The units of work for all the searches that narrow an explanation down, and for one of them.
const BUDGET: u64 = 1_500_000;
const SHARE: u64 = 300_000;
const MOST_NAMED: usize = 8;

fn reason(run: &Run, message: String, span: Span) -> Reason {
    Reason { message, place: Some(run.sources.place(span)) }
}

/// For goals that fail even if nothing is ever undone.
pub async fn unreachable(run: &Run<'_>, analysis: &Analysis) -> Option<Explanation> {
    let goal = run.task.subgoals.iter().find(|goal| !analysis.reachable.allows(run.task, goal.condition))?;
    let chain = explain_ranges(run.model, run.sources, run.meter, &mut run.memory.lease()).await;
    Some(chain.unwrap_or_else(|| name_conflict(run, analysis, &[goal], Answer::Impossible, true)))
}

/// For two goal facts that no reachable state holds together, whatever the numbers are. Only a task without time
/// is sure to have no other states than those between whole actions.
pub async fn exclusive(run: &Run<'_>, analysis: &Analysis) -> Option<Explanation> {
    let task = run.task;
    let pairs = Pairs::new(task, run.meter).await?;
    for (index, goal) in task.subgoals.iter().enumerate() {
        let Some(&fact) = task[goal.condition.positive].first() else { continue };
        let excludes =
            |other: &&Goal| task[other.condition.positive].iter().any(|&other| !pairs.coexist(fact, other));
        if let Some(other) = task.subgoals[..=index].iter().rfind(excludes) {
            let goals = &[other, goal][usize::from(std::ptr::eq(other, goal))..];
            return Some(name_conflict(run, analysis, goals, Answer::Impossible, false));
        }
        run.meter.spend(index / 16).await;
    }
    None
}

enum Answer {
    Impossible,
    /// With what keeps the order of events found from being scheduled, if anything does.
    Possible(Option<Clash>),
    Unknown,
}

async fn ask(
    run: &Run<'_>,
    analysis: &Analysis,
    goals: &[&Goal],
    timing: bool,
    coverage: Coverage,
) -> Answer {
    let goals: Vec<Condition> = goals.iter().map(|goal| goal.condition).collect();
    let answer = std::pin::pin!(async {
        let mut search =
            Search::new(run, analysis, Question { goals: &goals, costs: false, timing, coverage }).await;
        match search.next_goal(f64::INFINITY, &|| false).await {
            Finding::Goal(goal) => Answer::Possible(
                replay::schedule(run.task, analysis, &search, goal, run.options.epsilon, run.meter)
                    .await
                    .err(),
            ),
            Finding::Nothing if !search.expander.sampled && !search.expander.skipped => Answer::Impossible,
            _ => Answer::Unknown,
        }
    });
    run.meter.turn(answer, SHARE).await.unwrap_or(Answer::Unknown)
}

pub async fn conflict(run: &Run<'_>, analysis: &Analysis, coverage: Coverage) -> Explanation {
    let mut goals: Vec<&Goal> = run.task.subgoals.iter().filter(|goal| !goal.condition.is_empty()).collect();
    let (mut index, mut minimal, deadline) = (goals.len(), true, run.meter.used() + BUDGET);
    while index > 0 && goals.len() > 1 && run.meter.used() < deadline {
        index -= 1;
        let left_out = goals.remove(index);
        match ask(run, analysis, &goals, true, coverage).await {
            Answer::Impossible => continue,
            Answer::Unknown => minimal = false,
            Answer::Possible(_) => {}
        }
        goals.insert(index, left_out);
    }
    let clash =
        if run.task.temporal { ask(run, analysis, &goals, false, coverage).await } else { Answer::Unknown };
    name_conflict(run, analysis, &goals, clash, minimal && index == 0)
}

/// `clash` says whether the goals can be reached if time is ignored, and `minimal` whether each is needed for the conflict.
fn name_conflict(
    run: &Run,
    analysis: &Analysis,
    goals: &[&Goal],
    clash: Answer,
    minimal: bool,
) -> Explanation {
    let late = matches!(clash, Answer::Possible(_));
    let mut names: Vec<_> = goals.iter().take(MOST_NAMED).map(|goal| goal.text.clone()).collect();
    names.extend((goals.len() > MOST_NAMED).then(|| format!("{} more", goals.len() - MOST_NAMED)));
    let last = names.pop().unwrap_or_default();
    let (summary, verdict) = match (names.is_empty(), late) {
        (true, true) => (
            format!("The goal {last} can't be reached in the time allowed."),
            "could be reached if durations and deadlines did not count",
        ),
        (true, false) => (
            format!("The goal {last} can never be reached."),
            "does not hold at the end of any sequence of actions",
        ),
        (false, _) => (
            format!(
                "The goals {} and {last} can't {}.",
                names.join(", "),
                if late { "all be reached in the time allowed" } else { "hold together" }
            ),
            if minimal {
                "is part of the conflict: without it, the others named here can be reached"
            } else {
                "is among those in conflict"
            },
        ),
    };
    let named = goals.iter().take(MOST_NAMED);
    let mut reasons =
        named.map(|goal| reason(run, format!("The goal {} {verdict}.", goal.text), goal.span)).collect();
    match clash {
        Answer::Possible(Some(clash)) => explain_clash(run, &clash, &mut reasons),
        Answer::Possible(None) => {}
        _ => explain_interference(run, analysis, goals, &mut reasons),
    }
    Explanation { summary, reasons }
}

/// The action as a plan would print it, with its duration if that is fixed.
fn describe(run: &Run, action: ActionId) -> (String, Span) {
    let ground = run.task.action(action);
    let name = &run.model.schemas[ground.schema as usize].name;
    let call = run.model.show_ground(name, &run.task[ground.objects]);
    match constant_duration(run.task, ground).filter(|&duration| duration > 0.0) {
        Some(duration) => (format!("{call}, which takes {},", show_number(duration)), name.span),
        None => (call, name.span),
    }
}

fn explain_clash(run: &Run, clash: &Clash, reasons: &mut Vec<Reason>) {
    let (task, model) = (run.task, run.model);
    let action = task.action(clash.action);
    let mut name_literals = |time: f64, matches: &dyn Fn(&str) -> bool, lead: &str| {
        for literal in model.timed_literals.iter().filter(|literal| (literal.time - time).abs() < 1e-6) {
            let fact = run.sources.text(literal.atom.span);
            if matches(&model.predicates[literal.atom.symbol as usize].name.text)
                && reasons.len() < 2 * MOST_NAMED
            {
                let change = if literal.holds { "true" } else { "false" };
                reasons.push(reason(
                    run,
                    format!("{lead} {fact} becomes {change} at {}.", show_number(time)),
                    literal.atom.span,
                ));
            }
        }
    };
    if let Duration::TimedEvent(time) = action.duration {
        return name_literals(time, &|_| true, "The actions that must come first can't be done before");
    }
    let (call, span) = describe(run, clash.action);
    let schema = &model.schemas[action.schema as usize];
    let conditions = schema.conditions().map(|each| model.show_formula(each, &task[action.objects]));
    let needs = &task[action.windows];
    for (index, need) in needs.iter().enumerate() {
        // Of several needs for one fact, the last binds.
        if needs[index + 1..].iter().all(|later| later.literal != need.literal)
            && let Some(window) =
                task.windows[need.literal as usize].last().filter(|window| window.close.is_finite())
        {
            let verb = if need.moment == Moment::Start { "start" } else { "end" };
            let needed = |name: &str| {
                conditions.iter().any(|text| text.split(['(', ')', ' ']).any(|word| word == name))
            };
            name_literals(window.close, &needed, &format!("The action {call} can't {verb} before"));
        }
    }
    let pairs = clash.earlier.iter().rev().flat_map(|&other| [(other, clash.action), (clash.action, other)]);
    if let Some((outer, inner)) = pairs.take(200).find(|&(outer, inner)| encloses(task, outer, inner)) {
        let ((outer, outer_span), (inner, inner_span)) = (describe(run, outer), describe(run, inner));
        reasons.push(reason(
            run,
            format!("The action {inner} needs something that lasts only while another runs."),
            inner_span,
        ));
        reasons.push(reason(
            run,
            format!("The action {outer} ends too soon for all that must happen inside it."),
            outer_span,
        ));
    } else if action.windows.is_empty() {
        reasons.push(reason(run, format!("The action {call} can't be fitted among the others."), span));
    }
}

/// Whether `inner` reads something that `outer` changes at both its ends.
fn encloses(task: &Task, outer: ActionId, inner: ActionId) -> bool {
    let (mut changes, mut reads) = (Vec::new(), Vec::new());
    accesses(task, task.action(outer), &mut changes);
    accesses(task, task.action(inner), &mut reads);
    let has = |list: &[Access], resource, moment| {
        list.iter().any(|each| each.resource == resource && each.moment == moment && each.mode != Mode::Read)
    };
    let lent =
        |list: &[Access], resource| has(list, resource, Moment::Start) && has(list, resource, Moment::End);
    reads
        .iter()
        .any(|read| read.mode == Mode::Read && lent(&changes, read.resource) && !lent(&reads, read.resource))
}

/// Names an action that reaches one of the goals and undoes another, or uses up what it needs.
fn explain_interference(run: &Run, analysis: &Analysis, goals: &[&Goal], reasons: &mut Vec<Reason>) {
    let task = run.task;
    let actions = || analysis.actions[analysis.timed_events..].iter().map(|&id| (id, task.action(id)));
    let shares = |facts: &[u32], others: &[u32]| facts.iter().any(|fact| others.contains(fact));
    let named = &goals[..goals.len().min(MOST_NAMED)];
    for goal in named {
        let Condition { positive, negative, .. } = goal.condition;
        let mut achievers = actions().filter(|(_, action)| {
            shares(&task[positive], &task[action.add]) || shares(&task[negative], &task[action.delete])
        });
        let Some((id, action)) = achievers.next() else { continue };
        let undoes = |other: &&&Goal| {
            shares(&task[other.condition.positive], &task[action.delete])
                || shares(&task[other.condition.negative], &task[action.add])
        };
        let lasting = |fact: &&u32| {
            task[action.pre.positive].contains(fact)
                && !actions().any(|(_, other)| {
                    task[other.add].contains(fact)
                        || !other.end.conditional.is_empty()
                        || !other.start.conditional.is_empty()
                })
        };
        let price = if let Some(other) = named.iter().find(undoes) {
            format!("undoes {}", other.text)
        } else if let Some(&comparison) = task[action.pre.numeric].first() {
            let mut read = Vec::new();
            task.fluents_in(task.comparisons[comparison as usize].difference, &mut |fluent| {
                let (atom, value) = (task.fluents[fluent as usize], task.initial.values[fluent as usize]);
                let name = run.model.show_fluent(atom.symbol.unwrap_or(0), &task[atom.objects]);
                read.push(if value.is_nan() {
                    name
                } else {
                    format!("{name}, which starts at {}", show_number(value))
                });
            });
            format!("has a condition on {}", read.join(", and on "))
        } else if let Some(fact) =
            task[action.delete].iter().find(lasting).map(|&fact| task.facts[fact as usize])
        {
            format!(
                "uses up {}, which nothing gives back",
                run.model.show_fact(fact.symbol.unwrap_or(0), &task[fact.objects])
            )
        } else if !task[action.pre.positive].is_empty() && goals.len() == 1 {
            let facts = task[action.pre.positive].iter().map(|&fact| task.facts[fact as usize]);
            let facts: Vec<_> = facts
                .filter_map(|fact| Some(run.model.show_fact(fact.symbol?, &task[fact.objects])))
                .take(MOST_NAMED)
                .collect();
            format!("needs {}", facts.join(" together with "))
        } else {
            continue;
        };
        let (call, span) = describe(run, id);
        reasons.push(reason(
            run,
            format!("The action {call} would reach {}, but it {price}.", goal.text),
            span,
        ));
    }
}
