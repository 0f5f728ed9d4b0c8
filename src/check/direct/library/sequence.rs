//! Where `Seq` differs from `Array`: a function of several sequences stops with the shortest.

use super::native::{Native, native};
use crate::check::direct::interpreter::Interpreter;
use crate::check::direct::object::{Module, Object};
use crate::check::direct::stop::Flow;

/// Calls the function of `Array` with the arguments from `first` on cut to one length.
fn on_shortest<'a, const N: usize>(name: &'static str, first: usize) -> Native<'a> {
    native(move |run: &mut Interpreter<'a>, arguments: &[Object<'a>; N]| {
        let lengths = arguments[first..].iter().map(Object::length).collect::<Flow<Vec<_>>>()?;
        let (shortest, mut cut) = (lengths.into_iter().min().unwrap_or(0), arguments.clone());
        for (place, whole) in cut.iter_mut().zip(arguments).skip(first) {
            *place = Object::array(whole.items()?.take(shortest));
        }
        run.library(Module::Array, name, cut)
    })
}

pub(super) fn find<'a>(name: &str) -> Option<Native<'a>> {
    Some(match name {
        "cache" => return super::building::find("copy"),
        "zip" => on_shortest::<2>("zip", 0),
        "zip3" => on_shortest::<3>("zip3", 0),
        "map2" => on_shortest::<3>("map2", 1),
        "map3" => on_shortest::<4>("map3", 1),
        "mapi2" => on_shortest::<3>("mapi2", 1),
        "iter2" => on_shortest::<3>("iter2", 1),
        "exists2" => on_shortest::<3>("exists2", 1),
        "forall2" => on_shortest::<3>("forall2", 1),
        "fold2" => on_shortest::<4>("fold2", 2),
        _ => return None,
    })
}
