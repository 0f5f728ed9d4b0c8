//! Laws and observations that are ordinary to state and hard to integrate: narrow, wide, far from 0, or singular.

use crate::check::dice::Dice;

const SCALES: [&str; 6] = ["1e-9", "1e-6", "1e-3", "1e3", "1e6", "1e9"];
const OFFSETS: [&str; 5] = ["0.0", "1.0", "(-1e3)", "1e6", "1e9"];
const SHAPES: [&str; 5] = ["0.001", "0.02", "2.0", "1e3", "1e6"];

/// A law with a density on the reals, near `centre` if it is given.
pub(super) fn real_law(dice: &mut Dice, centre: Option<String>) -> String {
    let (centre, scale) = (centre.unwrap_or_else(|| dice.pick(&OFFSETS).to_owned()), dice.pick(&SCALES));
    match dice.below(4) {
        0 => format!("Uniform({centre}, {centre} + {scale})"),
        1 => format!("Gaussian({centre}, {scale})"),
        _ => format!("Normal({centre}, {scale})"),
    }
}

/// The same with heavier tails.
pub(super) fn heavy_law(dice: &mut Dice) -> String {
    let (centre, scale) = (dice.pick(&OFFSETS), dice.pick(&SCALES));
    match dice.below(4) {
        0 => format!("StudentT({}, {centre}, {scale})", dice.pick(&["0.5", "2.0", "1e3", "1e6"])),
        _ => format!("{}({centre}, {scale})", dice.pick(&["Cauchy", "Laplace", "Logistic"])),
    }
}

pub(super) fn positive_law(dice: &mut Dice) -> String {
    match dice.below(3) {
        0 => format!("Exponential({})", dice.pick(&SCALES)),
        1 => format!("Gamma({}, 1.0)", dice.pick(&SHAPES)),
        _ => format!("Gamma({}, {})", dice.pick(&SHAPES), dice.pick(&SCALES)),
    }
}

pub(super) fn probability_law(dice: &mut Dice) -> String {
    format!("Beta({}, {})", dice.pick(&SHAPES), dice.pick(&SHAPES))
}

/// One that keeps a far tail or a narrow part of a real.
pub(super) fn observation(dice: &mut Dice, real: &str) -> String {
    let narrow = dice.pick(&SCALES[..3]);
    match dice.below(5) {
        0 => format!("observe ({real} > {})", dice.pick(&["8.0", "40.0", "1e3"])),
        1 => format!("observe (abs ({real} - 0.37) < {narrow})"),
        2 => format!("observe {} (Gaussian({real}, 1.0))", dice.pick(&["40.0", "(-300.0)", "1e6"])),
        3 => format!("observe 0.71 (Normal({real}, {narrow}))"),
        _ => format!("score (1.0 / ({narrow} + ({real} - 0.83) * ({real} - 0.83)))"),
    }
}
