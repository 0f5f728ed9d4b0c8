//! What one node does in one cell: its value, its weight, and what must hold for the run to count.

use smallvec::SmallVec;

use super::cumulative;
use crate::base::{BaseType, Distribution, Error, ErrorKind, Operator, Result};
use crate::families::{Condition, Factor, Field};
use crate::infer::chains::graph::{Node, Op};
use crate::infer::chains::range;
use crate::infer::nuts::term::{Function, Term};
use crate::numeric::special::LN_ROOT_TAU;

/// The weight `exp (-precision · residual² / 2)`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Bell<'s> {
    pub precision: Term<'s>,
    pub residual: Term<'s>,
}

impl<'s> Bell<'s> {
    pub fn ln(self) -> Term<'s> {
        self.precision * self.residual.power(2.0) * -0.5
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Effect<'s> {
    /// `None` if it has none, or if the run does not count.
    pub value: Option<Term<'s>>,
    /// The logarithm of its weight, apart from the bell.
    pub weight: Term<'s>,
    pub bell: Option<Bell<'s>>,
    /// Bools that must hold.
    pub needs: SmallVec<[Term<'s>; 1]>,
    /// Whether one of those is an operation's domain.
    pub may_lose_mass: bool,
}

/// `0⁰` is 1.
fn ln_power<'s>(base: Term<'s>, exponent: Term<'s>) -> Term<'s> {
    match exponent.is_zero() {
        Term::Constant(1.0) => Term::ZERO,
        is_zero => is_zero.choose(Term::ZERO, exponent * base.ln()),
    }
}

/// Of two bools. Where one is known it is the other or its negation, so that an inequality stays one.
fn are_alike<'s>(a: Term<'s>, b: Term<'s>) -> Term<'s> {
    if a.constant().is_some() { a.choose(b, b.not()) } else { b.choose(a, a.not()) }
}

fn refusal(message: &str, engine: &str) -> Error {
    Error::new(ErrorKind::Unsupported, message).help(format!("use `--engine {engine}`"))
}

impl<'s> Effect<'s> {
    pub fn none() -> Self {
        Self { value: None, weight: Term::ZERO, bell: None, needs: SmallVec::new(), may_lose_mass: false }
    }

    /// False if it never holds.
    fn need(&mut self, holds: Term<'s>) -> bool {
        self.needs.extend((holds != Term::ONE).then_some(holds));
        holds != Term::ZERO
    }

    fn need_for_domain(&mut self, holds: Term<'s>) -> bool {
        self.may_lose_mass |= holds != Term::ONE;
        self.need(holds)
    }

    fn need_for_power(&mut self, base: Term<'s>, exponent: Term<'s>) -> Result<bool> {
        let is_whole = exponent.constant().is_some_and(|exponent| exponent.fract() == 0.0);
        if exponent.constant().is_none() && exponent.facts().may_rest && !base.is_never_negative() {
            return Err(refusal(
                "`nuts` cannot raise a number that may be negative to a power that jumps",
                "mh",
            ));
        }
        let is_pole = base.is_zero() * (-exponent).is_positive();
        Ok(self.need_for_domain(is_pole.not()) && (is_whole || self.need_for_domain(base.is_not_negative())))
    }

    pub fn need_valid(&mut self, family: Distribution, parameters: &[Term<'s>]) -> bool {
        family.conditions(parameters).into_iter().all(|condition| {
            self.need_for_domain(match condition {
                Condition::Less(a, b) => (b - a).is_positive(),
                Condition::AtMost(a, b) => (b - a).is_not_negative(),
            })
        })
    }

    /// The logarithm of all that it weighs the run by.
    pub fn whole_weight(&self) -> Term<'s> {
        let walls = self.needs.iter().map(|holds| holds.ln());
        Term::sum(walls.chain(self.bell.map(Bell::ln)).chain([self.weight]))
    }

    /// Weighs by the mass or density at a point. The parameters are valid.
    pub fn weigh(&mut self, family: Distribution, parameters: &[Term<'s>], x: Term<'s>) {
        let [least, greatest] = family.support(parameters);
        let mut margins =
            least.map(|least| x - least).into_iter().chain(greatest.map(|greatest| greatest - x));
        if !margins.all(|margin| self.need(margin.is_not_negative())) {
            return;
        }
        let known: Option<SmallVec<[_; 2]>> =
            parameters.iter().map(|parameter| parameter.constant()).collect();
        if let Some((known, x)) = known.zip(x.constant()) {
            self.weight = Term::Constant(family.ln_density(&known, x));
            return;
        }
        let ln_factorial = |n: Term<'s>| (n + 1.0).ln_gamma();
        let logarithms = family.density_factors(parameters, &x).into_iter().map(|factor| match factor {
            Factor::Plain(x) => x.ln(),
            Factor::Over(x) => -x.ln(),
            Factor::Power(base, exponent) => ln_power(base, exponent),
            Factor::Complement(p, exponent) => ln_power(Term::ONE - p, exponent),
            Factor::Decay(x) => -x,
            Factor::Ways(a, b) => ln_factorial(a + b) - ln_factorial(a) - ln_factorial(b),
            Factor::OverWays(a, b) => ln_factorial(a) + ln_factorial(b) - ln_factorial(a + b),
            Factor::PowerDecay(base, exponent) => -ln_power(base, exponent).exp(),
            Factor::LogisticSlope(x) => x.logistic().ln() + (-x).logistic().ln(),
            Factor::LogBell(x, mean, variance) => {
                self.need(x.is_positive());
                self.bell = Some(Bell { precision: variance.power(-1.0), residual: x.ln() - mean });
                variance.ln() * -0.5 + -LN_ROOT_TAU - x.ln()
            }
            Factor::OverFactorial(n) => -ln_factorial(n),
            Factor::OverGamma(x) => -x.ln_gamma(),
            Factor::OverBeta(a, b) => (a + b).ln_gamma() - a.ln_gamma() - b.ln_gamma(),
            Factor::Bell(residual, variance) => {
                self.bell = Some(Bell { precision: variance.power(-1.0), residual });
                variance.ln() * -0.5 + -LN_ROOT_TAU
            }
        });
        self.weight = Term::sum(logarithms.collect::<SmallVec<[_; 4]>>());
    }

    pub fn density(family: Distribution, parameters: &[Term<'s>], x: Term<'s>) -> Self {
        let mut effect = Self::none();
        if effect.need_valid(family, parameters) {
            effect.weigh(family, parameters, x);
        }
        effect
    }

    fn apply(&mut self, node: &Node, operator: Operator, operands: &[Term<'s>]) -> Result<Option<Term<'s>>> {
        use Operator::*;
        let known: Option<SmallVec<[_; 3]>> = operands.iter().map(|operand| operand.constant()).collect();
        if let Some(known) = known {
            let value = range::apply_to_discrete(operator, &known, node.base == BaseType::Int)?;
            if value.is_some_and(|value| value.is_subnormal() || value.is_infinite()) {
                return Err(range::out_of_range(
                    "the sampler computes in doubles, and this is beyond their range",
                ));
            }
            self.need_for_domain(Term::Constant(value.is_some().into()));
            return Ok(value.map(Term::Constant));
        }
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        let is_defined = match operator {
            Divide | Remainder if node.base == BaseType::Int => {
                return Err(refusal("`nuts` cannot divide an int that depends on a continuous sample", "mh"));
            }
            Divide => self.need_for_domain(b.is_zero().not()),
            Log => self.need_for_domain(a.is_positive()),
            Sqrt => self.need_for_domain(a.is_not_negative()),
            Pdf(family) | Cdf(family) | Tail(family) => {
                self.need_valid(family, &operands[..operands.len() - 1])
            }
            Power | Pown if node.base == BaseType::Real => self.need_for_power(a, b)?,
            Pown | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight => {
                let message = format!(
                    "`nuts` cannot take `{}` of an int that depends on a continuous sample",
                    operator.symbol()
                );
                return Err(refusal(&message, "mh"));
            }
            _ => true,
        };
        if !is_defined {
            return Ok(None);
        }
        Ok(Some(match operator {
            Not => a.not(),
            And | Multiply => a * b,
            Or | Max => a.max(b),
            Min => a.min(b),
            Equal => (a - b).is_zero(),
            NotEqual => (a - b).is_zero().not(),
            Less => (b - a).is_positive(),
            LessEqual => (b - a).is_not_negative(),
            Greater => (a - b).is_positive(),
            GreaterEqual => (a - b).is_not_negative(),
            Add => a + b,
            Subtract => a - b,
            Divide | Remainder => a / b,
            Negate => -a,
            Float => a,
            Abs => a.abs(),
            Exp => a.exp(),
            Log => a.ln(),
            Sqrt => a.power(0.5),
            Pdf(family) => {
                let mut inner = Self::none();
                inner.weigh(family, &operands[..operands.len() - 1], b);
                let is_inside = inner.needs.drain(..).fold(Term::ONE, |all, holds| all * holds);
                is_inside.choose(inner.whole_weight().exp(), Term::ZERO)
            }
            Cdf(family) | Tail(family) => {
                let mass =
                    cumulative::mass(family, &operands[..operands.len() - 1], b, operator == Tail(family));
                mass.ok_or_else(|| {
                    refusal(&format!("`nuts` has no slope for the `cdf` of this `{}`", family.name()), "mh")
                })?
            }
            Power | Pown => a.raised(b),
            Floor | Ceil | Round | Int | Sign => a.call(Function::Stepped(operator)),
            Sin => a.call(Function::Sin),
            Cos => a.call(Function::Cos),
            Tan => a.call(Function::Tan),
            Atan => a.call(Function::Atan),
            Tanh => a.call(Function::Tanh),
            BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight => unreachable!("they were refused"),
        }))
    }

    /// For a node that is no sample. `input` gives each of its inputs, which has no value in a run that is lost.
    /// `reads_bool` is about the first.
    pub fn of(
        node: &Node,
        count: usize,
        input: impl Fn(usize) -> Option<Term<'s>>,
        reads_bool: bool,
    ) -> Result<Self> {
        let mut effect = Self::none();
        if matches!(node.op, Op::Join | Op::Select) {
            effect.value =
                input(0).and_then(|choice| effect.select(&node.op, choice, count - 1, |k| input(k + 1)));
            return Ok(effect);
        }
        let Some(inputs) = (0..count).map(input).collect::<Option<SmallVec<[_; 3]>>>() else {
            return Ok(effect);
        };
        match (&node.op, &inputs[..]) {
            (Op::Constant(constant), _) => effect.value = Some(Term::Constant(range::double(constant))),
            (Op::Copy | Op::Arm(true), &[only]) => effect.value = Some(only),
            (Op::Arm(false), &[holds]) => effect.value = Some(holds.not()),
            (Op::Apply(Operator::Equal), &[a, b]) if reads_bool => effect.value = Some(are_alike(a, b)),
            (Op::Apply(Operator::NotEqual), &[a, b]) if reads_bool => {
                effect.value = Some(are_alike(a, b.not()))
            }
            (Op::Apply(operator), operands) => effect.value = effect.apply(node, *operator, operands)?,
            (Op::Density(family), [parameters @ .., x]) => effect = Self::density(*family, parameters, *x),
            (Op::Observe, &[subject]) => {
                _ = effect.need(if reads_bool { subject } else { subject.is_zero() })
            }
            (Op::Score, &[weight]) if effect.need_for_domain(weight.is_not_negative()) => {
                effect.weight = weight.ln()
            }
            (Op::Jacobian, &[slope, gap]) if slope.is_zero() == Term::ZERO || gap.is_zero() == Term::ZERO => {
                effect.weight = slope.is_zero().choose(Term::NEVER, -slope.abs().ln());
            }
            (Op::Miss, &[a, b]) if (a - b).is_zero() == Term::ZERO => effect.weight = Term::NEVER,
            (Op::Jacobian | Op::Miss, _) => {
                return Err(refusal("this observed real may have an atom at 0 beside its density", "oracle"));
            }
            _ => {}
        }
        Ok(effect)
    }

    fn select(
        &mut self,
        op: &Op,
        choice: Term<'s>,
        count: usize,
        option: impl Fn(usize) -> Option<Term<'s>>,
    ) -> Option<Term<'s>> {
        let position = if *op == Op::Join { choice.not() } else { choice };
        let margins = [position + 0.5, -position + (count as f64 - 0.5)];
        if !margins.into_iter().all(|margin| self.need_for_domain(margin.is_positive())) {
            return None;
        }
        if let Some(position) = position.constant() {
            return option(position as usize);
        }
        // Where an option has no value, the run does not count, so any other will do.
        let any = (0..count).find_map(&option)?;
        let options: Vec<_> = (0..count).map(|k| option(k).unwrap_or(any)).collect();
        Some(if *op == Op::Join {
            choice.choose(options[0], options[1])
        } else {
            Term::pick(&options, &position)
        })
    }
}
