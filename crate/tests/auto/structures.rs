//! Kinds of task whose structure a method must find for itself.

use saddleplan::{Method, Options, Plan, Planner, PlannerEvent, Technique};

pub const METHODS: [(Technique, Method); 6] = [
    (Technique::Partition, Method::Partition),
    (Technique::Search, Method::Search),
    (Technique::Overlap, Method::Overlap),
    (Technique::Polish, Method::Polish),
    (Technique::Exhaustive, Method::Exhaustive),
    (Technique::Scheduling, Method::Scheduling),
];

pub fn without_all_but(kept: Technique) -> Vec<Technique> {
    METHODS.iter().map(|each| each.0).filter(|&each| each != kept).collect()
}

pub fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

pub fn options(work: f64, without: Vec<Technique>) -> Options {
    let mut options = Options::default();
    (options.seed, options.work_limit, options.events, options.without) =
        (Some(1), Some(work), false, without);
    options
}

/// Each better plan of a run, with the method that found it.
pub fn plans(domain: &str, problem: &str, work: f64, without: Vec<Technique>) -> Vec<(Plan, Method)> {
    let plan = |event| match event {
        PlannerEvent::Plan { plan, method, .. } => Some((plan, method)),
        _ => None,
    };
    super::finish(&mut Planner::new(domain, problem, options(work, without)), u64::MAX)
        .into_iter()
        .filter_map(plan)
        .collect()
}

/// The last plan of a run with every method, which this one must have found.
pub fn best(domain: &str, problem: &str, work: f64, method: Method) -> Plan {
    let (plan, finder) = plans(domain, problem, work, Vec::new()).pop().expect("a plan");
    assert_eq!(finder, method, "{}", plan.text);
    plan
}

#[test]
fn a_tour_whose_moves_achieve_the_goals_is_routed() {
    const STOPS: usize = 40;
    let domain = "
      (define (domain round) (:requirements :strips :action-costs)
        (:predicates (at ?x) (seen ?x)) (:functions (distance ?x ?y) (total-cost))
        (:action go :parameters (?x ?y) :precondition (at ?x)
          :effect (and (not (at ?x)) (at ?y) (seen ?y) (increase (total-cost) (distance ?x ?y)))))";
    // The stops lie on a line in scrambled order. From 15, the near end first and then the far one is best.
    let position = |stop: usize| (15 + 17 * stop) % STOPS;
    let problem = format!(
        "(define (problem line) (:domain round) (:objects {})
           (:init (at s0) (seen s0) (= (total-cost) 0) {}) (:goal (and {})) (:metric minimize (total-cost)))",
        each(STOPS, |i| format!("s{i} ")),
        each(STOPS, |i| each(STOPS, |j| {
            format!("(= (distance s{i} s{j}) {})", 10 * position(i).abs_diff(position(j)) + 1)
        })),
        each(STOPS, |i| format!("(seen s{i})")),
    );
    assert_eq!(best(domain, &problem, 3e5, Method::Partition).metric, f64::from(10 * (15 + 39) + 39));
}

#[test]
fn parcels_that_are_signed_for_before_a_deadline_share_their_rides() {
    const PARCELS: usize = 12;
    let domain = "
      (define (domain post) (:requirements :typing :durative-actions :timed-initial-literals)
        (:types town van parcel)
        (:predicates (parked ?v - van ?t - town) (lying ?p - parcel ?t - town) (aboard ?p - parcel ?v - van)
                     (handed ?p - parcel ?t - town) (signed ?p - parcel ?t - town) (open))
        (:durative-action drive :parameters (?v - van ?from ?to - town) :duration (= ?duration 100)
          :condition (at start (parked ?v ?from))
          :effect (and (at start (not (parked ?v ?from))) (at end (parked ?v ?to))))
        (:durative-action load :parameters (?p - parcel ?v - van ?t - town) :duration (= ?duration 1)
          :condition (and (at start (lying ?p ?t)) (over all (parked ?v ?t)))
          :effect (and (at start (not (lying ?p ?t))) (at end (aboard ?p ?v))))
        (:durative-action unload :parameters (?p - parcel ?v - van ?t - town) :duration (= ?duration 1)
          :condition (and (at start (aboard ?p ?v)) (over all (parked ?v ?t)))
          :effect (and (at start (not (aboard ?p ?v))) (at end (lying ?p ?t))))
        (:durative-action hand-over :parameters (?p - parcel ?t - town) :duration (= ?duration 1)
          :condition (and (at start (lying ?p ?t)) (at end (open)))
          :effect (and (at start (not (lying ?p ?t))) (at end (handed ?p ?t)) (at end (signed ?p ?t)))))";
    let problem = format!(
        "(define (problem rush) (:domain post) (:objects t0 t1 t2 t3 - town v0 v1 v2 - van {} - parcel)
           (:init (open) (at 110 (not (open))) {} {}) (:goal (and {})) (:metric minimize (total-time)))",
        each(PARCELS, |i| format!("p{i} ")),
        each(3, |i| format!("(parked v{i} t0)")),
        each(PARCELS, |i| format!("(lying p{i} t0)")),
        each(PARCELS, |i| format!("({} p{i} t{})", ["handed", "signed"][i % 2], 1 + i % 3)),
    );
    // One van for each town: loading 1, driving 100, unloading 1, handing over 1.
    let plan = best(domain, &problem, 1e5, Method::Partition);
    assert!((plan.metric - 103.0).abs() < 0.01, "{}", plan.text);
}

#[test]
fn a_robot_on_a_numeric_grid_goes_home_to_charge_in_time() {
    const SIDE: usize = 9;
    let moves = [
        ("east", "increase (x)"),
        ("west", "decrease (x)"),
        ("north", "increase (y)"),
        ("south", "decrease (y)"),
    ];
    let domain = format!(
        "(define (domain mower) (:requirements :fluents)
           (:predicates (mown ?p)) (:functions (x) (y) (charge) (x-of ?p) (y-of ?p)) {}
           (:action mow :parameters (?p) :precondition (and (= (x) (x-of ?p)) (= (y) (y-of ?p)) (>= (charge) 1))
             :effect (and (mown ?p) (decrease (charge) 1)))
           (:action plug-in :precondition (and (= (x) 0) (= (y) 0)) :effect (assign (charge) 36)))",
        each(4, |i| format!(
            "(:action {} :precondition (>= (charge) 1) :effect (and ({} 1) (decrease (charge) 1)))",
            moves[i].0, moves[i].1
        )),
    );
    let problem = format!(
        "(define (problem lawn) (:domain mower) (:objects {})
           (:init (= (x) 0) (= (y) 0) (= (charge) 36) {}) (:goal (and {})))",
        each(SIDE * SIDE, |i| format!("p{i} ")),
        each(SIDE * SIDE, |i| format!("(= (x-of p{i}) {}) (= (y-of p{i}) {})", i / SIDE, i % SIDE)),
        each(SIDE * SIDE, |i| format!("(mown p{i})")),
    );
    let (plan, method) = plans(&domain, &problem, 6e6, vec![Technique::Polish]).swap_remove(0);
    assert_eq!(method, Method::Search);
    assert!(plan.steps.iter().any(|step| step.action == "plug-in"));
}
