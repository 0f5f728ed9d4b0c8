//! The linear map from a space in which the posterior is nearly round to the coordinates.
//!
//! It is fitted to draws and their gradients together, as nutpie does: for a Gaussian, the covariance of the one is
//! the inverse of that of the other, so their geometric mean is right after very few draws.

use nalgebra::{DMatrix, DVector, SymmetricEigen};

use super::tape::dot;

/// The most coordinates whose correlations are followed.
const MOST_DENSE: usize = 100;
/// In a larger model, those on which this many times more depends than on most.
const HUB: f64 = 8.0;
/// Correlations count if those of some coordinate add up to this.
const LEAST_CORRELATION: f64 = 0.5;

/// A point, and the gradient there.
pub(super) type Draw = [Vec<f64>; 2];

#[derive(Clone)]
pub(super) struct Metric {
    /// For each coordinate. The matrix, on the block alone, has rows of length 1.
    scales: Vec<f64>,
    block: Vec<usize>,
    matrix: Option<DMatrix<f64>>,
    scratch: Vec<f64>,
}

/// The coordinates that may get a dense metric, from the number of paths by which the density depends on each.
pub(super) fn block(paths: &[f64]) -> Vec<usize> {
    let mut order: Vec<_> = (0..paths.len()).collect();
    if order.len() > MOST_DENSE {
        order.sort_by(|a, b| paths[*b].total_cmp(&paths[*a]));
        let median = paths[order[order.len() / 2]];
        order.truncate(MOST_DENSE);
        order.retain(|coordinate| paths[*coordinate] > HUB * median);
    }
    order
}

/// The eigenvectors of a symmetric matrix, each times a function of its eigenvalue.
pub(super) fn scaled_axes(matrix: DMatrix<f64>, scale: impl FnMut(f64) -> f64) -> Option<DMatrix<f64>> {
    let is_usable = !matrix.is_empty() && matrix.iter().all(|entry| entry.is_finite());
    let found = is_usable.then(|| SymmetricEigen::try_new(matrix, f64::EPSILON, 100_000))??;
    Some(found.eigenvectors * DMatrix::from_diagonal(&found.eigenvalues.map(scale)))
}

fn deviation(values: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let count = values.len() as f64;
    let mean = values.clone().sum::<f64>() / count;
    (values.map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt()
}

/// The scale at which draws and gradients with these deviations would have the same. `None` if nothing moved.
fn balance(of_draws: f64, of_gradients: f64) -> Option<f64> {
    // A gradient that hardly changes, as on a straight slope, says little of the scale.
    Some((of_draws / of_gradients).sqrt().min(100.0 * of_draws)).filter(|scale| scale.is_normal())
}

impl Metric {
    pub fn diagonal(scales: Vec<f64>, block: Vec<usize>) -> Self {
        Self { scales, scratch: vec![0.0; block.len()], block, matrix: None }
    }

    /// Takes this map for the block, or only its scales if the coordinates are hardly correlated.
    pub fn set_block(&mut self, mut map: DMatrix<f64>) {
        if !map.row_iter().all(|row| row.norm().is_normal()) {
            return;
        }
        for (mut row, coordinate) in map.row_iter_mut().zip(&self.block) {
            self.scales[*coordinate] = row.norm();
            row /= self.scales[*coordinate];
        }
        let correlations = &map * map.transpose();
        let matters = correlations.row_iter().any(|row| row.abs().sum() - 1.0 > LEAST_CORRELATION);
        self.matrix = matters.then_some(map);
    }

    fn block_map(&self) -> DMatrix<f64> {
        let scales = DVector::from_iterator(
            self.block.len(),
            self.block.iter().map(|coordinate| self.scales[*coordinate]),
        );
        self.matrix.iter().fold(DMatrix::from_diagonal(&scales), |scales, matrix| scales * matrix)
    }

    /// Forgets what it knew of coordinates whose meaning has changed. They are in order.
    pub fn reset(&mut self, coordinates: &[usize]) {
        let (map, is_reset) =
            (self.block_map(), |position: usize| coordinates.binary_search(&self.block[position]).is_ok());
        let covariance = (&map * map.transpose()).map_with_location(|row, column, entry| {
            if is_reset(row) || is_reset(column) { f64::from(row == column) } else { entry }
        });
        if let Some(root) = covariance.cholesky() {
            self.set_block(root.unpack());
        }
        coordinates.iter().for_each(|coordinate| self.scales[*coordinate] = 1.0);
    }

    /// Moves a point by a multiple of a momentum.
    pub fn drift(&mut self, point: &mut [f64], momentum: &[f64], time: f64) {
        let block = if let Some(matrix) = &self.matrix {
            self.scratch.fill(0.0);
            for (column, coordinate) in matrix.as_slice().chunks_exact(self.block.len()).zip(&self.block) {
                self.scratch
                    .iter_mut()
                    .zip(column)
                    .for_each(|(sum, entry)| *sum += entry * momentum[*coordinate]);
            }
            for (moved, coordinate) in self.scratch.iter_mut().zip(&self.block) {
                *moved = point[*coordinate] + time * *moved * self.scales[*coordinate];
            }
            &self.block[..]
        } else {
            &[]
        };
        point
            .iter_mut()
            .zip(momentum.iter().zip(&self.scales))
            .for_each(|(x, (part, scale))| *x += time * part * scale);
        self.scratch.iter().zip(block).for_each(|(moved, coordinate)| point[*coordinate] = *moved);
    }

    /// A gradient, as it is in the round space.
    pub fn force(&mut self, gradient: &[f64]) -> Vec<f64> {
        let mut force: Vec<_> =
            gradient.iter().zip(&self.scales).map(|(slope, scale)| slope * scale).collect();
        if let Some(matrix) = &self.matrix {
            self.scratch
                .iter_mut()
                .zip(&self.block)
                .for_each(|(part, coordinate)| *part = force[*coordinate]);
            for (column, coordinate) in matrix.as_slice().chunks_exact(self.block.len()).zip(&self.block) {
                force[*coordinate] = dot(column, &self.scratch);
            }
        }
        force
    }

    pub fn fit(&mut self, draws: &[Draw]) {
        let before = self.block_map();
        for (coordinate, scale) in self.scales.iter_mut().enumerate() {
            let [of_draws, of_gradients] =
                [0, 1].map(|part| deviation(draws.iter().map(|draw| draw[part][coordinate])));
            *scale = balance(of_draws, of_gradients).unwrap_or(*scale);
        }
        if !self.block.is_empty() {
            self.set_block(self.fitted_block(before.clone(), draws).unwrap_or(before));
        }
    }

    /// It works in the space that is round so far, and with few draws keeps near to that.
    fn fitted_block(&self, mut map: DMatrix<f64>, draws: &[Draw]) -> Option<DMatrix<f64>> {
        let (size, count) = (self.block.len(), draws.len());
        let [points, gradients] = [0, 1].map(|part| {
            let mut matrix =
                DMatrix::from_fn(size, count, |row, column| draws[column][part][self.block[row]]);
            matrix.row_iter_mut().for_each(|mut row| row.add_scalar_mut(-row.mean()));
            matrix / (count as f64).sqrt()
        });
        let (mut points, mut gradients) = (map.clone().lu().solve(&points)?, map.transpose() * gradients);
        for row in 0..size {
            let scale = balance(points.row(row).norm(), gradients.row(row).norm())?;
            points.row_mut(row).unscale_mut(scale);
            gradients.row_mut(row).scale_mut(scale);
            map.column_mut(row).scale_mut(scale);
        }
        let caution = DMatrix::identity(size, size) * (0.02 + 0.3 * size as f64 / count as f64);
        let root = (&points * points.transpose() + &caution).cholesky()?.unpack();
        let curvature = root.transpose() * (&gradients * gradients.transpose() + caution) * &root;
        Some(map * root * scaled_axes(curvature, |eigenvalue| eigenvalue.powf(-0.25))?)
    }
}
