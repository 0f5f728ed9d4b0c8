//! Walks over expressions that visit a shared part once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Expr, Kind, Latent};
use crate::base::Rational;

fn is_even_natural(number: &Rational) -> bool {
    (number * &Rational::new(1, 2)).is_natural()
}

impl Expr {
    /// Replaces each outermost part for which `replace` gives something.
    pub fn rewritten(&self, replace: &mut impl FnMut(&Self) -> Option<Self>) -> Self {
        self.rewritten_with(replace, &mut FxHashMap::default())
    }

    fn rewritten_with(
        &self,
        replace: &mut impl FnMut(&Self) -> Option<Self>,
        done: &mut FxHashMap<Self, Self>,
    ) -> Self {
        if let Some(known) = done.get(self).cloned().or_else(|| replace(self)) {
            return known;
        }
        let rebuilt = self.with_parts(|part| part.rewritten_with(replace, done));
        done.insert(self.clone(), rebuilt.clone());
        rebuilt
    }

    /// The same operation on the images of its parts.
    pub fn with_parts(&self, mut image: impl FnMut(&Self) -> Self) -> Self {
        match self.kind() {
            Kind::Sum(constant, terms) => Self::linear(
                constant.clone(),
                terms.iter().map(|(term, factor)| (image(term), factor.clone())),
            ),
            Kind::Product(bases) => {
                Self::product(bases.iter().map(|(base, exponent)| (image(base), *exponent)))
            }
            Kind::Call(function, arguments) => {
                Self::call(*function, &arguments.iter().map(image).collect::<Vec<_>>())
            }
            _ => self.clone(),
        }
    }

    /// Puts values for latents, all at once.
    pub fn substituted<'v>(&self, value: impl Fn(Latent) -> Option<&'v Self>) -> Self {
        self.rewritten(&mut |part| match part.latent().and_then(&value) {
            Some(value) => Some(value.clone()),
            None => part.latents().iter().all(|latent| value(*latent).is_none()).then(|| part.clone()),
        })
    }

    /// Puts a value for one latent.
    pub fn with(&self, latent: Latent, value: &Self) -> Self {
        if self.mentions(latent) {
            self.substituted(|own| (own == latent).then_some(value))
        } else {
            self.clone()
        }
    }

    /// Visits itself, and the parts of whatever `visit` returns true for.
    pub fn walk(&self, visit: &mut impl FnMut(&Self) -> bool) {
        let (mut waiting, mut seen) = (vec![self], FxHashSet::default());
        while let Some(part) = waiting.pop() {
            crate::base::effort::add(1);
            if visit(part) {
                waiting.extend(part.kind().parts().filter(|inner| seen.insert(*inner)));
            }
        }
    }

    /// The parts with latents at whose zeros it may fail to be analytic, though it holds no choice.
    pub(crate) fn singular_bases(&self) -> Vec<Self> {
        use super::Function::{LnGamma, Log, Power, Sqrt};
        let mut found = Vec::new();
        self.walk(&mut |part| {
            match part.kind() {
                Kind::Product(bases) => {
                    found.extend(
                        bases.iter().filter(|(_, exponent)| *exponent < 0).map(|(base, _)| base.clone()),
                    );
                }
                Kind::Call(Power, parts) if parts[1].constant().is_some_and(is_even_natural) => {}
                Kind::Call(Log | Sqrt | Power | LnGamma, parts) => found.push(parts[0].clone()),
                _ => {}
            }
            !part.is_closed()
        });
        found.retain(|base| !base.is_closed());
        found
    }

    /// Whether any part is of this kind.
    pub(crate) fn holds(&self, is_wanted: impl Fn(&Kind) -> bool) -> bool {
        let mut is_found = false;
        self.walk(&mut |part| {
            is_found |= is_wanted(part.kind());
            !is_found
        });
        is_found
    }
}
