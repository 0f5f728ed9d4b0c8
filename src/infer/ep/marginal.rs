//! The marginals of the result, from the beliefs.

use std::collections::BTreeMap;

use super::family::{Var, ln_weights};
use super::image::Image;
use super::lower::conjugate;
use super::lower::form::{Form, Power};
use super::lower::rounding::out_of_range;
use super::orders::{Order, Orders};
use crate::base::{Absence, Constant, Distribution, Error, ErrorKind, Result, Value, limits};
use crate::fun::naming::Component;
use crate::graph::syntax::Node;
use crate::imp::pattern::Pattern;
use crate::infer::answer::{Marginal, Number};
use crate::infer::spread::Spread;

pub(super) struct Reader<'a> {
    pub forms: &'a rustc_hash::FxHashMap<Node, Form>,
    pub beliefs: &'a [f64],
    pub orders: Orders,
}

fn no_belief() -> Error {
    Error::new(ErrorKind::Unsupported, "expectation propagation has no belief about this result")
        .help("use `--engine mh`")
}

/// A moment that the belief lacks is NaN, though the true one may exist.
fn figures(moments: [f64; 2], order: Order) -> [Result<Number, Absence>; 2] {
    [0, 1].map(|which| order.absences()[which].map_or(Ok(Number::approximate(moments[which])), Err))
}

impl Reader<'_> {
    fn belief(&self, variable: Var) -> &[f64] {
        &self.beliefs[variable.range()]
    }

    /// `None` unless it is discrete, with few enough values that have nearly all the mass.
    fn masses(&self, form: &Form) -> Option<BTreeMap<Constant, f64>> {
        let mut masses = BTreeMap::new();
        match form {
            Form::Known(known) => _ = masses.insert(known.clone(), 1.0),
            Form::Finite(table) => {
                let (variable, belief) = (table.variables[0], self.belief(table.variables[0]));
                let ln_total = variable.family.ln_total(belief);
                for (value, own) in
                    table.values.iter().zip(ln_weights(belief)).filter(|(_, own)| own.is_finite())
                {
                    *masses.entry(value.clone()).or_insert(0.0) +=
                        (own - ln_total).exp().max(0_f64.next_up());
                }
            }
            Form::Predicted(family, parameters) => {
                let mut left = 1.0;
                for count in 0..2 * limits::LISTED_VALUES {
                    let mass = self.predicted_mass(*family, parameters, count as f64)?;
                    masses.extend((mass > 1e-16).then(|| (Constant::index(count), mass)));
                    left -= mass;
                    if left < 1e-9 && mass < 1e-15 {
                        return Some(masses);
                    }
                }
                return None;
            }
            _ => return None,
        }
        Some(masses)
    }

    fn predicted_mass(&self, family: Distribution, parameters: &[Form], count: f64) -> Option<f64> {
        if let Some(known) = parameters[0].number() {
            return Some(family.ln_density(&[known], count).exp());
        }
        let (variable, added, ln_constant) = conjugate(family, parameters, count)?;
        let (own, belief) = (variable.family, self.belief(variable));
        Some(
            (ln_constant + own.ln_total(&[belief[0] + added[0], belief[1] + added[1]])
                - own.ln_total(belief))
            .exp(),
        )
    }

    /// The mean and the variance of a count, which its listed masses would miss if its tail is long.
    fn predicted_moments(&self, family: Distribution, parameter: &Form) -> Result<([f64; 2], Order)> {
        Ok(match (family, parameter, parameter.as_power(), parameter.as_chance()) {
            (_, Form::Known(known), ..) => (
                family
                    .mean_and_variance(std::slice::from_ref(known))
                    .expect("a count has moments")
                    .map(|exact| exact.to_f64()),
                Order::ALL,
            ),
            (Distribution::Poisson, _, Some(Power { variable, scale, .. }), _) => {
                let (mean, variance) = variable.family.moments(self.belief(variable));
                ([scale * mean, scale * (mean + scale * variance)], Order::ALL)
            }
            (Distribution::Geometric, _, _, Some((variable, is_flipped))) => {
                let (end, (_, shapes)) =
                    (usize::from(is_flipped), variable.family.distribution(self.belief(variable)));
                let (a, b) = (shapes[end], shapes[1 - end]);
                let mean = if a > 1.0 { b / (a - 1.0) } else { f64::NAN };
                let variance = if a > 2.0 { mean * (1.0 + mean) * a / (a - 2.0) } else { f64::NAN };
                ([mean, variance], self.orders.of_reciprocal(variable, end))
            }
            _ => return Err(no_belief()),
        })
    }

    pub fn marginal(&self, component: Component, pattern: &Pattern, bins: Option<usize>) -> Result<Marginal> {
        let form = &self.forms[&pattern.locations()[0]];
        let mut marginal = Marginal::named(component.name, component.ty);
        match (pattern, self.masses(form)) {
            (Pattern::Sum(layout), Some(masses)) => {
                let case = |(tag, mass): (Constant, f64)| {
                    Some((layout.sum.case(tag.position(layout.sum.cases.len())?), mass))
                };
                let cases: Option<Vec<_>> = masses.into_iter().map(case).collect();
                let cases = cases.ok_or_else(|| {
                    Error::new(ErrorKind::Undefined, "a tag in the result names no constructor")
                })?;
                if cases.iter().all(|(case, _)| case.payload().is_none()) {
                    marginal.set_approximate_masses(
                        cases.into_iter().map(|(case, mass)| (Value::Case(case, None), mass)),
                    );
                } else {
                    marginal.constructors =
                        cases.into_iter().map(|(case, mass)| (case, Number::approximate(mass))).collect();
                }
            }
            (_, Some(masses)) => marginal
                .set_approximate_masses(masses.into_iter().map(|(value, mass)| (Value::Scalar(value), mass))),
            (_, None) if matches!(form, Form::Predicted(..)) => {}
            (_, None) => self.describe(form, &mut marginal, bins)?,
        }
        if let Form::Predicted(family, parameters) = form {
            let (moments, order) = self.predicted_moments(*family, &parameters[0])?;
            marginal.set_moments(figures(moments, order));
        }
        Ok(marginal)
    }

    fn describe(&self, form: &Form, marginal: &mut Marginal, bins: Option<usize>) -> Result<()> {
        let (variable, scale, shift, exponent) = match form {
            Form::Real(real) if real.single().is_some() => {
                (real.base.terms[0].0, real.base.terms[0].1, real.base.constant, 1.0)
            }
            &Form::Power(Power { variable, scale, exponent }) => (variable, scale, 0.0, exponent),
            _ => return Err(no_belief()),
        };
        let (family, belief) = (variable.family, self.belief(variable));
        let (distribution, parameters) = family.distribution(belief);
        let image = Image::new(distribution, parameters, shift, scale, exponent);
        let [mean, variance] = match family.moments(belief) {
            (mean, variance) if exponent == 1.0 => [shift + scale * mean, scale * variance * scale],
            _ => image.moments_of_power(),
        };
        if variance < f64::MIN_POSITIVE {
            return Err(out_of_range());
        }
        marginal.set_moments(figures([mean, variance], self.orders.of_power(variable, exponent)));
        // A Gaussian is fitted by its variance, so without one it says nothing of the shape.
        let bins = bins.filter(|_| marginal.variance.is_some() || !distribution.is_gaussian());
        marginal.spread =
            bins.map(|bins| Spread::of_known(|level| image.quantile(level), |x| image.below(x), bins));
        Ok(())
    }
}
