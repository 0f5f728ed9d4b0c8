//! Anderson's acceleration: the next messages are the mix of the last few whose residuals cancel best.
//!
//! The mix is chosen on the beliefs, which are few, and applied to the messages, which are many.

use std::collections::VecDeque;

const MEMORY: usize = 12;

/// The change from one iteration to the next.
struct Change {
    residual: Vec<f64>,
    /// Single precision will do, since these shrink as the iteration settles.
    messages: Vec<f32>,
}

#[derive(Default)]
pub(super) struct Accelerator {
    changes: VecDeque<Change>,
    /// The last residual, and the messages that the last sweep gave. Empty at the start.
    last: (Vec<f64>, Vec<f64>),
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

impl Accelerator {
    pub fn forget(&mut self) {
        self.changes.clear();
        self.last.0.clear();
    }

    /// The messages as they were before the last extrapolation.
    pub fn plain(&self) -> &[f64] {
        &self.last.1
    }

    /// Moves the messages that a sweep gave toward the fixed point. False if there is too little to go on.
    pub fn extrapolate(&mut self, residual: &[f64], messages: &mut [f64]) -> bool {
        if !self.last.0.is_empty() {
            let spare = (self.changes.len() == MEMORY).then(|| self.changes.pop_back()).flatten();
            let mut change = spare.map_or_else(Vec::new, |old| old.messages);
            change.clear();
            change.extend(messages.iter().zip(&self.last.1).map(|(now, before)| (now - before) as f32));
            let residual = residual.iter().zip(&self.last.0).map(|(now, before)| now - before).collect();
            self.changes.push_front(Change { residual, messages: change });
        }
        residual.clone_into(&mut self.last.0);
        (*messages).clone_into(&mut self.last.1);
        let weights = self.weights(residual);
        // In blocks, so that the messages pass through the cache once.
        for (block, part) in messages.chunks_mut(2048).enumerate() {
            for (change, weight) in self.changes.iter().zip(&weights).filter(|(_, weight)| **weight != 0.0) {
                part.iter_mut()
                    .zip(&change.messages[block * 2048..])
                    .for_each(|(own, step)| *own -= weight * f64::from(*step));
            }
        }
        weights.iter().any(|weight| *weight != 0.0)
    }

    /// Least squares by Gram and Schmidt's method. A change that adds little to the newer ones gets weight 0.
    fn weights(&self, residual: &[f64]) -> Vec<f64> {
        let mut basis: Vec<(usize, Vec<f64>, Vec<f64>)> = Vec::new();
        for (position, change) in self.changes.iter().enumerate() {
            let (mut rest, mut column) = (change.residual.clone(), Vec::new());
            for (_, unit, _) in &basis {
                let along = dot(unit, &rest);
                rest.iter_mut().zip(unit).for_each(|(own, unit)| *own -= along * unit);
                column.push(along);
            }
            let length = dot(&rest, &rest).sqrt();
            if length > 1e-4 * dot(&change.residual, &change.residual).sqrt() {
                rest.iter_mut().for_each(|own| *own /= length);
                column.push(length);
                basis.push((position, rest, column));
            }
        }
        let mut targets: Vec<_> = basis.iter().map(|(_, unit, _)| dot(unit, residual)).collect();
        let mut weights = vec![0.0; self.changes.len()];
        for (row, (position, _, column)) in basis.iter().enumerate().rev() {
            weights[*position] = targets[row] / column[row];
            targets
                .iter_mut()
                .zip(column)
                .take(row)
                .for_each(|(target, entry)| *target -= weights[*position] * entry);
        }
        weights
    }
}
