//! Known rules, measured with seeded noise and mistakes. `docs/calibration.md` quotes what this prints.

use std::f64::consts::TAU;

use bendplan_formats::calibration::Reading;
use bendplan_formats::material::{Measurement, Springback};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::fit::{Fit, fit};
use crate::wire::executed_angle;

const ARM: [f64; 12] = [10.0, 20.0, 30.0, 45.0, 60.0, 75.0, 90.0, 105.0, 120.0, 135.0, 155.0, 180.0];
const NOISE: f64 = 0.3;
const TRIALS: usize = 500;

/// The angle that a wire keeps of the arm's.
type Truth = fn(f64) -> f64;

fn straight(executed: f64) -> f64 {
    (executed - 1.5) / 1.04
}

/// Loses 9 degrees to play and to the elastic start, mostly in the first 60, and 3% throughout.
fn curved(executed: f64) -> f64 {
    0.97 * executed - 9.0 * (1.0 - (-executed / 35.0).exp())
}

fn readings(pairs: impl IntoIterator<Item = (f64, f64)>) -> Vec<Reading> {
    let reading = |(line, (executed, angle))| Reading { line, bend: Measurement { executed, angle } };
    pairs.into_iter().enumerate().map(reading).collect()
}

/// The most by which a part misses its angle, anywhere in the range that the fit vouches for.
fn worst_miss(fit: &Fit, truth: Truth) -> f64 {
    let [low, high] = fit.angles;
    let miss = |angle: f64| (truth(executed_angle(&fit.springback, angle, 3.0, 2.0).unwrap()) - angle).abs();
    (0..=200).map(|step| miss(low + (high - low) * f64::from(step) / 200.0)).fold(0.0, f64::max)
}

#[derive(Default)]
struct Tally {
    misses: Vec<f64>,
    lines: usize,
    found: usize,
    wronged: usize,
    /// Fits that asked for another measurement, and the largest miss of the others.
    doubted: usize,
    undoubted_miss: f64,
}

fn measure(truth: Truth, repeats: usize, mistakes: usize) -> Tally {
    let (mut random, mut tally) = (ChaCha8Rng::seed_from_u64(7), Tally::default());
    for _ in 0..TRIALS {
        let mut noise = || {
            NOISE * (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (TAU * random.random::<f64>()).cos()
        };
        let mut table = readings(ARM.repeat(repeats).into_iter().map(|arm| (arm, truth(arm) + noise())));
        let wrong = rand::seq::index::sample(&mut random, table.len(), mistakes).into_vec();
        for &line in &wrong {
            let (angle, slip) = (&mut table[line].bend.angle, random.random_range(3.0..15.0));
            *angle += if *angle > slip && random.random() { -slip } else { slip };
        }
        let fit = fit(&table).unwrap();
        let miss = worst_miss(&fit, truth);
        tally.misses.push(miss);
        if fit.warnings.iter().any(|warning| warning.code != "outlier") {
            tally.doubted += 1;
        } else {
            tally.undoubted_miss = tally.undoubted_miss.max(miss);
        }
        tally.lines += usize::from(matches!(fit.springback, Springback::Linear(_)));
        for point in fit.points.iter().filter(|point| point.is_outlier) {
            *(if wrong.contains(&point.line) { &mut tally.found } else { &mut tally.wronged }) += 1;
        }
    }
    tally.misses.sort_by(f64::total_cmp);
    tally
}

#[test]
fn recovers_a_known_springback_from_noisy_readings() {
    for (name, truth, most) in [("line", straight as Truth, 0.5), ("curve", curved, 1.0)] {
        for (repeats, mistakes) in [(1, 0), (1, 2), (2, 3)] {
            let Tally { misses, lines, found, wronged, doubted, undoubted_miss } =
                measure(truth, repeats, mistakes);
            let [median, high, largest] = [TRIALS / 2, TRIALS * 95 / 100, TRIALS - 1].map(|at| misses[at]);
            let (count, planted) = (ARM.len() * repeats, TRIALS * mistakes);
            println!(
                "{name}, {count} readings, {mistakes} mistakes: median {median:.2}, 95% {high:.2}, \
                 largest {largest:.2} or {undoubted_miss:.2} without a doubt; {lines} lines, {doubted} doubts, \
                 {found} of {planted} mistakes found, {wronged} good readings left out"
            );
            assert!(high < most && (largest < 1.0 || (name, repeats, mistakes) == ("curve", 1, 2)));
            assert!(lines.abs_diff(if name == "line" { TRIALS } else { 0 }) < TRIALS / 25);
            assert!(100 * found >= 95 * planted && wronged < TRIALS / 50 && doubted < TRIALS / 10);
        }
    }
}

#[test]
fn exact_readings_give_back_their_line() {
    let fit = fit(&readings(ARM.map(|arm| (arm, straight(arm))))).unwrap();
    let Springback::Linear(line) = fit.springback else { panic!("{:?}", fit.springback) };
    assert_eq!((line.factor, line.offset, fit.angles), (1.04, 1.5, [8.17, 171.63]));
    assert!(fit.warnings.is_empty());
}

#[test]
fn close_steps_of_the_arm_are_still_different_angles() {
    let fit = fit(&readings((0..100).map(|step| 20.0 + 0.4 * f64::from(step)).map(|arm| (arm, curved(arm)))))
        .unwrap();
    assert!(worst_miss(&fit, curved) < 0.05);
}

#[test]
fn rounding_to_whole_degrees_makes_no_outliers() {
    for percent in 0..30 {
        let kept = |arm: f64| (arm / (1.0 + f64::from(percent) / 1e3) - 1.0).round();
        let fit = fit(&readings(ARM.map(|arm| (arm, kept(arm))))).unwrap();
        assert_eq!(fit.warnings, [], "{percent}");
    }
}

#[test]
fn any_readings_give_a_refusal_or_a_rule_that_rises() {
    let (mut random, mut fitted) = (ChaCha8Rng::seed_from_u64(11), 0);
    for _ in 0..2000 {
        let (count, scatter) =
            (random.random_range(0..16), [0.1, 2.0, 10.0, 200.0][random.random_range(0..4)]);
        let table = readings((0..count).map(|_| {
            let arm = f64::from(random.random_range(0..=24)) * 15.0;
            (arm, (arm - random.random_range(0.0..scatter)).abs())
        }));
        let Ok(fit) = fit(&table) else { continue };
        let [low, high] = fit.angles;
        let arm =
            |step: u8| executed_angle(&fit.springback, low + (high - low) * f64::from(step) / 50.0, 3.0, 2.0);
        assert!((1..50).all(|step| arm(step).is_some() && arm(step) < arm(step + 1)), "{table:?}");
        fitted += 1;
    }
    assert!(fitted > 800, "{fitted}");
}
