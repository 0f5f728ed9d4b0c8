//! The roots of an analytic expression in one latent, as expressions of the others.

use std::collections::BTreeSet;

use crate::base::Rational;
use crate::symbolic::expr::Relation::{NotNegative, Positive};
use crate::symbolic::expr::{Expr, Function, Kind, Latent};

const MOST_DEGREE: usize = 64;
const MOST_STEPS: usize = 200;

#[derive(Default)]
pub(crate) struct Solution {
    /// Each root, and the bool that says where it is one.
    pub roots: Vec<(Expr, Expr)>,
    /// The roots are right where none of these is 0. Where one is, every value of the latent may be a root.
    pub leads: Vec<Expr>,
    /// Whether the expression only touches 0, on a set of less than the usual dimension.
    pub is_degenerate: bool,
    steps: usize,
}

pub(crate) fn solve(expr: &Expr, latent: Latent) -> Option<Solution> {
    let mut solution = Solution::default();
    solution.solve(expr, latent, &1.into())?;
    Some(solution)
}

/// The parts that mention the latent and are not sums or products of others.
fn unknowns(expr: &Expr, latent: Latent) -> BTreeSet<Expr> {
    let mut found = BTreeSet::new();
    expr.walk(&mut |part| {
        let is_compound = matches!(part.kind(), Kind::Sum(..) | Kind::Product(_));
        found.extend((!is_compound && part.mentions(latent)).then(|| part.clone()));
        is_compound && part.mentions(latent)
    });
    found
}

/// The one base of one term in which the latent occurs, if that is so.
fn only_base(expr: &Expr, latent: Latent) -> Option<Expr> {
    let bases = expr.kind().parts().flat_map(Expr::powers).map(|(base, _)| base);
    let mut bases = bases.filter(|base| base.mentions(latent));
    bases.next().filter(|_| bases.next().is_none())
}

/// Whether its greatest value is 0, taken where the derivative in each latent is 0.
fn peaks_at_zero(expr: &Expr) -> bool {
    let vertex = |&latent: &Latent| match &expr.polynomial_in(&latent.into(), latent, 2)?[..] {
        [c, b, a] if a.constant()?.is_negative() => {
            (c - b.pow(2) / (a * Expr::from(4))).expanded(&|_| true, 1000)
        }
        _ => None,
    };
    let is_negative_square = |(term, factor): &(Expr, Rational)| {
        factor.is_negative() && term.powers().iter().all(|(_, exponent)| exponent % 2 == 0)
    };
    let (constant, terms) = expr.terms();
    (constant.is_zero() && terms.iter().all(is_negative_square))
        || expr.latents().iter().find_map(vertex).is_some_and(|height| peaks_at_zero(&height))
}

impl Solution {
    fn solve(&mut self, expr: &Expr, latent: Latent, condition: &Expr) -> Option<()> {
        self.steps = Some(self.steps + 1).filter(|steps| *steps < MOST_STEPS)?;
        match expr.kind() {
            _ if condition.is_zero() => {}
            _ if !expr.mentions(latent) => self.leads.push(expr.clone()),
            Kind::Latent(_) => self.roots.push((0.into(), condition.clone())),
            Kind::Product(bases) => {
                for (base, _) in bases.iter().filter(|(_, exponent)| *exponent > 0) {
                    self.solve(base, latent, condition)?;
                }
            }
            Kind::Call(Function::Exp | Function::Bell | Function::Phi, _) => {}
            Kind::Call(..) => self.invert(expr, &0.into(), latent, condition)?,
            Kind::Sum(constant, terms) if constant.is_zero() && terms.len() == 1 => {
                self.solve(&terms[0].0, latent, condition)?;
            }
            _ => self.solve_sum(expr, latent, condition)?,
        }
        Some(())
    }

    fn solve_sum(&mut self, sum: &Expr, latent: Latent, condition: &Expr) -> Option<()> {
        let unknowns = unknowns(sum, latent);
        let only_unknown = unknowns.first().filter(|_| unknowns.len() == 1).cloned();
        for unknown in only_base(sum, latent).into_iter().chain(only_unknown) {
            let polynomial = sum.polynomial_in(&unknown, latent, MOST_DEGREE);
            if let Some(values) = polynomial.and_then(|coefficients| self.values(&coefficients)) {
                return values
                    .iter()
                    .try_for_each(|(value, own)| self.invert(&unknown, value, latent, &(condition * own)));
            }
        }
        let together = sum.together();
        if together != *sum {
            return self.solve(&together, latent, condition);
        }
        // a + b √s is 0 where a² = b² s, if a and b differ in sign.
        let root = unknowns.iter().find(|unknown| matches!(unknown.kind(), Kind::Call(Function::Sqrt, _)))?;
        let stand_in = Latent { number: u32::MAX, is_integer: false };
        let (b, a) =
            sum.rewritten(&mut |part| (part == root).then(|| stand_in.into())).affine_in(stand_in)?;
        let squared = (a.pow(2) - b.pow(2) * root.pow(2)).expanded(&|_| true, 2000)?;
        self.solve(&squared, latent, &(condition * (-&(a * b)).is(NotNegative)))
    }

    /// The roots of a polynomial of degree up to 2, or with only two terms.
    fn values(&mut self, coefficients: &[Expr]) -> Option<Vec<(Expr, Expr)>> {
        let (lead, lower) = coefficients.split_last()?;
        let values = match lower {
            [] => Vec::new(),
            [b] => vec![(-&(b / lead), 1.into())],
            [c, b] => {
                let discriminant = b.pow(2) - lead * c * Expr::from(4);
                let discriminant = discriminant.expanded(&|_| !b.is_zero(), 200).unwrap_or(discriminant);
                let value = |root: Expr| (root - b) / (lead * Expr::from(2));
                if discriminant.is_zero() {
                    vec![(value(0.into()), 1.into())]
                } else {
                    self.is_degenerate |= peaks_at_zero(&discriminant);
                    let root = discriminant.sqrt();
                    [-&root, root].map(|root| (value(root), discriminant.is(Positive))).to_vec()
                }
            }
            [c, between @ ..] if between.iter().all(Expr::is_zero) && !c.is_closed() => {
                let (power, share) = (-&(c / lead), Rational::new(1, lower.len() as i64));
                let root = |power: &Expr| power.log().scaled(&share).exp();
                let negative = if lower.len() % 2 == 0 { power.clone() } else { -&power };
                self.is_degenerate |= lower.len() % 2 == 0 && peaks_at_zero(&power);
                vec![(root(&power), power.is(Positive)), (-&root(&negative), negative.is(Positive))]
            }
            _ => return None,
        };
        self.leads.push(lead.clone());
        Some(values)
    }

    /// Solves `unknown = value`.
    fn invert(&mut self, unknown: &Expr, value: &Expr, latent: Latent, condition: &Expr) -> Option<()> {
        match unknown.kind() {
            _ if condition.is_zero() => Some(()),
            Kind::Latent(_) => {
                self.roots.push((value.clone(), condition.clone()));
                Some(())
            }
            Kind::Sum(..) => self.solve(&(unknown - value), latent, condition),
            Kind::Call(Function::Exp, x) => {
                self.solve(&(&x[0] - value.log()), latent, &(condition * value.is(Positive)))
            }
            Kind::Call(Function::Log, x) => self.solve(&(&x[0] - value.exp()), latent, condition),
            Kind::Call(Function::Sqrt, x) => {
                self.solve(&(&x[0] - value.pow(2)), latent, &(condition * value.is(NotNegative)))
            }
            Kind::Call(Function::Power, x) if value.is_zero() => self.solve(&x[0], latent, condition),
            Kind::Call(Function::Power, x) if x[1].constant().is_some() => {
                let (size, condition) = ((value.log() / &x[1]).exp(), condition * value.is(Positive));
                [-&size, size].iter().try_for_each(|base| self.solve(&(&x[0] - base), latent, &condition))
            }
            Kind::Call(Function::Power, x) if x[0].constant().is_some_and(Rational::is_positive) => {
                self.solve(&(&x[1] - value.log() / x[0].log()), latent, &(condition * value.is(Positive)))
            }
            Kind::Call(Function::Atan, x) => {
                let quarter_turn = Expr::pi() / Expr::from(2);
                let is_reached = (&quarter_turn - value).is(Positive) * (&quarter_turn + value).is(Positive);
                let tangent = value.unary(Function::Sin) / value.unary(Function::Cos);
                let has_none = tangent.fault().is_some();
                self.solve(
                    &(&x[0] - tangent),
                    latent,
                    &if has_none { 0.into() } else { condition * is_reached },
                )
            }
            _ => None,
        }
    }
}
