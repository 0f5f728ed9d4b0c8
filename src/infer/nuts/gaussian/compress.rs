//! Replaces many bells on the same few terms by a few with the same sum of squares.

use indexmap::IndexMap;
use nalgebra::DMatrix;
use rustc_hash::FxBuildHasher;

use crate::infer::nuts::lower::Bell;
use crate::infer::nuts::term::Term;

const MOST_TERMS: usize = 512;

/// The rows of a regression become those of the triangle in their QR decomposition.
pub(crate) fn compress(bells: &mut Vec<Bell>) {
    let mut groups = IndexMap::<(Term, Vec<Term>), (Vec<Bell>, Vec<f64>), FxBuildHasher>::default();
    bells.retain(|bell| {
        let (factor, precision) =
            bell.precision.constant().map_or(bell.precision.unscaled(), |known| (known, Term::ONE));
        let Some((offset, atoms)) = bell.residual.flattened(MOST_TERMS).filter(|_| factor > 0.0) else {
            return true;
        };
        let (members, rows) =
            groups.entry((precision, atoms.iter().map(|(atom, _)| *atom).collect())).or_default();
        members.push(*bell);
        rows.extend(
            atoms.iter().map(|(_, coefficient)| *coefficient).chain([offset]).map(|x| x * factor.sqrt()),
        );
        false
    });
    for ((precision, atoms), (members, rows)) in groups {
        if members.len() <= atoms.len() {
            bells.extend(members);
            continue;
        }
        let triangle = DMatrix::from_row_slice(members.len(), atoms.len() + 1, &rows).qr().unpack_r();
        bells.extend(triangle.row_iter().map(|row| Bell {
            precision,
            residual: Term::combination(row[atoms.len()], atoms.iter().copied().zip(row.iter().copied())),
        }));
    }
}
