//! Numbers are read as the standard library reads them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use saddleplan::*;

/// The value of a metric that is just this word.
fn read(word: &str) -> Option<f64> {
    let problem = format!("(define (problem p) (:domain d) (:goal (and)) (:metric minimize {word}))");
    validate("(define (domain d))", &problem, "", ValidateOptions::default()).metric
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_number_of_up_to_19_digits_is_read_exactly(word in "[-+]?([0-9]{0,9}\\.?[0-9]{1,10}|[0-9]\\.[0-9]{0,18})([eE][-+]?[0-9])?") {
        prop_assert_eq!(read(&word), word.parse().ok());
    }

    #[test]
    fn any_other_is_read_closely(word in "[1-9][0-9]{0,30}\\.[0-9]{0,30}e-?[12]?[0-6]?[0-9]") {
        prop_assert!((read(&word).unwrap() / word.parse::<f64>().unwrap() - 1.0).abs() < 2e-15);
    }
}

#[test]
fn what_only_looks_like_a_number_is_refused() {
    for word in [
        ".",
        "+",
        "1.2.3",
        "1e",
        "1e+",
        "e5",
        ".e5",
        "1e2.5",
        "--1",
        "1,5",
        "0x10",
        "inf",
        "nan",
        "1e309",
        "1e99999999999",
    ] {
        assert_eq!(read(word), None, "{word}");
    }
    assert_eq!([read("0e999"), read("1e-999")], [Some(0.0); 2]);
}
