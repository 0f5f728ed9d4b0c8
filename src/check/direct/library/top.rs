//! The functions that need no module's name, the operators as functions, and `System.Math`.

use super::native::{Native, native};
use crate::base::Operator;
use crate::check::direct::object::{Module, Object};
use crate::check::direct::order::compare;
use crate::check::direct::stop::{Stop, require, unsupported};
use crate::fun::syntax::{Connective, Infix};

fn operator<'a>(operator: Operator) -> Native<'a> {
    if operator.precedence().is_some() || matches!(operator, Operator::Min | Operator::Max | Operator::Pown) {
        native(move |run, operands: &[_; 2]| run.operate(operator, operands))
    } else {
        native(move |run, operand: &[_; 1]| run.operate(operator, operand))
    }
}

pub(super) fn find<'a>(name: &str) -> Option<Native<'a>> {
    Some(match name {
        "sample" | "random" => native(|run, [law]| run.sample(law)),
        "observe" => native(|_, [subject]| {
            let is_kept = match subject {
                Object::Scalar(constant) => constant.is_zero(),
                Object::Blank => return Err(unsupported("only types tell whether this is `false` or `0`")),
                _ => subject.fraction()?.is_zero(),
            };
            require(is_kept).map(|()| Object::Unit)
        }),
        "score" => native(|run, [weight]| run.score(&weight.fraction()?).map(|()| Object::Unit)),
        "pdf" => native(|run, [law, point]| Ok(Object::Scalar(run.pdf(law, point)?.into()))),
        "cdf" => native(|run, [law, point]| Ok(Object::Scalar(run.cdf(law, point)?.into()))),
        "failwith" => native(|_, [_]| Err(Stop::Invalid)),
        "id" => native(|_, [x]| Ok(x.clone())),
        "ignore" => native(|_, [_]| Ok(Object::Unit)),
        "fst" => native(|_, [pair]| Ok(pair.sides()?.0.clone())),
        "snd" => native(|_, [pair]| Ok(pair.sides()?.1.clone())),
        "compare" => native(|_, [a, b]| Ok(Object::Scalar((compare(a, b)? as i64).into()))),
        "double" => operator(Operator::Float),
        "truncate" => {
            native(|run, x: &[_; 1]| run.operate(Operator::Float, &[run.operate(Operator::Int, x)?]))
        }
        "None" | "Some" => return super::option::find(name),
        "defaultArg" => native(|_, [option, fallback]| Ok(option.payload()?.unwrap_or(fallback.clone()))),
        "set" => return super::set::find("ofSeq"),
        "seq" => return super::building::find("toSeq"),
        _ => operator(Operator::NAMED.into_iter().find(|operator| operator.symbol() == name)?),
    })
}

/// `observe` with two arguments.
pub(in crate::check::direct) fn observe_outcome<'a>() -> Native<'a> {
    native(|run, [point, law]| {
        let mass = run.pdf(law, point)?;
        run.score(&mass).map(|()| Object::Unit)
    })
}

pub(in crate::check::direct) fn infix<'a>(infix: Infix) -> Native<'a> {
    let connective = match infix {
        Infix::Operator(symbol) => return operator(symbol),
        Infix::Connective(connective) => connective,
    };
    match connective {
        Connective::Pipe => native(|run, [x, f]| run.apply(f, [x.clone()])),
        Connective::PipeBack => native(|run, [f, x]| run.apply(f, [x.clone()])),
        Connective::PipePair => native(|run, [pair, f]| run.apply(f, pair.components(2)?)),
        Connective::Compose => {
            native(|run, [f, g, x]| run.apply(f, [x.clone()]).and_then(|y| run.apply(g, [y])))
        }
        Connective::ComposeBack => {
            native(|run, [g, f, x]| run.apply(f, [x.clone()]).and_then(|y| run.apply(g, [y])))
        }
        Connective::Append => native(|run, both: &[_; 2]| run.library(Module::Array, "append", both.clone())),
        Connective::Cons => {
            native(|_, [x, xs]| Ok(Object::array([x.clone()].into_iter().chain(xs.items()?))))
        }
    }
}

pub(super) fn in_math<'a>(name: &str) -> Option<Native<'a>> {
    let on_pair = |operator| native(move |run, [pair]| run.operate(operator, &pair.components(2)?));
    Some(match name {
        "Min" => on_pair(Operator::Min),
        "Max" => on_pair(Operator::Max),
        "Pow" => on_pair(Operator::Power),
        "Ceiling" => operator(Operator::Ceil),
        "Abs" | "Sign" | "Truncate" | "Floor" | "Round" | "Sqrt" | "Exp" | "Log" | "Sin" | "Cos" | "Tan"
        | "Atan" | "Tanh" => {
            return find(&name.to_lowercase());
        }
        _ => return None,
    })
}
