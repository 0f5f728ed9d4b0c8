//! The values of a running program. As in F#, an array is a reference and a function is a closure.

use std::cell::RefCell;
use std::rc::Rc;

use super::environment::Environment;
use super::stop::{Flow, Stop, ill_typed};
use crate::base::{BaseType, Case, Constant, Distribution, Integer, Name, Rational};
use crate::fun::syntax::{self, Infix};

#[derive(Clone)]
pub(super) enum Object<'a> {
    Unit,
    Scalar(Constant),
    /// An int that may stand for a real: an empty sum, or a literal of a function that is used at both types.
    Numeral(Integer),
    /// An element of `Array.zeroCreate`, which is `false`, `0` or `0.0`.
    Blank,
    String(Name),
    Pair(Rc<(Self, Self)>),
    /// The fields in the order declared.
    Record(Rc<[(&'a str, Self)]>),
    Array(Rc<[RefCell<Self>]>),
    Option(Option<Rc<Self>>),
    Case(Case, Option<Rc<Self>>),
    /// With the arguments that it has had so far, which are too few.
    Function(Rc<(Code<'a>, Vec<Self>)>),
    /// A distribution with its parameters, which are checked when it is used.
    Law(Family, Rc<Self>),
}

#[derive(Clone)]
pub(super) enum Code<'a> {
    Closure(&'a syntax::Function, Scope<'a>),
    Constructor(Case),
    Family(Family),
    Infix(Infix),
    Library(Module, &'a str),
}

#[derive(Clone, Copy)]
pub(super) enum Family {
    Scalar(Distribution),
    Multinomial,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Module {
    /// The names that need no module's.
    Top,
    /// `List` too.
    Array,
    Seq,
    Set,
    Option,
    Math,
}

pub(super) enum Entry<'a> {
    Variable(RefCell<Object<'a>>),
    Constructor(Case),
}

pub(super) type Scope<'a> = Environment<'a, Entry<'a>>;

impl Family {
    pub fn named(name: &str) -> Option<Self> {
        Distribution::named(name).map(Self::Scalar).or((name == "Multinomial").then_some(Self::Multinomial))
    }
}

impl<'a> Object<'a> {
    pub fn pair(first: Self, second: Self) -> Self {
        Self::Pair(Rc::new((first, second)))
    }

    pub fn tuple(components: Vec<Self>) -> Self {
        components.into_iter().rev().reduce(|rest, first| Self::pair(first, rest)).unwrap_or(Self::Unit)
    }

    pub fn array(elements: impl IntoIterator<Item = Self>) -> Self {
        Self::Array(elements.into_iter().map(RefCell::new).collect())
    }

    pub fn option(payload: Option<Self>) -> Self {
        Self::Option(payload.map(Rc::new))
    }

    pub fn bool(holds: bool) -> Self {
        Self::Scalar(holds.into())
    }

    pub fn count(count: usize) -> Self {
        Self::Scalar(Constant::index(count))
    }

    pub fn function(code: Code<'a>) -> Self {
        Self::Function(Rc::new((code, Vec::new())))
    }

    pub fn constructor(case: Case) -> Self {
        match case.payload() {
            Some(_) => Self::function(Code::Constructor(case)),
            None => Self::Case(case, None),
        }
    }

    /// The scalar that it is, where its type is known to be `base`.
    pub fn at(&self, base: BaseType) -> Flow<Constant> {
        Ok(match (self, base) {
            (Self::Scalar(constant), _) if constant.base_type() == base => constant.clone(),
            (Self::Numeral(n), BaseType::Int) => n.clone().into(),
            (Self::Numeral(n), BaseType::Real) => Constant::Real(n.into()),
            (Self::Blank, BaseType::Bool) => false.into(),
            (Self::Blank, _) => Constant::zero(base),
            _ => return Err(ill_typed(&format!("a value of type `{base}`"))),
        })
    }

    pub fn holds(&self) -> Flow<bool> {
        Ok(self.at(BaseType::Bool)? == true.into())
    }

    /// Any scalar as a number, with `false` before `true`.
    pub fn fraction(&self) -> Flow<Rational> {
        match self {
            Self::Scalar(Constant::Bool(holds)) => Ok(Rational::new(i64::from(*holds), 1)),
            Self::Scalar(Constant::Real(x)) => Ok(x.clone()),
            Self::Scalar(Constant::Int(n)) | Self::Numeral(n) => Ok(n.into()),
            Self::Blank => Ok(Rational::ZERO),
            _ => Err(ill_typed("a scalar")),
        }
    }

    /// An int or an enumeration as a position or a count. One that is beyond any array is drawn in.
    pub fn position(&self) -> Flow<i64> {
        const FAR: i64 = 1 << 40;
        if let Self::Case(case, None) = self {
            return Ok(case.index() as i64);
        }
        let Constant::Int(n) = self.at(BaseType::Int)? else { return Err(ill_typed("an int")) };
        Ok(n.to_i64().unwrap_or(if n.is_negative() { -FAR } else { FAR }).clamp(-FAR, FAR))
    }

    /// The same where F# throws on a negative.
    pub fn natural(&self) -> Flow<usize> {
        usize::try_from(self.position()?).map_err(|_| Stop::Invalid)
    }

    pub fn sides(&self) -> Flow<&(Self, Self)> {
        if let Self::Pair(pair) = self { Ok(pair) } else { Err(ill_typed("a pair")) }
    }

    /// The parts of a tuple of so many. Tuples nest to the right, so the last may be one too.
    pub fn components(&self, count: usize) -> Flow<Vec<Self>> {
        let (mut parts, mut rest) = (Vec::with_capacity(count), self);
        for _ in 1..count {
            let (first, second) = rest.sides()?;
            parts.push(first.clone());
            rest = second;
        }
        parts.push(rest.clone());
        Ok(parts)
    }

    pub fn payload(&self) -> Flow<Option<Self>> {
        let Self::Option(payload) = self else { return Err(ill_typed("an option")) };
        Ok(payload.as_deref().cloned())
    }

    pub fn field(&self, name: &str) -> Flow<&Self> {
        let Self::Record(fields) = self else { return Err(ill_typed("a record")) };
        let found = fields.iter().find(|(field, _)| *field == name);
        found.map(|(_, value)| value).ok_or_else(|| ill_typed(&format!("a field `{name}`")))
    }

    pub fn cells(&self) -> Flow<&[RefCell<Self>]> {
        if let Self::Array(cells) = self { Ok(cells) } else { Err(ill_typed("an array")) }
    }

    pub fn cell(&self, index: &Self) -> Flow<&RefCell<Self>> {
        self.cells()?.get(index.natural()?).ok_or(Stop::Invalid)
    }

    pub fn length(&self) -> Flow<usize> {
        self.cells().map(<[_]>::len)
    }

    /// Each element is read when its turn comes, so a loop sees what its body has assigned.
    pub fn items(&self) -> Flow<impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone> {
        Ok(self.cells()?.iter().map(|cell| cell.borrow().clone()))
    }

    pub fn to_vec(&self) -> Flow<Vec<Self>> {
        self.items().map(Iterator::collect)
    }
}
