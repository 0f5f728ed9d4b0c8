//! Splits a long sum that divides its int by a small number into one smooth sum for each remainder.

use super::super::component::Component;
use super::super::constraint::is_whole;
use crate::base::{Rational, Result};
use crate::symbolic::expr::{Expr, Function, Kind, Latent};

const MOST_CLASSES: i64 = 32;

type Class = (Component, Vec<Expr>);

/// The dividend and the divisor, if the part divides a line in one int that is never negative by a small number.
fn division<'e>(component: &Component, part: &'e Expr) -> Option<(&'e Expr, &'e Rational)> {
    let Kind::Call(Function::Quotient | Function::Remainder, parts) = part.kind() else { return None };
    let divisor =
        parts[1].constant().filter(|divisor| divisor.is_positive() && **divisor <= MOST_CLASSES.into())?;
    let is_plain = parts[0].latents().len() == 1 && parts[0].is_linear() && is_whole(&parts[0]);
    (is_plain && component.range(&parts[0]).low >= 0.0).then_some((&parts[0], divisor))
}

fn divided_int(component: &Component, queries: &[Expr]) -> Option<(Latent, Rational)> {
    let factors =
        component.weight.factors.iter().flat_map(|(factor, exponent)| factor.exprs().chain([exponent]));
    let exprs = component.constraints.iter().map(|constraint| &constraint.expr).chain(factors).chain(queries);
    let mut found = None;
    for expr in exprs.filter(|expr| expr.latents().iter().any(|latent| latent.is_integer)) {
        expr.walk(&mut |part| {
            let int = |(dividend, divisor): (&Expr, &Rational)| (dividend.latents()[0], divisor.clone());
            let is_bounded_below =
                |(latent, _): &(Latent, _)| component.bounds(*latent).values()[0].is_some();
            found = found.take().or_else(|| division(component, part).map(int).filter(is_bounded_below));
            found.is_none()
        });
    }
    found
}

/// Components that add up to this one, each with the queries in its own terms. No latent may have a law.
pub(super) fn classes(component: &Component, queries: &[Expr]) -> Result<Option<Vec<Class>>> {
    let Some((latent, step)) = divided_int(component, queries) else { return Ok(None) };
    let (low, mut classes) = (component.bounds(latent).values()[0].expect("it is bounded below"), Vec::new());
    for first in
        (0..MOST_CLASSES).map(Rational::from).take_while(|offset| *offset < step).map(|offset| low + &offset)
    {
        let value = Expr::from(latent).scaled(&step) + Expr::from(first.clone());
        let replace = |part: &Expr| match division(component, part) {
            Some((dividend, divisor)) if *divisor == step && dividend.mentions(latent) => {
                let remainder = dividend
                    .with(latent, &first.clone().into())
                    .binary(Function::Remainder, &step.clone().into());
                let quotient = (dividend.with(latent, &value) - &remainder) / Expr::from(step.clone());
                Some(if matches!(part.kind(), Kind::Call(Function::Quotient, _)) {
                    quotient
                } else {
                    remainder
                })
            }
            _ => (part.latent() == Some(latent)).then(|| value.clone()),
        };
        let image = |expr: &Expr| expr.rewritten(&mut replace.clone());
        let mut class = component.copy();
        class.thin(latent, &first, &step, image)?;
        classes.extend((!class.is_void()).then(|| (class, queries.iter().map(image).collect())));
    }
    Ok(Some(classes))
}
