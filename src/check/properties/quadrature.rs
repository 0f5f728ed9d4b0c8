//! Closed forms give what quadrature gives.

use super::{Outcome, Subject, alike};

pub(super) fn check(subject: &Subject) -> Outcome {
    alike(
        ("the closed forms", subject.meaning_figures()?.1),
        ("quadrature alone", &subject.figures_by_quadrature()?),
    )
}
