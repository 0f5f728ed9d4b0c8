//! The functions of `Array` that go through an array: mapping, folding, searching and selecting.

use super::building::abreast;
use super::keyed::contains;
use super::native::{Native, gathered, native};
use crate::base::Operator;
use crate::check::direct::interpreter::Interpreter;
use crate::check::direct::object::{Module, Object};
use crate::check::direct::stop::{Flow, Stop};

/// Applies a function to the elements at each position, after that position if `is_indexed`.
fn mapped<'a>(run: &mut Interpreter<'a>, arguments: &[Object<'a>], is_indexed: bool) -> Flow<Object<'a>> {
    gathered(abreast(&arguments[1..])?.enumerate().map(|(at, row)| {
        run.apply(&arguments[0], is_indexed.then(|| Object::count(at)).into_iter().chain(row))
    }))
}

fn folded<'a>(run: &mut Interpreter<'a>, arguments: &[Object<'a>]) -> Flow<Object<'a>> {
    abreast(&arguments[2..])?
        .try_fold(arguments[1].clone(), |state, row| run.apply(&arguments[0], [state].into_iter().chain(row)))
}

fn total<'a>(run: &Interpreter<'a>, xs: &Object<'a>) -> Flow<Object<'a>> {
    xs.items()?.try_fold(Object::Numeral(0.into()), |sum, x| run.operate(Operator::Add, &[sum, x]))
}

fn average<'a>(run: &Interpreter<'a>, xs: &Object<'a>) -> Flow<Object<'a>> {
    let count = run.operate(Operator::Float, &[Object::count(xs.length()?)])?;
    run.operate(Operator::Divide, &[total(run, xs)?, count])
}

/// The first position at which the test gives `wanted`. The later elements are not tested.
fn first_where<'a>(run: &mut Interpreter<'a>, arguments: &[Object<'a>], wanted: bool) -> Flow<Option<usize>> {
    for (at, row) in abreast(&arguments[1..])?.enumerate() {
        if run.apply(&arguments[0], row)?.holds()? == wanted {
            return Ok(Some(at));
        }
    }
    Ok(None)
}

fn picked<'a>(run: &mut Interpreter<'a>, [f, xs]: &[Object<'a>; 2]) -> Flow<Option<Object<'a>>> {
    xs.items()?.find_map(|x| run.apply(f, [x]).and_then(|y| y.payload()).transpose()).transpose()
}

/// `find`, `tryFindIndexBack` and the six between them.
fn search<'a>(name: &str) -> Native<'a> {
    let (is_optional, gives_index, is_backward) =
        (name.starts_with("try"), name.contains("Index"), name.ends_with("Back"));
    native(move |run, [test, xs]| {
        let (mut items, mut found) = (xs.items()?.enumerate(), None);
        while found.is_none()
            && let Some((at, x)) = if is_backward { items.next_back() } else { items.next() }
        {
            let passes = run.apply(test, [x.clone()])?.holds()?;
            found = passes.then_some(if gives_index { Object::count(at) } else { x });
        }
        if is_optional { Ok(Object::option(found)) } else { found.ok_or(Stop::Invalid) }
    })
}

/// The elements that pass, and the others.
fn parted<'a>(run: &mut Interpreter<'a>, [test, xs]: &[Object<'a>; 2]) -> Flow<(Object<'a>, Object<'a>)> {
    let (mut passed, mut failed) = (Vec::new(), Vec::new());
    for x in xs.items()? {
        if run.apply(test, [x.clone()])?.holds()? { &mut passed } else { &mut failed }.push(x);
    }
    Ok((Object::array(passed), Object::array(failed)))
}

pub(super) fn find<'a>(name: &str) -> Option<Native<'a>> {
    Some(match name {
        "length" => native(|_, [xs]| xs.length().map(Object::count)),
        "isEmpty" => native(|_, [xs]| Ok(Object::bool(xs.length()? == 0))),

        "map" => native(|run, all: &[_; 2]| mapped(run, all, false)),
        "map2" => native(|run, all: &[_; 3]| mapped(run, all, false)),
        "map3" => native(|run, all: &[_; 4]| mapped(run, all, false)),
        "mapi" => native(|run, all: &[_; 2]| mapped(run, all, true)),
        "mapi2" => native(|run, all: &[_; 3]| mapped(run, all, true)),
        "iter" => native(|run, all: &[_; 2]| mapped(run, all, false).map(|_| Object::Unit)),
        "iter2" => native(|run, all: &[_; 3]| mapped(run, all, false).map(|_| Object::Unit)),
        "iteri" => native(|run, all: &[_; 2]| mapped(run, all, true).map(|_| Object::Unit)),
        "collect" => native(|run, all: &[_; 2]| {
            mapped(run, all, false).and_then(|arrays| run.library(Module::Array, "concat", [arrays]))
        }),

        "fold" => native(|run, all: &[_; 3]| folded(run, all)),
        "fold2" => native(|run, all: &[_; 4]| folded(run, all)),
        "foldBack" => native(|run, [f, xs, start]| {
            xs.items()?.try_rfold(start.clone(), |state, x| run.apply(f, [x, state]))
        }),
        "reduce" => native(|run, [f, xs]| {
            let mut items = xs.items()?;
            let first = items.next().ok_or(Stop::Invalid)?;
            items.try_fold(first, |state, x| run.apply(f, [state, x]))
        }),
        "scan" => native(|run, [f, start, xs]| {
            let mut states = vec![start.clone()];
            for (at, x) in xs.items()?.enumerate() {
                states.push(run.apply(f, [states[at].clone(), x])?);
            }
            Ok(Object::array(states))
        }),
        "mapFold" => native(|run, [f, start, xs]| {
            let (mut results, mut state) = (Vec::new(), start.clone());
            for x in xs.items()? {
                let (result, next) = run.apply(f, [state, x])?.sides()?.clone();
                results.push(result);
                state = next;
            }
            Ok(Object::pair(Object::array(results), state))
        }),
        "sum" => native(|run, [xs]| total(run, xs)),
        "sumBy" => native(|run, all: &[_; 2]| mapped(run, all, false).and_then(|terms| total(run, &terms))),
        "average" => native(|run, [xs]| average(run, xs)),
        "averageBy" => {
            native(|run, all: &[_; 2]| mapped(run, all, false).and_then(|terms| average(run, &terms)))
        }

        "contains" => native(|_, [x, xs]| contains(&xs.to_vec()?, x).map(Object::bool)),
        "exists" => native(|run, all: &[_; 2]| Ok(Object::bool(first_where(run, all, true)?.is_some()))),
        "exists2" => native(|run, all: &[_; 3]| Ok(Object::bool(first_where(run, all, true)?.is_some()))),
        "forall" => native(|run, all: &[_; 2]| Ok(Object::bool(first_where(run, all, false)?.is_none()))),
        "forall2" => native(|run, all: &[_; 3]| Ok(Object::bool(first_where(run, all, false)?.is_none()))),
        "find" | "findIndex" | "findBack" | "findIndexBack" => search(name),
        "tryFind" | "tryFindIndex" | "tryFindBack" | "tryFindIndexBack" => search(name),
        "pick" => native(|run, both| picked(run, both)?.ok_or(Stop::Invalid)),
        "tryPick" => native(|run, both| picked(run, both).map(Object::option)),

        "filter" | "where" => native(|run, both| Ok(parted(run, both)?.0)),
        "partition" => {
            native(|run, both| parted(run, both).map(|(passed, failed)| Object::pair(passed, failed)))
        }
        "choose" => native(|run, all: &[_; 2]| {
            gathered(mapped(run, all, false)?.items()?.filter_map(|option| option.payload().transpose()))
        }),
        "takeWhile" => native(|run, both: &[_; 2]| {
            let end = first_where(run, both, false)?.unwrap_or(usize::MAX);
            Ok(Object::array(both[1].items()?.take(end)))
        }),
        "skipWhile" => native(|run, both: &[_; 2]| {
            let start = first_where(run, both, false)?.unwrap_or(usize::MAX);
            Ok(Object::array(both[1].items()?.skip(start)))
        }),
        _ => return None,
    })
}
