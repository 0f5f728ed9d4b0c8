//! The functions of `Array` that make an array, take it apart or rearrange it.

use std::ops::Range;

use super::native::{Native, gathered, native};
use crate::check::direct::interpreter::Interpreter;
use crate::check::direct::object::Object;
use crate::check::direct::stop::{Flow, Stop, require};

fn part<'a>(xs: &Object<'a>, positions: Range<usize>) -> Flow<Object<'a>> {
    Ok(Object::array(xs.cells()?.get(positions).ok_or(Stop::Invalid)?.iter().map(|x| x.borrow().clone())))
}

/// Every element is the very same object, as in F#.
fn repeated<'a>(run: &Interpreter, count: &Object, x: &Object<'a>) -> Flow<Object<'a>> {
    run.budget.spend(count.natural()? as u64)?;
    Ok(Object::array(vec![x.clone(); count.natural()?]))
}

/// The elements that stand side by side in arrays of one length.
pub(super) fn abreast<'a>(arrays: &[Object<'a>]) -> Flow<impl Iterator<Item = Vec<Object<'a>>>> {
    let columns = arrays.iter().map(Object::cells).collect::<Flow<Vec<_>>>()?;
    let length = columns.first().map_or(0, |cells| cells.len());
    require(columns.iter().all(|cells| cells.len() == length))?;
    Ok((0..length).map(move |at| columns.iter().map(|cells| cells[at].borrow().clone()).collect()))
}

fn unzipped<'a>(tuples: &Object<'a>, width: usize) -> Flow<Object<'a>> {
    let rows = tuples.items()?.map(|tuple| tuple.components(width)).collect::<Flow<Vec<_>>>()?;
    Ok(Object::tuple((0..width).map(|at| Object::array(rows.iter().map(|row| row[at].clone()))).collect()))
}

/// Puts `new` in the place of `removed` elements.
fn spliced<'a>(xs: &Object<'a>, at: &Object, removed: usize, new: Option<&Object<'a>>) -> Flow<Object<'a>> {
    let (mut items, at) = (xs.to_vec()?, at.natural()?);
    require(at + removed <= items.len())?;
    items.splice(at..at + removed, new.cloned());
    Ok(Object::array(items))
}

/// Picks an element and removes it, so many times.
fn drawn<'a>(run: &mut Interpreter<'a>, count: usize, xs: &Object<'a>) -> Flow<Object<'a>> {
    let mut left = xs.to_vec()?;
    require(count <= left.len())?;
    gathered((0..count).map(|_| Ok(left.swap_remove(run.choose_evenly(left.len())?))))
}

fn chosen<'a>(run: &mut Interpreter<'a>, xs: &Object<'a>) -> Flow<Object<'a>> {
    xs.items()?.nth(run.choose_evenly(xs.length()?)?).ok_or(Stop::Invalid)
}

pub(super) fn find<'a>(name: &str) -> Option<Native<'a>> {
    Some(match name {
        "empty" => native(|_, []| Ok(Object::array([]))),
        "singleton" => native(|_, [x]| Ok(Object::array([x.clone()]))),
        "init" => native(|run, [count, f]| {
            gathered((0..count.natural()?).map(|i| run.apply(f, [Object::count(i)])))
        }),
        "create" | "replicate" => native(|run, [count, x]| repeated(run, count, x)),
        "zeroCreate" => native(|run, [count]| repeated(run, count, &Object::Blank)),
        "copy" | "ofArray" | "ofList" | "ofSeq" | "toArray" | "toList" | "toSeq" => {
            native(|_, [xs]| xs.items().map(Object::array))
        }
        "append" => native(|_, [xs, ys]| Ok(Object::array(xs.items()?.chain(ys.items()?)))),
        "concat" => native(|run, [arrays]| {
            let items = arrays.items()?.map(|xs| xs.to_vec()).collect::<Flow<Vec<_>>>()?.concat();
            run.budget.spend(items.len() as u64)?;
            Ok(Object::array(items))
        }),

        "item" => native(|_, [index, xs]| Ok(xs.cell(index)?.borrow().clone())),
        "get" => native(|_, [xs, index]| Ok(xs.cell(index)?.borrow().clone())),
        "tryItem" => native(|_, [index, xs]| {
            let (position, mut items) = (usize::try_from(index.position()?).ok(), xs.items()?);
            Ok(Object::option(position.and_then(|position| items.nth(position))))
        }),
        "head" => native(|_, [xs]| xs.items()?.next().ok_or(Stop::Invalid)),
        "last" => native(|_, [xs]| xs.items()?.next_back().ok_or(Stop::Invalid)),
        "tryHead" => native(|_, [xs]| Ok(Object::option(xs.items()?.next()))),
        "tryLast" => native(|_, [xs]| Ok(Object::option(xs.items()?.next_back()))),
        "exactlyOne" => native(|_, [xs]| {
            require(xs.length()? == 1)?;
            xs.items()?.next().ok_or(Stop::Invalid)
        }),
        "tail" => native(|_, [xs]| part(xs, 1..xs.length()?)),
        "take" => native(|_, [count, xs]| part(xs, 0..count.natural()?)),
        "skip" => native(|_, [count, xs]| part(xs, count.position()?.max(0) as usize..xs.length()?)),
        "truncate" => {
            native(|_, [count, xs]| Ok(Object::array(xs.items()?.take(count.position()?.max(0) as usize))))
        }
        "sub" => {
            native(|_, [xs, start, count]| part(xs, start.natural()?..start.natural()? + count.natural()?))
        }
        "splitAt" => native(|_, [count, xs]| {
            Ok(Object::pair(part(xs, 0..count.natural()?)?, part(xs, count.natural()?..xs.length()?)?))
        }),
        "updateAt" => native(|_, [at, x, xs]| spliced(xs, at, 1, Some(x))),
        "insertAt" => native(|_, [at, x, xs]| spliced(xs, at, 0, Some(x))),
        "removeAt" => native(|_, [at, xs]| spliced(xs, at, 1, None)),

        "rev" => native(|_, [xs]| Ok(Object::array(xs.items()?.rev()))),
        "indexed" => native(|_, [xs]| {
            Ok(Object::array(xs.items()?.zip(0..).map(|(x, i)| Object::pair(Object::count(i), x))))
        }),
        "pairwise" => native(|_, [xs]| {
            Ok(Object::array(xs.items()?.zip(xs.items()?.skip(1)).map(|(a, b)| Object::pair(a, b))))
        }),
        "windowed" => native(|run, [size, xs]| {
            require(size.natural()? > 0)?;
            run.budget.spend((size.natural()?.min(xs.length()?) * xs.length()?) as u64)?;
            Ok(Object::array(
                xs.to_vec()?.windows(size.natural()?).map(|window| Object::array(window.to_vec())),
            ))
        }),
        "chunkBySize" => native(|_, [size, xs]| {
            require(size.natural()? > 0)?;
            Ok(Object::array(xs.to_vec()?.chunks(size.natural()?).map(|chunk| Object::array(chunk.to_vec()))))
        }),
        "transpose" => native(|_, [rows]| Ok(Object::array(abreast(&rows.to_vec()?)?.map(Object::array)))),
        "zip" => native(|_, arrays: &[_; 2]| Ok(Object::array(abreast(arrays)?.map(Object::tuple)))),
        "zip3" => native(|_, arrays: &[_; 3]| Ok(Object::array(abreast(arrays)?.map(Object::tuple)))),
        "unzip" => native(|_, [pairs]| unzipped(pairs, 2)),
        "unzip3" => native(|_, [triples]| unzipped(triples, 3)),
        "allPairs" => native(|run, [xs, ys]| {
            run.budget.spend((xs.length()? * ys.length()?) as u64)?;
            let ys = ys.items()?;
            Ok(Object::array(xs.items()?.flat_map(|x| ys.clone().map(move |y| Object::pair(x.clone(), y)))))
        }),

        "randomChoice" => native(|run, [xs]| chosen(run, xs)),
        "randomChoices" => {
            native(|run, [count, xs]| gathered((0..count.natural()?).map(|_| chosen(run, xs))))
        }
        "randomSample" => native(|run, [count, xs]| drawn(run, count.natural()?, xs)),
        "randomShuffle" => native(|run, [xs]| drawn(run, xs.length()?, xs)),
        _ => return None,
    })
}
