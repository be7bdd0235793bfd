use super::*;
use crate::analysis::Analysis;
use crate::fixture::analyse;
use crate::task::ActionId;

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
    RelaxedPlan::new(analysis.finish(analysis.relaxation()).unwrap())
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
    assert_eq!(heuristic.evaluate(&analysis.task.initial, analysis.task.goal), Some(6));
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
    let (mut heuristic, goal) = (relaxed_plan(&analysis), analysis.task.goal);
    assert_eq!(heuristic.evaluate(&analysis.state_after(&["drive a b", "drive b c"]), goal), None);
    heuristic.set_costs(&mut |action| {
        Some(if analysis.action_name(action).starts_with("drive") { 10 } else { 1 })
    });
    assert_eq!(heuristic.evaluate(&analysis.task.initial, goal), Some(24));
    assert_eq!(heuristic.evaluate(&analysis.state_after(&["drive a b"]), goal), Some(24));
    heuristic.set_costs(&mut |action| (action != analysis.action("load q b")).then_some(1));
    assert_eq!(heuristic.evaluate(&analysis.task.initial, goal), None);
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
    assert_eq!(heuristic.evaluate(&analysis.task.initial, analysis.task.goal), Some(6));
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
    assert_eq!(relaxed_plan(&analysis).evaluate(&analysis.task.initial, analysis.task.goal), Some(3));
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
