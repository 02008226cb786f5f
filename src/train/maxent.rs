//! A maximum-entropy model over each query's choices (Li and others 2006, §3.4), fitted by
//! Newton's method.

use super::examples::Group;
use crate::parallel;
use crate::rank::softmax;
use crate::trees::named::MISSING;

const STEPS: usize = 12;
/// Sums are made over runs of this many groups and then in order, so the number of cores
/// does not change the result.
const RUN: usize = 2_048;

/// The mean and the variance of each feature where it is not missing.
pub fn moments(groups: &[Group], width: usize) -> Vec<(f32, f32)> {
    let mut sums = vec![[0f64; 3]; width];
    for row in groups.iter().flat_map(|group| group.rows.chunks(width)) {
        for (sum, &value) in sums.iter_mut().zip(row).filter(|(_, value)| **value != MISSING) {
            *sum = [sum[0] + 1.0, sum[1] + f64::from(value), sum[2] + f64::from(value).powi(2)];
        }
    }
    sums.iter()
        .map(|&[n, sum, squares]| (n.max(1.0), sum, squares))
        .map(|(n, sum, squares)| ((sum / n) as f32, (squares / n - (sum / n).powi(2)) as f32))
        .collect()
}

/// The loss at some weights, its gradient, and the lower half of its Hessian.
struct Slope {
    loss: f64,
    gradient: Vec<f64>,
    hessian: Vec<f64>,
}

fn slope(groups: &[Group], usual: &[f32], weights: &[f64]) -> Slope {
    let size = weights.len();
    let (mut loss, mut gradient, mut hessian) = (0.0, vec![0f32; size], vec![0f32; size * size]);
    for group in groups {
        let vector = |choice: &super::examples::Choice| {
            let mut vector = vec![0.0; size];
            for row in choice.rows.iter().map(|&row| &group.rows[usize::from(row) * usual.len()..][..usual.len()]) {
                vector
                    .iter_mut()
                    .zip(row.iter().zip(usual))
                    .for_each(|(sum, (&value, &usual))| *sum += if value == MISSING { usual } else { value });
            }
            vector[size - 1] = choice.base;
            vector
        };
        let vectors: Vec<Vec<f32>> = group.choices.iter().map(vector).collect();
        let mut shares: Vec<f32> = vectors
            .iter()
            .map(|vector| {
                vector.iter().zip(weights).map(|(&value, weight)| f64::from(value) * weight).sum::<f64>() as f32
            })
            .collect();
        softmax(&mut shares);
        let right: f32 = shares
            .iter()
            .zip(&group.choices)
            .filter(|(_, choice)| choice.is_right)
            .map(|(share, _)| share.max(1e-20))
            .sum();
        loss -= f64::from(group.weight * right.ln());
        let mean: Vec<f32> =
            (0..size).map(|at| vectors.iter().zip(&shares).map(|(vector, share)| vector[at] * share).sum()).collect();
        for ((mut vector, share), choice) in vectors.into_iter().zip(shares).zip(&group.choices) {
            vector.iter_mut().zip(&mean).for_each(|(value, mean)| *value -= mean);
            if choice.is_right {
                gradient
                    .iter_mut()
                    .zip(&vector)
                    .for_each(|(sum, value)| *sum -= group.weight * share.max(1e-20) / right * value);
            }
            for (at, &value) in vector.iter().enumerate().filter(|_| share > 1e-3) {
                hessian[at * size..=at * size + at]
                    .iter_mut()
                    .zip(&vector)
                    .for_each(|(sum, other)| *sum += group.weight * share * value * other);
            }
        }
    }
    Slope {
        loss,
        gradient: gradient.into_iter().map(f64::from).collect(),
        hessian: hessian.into_iter().map(f64::from).collect(),
    }
}

/// Solves `matrix · x = vector` by Cholesky's method, from the matrix's lower half.
fn solve(mut matrix: Vec<f64>, mut vector: Vec<f64>) -> Vec<f64> {
    let size = vector.len();
    for (i, j) in (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let rest = matrix[i * size + j] - (0..j).map(|k| matrix[i * size + k] * matrix[j * size + k]).sum::<f64>();
        matrix[i * size + j] = if i == j { rest.max(1e-6).sqrt() } else { rest / matrix[j * size + j] };
    }
    for i in 0..size {
        vector[i] = (vector[i] - (0..i).map(|k| matrix[i * size + k] * vector[k]).sum::<f64>()) / matrix[i * size + i];
    }
    for i in (0..size).rev() {
        vector[i] =
            (vector[i] - (i + 1..size).map(|k| matrix[k * size + i] * vector[k]).sum::<f64>()) / matrix[i * size + i];
    }
    vector
}

/// Fits a weight for each feature and, last, one for the choices' base scores. Each is pulled
/// toward its `prior` by its `stiffness`. A missing feature counts as its `usual` value.
pub fn fit(groups: &[Group], usual: &[f32], prior: &[f32], stiffness: &[f32]) -> Vec<f32> {
    let size = prior.len();
    let at = |weights: &[f64]| {
        let mut all = Slope { loss: 0.0, gradient: vec![0.0; size], hessian: vec![0.0; size * size] };
        for part in parallel::map(groups.chunks(RUN), |run| slope(run, usual, weights)) {
            all.loss += part.loss;
            all.gradient
                .iter_mut()
                .chain(&mut all.hessian)
                .zip(part.gradient.iter().chain(&part.hessian))
                .for_each(|(sum, part)| *sum += part);
        }
        for (n, (off, stiffness)) in
            (0..size).map(|n| (weights[n] - f64::from(prior[n]), f64::from(stiffness[n]))).enumerate()
        {
            all.loss += 0.5 * stiffness * off * off;
            all.gradient[n] += stiffness * off;
            all.hessian[n * size + n] += stiffness;
        }
        all
    };
    let mut weights: Vec<f64> = prior.iter().copied().map(f64::from).collect();
    let (mut here, mut stride) = (at(&weights), 1.0);
    for _ in 0..STEPS {
        let step = solve(here.hessian.clone(), here.gradient.clone());
        let tried: Vec<f64> = weights.iter().zip(step).map(|(weight, step)| weight - stride * step).collect();
        let there = at(&tried);
        if there.loss >= here.loss {
            stride /= 3.0;
            continue;
        }
        let has_settled = here.loss - there.loss < 1e-3 * here.loss;
        (weights, here, stride) = (tried, there, 1.0);
        if has_settled {
            break;
        }
    }
    weights.into_iter().map(|weight| weight as f32).collect()
}

#[cfg(test)]
mod tests {
    use super::super::examples::Choice;
    use super::*;

    #[test]
    fn finds_the_log_odds_of_a_feature() {
        let group = |is_right: bool| Group {
            choices: vec![
                Choice { base: 0.0, rows: vec![0], is_right },
                Choice { base: 0.0, rows: Vec::new(), is_right: !is_right },
            ],
            rows: vec![1.0],
            weight: if is_right { 300.0 } else { 100.0 },
            ..Group::default()
        };
        let weights = fit(&[group(true), group(false)], &[0.0], &[0.0, 0.0], &[1e-3, 1.0]);
        assert!((weights[0] - 3f32.ln()).abs() < 0.02, "{weights:?}");
    }
}
