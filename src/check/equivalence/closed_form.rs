//! Proves two measures with densities equal, by bringing them to sums of the same terms.
//!
//! Each step keeps the measure or changes it reversibly, so equal sums are a proof, and unequal ones show nothing.

use rustc_hash::FxHashMap;

use super::scalars::{Denotation, Layout};
use crate::base::{Operator, Rational, Result, Scalar};
use crate::density::{Component, Integrator, Mass};
use crate::imp::Program;
use crate::measure::{Measure, Term};
use crate::symbolic::expr::Expr;

/// Beyond this many scalars, a Gaussian's covariances are too many to find.
const MOST_GAUSSIAN_SCALARS: usize = 24;

/// A measure up to a constant factor.
#[derive(PartialEq, Eq, Hash)]
enum Form {
    Point(Vec<Expr>),
    /// The mean of each scalar and of each product of two.
    Gaussian(Vec<Rational>),
    /// The image of a component, which is known by its fingerprint.
    Image(Vec<Expr>, u128),
}

#[derive(Clone, Copy, PartialEq)]
enum Rewriting {
    /// None, which is enough for a program and its translation.
    AsWritten,
    /// The latents that the result does not hold are integrated out.
    Reduced,
    /// The measure is also multiplied by a standard Gaussian's density in each real, by observing that the real equals
    /// a draw. Solving for the program's latents leaves a density in those draws, whatever latents it began with.
    InResults,
}

type Sum = FxHashMap<Form, Mass>;

fn gaussian_form(
    region: &Component,
    scalars: &[Expr],
    integrator: &Integrator,
) -> Result<Option<(Form, Mass)>> {
    if scalars.len() > MOST_GAUSSIAN_SCALARS
        || !scalars.iter().all(|scalar| Integrator::is_gaussian(region, scalar))
    {
        return Ok(None);
    }
    let products =
        scalars.iter().enumerate().flat_map(|(last, a)| scalars[..=last].iter().map(move |b| a * b));
    let integral =
        integrator.integrate(region, &scalars.iter().cloned().chain(products).collect::<Vec<_>>())?;
    let moments: Option<_> = integral.means.into_iter().map(|mean| mean.exact).collect();
    Ok(moments.map(|moments| (Form::Gaussian(moments), integral.mass)))
}

fn image(region: &Component, scalars: Vec<Expr>) -> (Form, Mass) {
    (Form::Image(scalars, region.fingerprint()), region.mass().clone())
}

/// For scalars that are analytic in the region.
fn reduced(mut region: Component, mut scalars: Vec<Expr>, integrator: &Integrator) -> Result<(Form, Mass)> {
    if scalars.iter().all(Expr::is_closed) {
        return Ok((Form::Point(scalars), integrator.mass(&region)?));
    }
    region.drop_solutions();
    integrator.forget(&mut region, &mut scalars, false)?;
    Ok(gaussian_form(&region, &scalars, integrator)?.unwrap_or_else(|| image(&region, scalars)))
}

fn sum(program: &Program, layout: &Layout, rewriting: Rewriting) -> Result<Sum> {
    let reals = if rewriting == Rewriting::InResults { layout.reals() } else { Vec::new() };
    let Denotation { densities, mut measure } = Denotation::of(program, reals.len())?.laid_out(layout)?;
    for (draw, real) in reals.into_iter().enumerate() {
        measure = densities.observe(measure, |(draws, scalars)| {
            Term::apply(Operator::Subtract, &[scalars[real].clone(), draws[draw].clone()])
        })?;
    }
    let exprs =
        |((_, scalars), region): ((_, Vec<Term>), _)| (scalars.iter().map(Term::expr).collect(), region);
    let mut waiting: Vec<(Vec<_>, Component)> = densities.settled(measure)?.into_iter().map(exprs).collect();
    let (integrator, mut sum) = (densities.integrator(), Sum::default());
    while let Some((scalars, region)) = waiting.pop() {
        integrator.budget.hold(waiting.len() + sum.len())?;
        let scalars: Vec<_> = scalars.iter().map(|scalar| region.simplified(scalar)).collect();
        let (form, mass) = match scalars.iter().position(Expr::is_piecewise) {
            _ if rewriting == Rewriting::AsWritten => image(&region, scalars),
            None => reduced(region, scalars, &integrator)?,
            Some(position) => {
                for (case, form) in region.cases(&scalars[position], integrator.budget)? {
                    let mut scalars = scalars.clone();
                    scalars[position] = form;
                    waiting.push((scalars, case));
                }
                continue;
            }
        };
        if !mass.is_zero() {
            sum.entry(form).or_insert_with(Mass::zero).add(&mass);
        }
    }
    Ok(sum)
}

fn have_equal_terms(left: &Sum, right: &Sum, is_normalised: bool) -> bool {
    let ratios: Option<Vec<_>> = left.iter().map(|(form, mass)| Some(mass.over(right.get(form)?))).collect();
    let are_equal = |ratios: Vec<Mass>| match ratios.split_first() {
        Some((first, others)) if is_normalised => others.iter().all(|ratio| is_one(&ratio.over(first))),
        _ => ratios.iter().all(is_one),
    };
    left.len() == right.len() && ratios.is_some_and(are_equal)
}

fn is_one(mass: &Mass) -> bool {
    mass.exact() == Some(Rational::ONE)
}

/// Whether closed forms show the measures to be equal, or to be multiples of each other if they are to be normalised.
pub(super) fn are_equal(programs: [&Program; 2], layout: &Layout, is_normalised: bool) -> bool {
    [Rewriting::AsWritten, Rewriting::Reduced, Rewriting::InResults].into_iter().any(|rewriting| {
        // A rewriting that fails is only a proof that is not found.
        let sum = |program| sum(program, layout, rewriting).ok();
        sum(programs[0]).is_some_and(|left| {
            sum(programs[1]).is_some_and(|right| have_equal_terms(&left, &right, is_normalised))
        })
    })
}
