//! Changes of variable, made exactly, that put a latent on a leg from 0 and its bulk at a scale of about 1.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::Rational;
use crate::numeric::interval::Interval;
use crate::symbolic::expr::{Expr, Function, Kind, Latent};

const MOST_DEGREE: usize = 16;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Shape {
    /// `origin + step · t`
    Line,
    /// `origin + step · exp(-t)`, under which a power of the distance to a singular end is an exponential.
    Toward,
    /// `origin + step · exp(t)`, which does the same for a heavy tail.
    Away,
    /// `origin + step · exp(-rate · t)` up to `t = 1`, for an end that may come very near to a singular point.
    Geometric { rate: Expr },
}

/// The new variable `t` takes over the latent's name.
pub(super) struct Chart {
    pub shape: Shape,
    pub origin: Expr,
    pub step: Expr,
    pub length: f64,
    /// Expressions that are known to be 0 at the origin.
    pub vanishing: FxHashSet<Expr>,
}

/// An expression as `exp(-order · t) · rest`, where the rest tends to neither 0 nor infinity as a power would.
#[derive(Clone)]
struct Factored {
    order: Rational,
    rest: Expr,
}

pub(super) struct Substitution<'a> {
    chart: &'a Chart,
    latent: Latent,
    done: FxHashMap<Expr, Factored>,
}

impl From<Expr> for Factored {
    fn from(rest: Expr) -> Self {
        Self { order: Rational::ZERO, rest }
    }
}

impl Chart {
    pub fn new(shape: Shape, origin: &Expr, step: &Expr, length: f64) -> Self {
        Self { shape, origin: origin.clone(), step: step.clone(), length, vanishing: FxHashSet::default() }
    }

    pub fn of(&self, latent: Latent) -> Substitution<'_> {
        Substitution { chart: self, latent, done: FxHashMap::default() }
    }
}

impl Substitution<'_> {
    /// `exp(-order · t)`
    fn decay(&self, order: &Rational) -> Expr {
        Expr::from(self.latent).scaled(&-order).exp()
    }

    /// The latent's distance from the origin, over the step.
    fn reach(&self) -> Expr {
        match &self.chart.shape {
            Shape::Line => self.latent.into(),
            Shape::Geometric { rate } => (-rate * Expr::from(self.latent)).exp(),
            Shape::Toward => self.decay(&Rational::ONE),
            Shape::Away => self.decay(&(-1).into()),
        }
    }

    /// The latent's derivative in `t`, up to a sign.
    pub fn slope(&self) -> Expr {
        match &self.chart.shape {
            Shape::Line => self.chart.step.clone(),
            Shape::Geometric { rate } => &self.chart.step * self.reach() * rate,
            _ => &self.chart.step * self.reach(),
        }
    }

    pub fn image(&mut self, expr: &Expr) -> Expr {
        let Factored { order, rest } = self.factored(expr);
        if order.is_zero() { rest } else { self.decay(&order) * rest }
    }

    fn factored(&mut self, expr: &Expr) -> Factored {
        if !expr.mentions(self.latent) {
            return expr.clone().into();
        }
        if let Some(known) = self.done.get(expr) {
            return known.clone();
        }
        let mut factored = match expr.kind() {
            Kind::Latent(_) => self.of_latent(),
            _ if !matches!(self.chart.shape, Shape::Toward | Shape::Away) => {
                expr.with_parts(|part| self.image(part)).into()
            }
            Kind::Sum(constant, terms) => self.of_line(expr).unwrap_or_else(|| {
                let terms = terms.iter().map(|(term, factor)| (self.factored(term), factor.clone()));
                let constant = (!constant.is_zero()).then(|| (Expr::from(1).into(), constant.clone()));
                let terms = terms.chain(constant).collect();
                self.of_sum(terms)
            }),
            Kind::Product(bases) => {
                let parts: Vec<_> =
                    bases.iter().map(|(base, exponent)| (self.factored(base), *exponent)).collect();
                let order =
                    parts.iter().map(|(part, exponent)| &part.order * &i64::from(*exponent).into()).sum();
                Factored {
                    order,
                    rest: Expr::product(parts.into_iter().map(|(part, exponent)| (part.rest, exponent))),
                }
            }
            Kind::Call(function, arguments) => self.of_call(expr, *function, arguments),
            _ => unreachable!("only these mention a latent"),
        };
        if self.chart.shape == Shape::Toward && factored.order.is_zero() && self.vanishes(expr) {
            factored = self.at_its_root(expr, factored.rest);
        }
        self.done.insert(expr.clone(), factored.clone());
        factored
    }

    fn of_latent(&self) -> Factored {
        let Chart { shape, origin, step, .. } = self.chart;
        // A step that is a multiple of the origin must occur only once, or bounds lose that the two move together.
        if let Some(multiple) =
            (!step.is_closed()).then(|| origin / step).filter(|it| it.is_closed() && !it.is_zero())
            && *shape != Shape::Away
        {
            return (step * (multiple + self.reach())).into();
        }
        let order = match shape {
            Shape::Line | Shape::Geometric { .. } => return (origin + step * self.reach()).into(),
            Shape::Toward => Rational::ONE,
            Shape::Away => (-1).into(),
        };
        let origin = (!origin.is_zero()).then(|| origin.clone().into());
        let terms = origin.into_iter().chain([Factored { order, rest: step.clone() }]);
        self.of_sum(terms.map(|term| (term, Rational::ONE)).collect())
    }

    /// Multiplied out about a constant end, `1 - x y` no longer cancels where both are near 1.
    fn of_line(&self, sum: &Expr) -> Option<Factored> {
        let Chart { shape, origin, step, .. } = self.chart;
        let is_wanted =
            *shape == Shape::Toward && sum.latents().len() > 1 && origin.is_closed() && !origin.is_zero();
        let (slope, intercept) = is_wanted.then(|| sum.affine_in(self.latent))??;
        let at_origin = Some(&slope * origin + intercept).filter(|value| !value.is_zero())?;
        Some((at_origin + slope * step * self.reach()).into())
    }

    fn of_sum(&self, terms: Vec<(Factored, Rational)>) -> Factored {
        let order = terms.iter().map(|(term, _)| &term.order).min().expect("a sum has terms").clone();
        let lifted =
            |(term, factor): (Factored, Rational)| (self.decay(&(&term.order - &order)) * term.rest, factor);
        Factored { rest: Expr::linear(Rational::ZERO, terms.into_iter().map(lifted)), order }
    }

    fn of_call(&mut self, call: &Expr, function: Function, arguments: &[Expr]) -> Factored {
        let Factored { order, rest } = self.factored(&arguments[0]);
        let logarithm = Expr::from(self.latent).scaled(&-&order);
        match function {
            Function::Exp => {
                let (argument, t) = (self.image(&arguments[0]), Expr::from(self.latent));
                let slope =
                    argument.terms().1.into_iter().find(|(term, _)| *term == t).map(|(_, slope)| slope);
                let order = -&slope.unwrap_or(Rational::ZERO);
                Factored { rest: (argument + t.scaled(&order)).exp(), order }
            }
            Function::Sqrt => Factored { order: &order * &Rational::new(1, 2), rest: rest.sqrt() },
            Function::Log => (logarithm + rest.log()).into(),
            Function::Power => match self.image(&arguments[1]) {
                exponent if exponent.constant().is_some() => Factored {
                    order: &order * exponent.constant().expect("it is one"),
                    rest: rest.binary(Function::Power, &exponent),
                },
                exponent => ((logarithm * &exponent).exp() * rest.binary(Function::Power, &exponent)).into(),
            },
            Function::Max if call.inside_abs().is_some() => Factored { order, rest: rest.abs() },
            Function::Test(relation) => rest.is(relation).into(),
            _ => call.with_parts(|part| self.image(part)).into(),
        }
    }

    fn vanishes(&self, expr: &Expr) -> bool {
        let may = matches!(expr.kind(), Kind::Sum(..) | Kind::Call(Function::Log, _)) && !expr.is_piecewise();
        let at_origin = || expr.with(self.latent, &self.chart.origin);
        may && (self.chart.vanishing.contains(&expr.monic().1) || at_origin().expands_to_zero())
    }

    /// Divides out the distance to the origin, where subtracting would leave only rounding.
    fn at_its_root(&self, expr: &Expr, image: Expr) -> Factored {
        let (Chart { origin, step, .. }, x) = (self.chart, Expr::from(self.latent));
        let distance = step * self.reach();
        let Some(coefficients) =
            expr.with(self.latent, &(origin + &x)).polynomial_in(&x, self.latent, MOST_DEGREE)
        else {
            // The quotient is a mean of the derivative between the origin and the point.
            let between = origin + distance * Expr::enclosed(Interval::UNIT, expr);
            let by_derivative = step * expr.derivative(self.latent).with(self.latent, &between);
            let rest = (image * self.decay(&(-1).into())).binary(Function::Both, &by_derivative);
            return Factored { order: Rational::ONE, rest };
        };
        let order =
            1 + coefficients.iter().skip(1).take_while(|coefficient| coefficient.expands_to_zero()).count();
        let terms = coefficients
            .iter()
            .skip(order)
            .zip(0..)
            .map(|(coefficient, power)| coefficient * distance.pow(power));
        Factored { order: (order as i64).into(), rest: Expr::sum(terms) * step.pow(order as i32) }
    }
}
