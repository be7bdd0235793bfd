use super::*;
use crate::analysis::Analysis;
use crate::base::Random;
use crate::fixture::analyse;
use crate::task::{ActionId, Executor, State};

/// A van on a line of towns a, b and c, and two parcels for c, of which one is at a and one at b.
fn deliveries() -> Analysis {
    analyse(
        "(:predicates (road ?a ?b) (van ?a) (at ?p ?a) (in ?p))
         (:action drive :parameters (?a ?b) :precondition (and (van ?a) (road ?a ?b))
           :effect (and (van ?b) (not (van ?a))))
         (:action load :parameters (?p ?a) :precondition (and (van ?a) (at ?p ?a))
           :effect (and (in ?p) (not (at ?p ?a))))
         (:action unload :parameters (?p ?a) :precondition (and (van ?a) (in ?p))
           :effect (and (at ?p ?a) (not (in ?p))))",
        "(:objects a b c p q) (:init (van a) (at p a) (at q b) (road a b) (road b a) (road b c))
         (:goal (and (at p c) (at q c)))",
    )
}

fn relaxed_plan(analysis: &Analysis) -> RelaxedPlan<'_> {
    let mut heuristic = RelaxedPlan::new(analysis.finish(analysis.relaxation()).unwrap(), &analysis.meter);
    analysis.finish(heuristic.set_costs(&mut |_| Some(1)));
    heuristic
}

fn evaluate(analysis: &Analysis, heuristic: &mut RelaxedPlan, state: &State) -> Option<u32> {
    analysis.finish(heuristic.evaluate(state, &[analysis.task.goal], &[]))
}

fn steps(analysis: &Analysis, heuristic: &RelaxedPlan) -> Vec<(String, u32, u32)> {
    let steps =
        heuristic.plan().iter().map(|step| (analysis.action_name(step.action), step.depth, step.repetitions));
    let mut steps: Vec<_> = steps.collect();
    steps.sort();
    steps
}

#[test]
fn a_relaxed_plan_counts_a_shared_action_once() {
    let analysis = deliveries();
    let mut heuristic = relaxed_plan(&analysis);
    assert_eq!(evaluate(&analysis, &mut heuristic, &analysis.task.initial), Some(6));
    let expected = [
        ("drive a b", 0),
        ("drive b c", 1),
        ("load p a", 0),
        ("load q b", 1),
        ("unload p c", 3),
        ("unload q c", 4),
    ];
    assert_eq!(steps(&analysis, &heuristic), expected.map(|(name, depth)| (name.to_owned(), depth, 1)));
}

#[test]
fn a_relaxed_plan_follows_the_costs_and_sees_dead_ends() {
    let analysis = deliveries();
    let mut heuristic = relaxed_plan(&analysis);
    assert_eq!(evaluate(&analysis, &mut heuristic, &analysis.state_after(&["drive a b", "drive b c"])), None);
    analysis.finish(heuristic.set_costs(&mut |action| {
        Some(if analysis.action_name(action).starts_with("drive") { 10 } else { 1 })
    }));
    assert_eq!(evaluate(&analysis, &mut heuristic, &analysis.task.initial), Some(24));
    assert_eq!(evaluate(&analysis, &mut heuristic, &analysis.state_after(&["drive a b"])), Some(24));
    analysis.finish(heuristic.set_costs(&mut |action| (action != analysis.action("load q b")).then_some(1)));
    assert_eq!(evaluate(&analysis, &mut heuristic, &analysis.task.initial), None);
}

#[test]
fn a_relaxed_plan_repeats_numeric_actions_and_covers_what_they_use() {
    let analysis = analyse(
        "(:functions (height) (fuel))
         (:action climb :precondition (>= (fuel) 2) :effect (and (increase (height) 3) (decrease (fuel) 2)))
         (:action refuel :effect (increase (fuel) 3))",
        "(:init (= (height) 0) (= (fuel) 2)) (:goal (>= (height) 10))",
    );
    let mut heuristic = relaxed_plan(&analysis);
    // Four climbs use 8, which is 6 more than there is.
    assert_eq!(evaluate(&analysis, &mut heuristic, &analysis.task.initial), Some(6));
    assert_eq!(steps(&analysis, &heuristic), [("climb".to_owned(), 0, 4), ("refuel".to_owned(), 0, 2)]);
    assert_eq!(heuristic.refill(), Some(analysis.action("refuel")));
}

#[test]
fn a_relaxed_plan_meets_negations_and_conditional_effects() {
    let analysis = analyse(
        "(:predicates (locked) (wired) (lit))
         (:action unlock :effect (not (locked)))
         (:action wire :precondition (not (locked)) :effect (wired))
         (:action switch :effect (when (wired) (lit)))",
        "(:init (locked)) (:goal (lit))",
    );
    assert_eq!(evaluate(&analysis, &mut relaxed_plan(&analysis), &analysis.task.initial), Some(3));
}

/// The evaluator's values along a path, and the actions that it prefers at the end.
fn along(analysis: &Analysis, evaluator: &mut dyn Evaluator, path: &[&str]) -> (Vec<u32>, Vec<String>) {
    let values = (0..=path.len() as u32).map(|depth| {
        let (node, parent) = (NodeId(depth), NodeId(depth.wrapping_sub(1)));
        let state = &analysis.state_after(&path[..depth as usize]);
        evaluator
            .evaluate(&Visit { node, parent, state, depth, price: 0.0, schedule: None, values: &[] })
            .unwrap()
    });
    let (values, mut preferred): (_, Vec<ActionId>) = (values.collect(), Vec::new());
    evaluator.prefer(&analysis.state_after(path), &mut preferred);
    (values, preferred.into_iter().map(|action| analysis.action_name(action)).collect())
}

#[test]
fn landmarks_stay_accepted_along_a_path_unless_they_are_needed_again() {
    let analysis = deliveries();
    let mut count = analysis.finish(async {
        let (landmarks, relaxation) =
            (analysis.landmarks().await.unwrap(), analysis.relaxation().await.unwrap());
        LandmarkCount::new(landmarks, relaxation, analysis.successors().await)
    });
    // To come at first: the van at b and at c, and each parcel in it and at c. Leaving a too soon
    // gains (van b) and makes (van a) wanted again.
    let (values, preferred) =
        along(&analysis, &mut count, &["drive a b", "load q b", "drive b a", "load p a"]);
    assert_eq!(values, [6, 6, 5, 5, 4]);
    assert_eq!(preferred, ["drive a b"]);
}

#[test]
fn novelty_is_one_for_a_new_fact_two_for_a_new_pair_and_else_three() {
    let analysis = deliveries();
    let mut rank = NoveltyRank::new(
        analysis.finish(async { Novelty::new(analysis.relaxation().await.unwrap(), &analysis.meter).await }),
    );
    let (values, _) = along(&analysis, &mut rank, &["drive a b", "load q b", "drive b a", "drive a b"]);
    assert_eq!(values.iter().map(|value| value >> 28).collect::<Vec<_>>(), [1, 1, 1, 2, 3]);
}

/// Twelve cups, any of which may be moved from one cup onto another: an action for every three.
fn cups() -> Analysis {
    let list = |text: &dyn Fn(usize) -> String, count| (0..count).map(text).collect::<Vec<_>>().join(" ");
    analyse(
        "(:predicates (on ?a ?b) (clear ?a) (stuck ?a))
         (:action move :parameters (?a ?from ?to)
           :precondition (and (on ?a ?from) (clear ?a) (clear ?to) (not (stuck ?to)) (not (= ?a ?to)) (not (= ?from ?to)))
           :effect (and (on ?a ?to) (clear ?from) (not (on ?a ?from)) (not (clear ?to))))
         (:action free :parameters (?a) :precondition (clear ?a) :effect (not (stuck ?a)))",
        &format!(
            "(:objects {}) (:init (clear c0) (clear c6) (stuck c6) (on c5 c5) (on c11 c11) {} {})
             (:goal (and (on c4 c0) (on c9 c2)))",
            list(&|cup| format!("c{cup}"), 12),
            list(&|cup| format!("(on c{cup} c{})", cup + 1), 5),
            list(&|cup| format!("(on c{} c{})", cup + 6, cup + 7), 5),
        ),
    )
}

#[test]
fn a_factoring_gives_every_goal_the_same_cost_by_real_actions() {
    let analysis = cups();
    let (task, factoring) = (&analysis.task, analysis.finish(analysis.factoring()).expect("it saves little"));
    let (mut plain, mut factored) = (relaxed_plan(&analysis), relaxed_plan(&analysis));
    factored.set_factoring(Some(factoring));
    let (successors, mut random) = (analysis.finish(analysis.successors()), Random::new(1));
    let (mut state, mut executor, mut actions) = (task.initial.clone(), Executor::new(task), Vec::new());
    for _ in 0..200 {
        let distances = |heuristic: &mut RelaxedPlan| {
            evaluate(&analysis, heuristic, &state)?;
            Some(Vec::from_iter(task[task.goal.positive].iter().map(|&goal| heuristic.distance(goal))))
        };
        let expected = distances(&mut plain);
        assert_eq!(distances(&mut factored), expected);
        if expected.is_none() {
            assert_ne!(state, task.initial);
            state.copy_from(&task.initial);
            continue;
        }
        // In order of depth, each step has its facts from the state or from earlier steps.
        let mut reached = state.clone();
        for action in factored.plan().iter().map(|step| task.action(step.action)) {
            assert!(task[action.pre.positive].iter().all(|&fact| reached.has(fact)));
            task[action.add].iter().for_each(|&fact| reached.insert(fact));
        }
        assert!(task.holds(task.goal, &reached));
        _ = successors.applicable(&state, &mut actions);
        executor.apply(random.pick(&actions).unwrap(), &mut state).unwrap();
    }
}

#[test]
fn a_fact_that_turns_false_is_a_novelty_if_some_condition_asks_for_that() {
    let analysis = cups();
    let relaxation = analysis.finish(analysis.relaxation()).unwrap();
    let mut rank = NoveltyRank::new(analysis.finish(Novelty::new(relaxation, &analysis.meter)));
    let (values, _) = along(&analysis, &mut rank, &["free c6", "free c6"]);
    assert_eq!(values.iter().map(|value| value >> 28).collect::<Vec<_>>(), [1, 1, 3]);
}
