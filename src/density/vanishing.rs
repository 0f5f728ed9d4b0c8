//! Whether a real is 0 with positive mass.

use std::collections::BTreeMap;

use super::component::Component;
use super::sign::Signs;
use crate::base::{Error, ErrorKind, Result};
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Function, Kind, Latent, Relation};

fn cannot_tell() -> Error {
    Error::new(ErrorKind::Unsupported, "it is not clear whether this real is 0 with positive probability")
        .help("simplify the expression, or give it some noise")
}

impl Component {
    /// For an analytic expression, a bool in the int latents that is almost everywhere the same as `expr = 0`.
    pub(super) fn vanishing(&self, expr: &Expr) -> Result<Expr> {
        let reals = || expr.latents().iter().rev().filter(|latent| !latent.is_integer);
        Ok(match expr.kind() {
            _ if !expr.is_continuous() => expr.is(Relation::Zero),
            Kind::Product(bases) => {
                let others = bases.iter().filter(|(_, exponent)| *exponent > 0);
                let each = others.map(|(base, _)| Ok((self.vanishing(base)?.complement(), 1)));
                Expr::product(each.collect::<Result<Vec<_>>>()?).complement()
            }
            Kind::Call(Function::Sqrt | Function::Power | Function::Atan | Function::Exactly, parts) => {
                self.vanishing(&parts[0])?
            }
            // A wave has zeros of no mass, unless its argument can stand still.
            Kind::Call(Function::Sin | Function::Cos, parts) => {
                let is_never = |is_flat: &Expr| is_flat.is_closed() && is_flat.enclosure().is_zero();
                self.flatness(&parts[0]).filter(is_never).map(|_| 0.into()).ok_or_else(cannot_tell)?
            }
            Kind::Call(Function::Log, parts) => self.vanishing(&parts[0].complement())?,
            Kind::Sum(constant, terms) if constant.is_zero() && terms.len() == 1 => {
                self.vanishing(&terms[0].0)?
            }
            Kind::Sum(..) if reals().take(4).any(|latent| expr.line_in(*latent).is_some()) => 0.into(),
            Kind::Sum(..) if reals().count() == expr.latents().len() && self.is_seen_not_zero(expr) => {
                0.into()
            }
            Kind::Sum(..) => match Signs::new(self).constant_by_logarithms(expr) {
                Some(constant) => constant.is(Relation::Zero),
                None => self.vanishing_by_terms(expr)?,
            },
            _ => 0.into(),
        })
    }

    /// For an analytic expression, a bool in the int latents that says where the reals do not move it.
    pub fn flatness(&self, expr: &Expr) -> Option<Expr> {
        let reals = expr.latents().iter().filter(|latent| !latent.is_integer);
        let is_flat =
            |latent: &Latent| Some((self.vanishing(&expr.derivative(*latent).checked().ok()?).ok()?, 1));
        Some(Expr::product(reals.map(is_flat).collect::<Option<Vec<_>>>()?))
    }

    /// Tries points that have nothing special about them. One is enough for an analytic function on a connected
    /// domain. Roots and logarithms can cut the domain into parts, each with its own branch, so then all must agree.
    fn is_seen_not_zero(&self, expr: &Expr) -> bool {
        const MOST_ROOTS: usize = 4;
        let (mut roots, mut has_branches) = (Vec::new(), false);
        expr.walk(&mut |part| {
            if let Kind::Call(function @ (Function::Sqrt | Function::Log | Function::Power), parts) =
                part.kind()
                && !parts[0].is_linear()
                && !self.range(&parts[0]).low.is_positive()
            {
                has_branches = true;
                roots.extend((*function == Function::Sqrt).then(|| part.clone()));
            }
            // An arctangent jumps where its argument has a pole.
            has_branches |=
                matches!(part.kind(), Kind::Call(Function::Atan, x) if !x[0].singular_bases().is_empty());
            !part.is_closed()
        });
        let branch = |flips: usize| {
            let is_flipped = |part: &Expr| {
                roots.iter().position(|root| root == part).is_some_and(|at| flips >> at & 1 == 1)
            };
            expr.rewritten(&mut |part| is_flipped(part).then(|| -part))
        };
        let is_not_zero = |expr: Expr| {
            let mut values =
                (0..if has_branches { 24 } else { 8 }).map(|attempt| self.at_some_point(&expr, attempt));
            match has_branches {
                true => values.clone().any(|value| !value.is_empty()) && !values.any(Interval::holds_zero),
                false => values.any(|value| value.is_positive().is_some()),
            }
        };
        let is_seen = |flips: usize| {
            is_not_zero(branch(flips)) || (flips > 0 && self.at_some_point(&branch(flips), 0).is_empty())
        };
        (0..1 << roots.len().min(MOST_ROOTS)).all(is_seen)
    }

    fn at_some_point(&self, expr: &Expr, attempt: u32) -> Interval {
        let place = |latent: Latent| {
            let share = (f64::from(latent.number % 1024 + 1) * 0.754_877_666
                + f64::from(attempt) * 0.569_840_291)
                .fract();
            let reach = 4_f64.powi(attempt as i32 / 8);
            match self.bounds(latent).interval().ends() {
                [low, high] if (high - low).is_finite() => low + share * (high - low),
                [low, _] if low.is_finite() => low + reach * share * (1.0 + low.abs()),
                [_, high] if high.is_finite() => high - reach * share * (1.0 + high.abs()),
                _ => reach * (4.0 * share - 2.0),
            }
        };
        match expr.range(&|latent| Interval::point(place(latent))) {
            value if value.holds_zero() => {
                expr.rewritten(&mut |part| Some(Expr::double(place(part.latent()?)))).enclosure()
            }
            value => value,
        }
    }

    /// Different products of powers of real latents are independent, so each coefficient must be 0.
    fn vanishing_by_terms(&self, expr: &Expr) -> Result<Expr> {
        let numerator = expr.together().monic().1.powers().into_iter().filter(|(_, exponent)| *exponent > 0);
        let (constant, terms) =
            Expr::product(numerator).expanded(&|_| true, 20_000).ok_or_else(cannot_tell)?.terms();
        let mut coefficients = BTreeMap::from([(Expr::from(1), vec![Expr::from(constant)])]);
        for (term, factor) in terms {
            let (reals, ints): (Vec<_>, Vec<_>) =
                term.powers().into_iter().partition(|(base, _)| base.is_continuous());
            coefficients.entry(Expr::product(reals)).or_default().push(Expr::product(ints).scaled(&factor));
        }
        let is_polynomial = |reals: &Expr| {
            reals.is_closed() || reals.powers().iter().all(|(base, _)| base.latent().is_some())
        };
        if coefficients.keys().filter(|reals| !is_polynomial(reals)).count() > 1 {
            return Err(cannot_tell());
        }
        if coefficients.keys().any(|reals| reals.latents().iter().any(|latent| latent.is_integer)) {
            return Err(cannot_tell());
        }
        Ok(Expr::product(coefficients.into_values().map(|parts| (Expr::sum(parts).is(Relation::Zero), 1))))
    }
}
