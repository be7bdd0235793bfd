use super::*;
use crate::analysis::Analysis;
use crate::fixture::analyse;

/// A walker on a ring of six rooms, who is to fetch a key from the last and end in the third.
fn ring() -> Analysis {
    analyse(
        "(:predicates (door ?a ?b) (in ?a) (key ?a) (has-key))
         (:action go :parameters (?a ?b) :precondition (and (in ?a) (or (door ?a ?b) (door ?b ?a)))
           :effect (and (in ?b) (not (in ?a))))
         (:action take :parameters (?a) :precondition (and (in ?a) (key ?a)) :effect (and (has-key) (not (key ?a))))",
        "(:objects a b c d e f) (:init (in a) (key f) (door a b) (door b c) (door c d) (door d e) (door e f) (door f a))
         (:goal (and (has-key) (in d)))",
    )
}

const LONG_WAY: [&str; 8] = ["go a b", "go b c", "go c d", "go d e", "go e f", "take f", "go f e", "go e d"];

#[test]
fn the_neighbourhood_holds_a_way_that_no_elimination_finds() {
    let analysis = ring();
    let mut plan = LONG_WAY.map(|name| analysis.action(name)).to_vec();
    let shorter = analysis.finish(async {
        let space = Space::new(&analysis, 0.001).await.unwrap();
        eliminate::eliminate(&space, &mut plan).await;
        neighbourhood::search(&space, &plan, 0).await.unwrap()
    });
    assert_eq!(plan.len(), 8);
    let names: Vec<_> = shorter.into_iter().map(|action| analysis.action_name(action)).collect();
    assert_eq!(names, ["go a f", "take f", "go f e", "go e d"]);
}

#[test]
fn a_window_must_leave_only_what_the_rest_needs() {
    let analysis = ring();
    let needs = |cut: usize| {
        let rest: Vec<_> = LONG_WAY[cut..].iter().map(|name| analysis.action(name)).collect();
        let literals = windows::needs(&analysis.task, &rest, &analysis.state_after(&LONG_WAY[..cut]));
        Vec::from_iter(literals.iter().map(|literal| analysis.fact_name(analysis.task[literal.positive][0])))
    };
    // The goal (in d) holds after three steps, but is needed then only to go on from there.
    assert_eq!(needs(3), ["in d", "key f"]);
    assert_eq!(needs(4), ["in e", "key f"]);
    assert_eq!(needs(6), ["in f", "has-key"]);
}
