//! The default strategy through `Planner`: the quality of its plans, its events, and its slicing.

mod handover;
mod memory;
mod preferences;
mod scheduling;
mod structures;

use saddleplan::{Boundary, Method, Options, Planner, PlannerEvent, Status, Technique};
use structures::{METHODS, each, plans};

/// Barges need a pilot, hold two crates, and burn charge that a quay restores.
const CANAL: &str = "
(define (domain canal)
  (:requirements :typing :durative-actions :fluents)
  (:types quay barge pilot crate)
  (:predicates (moored ?b - barge ?q - quay) (ashore ?p - pilot ?q - quay) (steering ?p - pilot ?b - barge)
               (vacant ?b - barge) (lying ?c - crate ?q - quay) (stowed ?c - crate ?b - barge) (lock ?a ?b - quay))
  (:functions (room ?b - barge) (charge ?b - barge))
  (:durative-action embark :parameters (?p - pilot ?b - barge ?q - quay) :duration (= ?duration 1)
    :condition (and (at start (ashore ?p ?q)) (at start (vacant ?b)) (over all (moored ?b ?q)))
    :effect (and (at start (not (ashore ?p ?q))) (at start (not (vacant ?b))) (at end (steering ?p ?b))))
  (:durative-action land :parameters (?p - pilot ?b - barge ?q - quay) :duration (= ?duration 1)
    :condition (and (at start (steering ?p ?b)) (over all (moored ?b ?q)))
    :effect (and (at start (not (steering ?p ?b))) (at end (vacant ?b)) (at end (ashore ?p ?q))))
  (:durative-action sail :parameters (?b - barge ?p - pilot ?from ?to - quay) :duration (= ?duration 10)
    :condition (and (at start (moored ?b ?from)) (at start (lock ?from ?to)) (at start (>= (charge ?b) 1))
                    (over all (steering ?p ?b)))
    :effect (and (at start (not (moored ?b ?from))) (at start (decrease (charge ?b) 1)) (at end (moored ?b ?to))))
  (:durative-action recharge :parameters (?b - barge ?q - quay) :duration (= ?duration 2)
    :condition (over all (moored ?b ?q))
    :effect (at end (assign (charge ?b) 3)))
  (:durative-action stow :parameters (?c - crate ?b - barge ?q - quay) :duration (= ?duration 2)
    :condition (and (at start (lying ?c ?q)) (at start (>= (room ?b) 1)) (over all (moored ?b ?q)))
    :effect (and (at start (not (lying ?c ?q))) (at start (decrease (room ?b) 1)) (at end (stowed ?c ?b))))
  (:durative-action unstow :parameters (?c - crate ?b - barge ?q - quay) :duration (= ?duration 2)
    :condition (and (at start (stowed ?c ?b)) (over all (moored ?b ?q)))
    :effect (and (at start (not (stowed ?c ?b))) (at start (increase (room ?b) 1)) (at end (lying ?c ?q)))))";

/// A line of six quays. All the barges and pilots start at the first, where two crates for each
/// barge wait to go to the last.
fn convoy(barges: usize) -> String {
    format!(
        "(define (problem convoy) (:domain canal)
           (:objects {} - quay {} - barge {} - pilot {} - crate)
           (:init {} {} {}) (:goal (and {})) (:metric minimize (total-time)))",
        each(6, |i| format!("q{i} ")),
        each(barges, |i| format!("b{i} ")),
        each(barges, |i| format!("p{i} ")),
        each(2 * barges, |i| format!("c{i} ")),
        each(5, |i| format!("(lock q{i} q{0}) (lock q{0} q{i})", i + 1)),
        each(barges, |i| format!(
            "(moored b{i} q0) (vacant b{i}) (ashore p{i} q0) (= (room b{i}) 2) (= (charge b{i}) 0)"
        )),
        each(2 * barges, |i| format!("(lying c{i} q0)")),
        each(2 * barges, |i| format!("(lying c{i} q5)")),
    )
}

fn planner(barges: usize, work: f64, events: bool) -> Planner {
    let mut options = Options::default();
    (options.seed, options.work_limit, options.events) = (Some(1), Some(work), events);
    Planner::new(CANAL, &convoy(barges), options)
}

fn finish(planner: &mut Planner, slice: u64) -> Vec<PlannerEvent> {
    let mut events = Vec::new();
    while planner.step(slice) == Status::Running {
        events.extend(planner.take_events());
    }
    events.extend(planner.take_events());
    events
}

#[test]
fn the_loop_spreads_the_work_over_carriers_with_pilots_capacity_and_fuel() {
    let mut planner = planner(6, 1e6, true);
    let events = finish(&mut planner, 10_000);
    // Stowing beside the first charge 2, five locks 50, one more charge 2, unstowing 2.
    let best = planner.best().unwrap();
    assert!((best.metric - 56.0).abs() < 0.05, "{}", best.text);
    let first = events.iter().find_map(|event| match event {
        PlannerEvent::Plan { method, .. } => Some(*method),
        _ => None,
    });
    assert_eq!(first, Some(Method::Partition));
    for step in best.steps.iter().filter(|step| step.action == "unstow") {
        assert_eq!(step.subgoal, step.args[0][1..].parse().ok());
    }
}

#[test]
fn neither_slices_nor_events_change_the_run() {
    let outcomes = [(u64::MAX, true), (97, true), (5_000, false)].map(|(slice, events)| {
        let mut planner = planner(4, 3e5, events);
        finish(&mut planner, slice);
        (planner.best().unwrap().text.clone(), planner.work())
    });
    assert_eq!(outcomes[0], outcomes[1]);
    assert_eq!(outcomes[0], outcomes[2]);
}

#[test]
fn an_iteration_tells_of_every_subgoal_in_its_order_and_can_be_stepped() {
    let mut planner = planner(3, 1e6, true);
    let (mut order, mut told, mut steps) = (Vec::new(), Vec::new(), 0);
    while told.len() < 6 {
        assert_eq!(planner.step_until(u64::MAX, Boundary::Subgoal), Status::Running);
        let before = told.len();
        for event in planner.take_events() {
            match event {
                PlannerEvent::Iteration { order: goals, .. } => order = goals,
                PlannerEvent::Subgoal { goal, solved, subplan, .. } => {
                    assert!(solved && subplan.last().unwrap().starts_with(&format!("(unstow c{goal} ")));
                    told.push(goal);
                    steps += subplan.len();
                }
                _ => {}
            }
        }
        assert!(told.len() <= before + 1);
    }
    assert_eq!(told, order);
    planner.step_until(u64::MAX, Boundary::Iteration);
    assert!(matches!(planner.take_events().last(), Some(PlannerEvent::Penalties { iteration: 1, .. })));
    assert_eq!(planner.best().unwrap().steps.len(), steps);
}

#[test]
fn stopping_keeps_the_best_plan_and_without_one_claims_nothing() {
    let mut early = planner(3, 1e6, true);
    early.step(1);
    assert_eq!(early.stop(), Status::Limit);
    let Some(PlannerEvent::End { explanation: Some(why), .. }) = early.take_events().pop() else { panic!() };
    assert!(why.summary.contains("does not prove"));

    let mut late = planner(3, 1e6, true);
    while late.best().is_none() {
        late.step(1_000);
    }
    assert_eq!(late.stop(), Status::Solved);
    assert!(!late.best().unwrap().optimal);
}

#[test]
fn without_switches_off_each_method() {
    use Technique::{Exhaustive, Overlap, Partition, Polish, Scheduling, Search};
    let (canal, yard) = ((CANAL.to_owned(), convoy(2)), scheduling::yard(&[(6, 7), (5, 6), (4, 5), (5, 9)]));
    // Each method, a task that it has a plan for, and the method that must give it one to begin with.
    let cases = [
        (Partition, &canal, None),
        (Search, &canal, None),
        (Polish, &canal, Some(Search)),
        (Overlap, &yard, None),
        (Exhaustive, &yard, None),
        (Scheduling, &yard, Some(Search)),
    ];
    assert_eq!(cases.len(), METHODS.len());
    for (technique, (domain, problem), helper) in cases {
        let method = METHODS.iter().find(|each| each.0 == technique).unwrap().1;
        let finds = |kept: &[Option<Technique>]| {
            let without = METHODS.iter().map(|each| each.0).filter(|&each| !kept.contains(&Some(each)));
            plans(domain, problem, 2e5, without.collect()).iter().any(|each| each.1 == method)
        };
        assert!(finds(&[helper, Some(technique)]) && !finds(&[helper]), "{technique:?}");
    }
}
