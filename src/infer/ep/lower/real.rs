//! Arithmetic and comparisons on continuous values, and the factors that they end in.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::super::family::{Family, Var};
use super::super::model::{Curve, Factor, Line, Outcome, Region, Step};
use super::form::{Affine, Form, Power, Real};
use super::rounding::{in_range, out_of_range};
use super::{Lowering, unsupported};
use crate::base::{BaseType, Constant, Distribution, Operator, Rational, Result};

/// A longer sum is gathered only when it is used, so that building one takes linear time.
const MOST_EAGER_TERMS: usize = 8;

const ABOVE_ZERO: Region = Region { low: 0.0, high: f64::INFINITY, is_outside: false };

/// The same event on a multiple of the real that has no constant and starts with coefficient 1.
pub(super) fn standard(real: &Real, region: Region) -> Option<(Real, Region)> {
    let lead = real.base.terms.first().filter(|_| real.base.noise == 0.0 && !region.is_outside)?.1;
    let [a, b] = [region.low, region.high].map(|end| (end - real.base.constant) / lead);
    Some((
        real.clone().shifted(-real.base.constant).scaled(1.0 / lead),
        Region { low: a.min(b), high: a.max(b), ..region },
    ))
}

impl Real {
    /// [`Self::scaled`], unless that takes a coefficient out of the range of doubles.
    fn times(self, factor: f64) -> Result<Self> {
        for part in std::iter::once(&self.base).chain(self.product.iter().map(|product| &product.1)) {
            let coefficients = part.terms.iter().map(|term| term.1).chain([part.constant]);
            let scaled =
                coefficients.map(|x| (x, x * factor)).chain([(part.noise, part.noise * factor * factor)]);
            scaled
                .filter(|(x, _)| *x != 0.0 && factor != 0.0)
                .try_for_each(|(_, x)| in_range(x).map(drop))?;
        }
        Ok(self.scaled(factor))
    }
}

impl Lowering<'_> {
    pub(super) fn real_form(&mut self, mut real: Real) -> Form {
        if real.base.terms.len() <= MOST_EAGER_TERMS {
            real.base.gather();
        }
        real.as_constant().and_then(|x| self.left_over(x)).map_or(Form::Real(real), Form::Known)
    }

    pub(super) fn real(&mut self, form: Form) -> Result<Real> {
        match form {
            Form::Known(known) => self.double(&known).map(Real::from),
            Form::Real(real) => Ok(real),
            Form::Power(_) => Err(unsupported("a sum that holds a power of a Gamma sample")),
            Form::Density(family, operands) if !operands.iter().all(Form::is_discrete) => {
                Err(unsupported(&format!("a density of `{}` that is not itself the score", family.name())))
            }
            Form::Predicted(..) => Err(unsupported("an unobserved count of infinite range")),
            Form::Finite(table) => {
                let arms = self
                    .by_cases(smallvec::smallvec![Form::Finite(table)], &mut |lowering, known| {
                        lowering.real(known[0].clone()).map(Form::Real)
                    })?;
                self.real(arms)
            }
            other => {
                let settled = self.settled(other)?;
                self.real(settled)
            }
        }
    }

    /// An absolute value as a real, an event as a finite bool, and a density of discrete operands as their table.
    pub(super) fn settled(&mut self, form: Form) -> Result<Form> {
        match form {
            Form::Event(..) => self.choice(form, [true, false].map(|holds| Form::Known(holds.into()))),
            Form::Size(real) => {
                let real = self.single(real)?;
                self.choice(
                    Form::Event(real.clone(), ABOVE_ZERO),
                    [Form::Real(real.clone()), Form::Real(real.scaled(-1.0))],
                )
            }
            Form::Density(family, operands) if operands.iter().all(Form::is_discrete) => {
                self.tabulate(Operator::Pdf(family), &operands, BaseType::Real)
            }
            other => Ok(other),
        }
    }

    /// `δ(|x| − size) = 2 size · δ(x² − size²)`, whose two roots are weighed exactly. A gate on the sign would pass
    /// messages of no width.
    pub(super) fn observe_size(&mut self, real: Real, size: f64) -> Result<()> {
        let real = self.single(real)?;
        let square = self.product(real.clone(), real)?;
        self.scope().ln_constant += (2.0 * size).ln();
        self.emit(square.shifted(-size * size), None, Outcome::Zero)
    }

    /// The same value as a line in at most one variable.
    pub(super) fn single(&mut self, mut real: Real) -> Result<Real> {
        real.base.gather();
        if real.single().is_some() || real.as_constant().is_some() {
            return Ok(real);
        }
        self.gaussian_for(real, None)
    }

    /// The real, plus noise of this variance, as a new Gaussian variable and its origin.
    pub(super) fn gaussian_for(&mut self, real: Real, spread: Option<Power>) -> Result<Real> {
        let (head, origin) = self.gaussian()?;
        if spread.is_none() && self.has_atom(&real) {
            self.ties.entry(head).or_default().has_atom = true;
        }
        if spread.is_none() && real.base.noise == 0.0 && real.product.is_none() {
            let mut definition = real.base.clone();
            definition.terms.push((head, -1.0));
            self.equations.add(definition);
        }
        self.emit(real.shifted(-origin), spread, Outcome::Head(head.offset))?;
        Ok(Real::from(head).shifted(origin))
    }

    /// `not`, and `&&` and `||` where the result is again one real in one region.
    pub(super) fn combined_events(&self, operator: Operator, operands: &[Form]) -> Option<Form> {
        use Operator::{And, Equal, Not, NotEqual, Or};
        let flipped = |region: Region, flips: bool| if flips { region.complement() } else { region };
        Some(match (operator, operands) {
            (Not, [Form::Event(real, region)]) => Form::Event(real.clone(), region.complement()),
            (
                And | Or | Equal | NotEqual,
                [Form::Event(real, region), Form::Known(known)]
                | [Form::Known(known), Form::Event(real, region)],
            ) => match (operator, known.is_zero()) {
                (And, false) | (Or, true) => Form::Known(known.clone()),
                (Equal, false) | (NotEqual, true) => Form::Event(real.clone(), region.complement()),
                _ => Form::Event(real.clone(), *region),
            },
            (And | Or, [Form::Event(a, first), Form::Event(b, second)]) => {
                let is_or = operator == Or;
                let ((a, first), (b, second)) =
                    (standard(a, flipped(*first, is_or))?, standard(b, flipped(*second, is_or))?);
                let both = Region {
                    low: first.low.max(second.low),
                    high: first.high.min(second.high),
                    is_outside: false,
                };
                match both.low < both.high {
                    _ if a != b => return None,
                    true => Form::Event(a, flipped(both, is_or)),
                    false => Form::Known(is_or.into()),
                }
            }
            _ => return None,
        })
    }

    /// No operand is finite.
    pub(super) fn real_operation(
        &mut self,
        operator: Operator,
        mut operands: SmallVec<[Form; 2]>,
    ) -> Result<Form> {
        use Operator::*;
        if operands.iter().all(Form::is_discrete) {
            return self.tabulate(operator, &operands, BaseType::Real);
        }
        self.round_known(&operands)?;
        if let Some(form) =
            self.power_operation(operator, &operands)?.or_else(|| compared_size(operator, &operands))
        {
            return Ok(form);
        }
        let second =
            (operands.len() == 2).then(|| operands.pop()).flatten().map(|own| self.real(own)).transpose()?;
        let first = self.real(operands.pop().expect("an operator has operands"))?;
        let result = match (operator, second) {
            (Float, _) => first,
            (Negate, _) => first.scaled(-1.0),
            (Abs, _) => return Ok(Form::Size(first)),
            (Add, Some(second)) => self.sum(first, second)?,
            (Subtract, Some(second)) => self.sum(first, second.scaled(-1.0))?,
            (Multiply, Some(second)) => self.product(first, second)?,
            (Power | Pown, Some(exponent)) if exponent.as_constant() == Some(1.0) => first,
            (Power | Pown, Some(exponent)) if exponent.as_constant() == Some(2.0) => {
                let base = self.single(first)?;
                self.product(base.clone(), base)?
            }
            (Tail(_), _) => return Err(unsupported("`cdf` of a continuous sample")),
            (Divide, Some(second)) => match second.as_constant() {
                Some(0.0) => {
                    return self.tabulate(
                        Divide,
                        &[0, 0].map(|_| Form::Known(Rational::ZERO.into())),
                        BaseType::Real,
                    );
                }
                Some(divisor) => first.times(in_range(1.0 / divisor)?)?,
                None => return Err(unsupported("a division by a continuous sample")),
            },
            (Min | Max, Some(second)) => {
                let (a, b) = (self.single(first)?, self.single(second)?);
                let is_first =
                    self.comparison(if operator == Max { Greater } else { Less }, a.clone(), b.clone())?;
                let options = [self.real_form(a), self.real_form(b)];
                return self.choice(is_first, options);
            }
            (Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual, Some(second)) => {
                return self.comparison(operator, first, second);
            }
            _ => return Err(unsupported(&format!("`{}` of a continuous sample", operator.symbol()))),
        };
        Ok(self.real_form(result))
    }

    fn comparison(&mut self, operator: Operator, first: Real, second: Real) -> Result<Form> {
        let mut difference = self.sum(first, second.scaled(-1.0))?;
        difference.base.gather();
        Ok(match (difference.as_constant(), operator) {
            (Some(known), _) => {
                let known = self.left_over(known).ok_or_else(out_of_range)?;
                Form::Known(operator.apply(&[known, Constant::zero(BaseType::Real)])?)
            }
            // A variable may have been made equal to another, or to a number, anywhere in the graph.
            (None, Operator::Equal | Operator::NotEqual) if difference.base.noise == 0.0 => {
                return Err(unsupported("`=` on continuous values, unless it is observed")
                    .help("use `--engine oracle` or `--engine mh`"));
            }
            (None, _) if self.has_atom(&difference) => {
                return Err(unsupported("a comparison of reals that some runs may make equal"));
            }
            (None, Operator::Equal | Operator::NotEqual) => {
                Form::Known((operator == Operator::NotEqual).into())
            }
            (None, Operator::Greater | Operator::GreaterEqual) => Form::Event(difference, ABOVE_ZERO),
            (None, _) => Form::Event(difference, ABOVE_ZERO.complement()),
        })
    }

    /// Products, quotients and roots of one Gamma variable and positive constants.
    fn power_operation(&mut self, operator: Operator, operands: &[Form]) -> Result<Option<Form>> {
        let Some(result) = power(operator, operands) else { return Ok(None) };
        let scale = in_range(result.scale)?;
        Ok(Some(match result.exponent {
            0.0 => self.real_form(scale.into()),
            1.0 => Form::Real(Real::from(result.variable).scaled(scale)),
            _ => Form::Power(result),
        }))
    }

    pub(super) fn sum(&mut self, mut first: Real, mut second: Real) -> Result<Real> {
        if first.product.as_ref().zip(second.product.as_ref()).is_some_and(|(a, b)| a.0 != b.0) {
            second = self.single(second)?;
        }
        self.lowered.blur.note_constant(first.base.constant.abs().max(second.base.constant.abs()));
        first.base.add(second.base);
        match (&mut first.product, second.product) {
            (Some(own), Some(other)) => own.1.add(other.1),
            (own, other) => *own = own.take().or(other),
        }
        Ok(first)
    }

    fn product(&mut self, mut first: Real, mut second: Real) -> Result<Real> {
        [&mut first, &mut second].into_iter().for_each(|own| own.base.gather());
        let rank = |real: &Real| {
            (real.as_constant().is_some(), real.single().map(|only| only.0.family != Family::Gaussian))
        };
        if rank(&second) > rank(&first) {
            std::mem::swap(&mut first, &mut second);
        }
        if let Some(factor) = first.as_constant() {
            return second.times(factor);
        }
        let is_in = |real: &Real, variable: Var| {
            let slope = real
                .product
                .iter()
                .flat_map(|product| product.1.terms.iter().map(|term| term.0).chain([product.0]));
            real.base.terms.iter().map(|term| term.0).chain(slope).any(|own| own == variable)
        };
        if (first.single().is_none() || second.product.is_some())
            && first.base.terms.iter().any(|term| is_in(&second, term.0))
        {
            return Err(unsupported("this product of a sample with itself"));
        }
        let first = self.single(first)?;
        let (pivot, factor) = first.single().expect("it was just made a line in one variable");
        // The other operand appears twice if this one has a constant, and its noise must then be one thing.
        if second.product.is_some() || (first.base.constant != 0.0 && second.base.noise > 0.0) {
            second = self.single(second)?;
        }
        Ok(Real {
            base: second.clone().times(first.base.constant)?.base,
            product: Some(Box::new((pivot, second.times(factor)?.base))),
        })
    }

    /// Adds the factor that gives a real an outcome, once noise of this variance is added to it.
    pub(super) fn emit(&mut self, mut real: Real, spread: Option<Power>, outcome: Outcome) -> Result<()> {
        real.base.gather();
        self.lowered.blur.note_factor(&real, outcome);
        if outcome == Outcome::Zero && spread.is_none() && real.base.noise == 0.0 {
            self.note_zero(&real)?;
        }
        if spread.zip(real.product.as_ref()).is_some_and(|(spread, product)| spread.variable != product.0) {
            real = self.single(real)?;
        }
        let other = real.base.terms.iter().map(|term| term.0).find(|own| own.family != Family::Gaussian);
        match real.product.as_ref().map(|product| product.0).or(spread.map(|own| own.variable)).or(other) {
            Some(pivot) => self.emit_curve(pivot, real, spread, outcome),
            None => self.emit_line(real.base, outcome),
        }
    }

    fn emit_line(&mut self, Affine { terms, constant, noise }: Affine, outcome: Outcome) -> Result<()> {
        if !(constant + noise + terms.iter().map(|term| term.1).sum::<f64>()).is_finite() {
            return Err(out_of_range());
        }
        let ln_density = Distribution::Gaussian.ln_density(&[constant, noise], 0.0);
        if noise > 0.0 && !ln_density.is_finite() {
            return Err(out_of_range());
        }
        match (&terms[..], outcome, noise > 0.0) {
            ([], Outcome::Head(head), false) => {
                self.scope().points.push((super::model::gaussian(head), constant))
            }
            ([], Outcome::Head(head), true) => {
                self.add_prior(super::model::gaussian(head), &[1.0 / noise, constant / noise], ln_density)
            }
            ([], Outcome::Zero, true) => self.scope().ln_constant += ln_density,
            ([], Outcome::In(region), true) => self.scope().ln_constant += region.ln_mass(constant, noise),
            ([], Outcome::In(region), false) => {
                self.scope().ln_constant += f64::from(region.holds(constant)).ln()
            }
            ([], Outcome::Zero, false) => self.scope().ln_constant += f64::from(constant == 0.0).ln(),
            (&[(only, factor)], Outcome::Zero, true) => {
                self.add_prior(only, &[factor * factor / noise, -factor * constant / noise], ln_density);
            }
            _ => {
                self.allocate(1, 2 * (terms.len() + outcome.head().iter().len()))?;
                let scope = self.scope();
                let first = scope.terms.len() as u32;
                scope.terms.extend(terms.iter().map(|(variable, factor)| (variable.offset, *factor)));
                scope.lines.push(Line {
                    terms: first..scope.terms.len() as u32,
                    constant,
                    noise,
                    outcome,
                    messages: 0,
                });
                match scope.steps.last_mut() {
                    Some(Step::Lines(range)) => range.end += 1,
                    _ => scope.steps.push(Step::Lines(scope.lines.len() - 1..scope.lines.len())),
                }
            }
        }
        Ok(())
    }

    fn emit_curve(&mut self, pivot: Var, real: Real, spread: Option<Power>, outcome: Outcome) -> Result<()> {
        let (mut constant, mut noise) =
            ([0.0; 3], SmallVec::from_iter(spread.map(|own| (own.scale, own.exponent))));
        let (mut terms, mut positions) = (Vec::<(Var, [f64; 2])>::new(), FxHashMap::default());
        for (degree, part) in
            [Some(real.base), real.product.map(|product| product.1)].into_iter().flatten().enumerate()
        {
            constant[degree] += part.constant;
            noise.extend((part.noise > 0.0).then_some((part.noise, 2.0 * degree as f64)));
            for (variable, factor) in part.terms {
                if variable == pivot {
                    constant[degree + 1] += factor;
                    continue;
                }
                let position = *positions.entry(variable).or_insert(terms.len());
                terms.extend((position == terms.len()).then_some((variable, [0.0; 2])));
                terms[position].1[degree] += factor;
            }
        }
        if outcome == Outcome::Zero && terms.is_empty() && noise.is_empty() {
            let [c, b, a] = constant;
            let is_on_edge = (pivot.family != Family::Gaussian && c == 0.0)
                || (pivot.family == Family::Beta && (a + b + c).abs() < 1e-12);
            if is_on_edge || b * b == 4.0 * a * c {
                return Err(unsupported("an observation with a double root, or one at the end of a support")
                    .help("use `--engine oracle`"));
            }
        }
        // Only one variable is integrated over numerically, so any other is seen through a Gaussian.
        for term in terms.iter_mut().filter(|term| term.0.family != Family::Gaussian) {
            let seen = self.gaussian_for(term.0.into(), None)?;
            term.0 = seen.base.terms[0].0;
            (0..2).for_each(|degree| constant[degree] += term.1[degree] * seen.base.constant);
        }
        self.add_factor(Factor::Curve(Curve { pivot, terms, constant, noise, outcome }))
    }
}

/// `abs x < c` is one event, as a drawn game is.
fn compared_size(operator: Operator, operands: &[Form]) -> Option<Form> {
    use Operator::{Greater, GreaterEqual, Less, LessEqual};
    let (real, bound, is_outside) = match (operator, operands) {
        (Less | LessEqual, [Form::Size(real), bound])
        | (Greater | GreaterEqual, [bound, Form::Size(real)]) => (real, bound, false),
        (Greater | GreaterEqual, [Form::Size(real), bound])
        | (Less | LessEqual, [bound, Form::Size(real)]) => (real, bound, true),
        _ => return None,
    };
    Some(match bound.number()? {
        ..=0.0 => Form::Known(is_outside.into()),
        high => Form::Event(real.clone(), Region { low: -high, high, is_outside }),
    })
}

/// The result as a power of one Gamma variable, if it is one.
fn power(operator: Operator, operands: &[Form]) -> Option<Power> {
    if let (Operator::Power | Operator::Pown, [base, exponent]) = (operator, operands) {
        return Some(base.as_power()?.to(exponent.number()?));
    }
    let variable = operands.iter().find_map(Form::as_power)?.variable;
    let power = |form: &Form| {
        let constant =
            form.number().filter(|scale| *scale > 0.0).map(|scale| Power { variable, scale, exponent: 0.0 });
        constant.or_else(|| form.as_power().filter(|power| power.variable == variable))
    };
    let (a, b) = (power(&operands[0])?, power(&operands[operands.len() - 1])?);
    let times = |b: Power| Power { variable, scale: a.scale * b.scale, exponent: a.exponent + b.exponent };
    match operator {
        Operator::Multiply => Some(times(b)),
        Operator::Divide => Some(times(b.to(-1.0))),
        Operator::Sqrt => Some(a.to(0.5)),
        _ => None,
    }
}
