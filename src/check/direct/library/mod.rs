//! The library, written from what F# says that each function does. Where F# throws, the run is lost.

mod building;
mod folding;
mod keyed;
mod native;
mod option;
mod sequence;
mod set;
mod top;

use super::object::Module;
use native::Native;
pub(super) use top::{infix, observe_outcome};

pub(super) fn find<'a>(module: Module, name: &str) -> Option<Native<'a>> {
    match module {
        Module::Top => top::find(name),
        Module::Array => building::find(name).or_else(|| folding::find(name)).or_else(|| keyed::find(name)),
        Module::Seq => sequence::find(name).or_else(|| find(Module::Array, name)),
        Module::Set => set::find(name),
        Module::Option => option::find(name),
        Module::Math => top::in_math(name),
    }
}
