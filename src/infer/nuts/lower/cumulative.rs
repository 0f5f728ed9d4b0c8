//! The distribution functions as terms. Each is an exponential where it can be, so that a far tail keeps its logarithm.

use crate::base::{BaseType, Distribution};
use crate::families::Cut;
use crate::infer::nuts::term::{Function, Real, Side, Term};

/// The mass above a point, or else that at or below it, under valid parameters.
/// `None` if it would need its slope in a shape.
pub(super) fn mass<'s>(
    family: Distribution,
    parameters: &[Term<'s>],
    x: Term<'s>,
    is_above: bool,
) -> Option<Term<'s>> {
    let [least, greatest] = family.support(parameters);
    let reaches = |least: Term<'s>| match family.result_type() {
        BaseType::Real => (x - least).is_positive(),
        _ => (x - least).is_not_negative(),
    };
    let has_started = least.map_or(Term::ONE, reaches);
    let has_ended = greatest.map_or(Term::ZERO, |greatest| (x - greatest).is_not_negative());
    let inside = match has_started == Term::ZERO || has_ended == Term::ONE {
        true => Term::ZERO,
        false => match family.cut(parameters, &x)? {
            Cut::Shares(below, above) => (if is_above { above } else { below }) / (below + above),
            Cut::Standard { family, shapes, at, is_flipped } => {
                of_standard(family, &shapes, at, is_above != is_flipped)?
            }
        },
    };
    let [before, after] = [is_above, !is_above].map(|holds| Term::Constant(holds.into()));
    Some(has_started.choose(has_ended.choose(after, inside), before))
}

fn of_standard<'s>(
    family: Distribution,
    shapes: &[Term<'s>],
    z: Term<'s>,
    is_above: bool,
) -> Option<Term<'s>> {
    use Distribution::*;
    let of_hazard =
        |hazard: Term<'s>, is_above| of_standard(GammaFromShapeAndRate, &[Term::ONE], hazard, is_above);
    let parameters = match (family, shapes) {
        (Logistic, _) => return Some(if is_above { -z } else { z }.logistic()),
        (GammaFromShapeAndRate, [Term::Constant(1.0)]) if is_above => return Some((-z).exp()),
        (Beta, &[Term::Constant(1.0), b]) => return of_hazard(-(b * z.not().ln()), is_above),
        (Beta, &[a, Term::Constant(1.0)]) => return of_hazard(-(a * z.ln()), !is_above),
        (Beta, [a, b]) => [a.constant()?, b.constant()?],
        (GammaFromShapeAndRate, [shape]) => [shape.constant()?, 1.0],
        (StudentT, [freedom]) => [freedom.constant()?, 0.0],
        (HalfNormal | HalfCauchy, _) => [1.0; 2],
        _ => [0.0, 1.0],
    };
    Some(z.call(Function::LnTail(Side { family, parameters: parameters.map(Real), is_above })).exp())
}
