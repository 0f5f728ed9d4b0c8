//! The functions of `Array` that compare elements, or their keys: sorting, extremes and grouping.

use std::cmp::Ordering;

use super::native::{Native, native};
use crate::check::direct::interpreter::Interpreter;
use crate::check::direct::object::Object;
use crate::check::direct::order::{are_equal, compare};
use crate::check::direct::stop::{Flow, Stop};

/// Each element after its key.
type Keyed<'a> = Vec<(Object<'a>, Object<'a>)>;

fn position_of<'a>(items: &[Object<'a>], wanted: &Object<'a>) -> Flow<Option<usize>> {
    let found = |(at, item)| are_equal(item, wanted).map(|is_equal| is_equal.then_some(at)).transpose();
    items.iter().enumerate().find_map(found).transpose()
}

pub(super) fn contains<'a>(items: &[Object<'a>], wanted: &Object<'a>) -> Flow<bool> {
    Ok(position_of(items, wanted)?.is_some())
}

/// Each element goes in after all that it need not come before, so equals keep their order.
pub(super) fn sorted(keyed: Keyed, is_descending: bool) -> Flow<Object> {
    let (mut placed, before): (Keyed, _) =
        (Vec::new(), if is_descending { Ordering::Greater } else { Ordering::Less });
    for entry in keyed {
        let mut at = placed.len();
        while at > 0 && compare(&entry.0, &placed[at - 1].0)? == before {
            at -= 1;
        }
        placed.insert(at, entry);
    }
    Ok(Object::array(placed.into_iter().map(|(_, item)| item)))
}

/// The first element whose key no other beats.
fn extreme(keyed: Keyed, beats: Ordering) -> Flow<Object> {
    let mut entries = keyed.into_iter();
    let first = entries.next().ok_or(Stop::Invalid)?;
    let best = entries.try_fold(first, |best, next| {
        Flow::Ok(if compare(&next.0, &best.0)? == beats { next } else { best })
    })?;
    Ok(best.1)
}

/// What `summary` makes of each key and its elements, in the order in which the keys first occur.
fn grouped<'a>(keyed: Keyed<'a>, summary: fn(Object<'a>, Vec<Object<'a>>) -> Object<'a>) -> Flow<Object<'a>> {
    let (mut keys, mut groups) = (Vec::new(), Vec::<Vec<_>>::new());
    for (key, item) in keyed {
        match position_of(&keys, &key)? {
            Some(at) => groups[at].push(item),
            None => {
                keys.push(key);
                groups.push(vec![item]);
            }
        }
    }
    Ok(Object::array(keys.into_iter().zip(groups).map(|(key, group)| summary(key, group))))
}

fn with_keys<'a>(run: &mut Interpreter<'a>, key: Option<&Object<'a>>, xs: &Object<'a>) -> Flow<Keyed<'a>> {
    run.budget.spend((xs.length()? as u64).pow(2) / 16)?;
    xs.items()?.map(|x| Ok((key.map_or(Ok(x.clone()), |key| run.apply(key, [x.clone()]))?, x))).collect()
}

pub(super) fn find<'a>(name: &str) -> Option<Native<'a>> {
    let finish: fn(Keyed<'a>) -> Flow<Object<'a>> = match name {
        "sort" | "sortBy" => |keyed| sorted(keyed, false),
        "sortDescending" | "sortByDescending" => |keyed| sorted(keyed, true),
        "min" | "minBy" => |keyed| extreme(keyed, Ordering::Less),
        "max" | "maxBy" => |keyed| extreme(keyed, Ordering::Greater),
        "distinct" | "distinctBy" => |keyed| grouped(keyed, |_, mut group| group.swap_remove(0)),
        "countBy" => |keyed| grouped(keyed, |key, group| Object::pair(key, Object::count(group.len()))),
        "groupBy" => |keyed| grouped(keyed, |key, group| Object::pair(key, Object::array(group))),
        "except" => {
            return Some(native(|_, [unwanted, xs]| {
                let mut seen = unwanted.to_vec()?;
                for x in xs.items()? {
                    if !contains(&seen, &x)? {
                        seen.push(x);
                    }
                }
                Ok(Object::array(seen.split_off(unwanted.length()?)))
            }));
        }
        _ => return None,
    };
    Some(if name.contains("By") {
        native(move |run, [key, xs]| finish(with_keys(run, Some(key), xs)?))
    } else {
        native(move |run, [xs]| finish(with_keys(run, None, xs)?))
    })
}
