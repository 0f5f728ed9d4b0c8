//! `Option`.

use super::native::{Native, native};
use crate::check::direct::object::Object;
use crate::check::direct::order::are_equal;
use crate::check::direct::stop::Stop;

/// A function that applies its first argument to the payload, and gives `otherwise` for `None`.
fn on_payload(otherwise: Object) -> Native {
    native(move |run, [f, option]| option.payload()?.map_or(Ok(otherwise.clone()), |x| run.apply(f, [x])))
}

pub(super) fn find<'a>(name: &str) -> Option<Native<'a>> {
    Some(match name {
        "None" => native(|_, []| Ok(Object::option(None))),
        "Some" => native(|_, [x]| Ok(Object::option(Some(x.clone())))),
        "isSome" => native(|_, [option]| Ok(Object::bool(option.payload()?.is_some()))),
        "isNone" => native(|_, [option]| Ok(Object::bool(option.payload()?.is_none()))),
        "count" => native(|_, [option]| Ok(Object::count(option.payload()?.iter().len()))),
        "get" => native(|_, [option]| option.payload()?.ok_or(Stop::Invalid)),
        "defaultValue" => native(|_, [fallback, option]| Ok(option.payload()?.unwrap_or(fallback.clone()))),
        "defaultWith" => native(|run, [make, option]| {
            option.payload()?.map_or_else(|| run.apply(make, [Object::Unit]), Ok)
        }),
        "orElse" => native(|_, [other, option]| Ok(Object::option(option.payload()?.or(other.payload()?)))),
        "flatten" => native(|_, [option]| Ok(option.payload()?.unwrap_or(Object::option(None)))),
        "toArray" | "toList" => native(|_, [option]| Ok(Object::array(option.payload()?))),
        "bind" => on_payload(Object::option(None)),
        "exists" => on_payload(Object::bool(false)),
        "forall" => on_payload(Object::bool(true)),
        "iter" => on_payload(Object::Unit),
        "map" => native(|run, [f, option]| {
            option.payload()?.map(|x| run.apply(f, [x])).transpose().map(Object::option)
        }),
        "filter" => native(|run, [keep, option]| match option.payload()? {
            Some(x) if run.apply(keep, [x.clone()])?.holds()? => Ok(Object::option(Some(x))),
            _ => Ok(Object::option(None)),
        }),
        "contains" => native(|_, [x, option]| {
            option.payload()?.map_or(Ok(false), |held| are_equal(&held, x)).map(Object::bool)
        }),
        _ => return None,
    })
}
