//! Models whose optima are known by other means. Each file in `models` names its source.

use crate::{lines, options, reach, sum};

/// Well within three seconds, at about ten million units to a second.
const WORK: f64 = 8e6;

fn assert_reached(name: &str, model: &str, optimum: f64) {
    for seed in 1..=3 {
        let found = reach(model, optimum, options(seed, WORK));
        let (solution, _) = found.unwrap_or_else(|| panic!("{name}, seed {seed}: {optimum} was not reached"));
        assert!(solution.violation <= 1e-6, "{name}, seed {seed}: {solution:?}");
    }
}

#[test]
fn published_and_derived_optima_are_reached() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/saddle/models")).unwrap();
    let paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    assert!(paths.len() >= 12);
    for path in paths {
        let model = std::fs::read_to_string(&path).unwrap();
        let optimum = model.lines().find_map(|line| line.strip_prefix("# Optimum: ")).unwrap();
        assert_reached(&path.display().to_string(), &model, optimum.parse().unwrap());
    }
}

#[test]
fn a_knapsack_matches_dynamic_programming() {
    let (count, capacity) = (40, 1000);
    let weight = |item: usize| 10 + item * item * 37 % 89;
    let profit = |item: usize| weight(item) + item * 11 % 21;
    let mut best = vec![0; capacity + 1];
    for item in 0..count {
        for room in (weight(item)..=capacity).rev() {
            best[room] = best[room].max(best[room - weight(item)] + profit(item));
        }
    }
    let model = format!(
        "{}maximize {}\nglobal: {} <= {capacity}",
        lines(count, |i| format!("integer y{i} in [0, 1]")),
        sum(count, |i| format!("{}*y{i}", profit(i))),
        sum(count, |i| format!("{}*y{i}", weight(i))),
    );
    assert_reached("knapsack", &model, best[capacity] as f64);
}

#[test]
fn an_assignment_matches_dynamic_programming() {
    const SIDE: usize = 12;
    let cost = |cell: usize| 1 + (cell * cell * 37 + cell * 11) % 97;
    let mut least = vec![0; 1 << SIDE];
    for taken in 1..least.len() {
        let (row, columns) =
            (taken.count_ones() as usize - 1, (0..SIDE).filter(|column| taken >> column & 1 == 1));
        least[taken] =
            columns.map(|column| least[taken ^ (1 << column)] + cost(row * SIDE + column)).min().unwrap();
    }
    let model = format!(
        "{}minimize {}\n{}{}",
        lines(SIDE * SIDE, |cell| format!("integer y{cell} in [0, 1]")),
        sum(SIDE * SIDE, |cell| format!("{}*y{cell}", cost(cell))),
        lines(SIDE, |row| format!("global: {} = 1", sum(SIDE, |column| format!("y{}", row * SIDE + column)))),
        lines(SIDE, |column| format!("global: {} = 1", sum(SIDE, |row| format!("y{}", row * SIDE + column)))),
    );
    assert_reached("assignment", &model, least[least.len() - 1] as f64);
}

#[test]
fn an_integer_equality_matches_enumeration() {
    let sides = (100..400_u32).flat_map(|a| (a..400).map(move |b| (a, b, (a * a + b * b).isqrt())));
    let shortest = sides.filter(|(a, b, c)| a * a + b * b == c * c).map(|(a, b, c)| a + b + c).min().unwrap();
    let model = "integer a in [100, 1000]\ninteger b in [100, 1000]\ninteger c in [100, 1000]
        minimize a + b + c\nglobal: a^2 + b^2 = c^2";
    assert_reached("right triangle", model, f64::from(shortest));
}

/// The other tests trust the solver's own arithmetic; this one does not.
#[test]
fn the_reported_point_has_the_reported_value_and_meets_the_constraints() {
    let (solution, _) = reach(include_str!("models/hs071.model"), 17.014_017_3, options(1, WORK)).unwrap();
    let x: Vec<f64> = solution.point.iter().map(|(_, value)| *value).collect();
    assert_eq!(solution.objective, x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]);
    assert!(x.iter().product::<f64>() >= 25.0 - 1e-6);
    assert!((x.iter().map(|x| x * x).sum::<f64>() - 40.0).abs() <= 1e-6);
    assert!(x.iter().all(|x| (1.0..=5.0).contains(x)));
}
