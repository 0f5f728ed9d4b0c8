//! Finds the Gaussian latents that enter the density only through lines in bells, and writes those lines out.

use rustc_hash::FxHashMap;

use crate::infer::nuts::lower::{Latent, Parts, Prior};
use crate::infer::nuts::term::{Form, Id, Store, Term};
use crate::infer::order::WIDEST;

/// A sum of multiples of latents, in their order, and the rest. No coefficient depends on them.
#[derive(Clone)]
pub(super) struct Line<'s> {
    pub slopes: Vec<(usize, Term<'s>)>,
    pub rest: Term<'s>,
}

impl<'s> Line<'s> {
    pub fn combination(parts: &[(&Self, Term<'s>)]) -> Self {
        let mut all = Vec::new();
        for (line, factor) in parts {
            all.extend(line.slopes.iter().map(|(latent, slope)| (*latent, *slope * *factor)));
        }
        all.sort_by_key(|(latent, _)| *latent);
        let sums = all
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, Term::sum(run.iter().map(|(_, slope)| *slope))));
        Self {
            slopes: sums.filter(|(_, slope)| *slope != Term::ZERO).collect(),
            rest: Term::sum(parts.iter().map(|(line, factor)| line.rest * *factor)),
        }
    }

    fn constant(rest: Term<'s>) -> Self {
        Self { slopes: Vec::new(), rest }
    }
}

struct Search<'s> {
    store: &'s Store,
    is_free: Vec<bool>,
    is_pinned: Vec<bool>,
}

impl Search<'_> {
    /// Rules out every latent on which this depends.
    fn pin(&mut self, root: Option<Id>) {
        let mut waiting = Vec::from_iter(root);
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut self.is_pinned[id as usize], true) {
                match self.store.form(id) {
                    Form::Latent(latent) => self.is_free[latent] = false,
                    form => waiting.extend(form.operands()),
                }
            }
        }
    }

    /// The nodes are in order.
    fn pin_curves(&mut self, nodes: &[Id]) {
        let mut last_free = FxHashMap::<Id, usize>::default();
        for &id in nodes {
            let form = self.store.form(id);
            let last = |id: &Id| last_free.get(id).copied().filter(|_| !self.is_pinned[*id as usize]);
            let found = form.operands().iter().filter_map(last).max();
            match form {
                Form::Latent(latent) => last_free.extend(self.is_free[latent].then_some((id, latent))),
                Form::Linear(..) => last_free.extend(found.map(|latent| (id, latent))),
                // The earlier sample is more often the one parameter that multiplies many.
                Form::Product([a, b]) => {
                    let earlier = last(&a).zip(last(&b)).map(|(of_a, of_b)| if of_a < of_b { a } else { b });
                    self.pin(earlier);
                    last_free.extend(found.map(|latent| (id, latent)));
                }
                _ => self.pin(Some(id)),
            }
        }
    }
}

/// Which latents can be summed out, and each bell's residual as a line in them. `None` if a line is too long.
pub(super) fn lines<'s>(store: &'s Store, parts: &Parts<'s>) -> Option<(Vec<bool>, Vec<Line<'s>>)> {
    let is_free = parts.latents.iter().map(Latent::is_free_gaussian);
    let mut search = Search { store, is_free: is_free.collect(), is_pinned: vec![false; store.len()] };
    let bounds = parts.latents.iter().flat_map(|latent| latent.bounds.iter().flatten());
    let precisions = parts.bells.iter().map(|bell| &bell.precision);
    parts.weights.iter().chain(bounds).chain(precisions).for_each(|term| search.pin(term.id()));
    let nodes =
        store.post_order(parts.bells.iter().filter_map(|bell| bell.residual.id()), |form| form.operands());
    search.pin_curves(&nodes);
    // A latent that stays is non-centred about its mean, which must then stay too.
    for (position, latent) in parts.latents.iter().enumerate().rev() {
        if let Prior::Gaussian { mean, precision: Term::Node(..) } = latent.prior
            && !search.is_free[position]
        {
            search.pin(mean.id());
        }
    }
    let mut known = FxHashMap::<Id, Line>::default();
    let line_of = |known: &FxHashMap<Id, Line<'s>>, id| {
        known.get(&id).cloned().unwrap_or(Line::constant(store.term(id)))
    };
    for id in nodes.into_iter().filter(|id| !search.is_pinned[*id as usize]) {
        let line = match store.form(id) {
            Form::Latent(latent) if search.is_free[latent] => {
                Line { slopes: vec![(latent, Term::ONE)], rest: Term::ZERO }
            }
            form if !form.operands().iter().any(|operand| known.contains_key(operand)) => continue,
            Form::Linear(offset, terms) => {
                let lines: Vec<_> = terms.iter().map(|(id, _)| line_of(&known, *id)).collect();
                let factors = terms.iter().map(|(_, factor)| Term::Constant(factor.0));
                let line = Line::combination(&lines.iter().zip(factors).collect::<Vec<_>>());
                Line { rest: line.rest + offset.0, ..line }
            }
            product => {
                let (varied, fixed): (Vec<_>, Vec<_>) =
                    product.operands().into_iter().partition(|id| known.contains_key(id));
                Line::combination(&[(&known[&varied[0]], store.term(*fixed.first()?))])
            }
        };
        known.insert(id, Some(line).filter(|line| line.slopes.len() <= WIDEST)?);
    }
    let residual =
        |residual: Term<'s>| residual.id().map_or(Line::constant(residual), |id| line_of(&known, id));
    Some((search.is_free, parts.bells.iter().map(|bell| residual(bell.residual)).collect()))
}
