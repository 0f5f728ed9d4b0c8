//! Whether a translation to Imp is well typed.

use crate::base::{Numbered, Result};
use crate::{fun, imp};

/// What is wrong with the types of a translation, beyond what Imp's own type checker reports as an error.
pub(super) fn fault(core: &fun::Program, translation: &imp::Program) -> Result<Option<String>> {
    let (interface, typing) = (&translation.interface, imp::typing::check(translation)?);
    let type_of = |location: usize| typing.at_end[location];
    let mut layout = interface.inputs.iter().zip(&core.inputs);
    let mut types = typing.assigned.iter().zip(&interface.types);
    Ok(if !layout.all(|((pattern, _), (x, _))| pattern.agrees(&core.shapes[x.index()], &type_of)) {
        Some("the layout does not fit the free variables".to_owned())
    } else if !interface.result.agrees(&core.result_shape(), &type_of) {
        Some(format!("the result's pattern does not have type `{}`", core.result_type))
    } else if !types.all(|(inferred, recorded)| *inferred == Some(*recorded)) {
        Some("a location is not assigned at its recorded type".to_owned())
    } else {
        None
    })
}
