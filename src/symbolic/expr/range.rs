//! Bounds on an expression from bounds on its latents.

use rustc_hash::FxHashMap;

use super::{Expr, Function, Interval, Kind, Latent, Relation};
use crate::numeric::special::{LN_ROOT_TAU, ln_phi};

struct Ranges<'a> {
    of_latent: &'a dyn Fn(Latent) -> Interval,
    known: FxHashMap<Expr, Interval>,
}

impl Relation {
    /// Whether it holds throughout the interval, or nowhere in it.
    pub(crate) fn on(self, Interval { low, high }: Interval) -> Option<bool> {
        let at = |x: f64| Some(self.holds(x.partial_cmp(&0.0)?));
        let (left, right) = (at(low)?, at(high)?);
        (left == right && !(low < 0.0 && high > 0.0)).then_some(left)
    }
}

impl Ranges<'_> {
    fn of(&mut self, expr: &Expr) -> Interval {
        // Shallow parts are quicker to go through again than to look up.
        let is_deep = expr.0.depth > 4;
        if let Some(known) = self.known.get(expr).filter(|_| is_deep) {
            return *known;
        }
        crate::base::effort::add(1);
        let range = match expr.kind() {
            Kind::Constant(constant) => Interval::of(constant),
            Kind::Enclosed(low, high) => Interval { low: f64::from_bits(*low), high: f64::from_bits(*high) },
            Kind::Latent(latent) => (self.of_latent)(*latent),
            Kind::Sum(constant, terms) => terms.iter().fold(Interval::of(constant), |sum, (term, factor)| {
                sum + self.of(term) * Interval::of(factor)
            }),
            Kind::Product(bases) => bases
                .iter()
                .fold(Interval::point(1.0), |product, (base, n)| product * self.of(base).power(*n)),
            Kind::Call(function, arguments) => self.of_call(*function, arguments),
            Kind::Fault(_) => Interval::EMPTY,
        };
        if is_deep {
            self.known.insert(expr.clone(), range);
        }
        range
    }

    fn of_call(&mut self, function: Function, arguments: &[Expr]) -> Interval {
        let first = self.of(&arguments[0]);
        let second = arguments.get(1).map_or(first, |argument| self.of(argument));
        match function {
            Function::Exp => first.exp(),
            Function::Log => first.ln(),
            Function::Sqrt => first.sqrt(),
            Function::Power => (second * first.abs().ln()).exp(),
            Function::Bell => {
                let constant = Interval { low: LN_ROOT_TAU.next_down(), high: LN_ROOT_TAU.next_up() };
                let doubled = first.power(2) * second.not_negative().reciprocal() + second.ln();
                (-(doubled * Interval::point(0.5) + constant)).exp()
            }
            Function::LnGamma => first.ln_gamma(),
            Function::LnPhi => first.increasing(ln_phi, f64::NAN),
            Function::Quotient => {
                let Interval { low, high } = first * second.reciprocal();
                Interval { low: low.trunc(), high: high.trunc() }
            }
            Function::Remainder => {
                let most = second.abs().high - 1.0;
                Interval { low: first.low.min(0.0).max(-most), high: first.high.max(0.0).min(most) }
            }
            Function::Max if first == -second && (&arguments[0] + &arguments[1]).is_zero() => first.abs(),
            Function::Max => first.greater(second),
            Function::Test(relation) => relation
                .on(first)
                .map_or(Interval { low: 0.0, high: 1.0 }, |holds| Interval::point(f64::from(holds))),
            Function::When if first.high <= 0.0 => Interval::point(0.0),
            Function::When if first.low > 0.0 => second,
            Function::When => second.hull(Interval::point(0.0)),
        }
    }
}

impl Expr {
    /// Holds every value that it takes where it has one.
    pub(crate) fn range(&self, of_latent: &dyn Fn(Latent) -> Interval) -> Interval {
        Ranges { of_latent, known: FxHashMap::default() }.of(self)
    }

    /// The range of an expression with no latents.
    pub(crate) fn enclosure(&self) -> Interval {
        self.range(&|_| Interval::ALL)
    }
}
