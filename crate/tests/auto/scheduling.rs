//! Scheduling problems, in the several ways that they are written.

use super::structures::{each, options, plans};
use saddleplan::{Method, Planner, PlannerEvent, Technique};

type Texts = (String, String);

/// All the methods but scheduling, and the search that gives it a first plan.
const OTHERS: [Technique; 4] =
    [Technique::Partition, Technique::Overlap, Technique::Polish, Technique::Exhaustive];

/// The value that scheduling reaches from the first plan of search.
fn reached((domain, problem): &Texts, work: f64) -> f64 {
    let (plan, method) = plans(domain, problem, work, OTHERS.to_vec()).pop().expect("a plan");
    assert_eq!(method, Method::Scheduling, "{}", plan.text);
    // Separations add a few hundredths at most.
    assert!(plan.metric.fract() < 0.1, "{}", plan.text);
    plan.metric.floor()
}

/// A task without objects, which is to finish `count` jobs.
fn task(declarations: [&str; 2], actions: &str, count: usize, init: &str, rest: [&str; 2]) -> Texts {
    let (done, [predicates, functions], [goal, metric]) =
        (each(count, |i| format!("(done{i})")), declarations, rest);
    (
        format!(
            "(define (domain d) (:requirements :durative-actions :fluents :negative-preconditions :timed-initial-literals)
               (:predicates {done} {predicates}) (:functions {functions}) {actions})"
        ),
        format!(
            "(define (problem p) (:domain d) (:init {init}) (:goal (and {done} {goal}))
               (:metric minimize (+ (total-time) 0 {metric})))"
        ),
    )
}

fn job(name: &str, number: usize, duration: u32, condition: &str, effect: &str) -> String {
    format!(
        "(:durative-action {name}{number} :duration (= ?duration {duration})
           :condition (and (at start (not (done{number}))) {condition}) :effect (and (at end (done{number})) {effect}))"
    )
}

/// Jobs that each borrow some of ten hands for some hours.
pub fn yard(jobs: &[(u32, u32)]) -> Texts {
    let actions = each(jobs.len(), |i| {
        let (hands, hours) = jobs[i];
        let effect = format!("(at start (decrease (idle) {hands})) (at end (increase (idle) {hands}))");
        job("work", i, hours, &format!("(at start (>= (idle) {hands}))"), &effect)
    });
    task(["", "(idle)"], &actions, jobs.len(), "(= (idle) 10)", ["", ""])
}

#[test]
fn jobs_that_borrow_from_a_crew_are_packed_without_a_gap() {
    // They add up to 10 hands for 20 hours, so no plan is shorter.
    let jobs = [(3, 4), (6, 7), (5, 6), (4, 5), (2, 9), (7, 4), (4, 2), (3, 6), (5, 3), (3, 3)];
    assert_eq!(jobs.iter().map(|(hands, hours)| hands * hours).sum::<u32>(), 200);
    assert_eq!(reached(&yard(&jobs), 5e5), 20.0);
}

/// Fisher and Thompson's job shop of six jobs on six machines, whose least makespan is 55.
const SHOP: [[(usize, u32); 6]; 6] = [
    [(2, 1), (0, 3), (1, 6), (3, 7), (5, 3), (4, 6)],
    [(1, 8), (2, 5), (4, 10), (5, 10), (0, 10), (3, 4)],
    [(2, 5), (3, 4), (5, 8), (0, 9), (1, 1), (4, 7)],
    [(1, 5), (0, 5), (2, 5), (3, 3), (4, 8), (5, 9)],
    [(2, 9), (1, 3), (4, 5), (5, 4), (0, 3), (3, 1)],
    [(1, 3), (3, 3), (5, 9), (0, 10), (4, 4), (2, 1)],
];

#[test]
fn a_job_shop_is_solved_however_its_machines_and_its_order_are_written() {
    // For a machine M: what holds at first, and each operation's conditions and effects.
    let machines = [
        ("(idleM)", "(at start (idleM))", "(at start (not (idleM))) (at end (idleM))"),
        ("", "(at start (not (idleM)))", "(at start (idleM)) (at end (not (idleM)))"),
        ("(= (mM) 0)", "(at start (< (mM) 1))", "(at start (increase (mM) 1)) (at end (decrease (mM) 1))"),
        ("(= (mM) 0)", "(over all (<= (mM) 2))", "(at start (increase (mM) 2)) (at end (decrease (mM) 2))"),
        ("(= (mM) 0)", "(at start (= (mM) 0))", "(at start (assign (mM) 1)) (at end (assign (mM) 0))"),
        (
            "(= (mM) 1)",
            "(at start (<= 0 (mM))) (at start (<= (mM) 1)) (at end (<= 0 (mM))) (at end (<= (mM) 1))",
            "(at start (decrease (mM) 1)) (at end (increase (mM) 1))",
        ),
    ];
    for (form, (init, condition, effect)) in machines.into_iter().enumerate() {
        let actions = each(36, |i| {
            let (order, stage, (machine, duration)) = (i / 6, i % 6, SHOP[i / 6][i % 6]);
            let (after, count) = match (form % 2, stage) {
                (0, 0) => Default::default(),
                (0, _) => (format!("(at start (done{}))", i - 1), String::new()),
                _ => (
                    format!("(at start (= (stage{order}) {stage}))"),
                    format!("(at end (increase (stage{order}) 1))"),
                ),
            };
            job("run", i, duration, &(after + condition), &(count + effect))
                .replace('M', &machine.to_string())
        });
        let (predicates, functions) =
            (each(6, |i| format!("(idle{i})")), each(6, |i| format!("(m{i}) (stage{i})")));
        let init = each(6, |i| format!("(= (stage{i}) 0)") + &init.replace('M', &i.to_string()));
        assert_eq!(
            reached(&task([&predicates, &functions], &actions, 36, &init, ["", ""]), 15e5),
            55.0,
            "{condition}"
        );
    }
}

#[test]
fn modes_are_chosen_by_time_by_price_and_within_a_budget() {
    let on = |machine: &str, number, duration, condition: &str, effect: &str| {
        let effect = format!("(at start (not ({machine}))) (at end ({machine})) {effect}");
        job(machine, number, duration, &format!("(at start ({machine})) {condition}"), &effect)
    };
    let actions = each(9, |i| {
        on("slow", i, [9, 4, 12, 7, 5, 11, 3, 8, 6][i], "", "")
            + &on("fast", i, 2, "(at start (>= (cash) 1))", "(at start (decrease (cash) 1))")
    });
    let shop = |cash: u32, metric| {
        task(
            ["(slow) (fast)", "(cash)"],
            &actions,
            9,
            &format!("(slow) (fast) (= (cash) {cash})"),
            ["", metric],
        )
    };
    // The six longest jobs go on the fast machine, or the three that can be paid for.
    assert_eq!(reached(&shop(9, ""), 1e5), 12.0);
    assert_eq!(reached(&shop(3, ""), 1e5), 33.0);
    // At 10 for each, two do: 42 + 20.
    assert_eq!(reached(&shop(9, "(* 10 (- 9 (cash)))"), 1e5), 62.0);
}

#[test]
fn milestones_and_windows_are_kept() {
    let borrow = "(at start (decrease (idle) 1)) (at end (increase (idle) 1))";
    let work = |number, duration, condition: &str| {
        job("work", number, duration, &format!("(at start (> (idle) 0)) {condition}"), borrow)
    };
    // The long job can't begin until 5, and the milestone must be met by 9.
    let actions = [
        work(0, 20, "(at start (late))"),
        work(1, 4, ""),
        work(2, 4, ""),
        "(:durative-action milestone :duration (= ?duration 0)
           :condition (and (at start (done1)) (at start (done2)) (at start (early))) :effect (at end (done3)))".into(),
        each(4, |i| work(4 + i, 3, "(at start (done3))")),
    ];
    let init = "(= (idle) 2) (early) (at 9 (not (early))) (at 5 (late))";
    assert_eq!(reached(&task(["(early) (late)", "(idle)"], &actions.concat(), 8, init, ["", ""]), 1e5), 25.0);
}

/// Three fluents and three facts, which random actions borrow, spend, count on and test at every moment.
#[test]
fn no_schedule_of_a_random_task_is_rejected() {
    let ways = [
        ("(at start (>= (xN) 2))", "(at start (decrease (xN) 2)) (at end (increase (xN) 2))"),
        ("(over all (>= (xN) 0))", "(at start (decrease (xN) 1)) (at end (increase (xN) 1))"),
        ("(at end (> (xN) 0))", "(at start (decrease (xN) 1)) (at end (increase (xN) 1))"),
        ("(at start (pN))", "(at start (not (pN))) (at end (pN))"),
        ("(at start (>= (xN) 1))", "(at start (decrease (xN) 1)) (at end (increase (xN) 1))"),
        ("(over all (pN))", ""),
        ("(at end (>= (xN) 0))", ""),
        ("(at start (>= (xN) 1))", "(at end (decrease (xN) 0.25))"),
        ("", "(at end (increase (xN) 1))"),
        ("(at start (= (xN) 3))", "(at start (assign (xN) 0)) (at end (assign (xN) 3))"),
    ];
    let mut rescheduled = 0;
    for mut seed in 0..60u64 {
        let mut below = |bound: usize| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (seed >> 33) as usize % bound
        };
        let mut actions = String::new();
        for (name, number) in (0..12).map(|i| (["a", "b"][i / 8], i % 8)) {
            let (mut condition, mut effect) = (String::new(), String::new());
            // The higher a resource's number, the more ways it is used in.
            for resource in 0..3 {
                if let Some(way) = ways[..4 + 3 * resource].get(below(8 + 6 * resource)) {
                    condition += &way.0.replace('N', &resource.to_string());
                    effect += &way.1.replace('N', &resource.to_string());
                }
            }
            if number > 0 && below(3) == 0 {
                condition +=
                    &format!("({} (done{}))", ["at start", "over all", "at end"][below(3)], below(number));
            }
            actions += &job(name, number, 1 + below(5) as u32, &condition, &effect);
        }
        let init = "(p0) (p1) (p2) (= (x0) 3) (= (x1) 3) (= (x2) 3)";
        let (domain, problem) = task(["(p0) (p1) (p2)", "(x0) (x1) (x2)"], &actions, 8, init, ["", ""]);
        let mut planner = Planner::new(&domain, &problem, options(3e4, OTHERS.to_vec()));
        let events = super::finish(&mut planner, u64::MAX);
        assert_eq!(planner.rejected(), 0, "{domain}");
        let is_ours =
            |event: &PlannerEvent| matches!(event, PlannerEvent::Plan { method: Method::Scheduling, .. });
        rescheduled += usize::from(events.iter().any(is_ours));
    }
    assert!(rescheduled > 30, "{rescheduled}");
}
