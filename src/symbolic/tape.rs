//! Expressions as a list of operations, to be run many times over any kind of enclosure.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expr::{Expr, Function, Kind, Latent};
use crate::base::Rational;
use crate::numeric::enclosure::Enclosure;
use crate::numeric::interval::Interval;

type Register = usize;

#[derive(Clone, Copy)]
enum Code {
    Add,
    Subtract,
    Multiply,
    Power(i32),
    Abs,
    Call(Function),
}

#[derive(Clone, Copy)]
struct Operation {
    code: Code,
    target: Register,
    operands: [Register; 2],
}

/// The inputs take the first registers. What does not depend on the last of them runs only when the others change.
pub(crate) struct Tape {
    inputs: usize,
    constants: Vec<(Register, Expr, Interval)>,
    /// Without the last input, and with it.
    operations: [Vec<Operation>; 2],
    /// For each register, whether it depends on the last input.
    varies: Vec<bool>,
    outputs: Vec<Register>,
}

struct Compiler {
    tape: Tape,
    known: FxHashMap<Expr, Register>,
}

impl Code {
    /// About how many additions take as long.
    fn cost(self) -> u64 {
        match self {
            Self::Call(
                Function::LnGamma
                | Function::Digamma
                | Function::LnPhi
                | Function::Phi
                | Function::LogOfPhi
                | Function::Power
                | Function::Bell,
            ) => 12,
            Self::Call(Function::Test(_) | Function::When | Function::AtMost) => 1,
            Self::Call(_) => 4,
            Self::Power(_) => 2,
            _ => 1,
        }
    }

    /// The same on tangents, whose remainders make a product dear unless one factor is a constant.
    fn cost_on_tangents(self, has_constant: bool) -> u64 {
        match self {
            Self::Multiply if !has_constant => 4,
            Self::Power(_) => 4,
            _ => self.cost(),
        }
    }
}

impl Compiler {
    fn allocate(&mut self, varies: bool) -> Register {
        self.tape.varies.push(varies);
        self.tape.varies.len() - 1
    }

    fn emit(&mut self, code: Code, operands: [Register; 2]) -> Register {
        let varies = operands.iter().any(|operand| self.tape.varies[*operand]);
        let target = self.allocate(varies);
        self.tape.operations[usize::from(varies)].push(Operation { code, target, operands });
        target
    }

    fn value(&mut self, expr: &Expr) -> Register {
        if let Some(known) = self.known.get(expr) {
            return *known;
        }
        let register = match expr.kind() {
            Kind::Sum(constant, terms) if !expr.is_closed() => self.sum(constant, terms),
            Kind::Product(bases) if !expr.is_closed() => self.product(bases),
            Kind::Call(function, arguments) if !expr.is_closed() => match expr.inside_abs() {
                Some(inside) => {
                    let inside = self.value(inside);
                    self.emit(Code::Abs, [inside; 2])
                }
                None => {
                    let operands = [0, arguments.len() - 1].map(|position| self.value(&arguments[position]));
                    self.emit(Code::Call(*function), operands)
                }
            },
            _ => {
                let register = self.allocate(false);
                self.tape.constants.push((register, expr.clone(), expr.enclosure()));
                register
            }
        };
        self.known.insert(expr.clone(), register);
        register
    }

    /// Combines those that stay the same first.
    fn folded(&mut self, mut parts: Vec<(Register, Code)>, first: Option<Register>) -> Register {
        parts.sort_by_key(|(register, _)| self.tape.varies[*register]);
        let mut parts = parts.into_iter();
        let first = first.or_else(|| Some(parts.next()?.0)).expect("there is a part with a latent");
        parts.fold(first, |so_far, (register, code)| self.emit(code, [so_far, register]))
    }

    /// The terms without latents become one constant, so that long floats see to what cancels among them.
    fn sum(&mut self, constant: &Rational, terms: &[(Expr, Rational)]) -> Register {
        let (closed, open): (Vec<_>, Vec<_>) = terms.iter().cloned().partition(|(term, _)| term.is_closed());
        let constant = Expr::linear(constant.clone(), closed);
        let first = (!constant.is_zero()).then(|| self.value(&constant));
        let part = |(term, factor): (Expr, Rational)| match self.value(&term) {
            term if factor == Rational::ONE => (term, Code::Add),
            term if factor == (-1).into() && first.is_some() => (term, Code::Subtract),
            term => {
                let factor = self.value(&factor.into());
                (self.emit(Code::Multiply, [term, factor]), Code::Add)
            }
        };
        let parts = open.into_iter().map(part).collect();
        self.folded(parts, first)
    }

    fn product(&mut self, bases: &[(Expr, i32)]) -> Register {
        if let [(base, exponent)] = bases {
            let base = self.value(base);
            return self.emit(Code::Power(*exponent), [base; 2]);
        }
        let (closed, open): (Vec<_>, Vec<_>) = bases.iter().cloned().partition(|(base, _)| base.is_closed());
        let first = (!closed.is_empty()).then(|| self.value(&Expr::product(closed)));
        let parts =
            open.iter().map(|(base, exponent)| (self.value(&base.pow(*exponent)), Code::Multiply)).collect();
        self.folded(parts, first)
    }
}

impl Tape {
    /// Every latent of the outputs must be an input.
    pub fn new(inputs: &[Latent], outputs: &[Expr]) -> Self {
        let varies = (1..=inputs.len()).map(|count| count == inputs.len()).collect();
        let (constants, operations) = Default::default();
        let tape = Self { inputs: inputs.len(), constants, operations, varies, outputs: Vec::new() };
        let known = inputs.iter().map(|latent| Expr::from(*latent)).zip(0..).collect();
        let mut compiler = Compiler { tape, known };
        let outputs = outputs.iter().map(|output| compiler.value(output)).collect();
        Self { outputs, ..compiler.tape }
    }

    /// About how many additions take as long as [`Machine::prepare`], and as [`Machine::run`].
    pub fn costs(&self) -> [u64; 2] {
        self.operations.each_ref().map(|operations| operations.iter().map(|step| step.code.cost()).sum())
    }

    /// The same in additions of tangents.
    pub fn costs_on_tangents(&self) -> [u64; 2] {
        let constants: FxHashSet<_> = self.constants.iter().map(|(register, ..)| register).collect();
        let cost = |step: &Operation| {
            step.code.cost_on_tangents(step.operands.iter().any(|operand| constants.contains(operand)))
        };
        self.operations.each_ref().map(|operations| operations.iter().map(cost).sum())
    }
}

/// A tape with its registers.
pub(crate) struct Machine<'a, N> {
    tape: &'a Tape,
    registers: Vec<N>,
}

impl<'a, N: Enclosure> Machine<'a, N> {
    pub fn new(tape: &'a Tape) -> Self {
        let mut registers = vec![N::of_interval(Interval::ALL); tape.varies.len()];
        for (register, expr, interval) in &tape.constants {
            registers[*register] = N::of_constant(*interval, || expr.value_in());
        }
        Self { tape, registers }
    }

    /// Takes all inputs but the last.
    pub fn prepare(&mut self, inputs: &[N]) {
        self.registers[..self.tape.inputs - 1].clone_from_slice(inputs);
        self.execute(0);
    }

    pub fn run(&mut self, last_input: N) {
        self.registers[self.tape.inputs - 1] = last_input;
        self.execute(1);
    }

    pub fn output(&self, position: usize) -> &N {
        &self.registers[self.tape.outputs[position]]
    }

    fn execute(&mut self, stage: usize) {
        for &Operation { code, target, operands } in &self.tape.operations[stage] {
            let (a, b) = (&self.registers[operands[0]], &self.registers[operands[1]]);
            self.registers[target] = match code {
                Code::Add => a.plus(b),
                Code::Subtract => a.minus(b),
                Code::Multiply => a.times(b),
                Code::Power(exponent) => a.power(exponent),
                Code::Abs => a.abs(),
                Code::Call(function) => function.over(a, b),
            };
        }
    }
}
