//! The kinds of number in which a family is written: fractions, doubles and expressions.

use crate::base::Rational;
use crate::symbolic::expr::Expr;
use crate::symbolic::expr::Function::Max;
use crate::symbolic::expr::Relation::Zero;

/// A bool is 0 or 1.
pub(crate) trait Field: Clone {
    fn whole(n: i64) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    fn power(&self, exponent: i32) -> Self;
    /// The absolute value.
    fn size(&self) -> Self;
    fn greater(&self, other: &Self) -> Self;
    fn total(terms: impl Iterator<Item = Self>) -> Self;
    /// The option at a position, which must be one of theirs.
    fn pick(options: &[Self], position: &Self) -> Self;

    #[inline]
    fn shifted(&self, by: i64) -> Self {
        self.plus(&Self::whole(by))
    }

    #[inline]
    fn halved(&self) -> Self {
        self.over(&Self::whole(2))
    }

    #[inline]
    fn negated(&self) -> Self {
        Self::whole(0).minus(self)
    }

    /// `1 - self`
    #[inline]
    fn complement(&self) -> Self {
        Self::whole(1).minus(self)
    }

    /// `self · (self + step) · …`, with `count` factors.
    fn stepped(&self, step: i64, count: u32) -> Self {
        (0..i64::from(count))
            .fold(Self::whole(1), |product, taken| product.times(&self.shifted(taken * step)))
    }
}

/// A kind of number that has irrational functions too.
pub(crate) trait Analytic: Field {
    fn logarithm(&self) -> Self;
    /// For a base that is not negative.
    fn to(&self, exponent: &Self) -> Self;
}

impl Analytic for Expr {
    fn logarithm(&self) -> Self {
        self.log()
    }

    fn to(&self, exponent: &Self) -> Self {
        self.raised(exponent)
    }
}

/// `E[xⁿ]` from each `E[x (x - 1) … (x - j + 1)]`, by Stirling's numbers of the second kind.
pub(super) fn from_falling<N: Field>(n: u32, falling: impl Fn(u32) -> N) -> N {
    let next_row = |row: Vec<N>, _| {
        let at = |j: Option<usize>| j.and_then(|j| row.get(j)).cloned().unwrap_or(N::whole(0));
        (0..=row.len()).map(|j| at(Some(j)).times(&N::whole(j as i64)).plus(&at(j.checked_sub(1)))).collect()
    };
    let stirling = (0..n).fold(vec![N::whole(1)], next_row);
    N::total((0..=n).zip(stirling).map(|(j, partitions)| falling(j).times(&partitions)))
}

/// `E[(location + scale · z)ⁿ]` for a symmetric `z`, from its moments of each even order.
pub(super) fn from_symmetric<N: Field>(location: &N, scale: &N, n: u32, even: impl Fn(u32) -> N) -> N {
    let term = |j: u32| {
        let ways = N::whole(n.into()).stepped(-1, j).over(&N::whole(1).stepped(1, j));
        ways.times(&even(j)).times(&scale.power(j as i32)).times(&location.power((n - j) as i32))
    };
    N::total((0..=n).step_by(2).map(term))
}

/// The four operations, where references to the type have them.
macro_rules! by_operators {
    () => {
        by_operators!(plus +, minus -, times *, over /);
    };
    ($($name:ident $operator:tt),*) => {$(
        #[inline]
        fn $name(&self, other: &Self) -> Self {
            self $operator other
        }
    )*};
}

impl Field for f64 {
    by_operators!();

    #[inline]
    fn whole(n: i64) -> Self {
        n as f64
    }

    fn power(&self, exponent: i32) -> Self {
        self.powi(exponent)
    }

    fn size(&self) -> Self {
        self.abs()
    }

    fn greater(&self, other: &Self) -> Self {
        self.max(*other)
    }

    fn total(terms: impl Iterator<Item = Self>) -> Self {
        terms.sum()
    }

    fn pick(options: &[Self], position: &Self) -> Self {
        options[*position as usize]
    }
}

impl Field for Rational {
    by_operators!();

    fn whole(n: i64) -> Self {
        n.into()
    }

    fn power(&self, exponent: i32) -> Self {
        let power = self.pow(exponent.unsigned_abs());
        if exponent < 0 { &Self::ONE / &power } else { power }
    }

    fn size(&self) -> Self {
        self.abs()
    }

    fn greater(&self, other: &Self) -> Self {
        self.max(other).clone()
    }

    fn total(terms: impl Iterator<Item = Self>) -> Self {
        terms.sum()
    }

    fn pick(options: &[Self], position: &Self) -> Self {
        options[position.to_f64() as usize].clone()
    }
}

impl Field for Expr {
    by_operators!();

    fn whole(n: i64) -> Self {
        n.into()
    }

    fn power(&self, exponent: i32) -> Self {
        if exponent == 1 { self.clone() } else { self.pow(exponent) }
    }

    fn size(&self) -> Self {
        self.abs()
    }

    fn greater(&self, other: &Self) -> Self {
        self.binary(Max, other)
    }

    fn total(terms: impl Iterator<Item = Self>) -> Self {
        let terms: Vec<_> = terms.collect();
        telescoped(&terms).unwrap_or_else(|| Self::sum(terms))
    }

    fn pick(options: &[Self], position: &Self) -> Self {
        if let Some(known) = position.constant().filter(|known| known.is_natural()) {
            return options.get(known.to_f64() as usize).cloned().unwrap_or_else(|| 0.into());
        }
        Self::sum(options.iter().zip(0..).map(|(option, k)| (position - Self::from(k)).is(Zero) * option))
    }

    fn stepped(&self, step: i64, count: u32) -> Self {
        Self::product((0..i64::from(count)).map(|taken| (self.shifted(taken * step), 1)))
    }
}

/// The length of a stick from the pieces that were broken off it, in either order, where that is a constant.
/// Each piece and all after it are one product, which no sum would show without multiplying everything out.
fn telescoped(pieces: &[Expr]) -> Option<Expr> {
    let join = |rest: Expr, piece: &Expr| {
        let joined = (rest + piece).together();
        (joined.terms().1.len() <= 1).then_some(joined)
    };
    let is_constant = |total: &Expr| total.constant().is_some();
    let backward = pieces.iter().rev().try_fold(0.into(), join).filter(is_constant);
    backward.or_else(|| pieces.iter().try_fold(0.into(), join).filter(is_constant))
}
