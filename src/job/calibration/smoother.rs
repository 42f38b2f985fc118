//! Finds the likeliest account of noisy points: a line or a smooth curve, and which points are mistakes.
//!
//! A curve can bend to a mistake, and a mistake can hide a curve, so both are decided by one score: the
//! marginal likelihood of a cubic smoothing spline, with the noise unknown and a price on each outlier.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

/// How freely a curve may bend, against the noise: from half of it to some hundred times it.
const FREEDOMS: [f64; 7] = [1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];
/// Powers of the angle along which a curve bends evenly: anywhere, or mostly where the wire starts to yield.
const WARPS: [f64; 2] = [1.0, 0.25];
/// Minus the log of the prior odds of any one of those curves against the line.
const CURVE_COST: f64 = 3.0;
/// Minus the log of a mistake's density: one reading in twenty, anywhere within about 20 degrees.
const OUTLIER_COST: f64 = 6.0;
/// The noise of a careful reading in degrees. It counts as one reading, so that exact data has a score too.
const USUAL_NOISE: f64 = 0.3;
/// Degrees that are never a mistake, since people round to whole ones.
const ROUNDING: f64 = 1.0;
/// How many points are tried as the first mistake.
const STARTS: usize = 4;

pub struct Smoothed {
    pub is_line: bool,
    /// One for each point. An outlier's comes from the others.
    pub fitted: Vec<f64>,
    pub outliers: Vec<usize>,
}

/// `x` needs three distinct values. None if the arithmetic fails.
pub fn smooth(x: &[f64], y: &[f64]) -> Option<Smoothed> {
    let y = DVector::from_column_slice(y);
    let mut best: Option<(f64, Model, Vec<usize>)> = None;
    let curves = WARPS.into_iter().flat_map(|warp| FREEDOMS.map(|freedom| (freedom, warp)));
    for (freedom, warp) in [(0.0, 1.0)].into_iter().chain(curves) {
        let model = Model::new(x, freedom, warp)?;
        let (score, outliers) = model.likeliest_outliers(&y);
        let score = score - if model.is_line { 0.0 } else { CURVE_COST };
        if best.as_ref().is_none_or(|(highest, ..)| score > *highest) {
            best = Some((score, model, outliers));
        }
    }
    let (_, model, outliers) = best?;
    Some(Smoothed { is_line: model.is_line, fitted: model.fitted(&y, &outliers)?, outliers })
}

#[derive(Clone)]
struct Model {
    is_line: bool,
    /// Takes readings to their residuals.
    residual: DMatrix<f64>,
    /// The log of the determinant that weighs against a model which could have fitted anything.
    volume: f64,
}

impl Model {
    fn new(x: &[f64], freedom: f64, warp: f64) -> Option<Self> {
        let (low, high) = (x.iter().copied().reduce(f64::min)?, x.iter().copied().reduce(f64::max)?);
        let [start, end] = [low, high].map(|x| x.powf(warp));
        let along: Vec<f64> = x.iter().map(|x| (x.powf(warp) - start) / (end - start)).collect();
        // The covariance of a curve whose slope along the warped angle is a random walk, plus the noise.
        let covariance = DMatrix::from_fn(x.len(), x.len(), |i, j| {
            let (near, far) = (along[i].min(along[j]), along[i].max(along[j]));
            freedom * (near * far + near * near * (3.0 * far - near) / 6.0) + f64::from(i == j)
        });
        let covariance = covariance.cholesky()?;
        let line = DMatrix::from_fn(
            x.len(),
            2,
            |i, power| if power == 0 { 1.0 } else { (x[i] - low) / (high - low) },
        );
        let weighted = covariance.solve(&line);
        let normal = line.tr_mul(&weighted).cholesky()?;
        Some(Self {
            is_line: freedom == 0.0,
            residual: covariance.inverse() - &weighted * normal.solve(&weighted.transpose()),
            volume: covariance.ln_determinant() + normal.ln_determinant(),
        })
    }

    /// Leaves out the worst point again and again, and goes on past a poor score: one mistake can mask another.
    /// It starts from several points, since a mistake can also make its neighbour look the worst.
    fn likeliest_outliers(&self, y: &DVector<f64>) -> (f64, Vec<usize>) {
        let most = y.len().saturating_sub(1) / 4 + usize::from(y.len() >= 8);
        let mut best = (self.score(y, 0), Vec::new());
        for first in self.suspects(y).into_iter().take(STARTS) {
            let (mut model, mut left_out, mut next) = (self.clone(), Vec::new(), Some(first));
            while let Some(point) = next.filter(|_| left_out.len() < most) {
                model.leave_out(point);
                left_out.push(point);
                let score = model.score(y, left_out.len());
                if score > best.0 {
                    best = (score, left_out.clone());
                }
                next = model.suspects(y).first().copied();
            }
        }
        best
    }

    /// The points that could be mistakes, the most surprising first.
    fn suspects(&self, y: &DVector<f64>) -> Vec<usize> {
        let (residuals, shares) = (&self.residual * y, self.residual.diagonal());
        // A residual over its share is the point's distance from a fit to all the others.
        let is_suspect = |&i: &usize| shares[i] > 1e-7 && (residuals[i] / shares[i]).abs() > ROUNDING + 1e-6;
        let surprise = |&i: &usize| residuals[i].powi(2) / shares[i];
        let mut suspects: Vec<usize> = (0..y.len()).filter(is_suspect).collect();
        suspects.sort_by(|a, b| surprise(b).total_cmp(&surprise(a)));
        suspects
    }

    fn leave_out(&mut self, point: usize) {
        let column = self.residual.column(point).into_owned();
        self.volume += column[point].ln();
        self.residual.ger(-1.0 / column[point], &column, &column, 1.0);
    }

    /// The log of the marginal likelihood, but for a constant.
    fn score(&self, y: &DVector<f64>, outliers: usize) -> f64 {
        let squares = y.dot(&(&self.residual * y)).max(0.0) + USUAL_NOISE * USUAL_NOISE;
        // The line takes two degrees of freedom, and the usual noise gives one.
        let freedom = y.len() - outliers - 1;
        ln_gamma_of_half(freedom)
            - (freedom as f64 * (PI * squares).ln() + self.volume) / 2.0
            - OUTLIER_COST * outliers as f64
    }

    /// Moves each outlier to where it has no residual, and so no pull on the rest.
    fn fitted(&self, y: &DVector<f64>, outliers: &[usize]) -> Option<Vec<f64>> {
        let mut mended = y.clone();
        if !outliers.is_empty() {
            let rows = self.residual.select_rows(outliers);
            let shifts = rows.select_columns(outliers).cholesky()?.solve(&(&rows * y));
            outliers.iter().zip(&shifts).for_each(|(&point, shift)| mended[point] -= shift);
        }
        Some((&mended - &self.residual * &mended).iter().copied().collect())
    }
}

/// The log of the gamma function at `count / 2`.
fn ln_gamma_of_half(count: usize) -> f64 {
    let factors: f64 = (1..count.saturating_sub(1)).rev().step_by(2).map(|k| (k as f64 / 2.0).ln()).sum();
    factors + if count % 2 == 1 { PI.ln() / 2.0 } else { 0.0 }
}
