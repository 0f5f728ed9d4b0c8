//! The pieces of an integral, compiled.

use super::super::mass::Mass;
use super::super::weight::{Factor, Weight};
use super::logarithm::weight_of;
use super::outline::Outline;
use super::piece::Piece;
use crate::base::Result;
use crate::base::budget::Budget;
use crate::numeric::quadrature::Leg;
use crate::symbolic::expr::{Expr, Function, Kind, Latent};
use crate::symbolic::tape::Tape;

/// The integral over one latent, as a sum over legs.
pub(super) struct Level {
    pub latent: Latent,
    pub legs: Vec<Leg>,
    pub programs: Vec<Program>,
    /// For each output, the output of each inner level that it takes.
    pub wiring: Vec<Vec<usize>>,
}

/// An output is `rest · exp exponent`, so that a bound sees the exponent cancel against the weight's.
fn exponent_and_rest(output: &Expr) -> [Expr; 2] {
    let exponent = |(base, _): (Expr, i32)| match base.kind() {
        Kind::Call(Function::Exp, exponent) => Some(exponent[0].clone()),
        _ => None,
    };
    let exponent = output.monic().1.powers().into_iter().find_map(exponent).unwrap_or_else(|| 0.into());
    let rest = output * (-&exponent).exp();
    [exponent, rest]
}

pub(super) struct Program {
    /// Two for each output, which is the second times `exp` of the first. Those of the mass are the weight, and
    /// those of any other output are its factor beside the weight.
    pub exprs: Vec<Expr>,
    pub tape: Tape,
    pub inner: Vec<Level>,
}

/// Takes out of the outermost pieces the greatest of their constants, which may be beyond any enclosure.
pub(super) fn common_constant(pieces: &mut [Piece]) -> Result<Mass> {
    pieces.iter_mut().try_for_each(open_far_squares)?;
    let greatest = pieces.iter().map(Piece::mass).max_by(|a, b| a.rough_ln().total_cmp(&b.rough_ln()));
    let greatest = greatest.cloned().unwrap_or_else(Mass::one);
    pieces.iter_mut().for_each(|piece| piece.weight.mass = piece.mass().over(&greatest));
    Ok(greatest)
}

/// In a far tail, `(a + t)²` is a large constant and terms that do not cancel.
fn open_far_squares(piece: &mut Piece) -> Result<()> {
    let (t, mut weight) = (Expr::from(piece.latent), Weight::from(piece.mass().clone()));
    for (factor, exponent) in std::mem::take(&mut piece.weight.factors) {
        let logarithm = if let Factor::Exp(term) = &factor { Some(term * &exponent) } else { None };
        match logarithm.and_then(|logarithm| logarithm.polynomial_in(&t, piece.latent, 2)).as_deref() {
            Some([a, b, c]) if (b * c).enclosure().low.is_positive() => {
                weight.multiply_exp(&(a + b * &t + c * t.pow(2)))?;
            }
            _ => weight.add(factor, exponent)?,
        }
    }
    piece.weight = weight;
    Ok(())
}

impl Level {
    /// The path holds the latents outside it.
    pub fn new(outline: &Outline, pieces: &[Piece], path: &[Latent], budget: &Budget) -> Result<Self> {
        let path = [path, &[outline.latent]].concat();
        let program = |piece: &Piece| {
            budget.spend(1)?;
            let exprs =
                weight_of(piece).into_iter().chain(piece.outputs[1..].iter().flat_map(exponent_and_rest));
            let exprs = exprs.map(Expr::checked).collect::<Result<Vec<_>>>()?;
            let inner = outline
                .inner
                .iter()
                .zip(&piece.inner)
                .map(|(level, pieces)| Self::new(level, pieces, &path, budget));
            let inner = inner.collect::<Result<Vec<_>>>()?;
            Ok(Program { tape: Tape::new(&path, &exprs), exprs, inner })
        };
        let leg = |piece: &Piece| Leg {
            length: piece.length,
            is_sum: outline.latent.is_integer,
            is_nested: !outline.inner.is_empty(),
            has_edge: piece.has_guards(),
        };
        Ok(Self {
            latent: outline.latent,
            legs: pieces.iter().map(leg).collect(),
            programs: pieces.iter().map(program).collect::<Result<_>>()?,
            wiring: outline.outputs.iter().map(|output| output.inner.clone()).collect(),
        })
    }
}
