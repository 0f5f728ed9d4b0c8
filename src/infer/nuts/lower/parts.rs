//! A model's log density, in the parts that the later stages treat apart.

use super::effect::Bell;
use super::table::{Space, Table};
use crate::infer::chains::graph::Id;
use crate::infer::nuts::term::Term;

#[derive(Clone, Copy)]
pub(crate) enum Prior<'s> {
    Gaussian {
        mean: Term<'s>,
        precision: Term<'s>,
    },
    /// With a guess at how large its values are.
    Other {
        size: f64,
    },
}

/// A continuous sample.
pub(crate) struct Latent<'s> {
    pub term: Term<'s>,
    /// What it lies above, and what it lies below. They depend on earlier latents alone.
    pub bounds: [Vec<Term<'s>>; 2],
    pub prior: Prior<'s>,
}

impl<'s> Latent<'s> {
    /// The tightest bound on each side.
    pub fn ends(&self) -> [Option<Term<'s>>; 2] {
        let [lower, upper] = &self.bounds;
        [lower.iter().copied().reduce(Term::max), upper.iter().copied().reduce(Term::min)]
    }

    pub fn is_free_gaussian(&self) -> bool {
        matches!(self.prior, Prior::Gaussian { .. }) && !self.is_bounded()
    }

    pub fn is_bounded(&self) -> bool {
        self.bounds.iter().any(|side| !side.is_empty())
    }
}

#[derive(Default)]
pub(crate) struct Parts<'s> {
    pub latents: Vec<Latent<'s>>,
    pub space: Space,
    /// Logarithms of weights that depend on finite variables, and of those that do not.
    pub factors: Vec<Table<Term<'s>>>,
    pub weights: Vec<Term<'s>>,
    pub bells: Vec<Bell<'s>>,
    /// Bools that hold in every run that counts.
    pub needs: Vec<Term<'s>>,
    /// The value of each sample on which a weight depends, in order.
    pub samples: Vec<(Id, Table<Option<Term<'s>>>)>,
    pub may_lose_mass: bool,
}
