//! What a term is made of, and what is known of it without evaluating it.

use std::rc::Rc;

use smallvec::SmallVec;

use super::function::{Function, Real};

/// A node's place in its store. It comes after its operands.
pub(crate) type Id = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    /// A continuous sample, which is later written in coordinates or summed out.
    Latent(usize),
    /// A number that is given at each evaluation.
    Input(usize),
    /// An offset, and nodes in order with their coefficients.
    Linear(Real, Rc<[(Id, Real)]>),
    Product([Id; 2]),
    Max([Id; 2]),
    Call(Function, Id),
    /// A condition that is 0 or 1, the value where it holds, and the value elsewhere.
    Choice([Id; 3]),
    /// The logarithm of a sum, from those of its terms. One that has no value counts as absent.
    LnSum(Rc<[Id]>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    pub range: [f64; 2],
    /// Whether it has a value everywhere.
    pub is_total: bool,
    /// Whether it may keep one value over a region, so that a tie is not negligible.
    pub may_rest: bool,
    /// The last latent that it depends on.
    pub latest: Option<usize>,
}

impl Facts {
    pub fn within(range: [f64; 2]) -> Self {
        Self { range, is_total: true, may_rest: false, latest: None }
    }
}

/// An end of a range that is infinite is not reached, so it times 0 is 0.
fn scaled([low, high]: [f64; 2], factor: f64) -> [f64; 2] {
    let [a, b] = [low, high].map(|end| if end == 0.0 || factor == 0.0 { 0.0 } else { end * factor });
    [a.min(b), a.max(b)]
}

fn hull(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

impl Form {
    pub fn operands(&self) -> SmallVec<[Id; 4]> {
        match self {
            Self::Latent(_) | Self::Input(_) => SmallVec::new(),
            Self::Linear(_, parts) => parts.iter().map(|(id, _)| *id).collect(),
            Self::Product(pair) | Self::Max(pair) => pair[..].into(),
            Self::Call(_, operand) => [*operand][..].into(),
            Self::Choice(parts) => parts[..].into(),
            Self::LnSum(parts) => parts[..].into(),
        }
    }

    /// From those of its operands.
    pub fn facts(&self, of: impl Fn(Id) -> Facts) -> Facts {
        let range_of = |id: &Id| of(*id).range;
        let range = match self {
            Self::Linear(Real(offset), parts) => {
                parts.iter().fold([*offset; 2], |[low, high], (id, factor)| {
                    let part = scaled(range_of(id), factor.0);
                    [(low + part[0]).max(f64::NEG_INFINITY), (high + part[1]).min(f64::INFINITY)]
                })
            }
            Self::Product([a, b]) => {
                hull(scaled(range_of(a), range_of(b)[0]), scaled(range_of(a), range_of(b)[1]))
            }
            Self::Max([a, b]) => [0, 1].map(|end| range_of(a)[end].max(range_of(b)[end])),
            Self::Call(function, operand) => function.range(range_of(operand)),
            Self::Choice([_, a, b]) => hull(range_of(a), range_of(b)),
            Self::Latent(_) | Self::Input(_) | Self::LnSum(_) => [f64::NEG_INFINITY, f64::INFINITY],
        };
        let alone = Facts {
            is_total: !matches!(self, Self::Call(function, x) if !function.is_total() && range_of(x)[0] < 0.0),
            may_rest: matches!(self, Self::Max(_) | Self::Choice(_))
                || matches!(self, Self::Call(function, _) if function.is_stepped()),
            ..Facts::within(range)
        };
        self.operands().into_iter().map(of).fold(alone, |facts, operand| Facts {
            range,
            is_total: facts.is_total && operand.is_total,
            may_rest: facts.may_rest || operand.may_rest,
            latest: facts.latest.max(operand.latest),
        })
    }
}
