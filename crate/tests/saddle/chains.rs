//! Chains of stages with known optima, for how work grows with their length.

use crate::{lines, options, reach, sum};

type Chain = fn(usize) -> (String, f64);

/// Convex: a disc in each stage, and global equalities between neighbours. Each stage's own
/// optimum meets them.
fn smooth(stages: usize) -> (String, f64) {
    let model = format!(
        "{}minimize {}\n{}",
        lines(stages, |t| format!(
            "real x{t} in [-3, 3]\nreal y{t} in [-3, 3]\nstage s{t}: x{t}^2 + y{t}^2 <= 1"
        )),
        sum(stages, |t| format!("(x{t} - 2)^2 + (y{t} - 2)^2")),
        lines(stages - 1, |t| format!("global: y{t} = x{}", t + 1)),
    );
    (model, stages as f64 * 2.0 * (2.0 - 0.5_f64.sqrt()).powi(2))
}

/// Eight local minima for each state, which two stages share. Every term is least at one point.
fn wavy(stages: usize) -> (String, f64) {
    let goal = |t: usize| (t % 3) as f64;
    let cost = |t: usize| {
        let (next, step) = (t + 1, goal(t + 1) - goal(t));
        format!("4 + (x{next} - {})^2 - 3*cos(6.283185307179586*x{next}) + (u{t} - {step})^2/10", goal(next))
    };
    let model = format!(
        "{}{}minimize {}",
        lines(stages + 1, |t| format!("real x{t} in [-4, 4]")),
        lines(stages, |t| format!("real u{t} in [-9, 9]\nstage s{t}: x{} = x{t} + u{t}", t + 1)),
        sum(stages, cost),
    );
    (model, stages as f64)
}

/// An integer level in each stage, which a real follows, and a limit on each rise and fall.
/// The optimum is by dynamic programming.
fn mixed(stages: usize) -> (String, f64) {
    let target = |t: usize| (t * t * 131 + t * 397 + 250) % 901;
    let cost = |t: usize, level: usize| {
        (level as f64 + 0.5 - target(t) as f64 / 100.0).powi(2) + (level as f64 - 3.4).abs()
    };
    let mut least = vec![0.0; 10];
    for t in 0..stages {
        let before =
            |k: usize| least[k.saturating_sub(2)..(k + 3).min(10)].iter().copied().fold(f64::MAX, f64::min);
        least = (0..10).map(|level| before(level) + cost(t, level)).collect();
    }
    let model = format!(
        "{}minimize {}\n{}",
        lines(stages, |t| format!(
            "real x{t} in [0, 10]\ninteger k{t} in [0, 9]\nstage s{t}: x{t} = k{t} + 0.5"
        )),
        sum(stages, |t| format!("(x{t} - {}/100)^2 + abs(k{t} - 3.4)", target(t))),
        lines(stages - 1, |t| format!("global: abs(x{t} - x{}) <= 2", t + 1)),
    );
    (model, least.into_iter().fold(f64::MAX, f64::min))
}

/// The work until a point within 0.1 % of the optimum; infinite if `limit` comes first.
fn work(chain: Chain, stages: usize, partition: bool, seed: u32, limit: f64) -> f64 {
    let (model, optimum) = chain(stages);
    let mut options = options(seed, limit);
    options.partition = partition;
    reach(&model, optimum, options).map_or(f64::INFINITY, |(_, work)| work)
}

#[test]
fn partitioned_work_grows_about_linearly() {
    let [short, middle, long] = [5, 50, 500].map(|stages| work(smooth, stages, true, 1, 5e6));
    assert!(long.is_finite() && middle < 20.0 * short && long < 20.0 * middle, "{short}, {middle}, {long}");
}

#[test]
fn stages_with_many_minima_are_solved_with_and_without_partitioning() {
    assert!([true, false].into_iter().all(|partition| work(wavy, 50, partition, 1, 4e6).is_finite()));
}

#[test]
fn a_chain_with_integers_matches_dynamic_programming() {
    assert!(work(mixed, 20, true, 1, 8e6).is_finite());
}

/// A cart goes 10 m in 10 s from rest to rest. In continuous time, u² has the least mean 0.12.
#[test]
fn a_violation_does_not_wander_along_a_chain() {
    let model = format!(
        "{}{}minimize {}\nglobal: x0 = 0\nglobal: v0 = 0\nglobal: x200 = 10\nglobal: v200 = 0",
        lines(201, |t| format!("real x{t} in [-50, 50]\nreal v{t} in [-9, 9]")),
        lines(200, |t| format!(
            "real u{t} in [-1, 1]\nstage s{t}: x{0} = x{t} + v{t}/20\nstage s{t}: v{0} = v{t} + u{t}/20",
            t + 1
        )),
        sum(200, |t| format!("u{t}^2/200")),
    );
    assert!(reach(&model, 0.12, options(1, 3e6)).is_some());
}

/// Each `x` is drawn to two targets that lie 1 apart, once as itself and once as a `y`.
#[test]
fn a_descent_follows_hundreds_of_corners() {
    let model = format!(
        "{}minimize {}",
        lines(300, |t| format!(
            "real x{t} in [-9, 9]\nreal y{t} in [-9, 9]\nstage s{t}: y{t} = x{}",
            (t + 1) % 300
        )),
        sum(300, |t| format!("abs(x{t} - {0}) + max(y{t} - {1}, {1} - y{t})", t % 5, (t + 1) % 5 + 1)),
    );
    assert!(reach(&model, 300.0, options(1, 1e6)).is_some());
}

/// The optimum is by a scan of each stage's circle, for each value of `k`.
#[test]
fn a_variable_of_every_stage_is_searched() {
    let target = |t: usize| ((t * 7 % 9) as f64 - 4.0, (t * t % 8) as f64 - 3.0);
    let least = |t: usize, radius: f64| {
        let angles = (0..20_000).map(|step| (f64::from(step) * std::f64::consts::TAU / 2e4).sin_cos());
        let cost = |(y, x): (f64, f64)| (radius * x - target(t).0).powi(2) + (radius * y - target(t).1).abs();
        angles.map(cost).fold(f64::MAX, f64::min)
    };
    let total = |k: f64| 3.0 * k + (0..20).map(|t| least(t, k.sqrt())).sum::<f64>();
    let optimum = (1..=12).map(f64::from).map(total).fold(f64::MAX, f64::min);
    let model = format!(
        "integer k in [1, 12]\n{}minimize 3*k + {}",
        lines(20, |t| format!("real x{t} in [-5, 5]\nreal y{t} in [-5, 5]\nstage s{t}: x{t}^2 + y{t}^2 = k")),
        sum(20, |t| format!("(x{t} - {})^2 + abs(y{t} - {})", target(t).0, target(t).1)),
    );
    assert!((1..=3).all(|seed| reach(&model, optimum, options(seed, 4e6)).is_some()));
}

#[test]
#[ignore = "a benchmark: it prints the table of docs/minimize.md"]
fn table() {
    const LIMIT: f64 = 6e7;
    println!("| Chain | Stages | Partitioned | For each stage | Unpartitioned | For each stage |");
    for (name, chain) in [("smooth", smooth as Chain), ("wavy", wavy), ("mixed", mixed)] {
        for stages in [5, 50, 500] {
            let [partitioned, unpartitioned] = [true, false].map(|partition| {
                let mut works = [1, 2, 3].map(|seed| work(chain, stages, partition, seed, LIMIT) / 1e3);
                works.sort_by(f64::total_cmp);
                format!("{:.0} | {:.1}", works[1], works[1] / stages as f64)
            });
            println!("| {name} | {stages} | {partitioned} | {unpartitioned} |");
        }
    }
}
