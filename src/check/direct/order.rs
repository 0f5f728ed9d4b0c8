//! Structural equality and order, as F# has them.

use std::cmp::Ordering;

use super::object::Object;
use super::stop::{Flow, unsupported};

pub(super) fn are_equal<'a>(a: &Object<'a>, b: &Object<'a>) -> Flow<bool> {
    Ok(ordered(a, b, Sequences::Arrays)?.is_eq())
}

pub(super) fn compare<'a>(a: &Object<'a>, b: &Object<'a>) -> Flow<Ordering> {
    let order = ordered(a, b, Sequences::Arrays)?;
    if order != ordered(a, b, Sequences::Lists)? {
        return Err(unsupported("F# orders these one way as arrays, and the other way as lists"));
    }
    Ok(order)
}

/// The syntax does not tell a list from an array.
#[derive(Clone, Copy, PartialEq)]
enum Sequences {
    /// The shorter comes first.
    Arrays,
    /// The first elements that differ decide.
    Lists,
}

fn ordered<'a>(a: &Object<'a>, b: &Object<'a>, sequences: Sequences) -> Flow<Ordering> {
    let in_turn = |parts: &mut dyn Iterator<Item = (&Object<'a>, &Object<'a>)>| {
        let mut orders = parts.map(|(a, b)| ordered(a, b, sequences));
        orders.find(|order| !matches!(order, Ok(Ordering::Equal))).unwrap_or(Ok(Ordering::Equal))
    };
    Ok(match (a, b) {
        (Object::Unit, Object::Unit) => Ordering::Equal,
        (Object::String(a), Object::String(b)) => a.encode_utf16().cmp(b.encode_utf16()),
        (Object::Pair(a), Object::Pair(b)) => in_turn(&mut [(&a.0, &b.0), (&a.1, &b.1)].into_iter())?,
        (Object::Record(a), Object::Record(b)) => {
            in_turn(&mut a.iter().zip(b.iter()).map(|(a, b)| (&a.1, &b.1)))?
        }
        (Object::Option(Some(a)), Object::Option(Some(b))) => ordered(a, b, sequences)?,
        (Object::Option(a), Object::Option(b)) => a.is_some().cmp(&b.is_some()),
        (Object::Case(first, Some(a)), Object::Case(second, Some(b))) if first == second => {
            ordered(a, b, sequences)?
        }
        (Object::Case(a, _), Object::Case(b, _)) => a.index().cmp(&b.index()),
        (Object::Array(_), Object::Array(_)) => {
            let (a, b) = (a.to_vec()?, b.to_vec()?);
            let (by_length, by_elements) = (a.len().cmp(&b.len()), in_turn(&mut a.iter().zip(&b))?);
            match sequences {
                Sequences::Arrays => by_length.then(by_elements),
                Sequences::Lists => by_elements.then(by_length),
            }
        }
        _ => a.fraction()?.cmp(&b.fraction()?),
    })
}
