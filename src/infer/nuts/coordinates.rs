//! Writes each latent in terms of inputs that range over all reals.
//!
//! The inputs are the coordinates, then two settings for each hierarchical latent, and then the noise with which
//! latents that were summed out are drawn back.

use super::gaussian::Conditional;
use super::lower::{Latent, Prior};
use super::term::{Form, Store, Term};

const ANY: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// A Gaussian latent whose spread is itself uncertain.
///
/// Its settings stand for a Gaussian fitted to what its readers make of it: a precision, and that times a mean. Its
/// coordinate is standard under the product of that and its prior. With a precision of 0 that is the non-centred
/// form, and with a great one it is the centred form.
pub(super) struct Hierarchical<'s> {
    pub coordinate: usize,
    /// Its value, the precision of its prior, and its distance from the prior's mean.
    pub readings: [Term<'s>; 3],
}

#[derive(Default)]
pub(super) struct Coordinates<'s> {
    /// For each latent. It may depend on other latents.
    definitions: Vec<Term<'s>>,
    pub ln_jacobians: Vec<Term<'s>>,
    /// For each coordinate, the step in it that moves its latent by about 1, or less.
    pub units: Vec<f64>,
    pub hierarchical: Vec<Hierarchical<'s>>,
    pub inputs: usize,
}

fn is_hierarchical(latent: &Latent) -> bool {
    !latent.is_bounded() && matches!(latent.prior, Prior::Gaussian { precision: Term::Node(..), .. })
}

impl<'s> Coordinates<'s> {
    pub fn new(store: &'s Store, latents: &[Latent<'s>], conditionals: &[Option<Conditional<'s>>]) -> Self {
        let kept = || latents.iter().zip(conditionals).filter(|(_, conditional)| conditional.is_none());
        let (dimension, settings) =
            (kept().count(), 2 * kept().filter(|(latent, _)| is_hierarchical(latent)).count());
        let mut all = Self { inputs: dimension + settings, ..Self::default() };
        for (latent, conditional) in latents.iter().zip(conditionals) {
            let definition = match conditional {
                Some(Conditional { mean, precision }) => {
                    all.inputs += 1;
                    *mean + store.leaf(Form::Input(all.inputs - 1), ANY) * precision.power(-0.5)
                }
                None => all.add(store, latent, dimension),
            };
            all.definitions.push(definition);
        }
        all
    }

    fn add(&mut self, store: &'s Store, latent: &Latent<'s>, dimension: usize) -> Term<'s> {
        let coordinate = self.units.len();
        let z = store.leaf(Form::Input(coordinate), ANY);
        let size = match latent.prior {
            Prior::Gaussian { precision, .. } => precision.power(-0.5).constant().unwrap_or(1.0),
            Prior::Other { size } => size,
        };
        self.units.push(if latent.is_bounded() { 1.0 } else { size.recip().min(1.0) });
        let (definition, ln_jacobian) = match (latent.ends(), latent.prior) {
            ([Some(low), Some(high)], _) => (
                low + (high - low) * z.logistic(),
                (high - low).ln() + z.logistic().ln() + (-z).logistic().ln(),
            ),
            ([Some(low), None], _) => (low + z.exp() * size, z),
            ([None, Some(high)], _) => (high - z.exp() * size, z),
            (_, Prior::Gaussian { mean, precision }) if is_hierarchical(latent) => {
                let first = dimension + 2 * self.hierarchical.len();
                let information = store.leaf(Form::Input(first), [0.0, f64::INFINITY]);
                let pull = store.leaf(Form::Input(first + 1), ANY);
                let total = precision + information;
                let distance = (pull - information * mean) / total + z * total.power(-0.5);
                self.hierarchical
                    .push(Hierarchical { coordinate, readings: [latent.term, precision, distance] });
                (mean + distance, total.ln() * -0.5)
            }
            (_, Prior::Gaussian { mean: Term::Constant(mean), .. }) => (z * size + mean, Term::ZERO),
            _ => (z * size, Term::ZERO),
        };
        self.ln_jacobians.push(ln_jacobian);
        definition
    }

    /// The same terms with each latent replaced, and simplified again.
    pub fn replaced(&self, store: &'s Store, terms: &[Term<'s>]) -> Vec<Term<'s>> {
        let needs = |form: Form| match form {
            Form::Latent(latent) => self.definitions[latent].id().into_iter().collect(),
            other => other.operands(),
        };
        let mut images = vec![Term::ZERO; store.len()];
        let image = |images: &[Term<'s>], term: Term<'s>| term.id().map_or(term, |id| images[id as usize]);
        for id in store.post_order(terms.iter().filter_map(|term| term.id()), needs) {
            images[id as usize] = match store.form(id) {
                Form::Latent(latent) => image(&images, self.definitions[latent]),
                form => Term::rebuilt(&form, |operand| images[operand as usize]).unwrap_or(store.term(id)),
            };
        }
        terms.iter().map(|term| image(&images, *term)).collect()
    }
}
