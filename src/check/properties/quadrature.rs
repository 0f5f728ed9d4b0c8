//! Closed forms give what quadrature gives.

use super::outcome::{Outcome, alike};
use crate::check::subject::Subject;

pub(super) fn check(subject: &Subject) -> Outcome {
    alike(
        ("integration with closed forms", subject.meaning_figures().1),
        ("quadrature alone", subject.figures_by_quadrature()),
    )
}
