//! Expressions as lists of operations on doubles. Each runs at the outermost level that has all its operands.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use super::super::sign::Signs;
use crate::numeric::special::{ln_phi, ln_sum};
use crate::symbolic::expr::{Expr, Function, Kind, Latent, Relation};

#[derive(Clone, Copy)]
pub(super) struct Register(pub u32);

#[derive(Clone, Copy)]
enum Code {
    /// `a + factor · b`
    AddScaled(f64),
    Multiply,
    /// A product in which 0 times anything is 0.
    Guard,
    Divide,
    Power(i32),
    Exp,
    Ln,
    LnSize,
    LnSum,
    Sqrt,
    LnGamma,
    LnPhi,
    Quotient,
    Remainder,
    Max,
    Test(Relation),
}

#[derive(Clone, Copy)]
pub(super) struct Operation {
    code: Code,
    target: Register,
    operands: [Register; 2],
}

impl Operation {
    /// About how many additions take as long.
    pub fn cost(&self) -> usize {
        match self.code {
            Code::Exp | Code::Ln | Code::LnSize | Code::Quotient | Code::Remainder => 4,
            Code::LnSum | Code::LnGamma | Code::LnPhi => 16,
            _ => 1,
        }
    }
}

impl Relation {
    pub(super) fn holds_at(self, x: f64) -> bool {
        x.partial_cmp(&0.0).is_some_and(|sign| self.holds(sign))
    }
}

pub(super) fn execute(operations: &[Operation], registers: &mut [f64]) {
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    for &Operation { code, target, operands } in operations {
        let (a, b) = (registers[operands[0].0 as usize], registers[operands[1].0 as usize]);
        registers[target.0 as usize] = match code {
            Code::AddScaled(factor) => a + factor * b,
            Code::Guard if a == 0.0 => 0.0,
            Code::Multiply | Code::Guard => a * b,
            Code::Divide => a / b,
            Code::Power(exponent) => a.powi(exponent),
            Code::Exp => a.exp(),
            Code::Ln => a.ln(),
            Code::LnSize => a.abs().ln(),
            Code::LnSum => ln_sum(a, b),
            Code::Sqrt => a.sqrt(),
            Code::LnGamma => libm::lgamma(a),
            Code::LnPhi => ln_phi(a),
            Code::Quotient | Code::Remainder if a.abs() >= EXACT || b.abs() >= EXACT => f64::NAN,
            Code::Quotient => (a - a % b) / b,
            Code::Remainder => a % b,
            Code::Max => a.max(b),
            Code::Test(relation) => f64::from(relation.holds_at(a)),
        };
    }
}

/// Registers with the factors by which to multiply them before adding them up.
pub(super) type Terms = Vec<(Register, f64)>;

pub(super) struct Tape<'a> {
    /// The first values, which for constants are the last.
    pub registers: Vec<f64>,
    /// For each level. Levels are numbered so that an inner one is greater, and 0 is outside them all.
    pub operations: Vec<Vec<Operation>>,
    levels: Vec<usize>,
    known: FxHashMap<Expr, Register>,
    logarithms: FxHashMap<Expr, Register>,
    signs: Signs<'a>,
}

impl<'a> Tape<'a> {
    /// The latents come in the order of their levels, from 1.
    pub fn new(latents: &[Latent], signs: Signs<'a>) -> Self {
        Self {
            registers: vec![0.0; latents.len() + 1],
            operations: vec![Vec::new(); latents.len() + 1],
            levels: (0..=latents.len()).collect(),
            known: latents
                .iter()
                .zip(1..)
                .map(|(latent, level)| ((*latent).into(), Register(level)))
                .collect(),
            logarithms: FxHashMap::default(),
            signs,
        }
    }

    pub fn level(&self, register: Register) -> usize {
        self.levels[register.0 as usize]
    }

    /// The innermost level of its latents.
    pub fn level_of(&self, expr: &Expr) -> usize {
        expr.latents().iter().map(|latent| self.known[&(*latent).into()].0 as usize).max().unwrap_or(0)
    }

    fn allocate(&mut self, value: f64, level: usize) -> Register {
        self.registers.push(value);
        self.levels.push(level);
        Register(self.registers.len() as u32 - 1)
    }

    fn emit(&mut self, code: Code, a: Register, b: Register) -> Register {
        let level = self.level(a).max(self.level(b));
        let target = self.allocate(f64::NAN, level);
        self.operations[level].push(Operation { code, target, operands: [a, b] });
        target
    }

    fn sum(&mut self, constant: f64, mut terms: Terms) -> Register {
        terms.sort_by_key(|(register, _)| self.level(*register));
        let first = if constant == 0.0 && terms.first().is_some_and(|(_, factor)| *factor == 1.0) {
            terms.remove(0).0
        } else {
            self.allocate(constant, 0)
        };
        terms
            .into_iter()
            .fold(first, |sum, (register, factor)| self.emit(Code::AddScaled(factor), sum, register))
    }

    pub fn value(&mut self, expr: &Expr) -> Register {
        if let Some(known) = self.known.get(expr) {
            return *known;
        }
        let register = match expr.kind() {
            Kind::Constant(constant) => self.allocate(constant.to_f64(), 0),
            Kind::Sum(constant, terms) => {
                let terms = terms.iter().map(|(term, factor)| (self.value(term), factor.to_f64())).collect();
                self.sum(constant.to_f64(), terms)
            }
            Kind::Product(bases) => self.product(bases),
            Kind::Call(Function::Bell | Function::Power, _) => {
                let logarithm = self.logarithm(expr);
                self.emit(Code::Exp, logarithm, logarithm)
            }
            Kind::Call(function, arguments) => self.call(*function, arguments),
            _ => self.allocate(expr.enclosure().middle(), 0),
        };
        self.known.insert(expr.clone(), register);
        register
    }

    fn product(&mut self, bases: &[(Expr, i32)]) -> Register {
        // Factors that can each overflow, as in `exp x / (1 + exp x)`, are multiplied by their logarithms.
        let is_wide =
            |base: &Expr| base.holds(|kind| matches!(kind, Kind::Call(Function::Exp | Function::Power, _)));
        let has_exp = bases
            .iter()
            .any(|(base, _)| matches!(base.kind(), Kind::Call(Function::Exp | Function::Power, _)));
        let (wide, plain): (Vec<_>, Vec<_>) =
            bases.iter().partition(|(base, _)| has_exp && is_wide(base) && !self.signs.of(base).negative);
        let mut factors: Vec<_> =
            plain.into_iter().map(|(base, exponent)| (self.value(base), *exponent)).collect();
        if !wide.is_empty() {
            let terms = wide
                .into_iter()
                .map(|(base, exponent)| (self.logarithm(base), f64::from(*exponent)))
                .collect();
            let sum = self.sum(0.0, terms);
            factors.push((self.emit(Code::Exp, sum, sum), 1));
        }
        factors.sort_by_key(|(register, _)| self.level(*register));
        let mut product = None;
        for (base, exponent) in factors {
            let power = match exponent.abs() {
                1 => base,
                2 => self.emit(Code::Multiply, base, base),
                size => self.emit(Code::Power(size), base, base),
            };
            product = Some(match product {
                None if exponent > 0 => power,
                None => self.emit(Code::Power(-1), power, power),
                Some(so_far) => {
                    self.emit(if exponent > 0 { Code::Multiply } else { Code::Divide }, so_far, power)
                }
            });
        }
        product.expect("a product has factors")
    }

    fn call(&mut self, function: Function, arguments: &[Expr]) -> Register {
        if function == Function::Log && !self.signs.of(&arguments[0]).negative {
            return self.logarithm(&arguments[0]);
        }
        let code = match function {
            Function::Exp => Code::Exp,
            Function::Log => Code::Ln,
            Function::Sqrt => Code::Sqrt,
            Function::LnGamma => Code::LnGamma,
            Function::LnPhi => Code::LnPhi,
            Function::Quotient => Code::Quotient,
            Function::Remainder => Code::Remainder,
            Function::Max => Code::Max,
            Function::Test(relation) => Code::Test(relation),
            Function::When => Code::Guard,
            Function::Power | Function::Bell => unreachable!("these go through their logarithms"),
        };
        let (a, b) = (self.value(&arguments[0]), self.value(&arguments[arguments.len() - 1]));
        self.emit(code, a, b)
    }

    fn logarithm(&mut self, expr: &Expr) -> Register {
        if let Some(known) = self.logarithms.get(expr) {
            return *known;
        }
        let terms = self.ln_terms(expr);
        let register = self.sum(0.0, terms);
        self.logarithms.insert(expr.clone(), register);
        register
    }

    /// Terms that add up to `ln |expr|`, found without going through a value that could underflow.
    pub fn ln_terms(&mut self, expr: &Expr) -> Terms {
        let scaled =
            |terms: Terms, by: f64| terms.into_iter().map(move |(register, factor)| (register, factor * by));
        match expr.kind() {
            Kind::Constant(constant) if !constant.is_zero() => {
                vec![(self.allocate(constant.abs().ln(), 0), 1.0)]
            }
            Kind::Product(bases) => {
                bases.iter().map(|(base, n)| (self.logarithm(base), f64::from(*n))).collect()
            }
            Kind::Call(Function::Exp, x) => vec![(self.value(&x[0]), 1.0)],
            Kind::Call(Function::Sqrt, x) => vec![(self.logarithm(&x[0]), 0.5)],
            Kind::Call(Function::Power, parts) => match parts[1].constant() {
                Some(exponent) => scaled(self.ln_terms(&parts[0]), exponent.to_f64()).collect(),
                None => {
                    let (logarithm, exponent) = (self.logarithm(&parts[0]), self.value(&parts[1]));
                    vec![(self.emit(Code::Guard, exponent, logarithm), 1.0)]
                }
            },
            Kind::Call(Function::Bell, parts) => {
                let (distance, precision) = (self.value(&parts[0]), self.value(&parts[1].pow(-1)));
                let square = self.emit(Code::Multiply, distance, distance);
                let ratio = self.emit(Code::Multiply, square, precision);
                vec![(ratio, -0.5), (self.logarithm(&parts[1]), -0.5), (self.allocate(TAU.ln(), 0), -0.5)]
            }
            Kind::Call(Function::When, parts) => {
                let (guard, inner) = (self.value(&parts[0]), self.logarithm(&parts[1]));
                vec![(self.emit(Code::Ln, guard, guard), 1.0), (self.emit(Code::Guard, guard, inner), 1.0)]
            }
            Kind::Sum(constant, terms) if self.adds_exponentials(expr) => {
                let mut sum = (!constant.is_zero()).then(|| self.allocate(constant.abs().ln(), 0));
                for (term, factor) in terms {
                    let logarithm = self.logarithm(term);
                    let own = self.sum(factor.abs().ln(), vec![(logarithm, 1.0)]);
                    sum = Some(sum.map_or(own, |sum| self.emit(Code::LnSum, sum, own)));
                }
                sum.map(|sum| (sum, 1.0)).into_iter().collect()
            }
            _ => {
                let value = self.value(expr);
                vec![(self.emit(Code::LnSize, value, value), 1.0)]
            }
        }
    }

    /// Whether a sum's terms have one sign, and some could leave the range of doubles.
    fn adds_exponentials(&mut self, sum: &Expr) -> bool {
        let (constant, terms) = sum.terms();
        let is_wide = |(base, _): &(Expr, i32)| {
            matches!(
                base.kind(),
                Kind::Call(Function::Exp | Function::Power | Function::Bell | Function::When, _)
            )
        };
        if !terms.iter().any(|(term, _)| term.powers().iter().any(is_wide)) {
            return false;
        }
        let (mut rises, mut falls) = (constant.is_positive(), constant.is_negative());
        for (term, factor) in &terms {
            let sign = self.signs.of(term);
            rises |= if factor.is_positive() { sign.positive } else { sign.negative };
            falls |= if factor.is_positive() { sign.negative } else { sign.positive };
        }
        !(rises && falls)
    }
}
