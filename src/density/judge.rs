//! What a component already knows about a condition.

use super::component::Component;
use super::constraint::{Constraint, Judgement, Side, is_whole, standard_multiple};
use super::sign::Signs;
use crate::base::{Error, ErrorKind, Rational, Result};
use crate::symbolic::expr::{Expr, Function, Kind, Latent, Relation};

fn judge_closed(expr: &Expr, relation: Relation) -> Result<bool> {
    expr.decided_by(|value| if value.is_empty() { Some(false) } else { relation.on(value) }).ok_or_else(
        || {
            Error::new(ErrorKind::Unsupported, "two irrational numbers are too close to compare")
                .help("compare them with a tolerance, as in `abs (a - b) < 1e-9`")
        },
    )
}

impl Component {
    pub(super) fn judge(&self, expr: &Expr, relation: Relation) -> Result<Judgement> {
        let expr = expr.clone().checked()?;
        if let Some(constant) = expr.constant() {
            return Ok(Judgement::Holds(relation.holds(constant.cmp(&Rational::ZERO))));
        }
        let mut signs = Signs::new(self);
        let expr =
            if expr.is_linear() { expr } else { without_known_factors(&expr, &mut signs).checked()? };
        let has_logarithm = || expr.holds(|kind| matches!(kind, Kind::Call(Function::Log, _)));
        let constant = (!expr.is_linear() && has_logarithm()).then(|| signs.constant_by_logarithms(&expr));
        let expr = constant.flatten().unwrap_or(expr);
        if expr.is_closed() {
            return judge_closed(&expr, relation).map(Judgement::Holds);
        }
        let mut constraint = Constraint { expr: standard_multiple(&expr), relation };
        if !relation.is_inequality() && constraint.expr.monic().0.is_negative() {
            constraint.expr = -&constraint.expr;
        }
        let mut sign = signs.of(&constraint.expr);
        let (constant, terms) = constraint.expr.terms();
        sign.zero &= constant.big().is_integer() || !terms.iter().all(|(term, _)| is_whole(term));
        if relation == Relation::NotZero && sign.negative != sign.positive {
            let expr = if sign.positive { constraint.expr } else { -&constraint.expr };
            constraint = Constraint { expr, relation: Relation::Positive };
        }
        Ok(sign.decides(relation).map_or(Judgement::Open(constraint), Judgement::Holds))
    }

    /// The side on which a constraint bounds a real latent, and the bound.
    pub(super) fn bound_from(&self, constraint: &Constraint, latent: Latent) -> Option<(Side, Expr)> {
        let (slope, intercept) = constraint.expr.affine_in(latent)?;
        let side = if Signs::new(self).of(&slope).strict()? { Side::Low } else { Side::High };
        Some((side, -&(intercept / slope)))
    }
}

/// An expression that has the same sign almost everywhere.
fn without_known_factors(expr: &Expr, signs: &mut Signs) -> Expr {
    let (leading, product) = expr.together().monic();
    let mut flips = leading.is_negative();
    let mut unknown = Vec::new();
    for (base, exponent) in product.powers() {
        let (sign, is_odd) = (signs.of(&base), exponent % 2 != 0);
        match sign.strict() {
            Some(is_positive) => flips ^= is_odd && !is_positive,
            None if is_odd => unknown.push((base, 1)),
            None if exponent > 0 && sign.zero => unknown.push((base, 2)),
            None => {}
        }
    }
    Expr::product(unknown).scaled(&(if flips { -1 } else { 1 }).into())
}
