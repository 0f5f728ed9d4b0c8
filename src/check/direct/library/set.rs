//! `Set`. A set is the array of its members in order.

use super::keyed::{contains, sorted};
use super::native::{Native, native};
use crate::check::direct::object::{Module, Object};
use crate::check::direct::stop::Flow;

/// The set of those items that are in `other`, or are not.
fn set_of<'a>(
    items: impl Iterator<Item = Object<'a>>,
    other: &[Object<'a>],
    is_in_other: bool,
) -> Flow<Object<'a>> {
    let mut members = Vec::new();
    for item in items {
        if contains(other, &item)? == is_in_other && !contains(&members, &item)? {
            members.push(item);
        }
    }
    sorted(members.into_iter().map(|member| (member.clone(), member)).collect(), false)
}

fn all_of<'a>(items: impl Iterator<Item = Object<'a>>) -> Flow<Object<'a>> {
    set_of(items, &[], false)
}

pub(super) fn find<'a>(name: &str) -> Option<Native<'a>> {
    Some(match name {
        "ofArray" | "ofList" | "ofSeq" => native(|_, [xs]| all_of(xs.items()?)),
        "add" => native(|_, [x, xs]| all_of(xs.items()?.chain([x.clone()]))),
        "remove" => native(|_, [x, xs]| set_of(xs.items()?, std::slice::from_ref(x), false)),
        "union" => native(|_, [xs, ys]| all_of(xs.items()?.chain(ys.items()?))),
        "intersect" => native(|_, [xs, ys]| set_of(xs.items()?, &ys.to_vec()?, true)),
        "difference" => native(|_, [xs, ys]| set_of(xs.items()?, &ys.to_vec()?, false)),
        "isSubset" => {
            native(|_, [xs, ys]| Ok(Object::bool(set_of(xs.items()?, &ys.to_vec()?, false)?.length()? == 0)))
        }
        "map" => {
            native(|run, both: &[_; 2]| all_of(run.library(Module::Array, "map", both.clone())?.items()?))
        }
        "count" => return super::folding::find("length"),
        "minElement" => return super::keyed::find("min"),
        "maxElement" => return super::keyed::find("max"),
        "empty" | "singleton" | "toArray" | "toList" | "toSeq" => return super::building::find(name),
        "isEmpty" | "contains" | "exists" | "forall" | "filter" => return super::folding::find(name),
        _ => return None,
    })
}
