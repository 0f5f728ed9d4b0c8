//! The logarithm of a piece's weight, with its terms paired so that bounds on boxes are tight.

use super::super::weight::Factor;
use super::piece::Piece;
use crate::base::Rational;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Function, Kind, Relation};

const MOST_PAIRS: usize = 10_000;

/// `k x - c exp x`, as in a Poisson's mass, is greatest at one point however wide a box is.
fn with_exponential_capped(logarithm: Expr) -> Expr {
    let terms = logarithm.terms().1;
    let capped = |(term, factor): &(Expr, Rational)| {
        let Kind::Call(Function::Exp, x) = term.kind() else { return None };
        let (offset, parts) = x[0].terms();
        let multiple =
            |(part, share): &(Expr, Rational)| Some(&terms.iter().find(|(term, _)| term == part)?.1 / share);
        let k = multiple(parts.first().filter(|_| factor.is_negative() && !term.is_closed())?)
            .filter(Rational::is_positive)?;
        if !parts.iter().all(|part| multiple(part).as_ref() == Some(&k)) {
            return None;
        }
        let pair = (&x[0] - Expr::from(offset.clone())).scaled(&k) + term.scaled(factor);
        let ceiling = (Expr::from(&k / &-factor).log() - Expr::from(&offset + &Rational::ONE)).scaled(&k);
        Some(&logarithm - &pair + pair.binary(Function::AtMost, &ceiling))
    };
    terms.iter().take(MOST_PAIRS.isqrt()).find_map(capped).unwrap_or(logarithm)
}

/// `ln Γ(x + d) - ln Γ(x)` is also `d` times a mean of `ψ`, in which nothing cancels however large `x` is.
fn with_gammas_paired(logarithm: &Expr) -> Expr {
    let (constant, mut terms) = logarithm.terms();
    let argument = |term: &Expr| match term.kind() {
        Kind::Call(Function::LnGamma, x) if !term.is_closed() => Some(x[0].clone()),
        _ => None,
    };
    let gammas: Vec<_> =
        terms.iter().enumerate().filter_map(|(at, (term, _))| Some((at, argument(term)?))).collect();
    for ((upper, x), (lower, y)) in
        gammas.iter().flat_map(|a| gammas.iter().map(move |b| (a, b))).take(MOST_PAIRS)
    {
        let count = terms[*upper].1.clone().min(-&terms[*lower].1);
        let Some(gap) = count.is_positive().then(|| x - y).filter(Expr::is_closed) else { continue };
        let direct = x.ln_gamma() - y.ln_gamma();
        let slope = (y + &gap * Expr::enclosed(Interval::UNIT, &direct)).unary(Function::Digamma);
        (terms[*upper].1, terms[*lower].1) = (&terms[*upper].1 - &count, &terms[*lower].1 + &count);
        terms.push((direct.binary(Function::Both, &(gap * slope)), count));
    }
    Expr::linear(constant, terms)
}

fn ln_size(base: &Expr) -> Expr {
    match base.kind() {
        Kind::Call(Function::Phi, score) => score[0].unary(Function::LogOfPhi),
        _ => base.abs().log(),
    }
}

/// The logarithm of the weight, and the bool that says where there is any.
pub(super) fn weight_of(piece: &Piece) -> [Expr; 2] {
    let (mut terms, mut guards) = (vec![piece.mass().logarithm()], piece.guards.clone());
    for (factor, exponent) in &piece.weight.factors {
        match factor {
            Factor::Exp(term) => terms.push(term * exponent),
            Factor::Size(base) if base.is_zero() => guards.push(exponent.is(Relation::Zero)),
            Factor::Size(base) if exponent.constant().is_some_and(Rational::is_natural) => {
                terms.push(base.unary(Function::LnFactor) * exponent);
            }
            _ => terms.push(ln_size(&factor.expr()) * exponent),
        }
    }
    let guard = guards.iter().fold(1.into(), |inner, guard| guard.binary(Function::When, &inner));
    [with_exponential_capped(with_gammas_paired(&Expr::sum(terms))), guard]
}
