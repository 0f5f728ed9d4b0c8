//! The distribution functions: by a formula where there is one, and otherwise, for constants, by the integrator.

use super::component::Component;
use super::integrator::{Integrator, Method};
use super::mass::Mass;
use super::memory::Memory;
use crate::base::budget::Budget;
use crate::base::{BaseType, Claim, Distribution, Error, ErrorKind, Result};
use crate::families::Law;
use crate::symbolic::expr::{Expr, Latent, Relation};

/// A formula that cancels to fewer digits than this gives way to the integrator.
const MOST_RELATIVE_WIDTH: f64 = 1e-11;

/// The mass above a point, or else that at or below it. The parameters are valid.
pub(super) fn mass(family: Distribution, parameters: &[Expr], x: &Expr, is_above: bool) -> Result<Expr> {
    let is_closed = parameters.iter().all(Expr::is_closed) && x.is_closed();
    let is_accurate = |formula: &Expr| {
        !is_closed
            || formula.constant().is_some()
            || formula.enclosure().relative_width() < MOST_RELATIVE_WIDTH
    };
    let formula = family.tail_formulas(parameters, x).map(|both| both[usize::from(is_above)].clone());
    let law = Law::new(family, parameters);
    match formula.filter(|formula| matches!(law, Law::Finite(_)) || is_accurate(formula)) {
        Some(formula) => Ok(formula),
        None if is_closed => integrated(law, family.result_type() == BaseType::Int, x, is_above),
        None => {
            let message = format!(
                "the `cdf` of this `{}` has no formula in the samples that it depends on",
                family.name()
            );
            Err(Error::new(ErrorKind::Limit, message).help("use `--engine nuts` or `--engine mh`"))
        }
    }
}

fn integrated(law: Law, is_integer: bool, x: &Expr, is_above: bool) -> Result<Expr> {
    let (latent, budget, memory) = (Latent { number: 0, is_integer }, Budget::default(), Memory::default());
    let (excess, density) = (Expr::from(latent) - x, law.density(&latent.into()));
    let is_kept = if is_above { excess.is(Relation::Positive) } else { (-&excess).is(Relation::NotNegative) };
    let mut whole = Component::from(Mass::one());
    whole.draw(latent, law);
    let integrator = Integrator { budget: &budget, method: Method::default(), memory: &memory };
    let mut mass = Mass::zero();
    for region in whole.restricted(&is_kept, &budget)? {
        mass.add(&integrator.mass(&region)?);
    }
    if mass.claim() > Claim::Proved {
        return Err(
            Error::new(ErrorKind::Limit, "quadrature cannot bound this `cdf`").help("use `--engine mh`")
        );
    }
    Ok(mass.exact().map_or_else(|| Expr::enclosed(mass.enclosure(), &(density * is_kept)), Expr::from))
}
