//! How a point cuts a distribution in two, in terms of a few standard ones, and the formulas for the two parts.

use super::family::{Cut, Family};
use super::field::{Analytic, Field};
use super::table::with_family;
use crate::base::{BaseType, Distribution};
use crate::symbolic::expr::Relation::{NotNegative, Positive};
use crate::symbolic::expr::{Expr, Function};

/// A sum of more masses than this is no formula worth having.
const MOST_TERMS: f64 = 100.0;

impl Distribution {
    /// For valid parameters, and a point of the support below its greatest.
    pub(crate) fn cut<N: Analytic>(self, parameters: &[N], x: &N) -> Option<Cut<N>> {
        with_family!(self, F => F::cut(parameters, x))
    }

    /// The mass at or below any point and the mass above it, under valid parameters, if there is a formula.
    pub(crate) fn tail_formulas(self, parameters: &[Expr], x: &Expr) -> Option<[Expr; 2]> {
        let [least, greatest] = self.support(parameters);
        let relation = if self.result_type() == BaseType::Real { Positive } else { NotNegative };
        let has_started = least.map_or(1.into(), |least| (x - least).is(relation));
        let has_ended = greatest.map_or(0.into(), |greatest| (x - greatest).is(NotNegative));
        let is_inside = &has_started * has_ended.complement();
        let [below, above] =
            if is_inside.is_zero() { [0.into(), 0.into()] } else { formulas(self.cut(parameters, x)?)? };
        let inside = |part: Expr| is_inside.binary(Function::When, &part);
        Some([inside(below) + has_ended, inside(above) + has_started.complement()])
    }
}

fn formulas(cut: Cut<Expr>) -> Option<[Expr; 2]> {
    Some(match cut {
        Cut::Shares(below, above) => {
            let total = Expr::total([below.clone(), above.clone()].into_iter());
            [below / &total, above / &total]
        }
        Cut::Standard { family, shapes, at, is_flipped } => {
            let [below, above] = of_standard(family, &shapes, &at)?;
            if is_flipped { [above, below] } else { [below, above] }
        }
    })
}

fn count(shape: &Expr) -> Option<u32> {
    let count = shape.constant().filter(|shape| shape.is_natural())?.to_f64();
    (count <= MOST_TERMS).then_some(count as u32)
}

fn factorial(n: u32) -> Expr {
    Expr::from(1).stepped(1, n)
}

fn of_standard(family: Distribution, shapes: &[Expr], z: &Expr) -> Option<[Expr; 2]> {
    use Distribution::*;
    let symmetric = |below: &dyn Fn(&Expr) -> Expr| [below(z), below(&-z)];
    let from_above = |above: Expr| [above.complement(), above];
    let folded = |[_, above]: [Expr; 2]| from_above(above * Expr::from(2));
    let half = Expr::from(1).halved();
    Some(match (family, shapes) {
        (Normal, _) => symmetric(&|z| z.unary(Function::Phi)),
        (Logistic, _) => symmetric(&|z| (-z).exp().shifted(1).pow(-1)),
        (Laplace, _) => {
            symmetric(&|z| z.is(Positive).choose(&(-z).exp().halved().complement(), &z.exp().halved()))
        }
        (HalfNormal, _) => folded(of_standard(Normal, &[], z)?),
        (HalfCauchy, _) => folded(of_standard(StudentT, &[1.into()], z)?),
        (StudentT, [freedom]) => {
            let from_middle = match count(freedom)? {
                1 => z.unary(Function::Atan) / Expr::pi(),
                2 => z.halved() / z.pow(2).shifted(2).sqrt(),
                _ => Some(z.clone()).filter(Expr::is_zero)?,
            };
            [&half + &from_middle, half - from_middle]
        }
        (GammaFromShapeAndRate, [shape]) => {
            let terms = (0..count(shape)?).map(|k| z.raised(&i64::from(k).into()) / factorial(k));
            let [below, above] = from_above(Expr::sum(terms) * (-z).exp());
            // No enclosure can show that this difference is positive near 0, but a power of it is.
            let cancels = count(shape) > Some(1) && !z.is_closed();
            [if cancels { below.binary(Function::Power, &1.into()) } else { below }, above]
        }
        (Beta, [a, b]) if count(a) == Some(1) => from_above(z.complement().raised(b)),
        (Beta, [a, b]) if count(b) == Some(1) => [z.raised(a), z.raised(a).complement()],
        (Beta, [a, b]) => {
            // The chance of at least `a` successes in `a + b - 1` trials.
            let (a, trials) = (count(a)?, count(a)? + count(b)? - 1);
            let mass = |k: u32| {
                let [wins, losses] = [k, trials - k].map(|times| Expr::from(i64::from(times)));
                factorial(trials) / factorial(k) / factorial(trials - k)
                    * z.raised(&wins)
                    * z.complement().raised(&losses)
            };
            [Expr::sum((a..=trials).map(mass)), Expr::sum((0..a).map(mass))]
        }
        _ => return None,
    })
}
