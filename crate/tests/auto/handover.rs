//! Tasks that one method can take only in part, or only in another form.

use super::structures::{each, plans};
use saddleplan::Method;

#[test]
fn routing_takes_the_goals_that_it_can_and_search_the_others() {
    let domain = "(define (domain post) (:requirements :adl :fluents :derived-predicates) (:types town parcel)
      (:predicates (road ?a ?b - town) (van ?a - town) (at ?p - parcel ?a - town) (in ?p - parcel) (wet) (muddy) (tidy))
      (:functions (hoots))
      (:derived (tidy) (not (muddy)))
      (:action drive :parameters (?a ?b - town) :precondition (and (van ?a) (or (road ?a ?b) (road ?b ?a)))
        :effect (and (van ?b) (not (van ?a)) (when (wet) (muddy))))
      (:action load :parameters (?p - parcel ?a - town) :precondition (and (van ?a) (at ?p ?a))
        :effect (and (in ?p) (not (at ?p ?a))))
      (:action unload :parameters (?p - parcel ?a - town) :precondition (and (van ?a) (in ?p))
        :effect (and (at ?p ?a) (not (in ?p))))
      (:action wash :effect (and (not (muddy)) (not (wet))))
      (:action hoot :effect (increase (hoots) 1)))";
    let problem = format!(
        "(define (problem p) (:domain post) (:objects {} - town {} - parcel)
           (:init (van t0) (wet) (= (hoots) 0) {} {}) (:goal (and (tidy) (>= (hoots) 2) {})))",
        each(7, |town| format!("t{town} ")),
        each(6, |parcel| format!("p{parcel} ")),
        each(6, |town| format!("(road t{town} t{})", town + 1)),
        each(6, |parcel| format!("(at p{parcel} t{parcel})")),
        each(6, |parcel| format!("(at p{parcel} t{})", parcel + 1)),
    );
    let plans = plans(domain, &problem, 1e5, Vec::new());
    // Each parcel takes three steps, and then come a wash and two hoots.
    assert_eq!((plans[0].0.metric, plans[0].1), (21.0, Method::Partition));
    assert!(plans[0].0.steps[..18].iter().all(|step| !["wash", "hoot"].contains(&&*step.action)));
}

#[test]
fn opening_hours_written_as_a_chain_of_actions_are_kept() {
    let link = |name: &str, length: u32, needs: &str, effect: &str| {
        format!(
            "(:durative-action {name} :parameters () :duration (= ?duration {length})
               :condition (and (over all (day)) (over all ({needs}))) :effect (at end (and (not ({needs})) {effect})))"
        )
    };
    let domain = format!(
        "(define (domain shop) (:requirements :durative-actions :typing) (:types clerk order)
           (:predicates (dawn) (begun) (day) (early) (middle) (late) (dusk) (open) (idle ?c - clerk) (done ?o - order))
           (:durative-action serve :parameters (?c - clerk ?o - order) :duration (= ?duration 2)
             :condition (and (at start (begun)) (at start (idle ?c)) (over all (open)))
             :effect (and (at start (not (idle ?c))) (at end (idle ?c)) (at end (done ?o))))
           (:durative-action pass-day :parameters () :duration (= ?duration 24) :condition (at start (dawn))
             :effect (and (at start (and (not (dawn)) (begun) (day) (early))) (at end (not (day)))))
           {} {} {})",
        link("wait", 9, "early", "(middle) (open)"),
        link("trade", 11, "middle", "(late) (not (open))"),
        link("rest", 4, "late", "(dusk)"),
    );
    // Five clerks have just time for five orders each.
    let problem = format!(
        "(define (problem p) (:domain shop) (:objects {} - clerk {} - order) (:init (dawn) {}) (:goal (and (dusk) {})))",
        each(5, |clerk| format!("c{clerk} ")),
        each(25, |order| format!("o{order} ")),
        each(5, |clerk| format!("(idle c{clerk})")),
        each(25, |order| format!("(done o{order})")),
    );
    let plans = plans(&domain, &problem, 5e5, Vec::new());
    let plan = &plans.last().expect("no plan was found").0;
    let start = |name| plan.steps.iter().find(|step| step.action == name).map(|step| step.start);
    assert_eq!(["pass-day", "wait", "trade", "rest"].map(start), [0.0, 0.0, 9.0, 20.0].map(Some));
    assert_eq!((plan.makespan, plan.steps.len()), (24.0, 29));
}
