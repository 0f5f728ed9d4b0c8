//! The floor of an expression as an int latent `k` of its own, with the constraints `k ≤ x < k + 1` and no density.

use num_integer::Integer as _;

use super::component::{Component, Variable};
use super::constraint::{Bound, Bounds, is_whole};
use super::sign::Signs;
use crate::base::{Error, ErrorKind, Rational, Result};
use crate::symbolic::expr::{Expr, Function, Kind, Latent, Relation};

/// No draw has so great a number.
const FIRST_NUMBER: u32 = 1 << 31;

/// For ints, with a positive divisor.
pub(super) fn floored_quotient(dividend: &Expr, divisor: &Expr) -> Expr {
    let rounds_up = (-&dividend.binary(Function::Remainder, divisor)).is(Relation::Positive);
    dividend.binary(Function::Quotient, divisor) - rounds_up
}

pub(super) fn has_floor(expr: &Expr) -> bool {
    expr.is_piecewise() && expr.holds(|kind| matches!(kind, Kind::Call(Function::Floor, _)))
}

/// The floor, if the expression is an int over a whole number.
fn by_division(x: &Expr) -> Option<Expr> {
    let (constant, terms) = x.terms();
    let denominators = terms.iter().map(|(_, factor)| factor.big().denom().clone());
    let common =
        Rational::from_ratio(denominators.fold(constant.big().denom().clone(), |a, b| a.lcm(&b)), 1.into());
    let dividend = Some(x.scaled(&common)).filter(is_whole)?;
    Some(if common == Rational::ONE { dividend } else { floored_quotient(&dividend, &common.into()) })
}

impl Component {
    /// The floor of an expression that holds no choice. This may add a latent, which leaves every mass as it was.
    pub(super) fn floor_of(&mut self, x: &Expr) -> Result<Expr> {
        if x.is_closed() {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "this irrational number is too close to a step to round",
            )
            .help("add a small amount before rounding it"));
        }
        let ends = self.range(x).floor().ends().map(Rational::from_f64);
        if let Some(known) = self.known_floor(x, ends[0].as_ref()).or_else(|| by_division(x)) {
            return Ok(known);
        }
        let taken = self.variables.keys().chain(self.solved.keys()).map(|latent| latent.number + 1);
        let latent = Latent { number: taken.fold(FIRST_NUMBER, u32::max), is_integer: true };
        let bounds = Bounds(ends.map(|end| end.map(|value| Bound { value, is_strict: false })));
        self.variables.insert(latent, Variable { law: None, bounds });
        let rest = x - Expr::from(latent);
        self.assume(&rest, Relation::NotNegative)?;
        self.assume(&rest.complement(), Relation::Positive)?;
        Ok(self.resolved(&latent.into()))
    }

    /// An int that the region already keeps at most 1 below it: the least that its floor can be, or one that a
    /// constraint names.
    fn known_floor(&self, x: &Expr, least: Option<&Rational>) -> Option<Expr> {
        let (term, factor) =
            x.terms().1.into_iter().find(|(term, _)| !term.is_closed() && !is_whole(term))?;
        let named = self.constraints.iter().filter_map(|constraint| {
            let (_, multiple) = constraint.expr.terms().1.into_iter().find(|(other, _)| *other == term)?;
            Some(x - constraint.expr.scaled(&(&factor / &multiple))).filter(is_whole)
        });
        // Rounding may have put the least just below a step.
        let nearest =
            least.into_iter().flat_map(|least| [least.clone(), least + &Rational::ONE]).map(Expr::from);
        let mut signs = Signs::new(self);
        nearest.chain(named).find(|floor| {
            let rest = x - floor;
            !signs.of(&rest).negative && signs.of(&rest.complement()).strict() == Some(true)
        })
    }
}
