//! Plans as other planners print them.

use crate::{Case, errors, marked};
use saddleplan::*;

fn sequential() -> Case {
    Case::named("validate/step-numbers")
}

fn temporal() -> Case {
    Case::named("validate/no-space-before-bracket")
}

#[test]
fn sequential_plans_are_read_with_or_without_chatter() {
    for plan in [
        "(wheel t1 yard hall) (wheel t1\n  hall suite)",
        "1. (wheel t1 yard hall)\n2. (wheel t1 hall suite)",
        "wheel t1 yard hall\nwheel t1 hall suite",
        "(wheel t1 yard hall)\n; a solution found by hand\n(wheel t1 hall suite)",
        "0: (WHEEL T1 YARD HALL) [1]\n1: (WHEEL T1 HALL SUITE) [1]",
        "step    0: WHEEL T1 YARD HALL\n        1: WHEEL T1 HALL SUITE\n        2: REACH-GOAL",
        "ff: parsing domain file\ndomain 'HOTEL' defined\n ... done.\n\nCueing down from goal distance:    2 into depth [1]
                                   1            [1]\n                                   0\n
ff: found legal plan as follows\n\nstep    0: WHEEL T1 YARD HALL\n        1: WHEEL T1 HALL SUITE\n
time spent:    0.00 seconds instantiating 4 easy, 0 hard action templates\n               0.00 seconds total time",
        "INFO     Running search (release).\n3 relevant atoms\n[t=0.001s, 9 KB] Solution found!
[t=0.001s, 9 KB] Actual search time: 0.000s\nwheel t1 yard hall (1)\nwheel t1 hall suite (1)
[t=0.001s, 9 KB] Plan length: 2 step(s).\nSolution found.\nPeak memory: 9 KB\nsearch exit code: 0",
    ] {
        let verdict = sequential().judge(plan);
        assert_eq!(verdict.metric, Some(2.0), "{plan}: {verdict:?}");
    }
}

#[test]
fn temporal_plans_are_read_with_or_without_chatter() {
    for plan in [
        "2.001: (varnish b1) [3]\n0: (sand b1) [2]",
        "\u{1b}[01;32m0: (sand b1) [2]\u{1b}[0m\n2.001: (\u{1b}[1mvarnish\u{1b}[0m b1) [3]",
        "0 : ( sand b1 ) [ 2 ] ; first\n2001e-3: (varnish b1)  [3.000]",
        "Parsing domain file:  domain 'SHOP' defined ... done.\nNumber of actions             :       3\n\nPlan computed:
   Time: (ACTION) [action Duration; action Cost]\n 0.0003: (SAND B1) [D:2.0000; C:0.1000]
 2.0010: (VARNISH B1) [D:3.0000; C:0.1000]\n\nSolution number: 1\nActions:         2",
        "Constructing lookup tables: [10%] [20%]\n50% of the ground temporal actions in this problem are compression-safe
b (2.000 | 2.000)b (1.000 | 5.001);;;; Solution Found\n; States evaluated: 4\n0.000: (sand b1)  [2.000]\n2.001: (varnish b1)  [3.000]",
        "Initial heuristic = 4.000\n(G)\n; Plan found with metric 9.000\n0.000: (sand b1)  [2.000]\n6.000: (varnish b1)  [3.000]\n
 * All goal deadlines now no later than 9.000\n;;;; Solution Found\n0.000: (sand b1)  [2.000]\n2.001: (varnish b1)  [3.000]",
    ] {
        let verdict = temporal().judge(plan);
        assert_eq!((verdict.metric, verdict.steps.len()), (Some(5.001), 2), "{plan}: {verdict:?}");
    }
}

#[test]
fn remarks_that_begin_like_a_step_are_chatter() {
    let plan = "(sand b1) has a finite lower bound: [0.000,inf]\n(G)(G);;;; Solution Found\n; Cost: 5.001
0.000: (sand b1)  [2.000]\n2.001: (varnish b1)  [3.000]";
    assert_eq!(temporal().judge(plan).metric, Some(5.001));
}

#[test]
fn the_empty_plan_is_read_as_ff_announces_it() {
    let log = "ff: parsing problem file\n ... done.\n\nff: goal can be simplified to TRUE. The empty plan solves it\n";
    assert_eq!(Case::named("solve/goal-already-true").judge(log).metric, Some(0.0));
}

#[test]
fn chatter_is_never_passed_over_in_silence() {
    let verdict = sequential()
        .judge("Solution found!\nwheel t1 yard hall (1)\nwheel t1 hall suite (1)\nPeak memory: 9 KB");
    assert!(verdict.valid && verdict.diagnostics[0].message.contains("2 lines"));
}

#[test]
fn a_malformed_line_is_an_error_at_its_place() {
    for (line, words) in [
        ("2.001: (varnish b1 [3]", "no closing"),
        ("2.001: (varnish b1) [three]", "expected a duration"),
        ("2,001: (varnish b1) [3]", "expected a step"),
        ("-1: (varnish b1) [3]", "negative"),
        ("1e999: (varnish b1) [3]", "too large"),
        ("(varnish b1) [3]", "every step has a time"),
        ("then we varnish it", "expected a step"),
    ] {
        let plan = format!("0: (sand b1) [2]\n{line}\n");
        let verdict = temporal().judge(&plan);
        let [error] = errors(&verdict.diagnostics)[..] else { panic!("{verdict:?}") };
        assert_eq!((error.place.file, marked(&plan, &error.place).as_str()), (File::Plan, line));
        assert!(error.message.contains(words) && !verdict.valid && verdict.failure.is_none(), "{verdict:?}");
    }
}

#[test]
fn a_step_that_is_no_action_of_the_task_makes_the_plan_invalid() {
    for (case, plan, words) in [
        (sequential(), "(wheel t1 yard hall)\n(whel t1 hall suite)", "did you mean `wheel`?"),
        (sequential(), "(wheel t1 yard hall)\n(wheel t1 hall)", "takes 3 arguments, but is given 2"),
        (sequential(), "(wheel t1 yard hall)\n(wheel t1 hall suit)", "did you mean `suite`?"),
        (sequential(), "(wheel t1 yard hall)\n(wheel hall t1 suite)", "`hall` is not of type"),
        (sequential(), "Solution found!\nwheel t1 yard hall (1)\npolish t1 (1)", "no action `polish`"),
        (temporal(), "0: (sand b1) [2]\n3: (varnish b1)", "needs a start and a duration"),
    ] {
        let failure = case.judge(plan).failure.unwrap();
        assert!(failure.step == Some(1) && failure.message.contains(words), "{failure:?}");
    }
}
