use super::{Graph, Timer};
use crate::base::Random;
use crate::fixture::analyse;
use crate::task::{ActionId, Executor};
use crate::time::Pert;

/// It reads, sets and adjusts facts and fluents at every moment, and has windows and a lock.
const DOMAIN: &str = "(:requirements :typing :durative-actions :fluents :timed-initial-literals)
  (:types van town box)
  (:predicates (parked ?v - van ?t - town) (lying ?b - box ?t - town) (aboard ?b - box ?v - van) (open) (pump))
  (:functions (fuel ?v - van) (load ?v - van) (bill))
  (:durative-action drive :parameters (?v - van ?a ?b - town) :duration (= ?duration (+ 7 (load ?v)))
    :condition (and (at start (parked ?v ?a)) (at start (>= (fuel ?v) 1)) (at start (not (= ?a ?b))))
    :effect (and (at start (not (parked ?v ?a))) (at end (parked ?v ?b)) (at end (decrease (fuel ?v) 1))
                 (at end (increase (bill) 1))))
  (:durative-action fill :parameters (?v - van ?t - town) :duration (= ?duration 3)
    :condition (and (at start (pump)) (over all (parked ?v ?t)) (over all (open)))
    :effect (and (at start (not (pump))) (at end (pump)) (at end (assign (fuel ?v) 2))))
  (:durative-action pack :parameters (?b - box ?v - van ?t - town) :duration (= ?duration 2)
    :condition (and (at start (lying ?b ?t)) (at end (parked ?v ?t)))
    :effect (and (at start (not (lying ?b ?t))) (at end (aboard ?b ?v)) (at start (increase (load ?v) 1))))
  (:durative-action unpack :parameters (?b - box ?v - van ?t - town) :duration (= ?duration 1.5)
    :condition (and (at start (aboard ?b ?v)) (over all (parked ?v ?t)) (at end (open)))
    :effect (and (at start (not (aboard ?b ?v))) (at end (lying ?b ?t)) (at end (decrease (load ?v) 1))))";

const PROBLEM: &str = "(:objects u v - van s t - town a b c - box)
  (:init (parked u s) (parked v t) (lying a s) (lying b s) (lying c t) (pump)
         (at 5 (open)) (at 20 (not (open))) (at 30 (open)) (at 90 (not (open)))
         (= (fuel u) 1) (= (fuel v) 2) (= (load u) 0) (= (load v) 0) (= (bill) 0))
  (:goal (lying a t)) (:metric minimize (+ (total-time) (bill)))";

#[test]
fn it_agrees_with_pert_on_random_walks() {
    let analysis = analyse(DOMAIN, PROBLEM);
    let (task, graph) = (&*analysis.task, analysis.finish(Graph::new(&analysis, false)));
    let (mut executor, mut random) = (Executor::new(task), Random::new(1));
    let (mut in_time, mut too_late) = (0, 0);
    for epsilon in [0.001, 0.25] {
        let mut timer = Timer::new(&graph, epsilon);
        for _ in 0..100 {
            timer.reset();
            let (mut pert, mut state) = (Pert::new(task, epsilon), task.initial.clone());
            for _ in 0..200 {
                let (action, mut next) = (ActionId::new(random.below(task.actions.len())), state.clone());
                let Some(duration) = executor.apply(action, &mut next) else { continue };
                match (timer.place(action, duration), pert.place(action, duration)) {
                    (Some(ours), Some(theirs)) if (ours - theirs).abs() < 1e-6 => {
                        (state, in_time) = (next, in_time + 1)
                    }
                    (None, None) => too_late += 1,
                    starts => panic!("{} starts at {starts:?}", analysis.action_name(action)),
                }
            }
            assert!((timer.makespan - pert.total_time()).abs() < 1e-6);
        }
    }
    assert!(in_time > 3000 && too_late > 100, "{in_time} {too_late}");
}
