use super::*;
use crate::analysis::Analysis;
use crate::base::Random;
use crate::fixture::analyse;

/// The length of the plan of a width search.
fn by_width(analysis: &Analysis, bound: f64) -> Option<usize> {
    analysis.finish(async {
        let space = Space::new(analysis, 0.001).await?;
        let (mut heuristic, walker) = (space.heuristic(), Sequential::new(&space, &[], false).await?);
        let mut search = WidthSearch::new(&space, &mut heuristic, walker, false, &mut Random::new(1)).await?;
        search.bound = bound;
        (search.run(1_000_000).await == End::Plan).then(|| search.walker.actions().len())
    })
}

#[test]
fn width_search_sweeps_a_lawn_without_crossing_its_path() {
    let cells = || (0..36).map(|cell| (cell, format!("c{cell}")));
    let list = |text: &dyn Fn(i32, &str) -> String| {
        cells().map(|(cell, name)| text(cell, &name) + " ").collect::<String>()
    };
    let paths = list(&|cell, name| {
        let east = if cell % 6 < 5 { format!("(next {name} c{})", cell + 1) } else { String::new() };
        if cell < 30 { format!("{east} (next {name} c{})", cell + 6) } else { east }
    });
    let analysis = analyse(
        "(:predicates (next ?a ?b) (on ?a) (mown ?a))
         (:action mow :parameters (?a ?b) :precondition (and (on ?a) (or (next ?a ?b) (next ?b ?a)))
           :effect (and (on ?b) (mown ?b) (not (on ?a))))",
        &format!(
            "(:objects {}) (:init (on c0) (mown c0) {paths}) (:goal (and {}))",
            list(&|_, name| name.to_owned()),
            list(&|_, name| format!("(mown {name})"))
        ),
    );
    assert_eq!(by_width(&analysis, f64::INFINITY), Some(35));
}

#[test]
fn width_search_follows_forced_steps_no_further_than_the_goal_or_its_bound() {
    // A wheel that can only turn on, and so passes the goal.
    let analysis = analyse(
        "(:predicates (next ?a ?b) (at ?a))
         (:action turn :parameters (?a ?b) :precondition (and (at ?a) (next ?a ?b)) :effect (and (at ?b) (not (at ?a))))",
        "(:objects a b c d) (:init (at a) (next a b) (next b c) (next c d) (next d a)) (:goal (at d))",
    );
    assert_eq!([4.0, 3.0].map(|bound| by_width(&analysis, bound)), [Some(3), None]);
}
