//! The sampler's own moves in fractions, with every choice tried, which gives their transition probabilities exactly.

use crate::base::{Constant, Distribution, Operator, Rational, Result};
use crate::infer::chains::graph::Node;
use crate::infer::mh::arithmetic::{Arithmetic, Weighed};

const MOST_OUTCOMES: usize = 64;

/// Follows a script of choices, and takes the first option once that ends.
#[derive(Default)]
pub(super) struct Fractions {
    /// Each choice, with how many options it had.
    script: Vec<(usize, usize)>,
    next: usize,
    /// That of the choices so far.
    pub probability: Option<Rational>,
}

impl Fractions {
    /// The position of an option, each of which has positive probability.
    fn choose(&mut self, probabilities: &[Rational]) -> usize {
        if self.next == self.script.len() {
            self.script.push((0, probabilities.len()));
        }
        let (chosen, _) = self.script[self.next];
        self.probability = Some(&self.probability.take().unwrap_or(Rational::ONE) * &probabilities[chosen]);
        self.next += 1;
        chosen
    }

    /// The script that comes after this one, if there is another.
    pub fn successor(mut self) -> Option<Self> {
        while let Some((chosen, options)) = self.script.pop() {
            if chosen + 1 < options {
                self.script.push((chosen + 1, options));
                return Some(Self { script: self.script, ..Self::default() });
            }
        }
        None
    }
}

fn weighed(number: Option<Rational>) -> Weighed<Rational> {
    match number {
        Some(weight) if weight.is_positive() => Weighed::Positive(weight),
        Some(weight) if weight.is_zero() => Weighed::Zero,
        _ => Weighed::Lost,
    }
}

impl Arithmetic for Fractions {
    type Value = Constant;
    type Weight = Rational;
    const ONE: Rational = Rational::ONE;

    fn constant(constant: &Constant) -> Constant {
        constant.clone()
    }

    fn is_zero(value: &Constant, _: bool) -> bool {
        value.is_zero()
    }

    fn position(index: &Constant, length: usize) -> Option<usize> {
        index.position(length)
    }

    fn apply(_: &Node, operator: Operator, operands: &[Constant], _: bool) -> Result<Option<Constant>> {
        operator.is_defined(operands).then(|| operator.apply(operands)).transpose()
    }

    fn density(
        node: &Node,
        family: Distribution,
        parameters: &[Constant],
        x: &Constant,
    ) -> Result<Weighed<Rational>> {
        let mass =
            Self::apply(node, Operator::Pdf(family), &[parameters, std::slice::from_ref(x)].concat(), false)?;
        Ok(weighed(mass.and_then(|own| own.number())))
    }

    fn score(value: &Constant) -> Weighed<Rational> {
        weighed(value.number())
    }

    fn rescale(ratio: &mut Rational, new: &Rational, old: &Rational) {
        if new != old {
            *ratio = &(&*ratio * new) / old;
        }
    }

    fn stepped(value: &Constant, by: i64, _: bool) -> Constant {
        match value {
            Constant::Int(n) => Constant::Int(n + &by.into()),
            other => Constant::Bool(!other.is_zero()),
        }
    }

    fn draw(&mut self, family: Distribution, parameters: &[Constant]) -> Result<Option<Constant>> {
        let (mut values, masses): (Vec<_>, Vec<_>) =
            family.masses(parameters, MOST_OUTCOMES)?.into_iter().unzip();
        Ok((!values.is_empty()).then(|| values.swap_remove(self.choose(&masses))))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.choose(&vec![Rational::new(1, bound as i64); bound])
    }

    fn accepts(&mut self, ratio: &Rational, [before, after]: [usize; 2]) -> bool {
        let chance = ratio * &Rational::new(before.max(1) as i64, after.max(1) as i64);
        chance >= Rational::ONE || self.choose(&[chance.clone(), &Rational::ONE - &chance]) == 0
    }
}
