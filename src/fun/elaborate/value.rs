//! What elaboration knows of a value.
//!
//! Arrays and functions exist only here. A variable of the core holds neither, until the result is put together.

use std::cell::OnceCell;
use std::rc::Rc;

use smallvec::SmallVec;

use crate::base::{Case, Constant, Error, Span, Value};
use crate::fun::core::{Atom, Operand, Var};
use crate::fun::typed::InstanceId;

/// Why an expression has no value.
pub(super) enum Stop {
    /// Every run that comes here fails, by a statement that has been written.
    Unreachable,
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl Stop {
    pub fn at(self, span: Span) -> Self {
        if let Self::Error(error) = self { error.at_call(span).into() } else { self }
    }
}

pub(super) type Flow<T = Known> = Result<T, Stop>;

#[derive(Clone, Default)]
pub(super) enum Known {
    #[default]
    Unit,
    /// A constant, or a variable of any shape.
    Scalar(Operand),
    /// An int that comes from this quotient of literals, which left a remainder.
    Truncated(Rc<(Operand, Span)>),
    Pair(Rc<(Known, Known)>),
    Case(Case, Option<Rc<Known>>),
    Array(Rc<Array>),
    Closure(Rc<Closure>),
    Choice(Rc<Choice>),
    /// Where the value of a variable that is assigned to is kept.
    Cell(usize),
}

#[derive(Clone)]
pub(super) struct Array {
    pub elements: Vec<Known>,
    pub mask: Option<Mask>,
    /// The arrays of F# that this may be. It is empty in a program that assigns to no element.
    pub origins: SmallVec<[Origin; 1]>,
    /// The elements as a value of the core, so that all the random indices into them share one.
    pub atom: OnceCell<Option<Atom>>,
}

/// Which elements an array of random length has. The others hold some value of the right shape.
#[derive(Clone)]
pub(super) struct Mask {
    pub flags: Vec<Operand>,
    /// Known if those that it has come first.
    pub length: Option<Operand>,
}

/// An array's identity, and the version of it that a value holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Origin {
    pub identity: u32,
    pub stamp: u32,
}

pub(super) struct Closure {
    pub instance: InstanceId,
    /// The values of the instance's free variables, and then the arguments so far.
    pub held: Vec<Known>,
    /// How deeply functions are nested in it.
    pub depth: usize,
}

/// Functions, or constructors that may hold arrays, of which the run takes the one whose key is the tag.
pub(super) struct Choice {
    pub tag: Var,
    pub options: Vec<Known>,
}

impl From<Operand> for Known {
    fn from(operand: Operand) -> Self {
        Self::Scalar(operand)
    }
}

pub(super) fn constant(constant: impl Into<Constant>) -> Operand {
    Operand::Constant(constant.into())
}

impl Array {
    /// Leaves out the elements that no run has, and the mask if every run has the others.
    pub fn new(mut elements: Vec<Known>, mut mask: Option<Mask>, origins: SmallVec<[Origin; 1]>) -> Self {
        if let Some(Mask { flags, .. }) = &mut mask {
            let mut may_be_there = flags.iter().map(|flag| *flag != constant(false));
            elements.retain(|_| may_be_there.next() == Some(true));
            flags.retain(|flag| *flag != constant(false));
        }
        let mask = mask.filter(|mask| mask.flags.iter().any(|flag| flag.variable().is_some()));
        Self { elements, mask, origins, atom: OnceCell::new() }
    }

    /// Whether the run has the element at this position.
    pub fn flag(&self, position: usize) -> Operand {
        match &self.mask {
            Some(mask) if position < self.elements.len() => mask.flags[position].clone(),
            _ => constant(position < self.elements.len()),
        }
    }
}

impl Closure {
    pub fn new(instance: InstanceId, held: Vec<Known>) -> Self {
        Self { instance, depth: 1 + held.iter().map(Known::depth).max().unwrap_or(0), held }
    }
}

impl Known {
    pub fn pair(first: Self, second: Self) -> Self {
        Self::Pair(Rc::new((first, second)))
    }

    pub fn as_operand(&self) -> Option<&Operand> {
        match self {
            Self::Scalar(operand) => Some(operand),
            Self::Truncated(parts) => Some(&parts.0),
            _ => None,
        }
    }

    pub fn operand(&self) -> Operand {
        self.as_operand().expect("a well-typed operand is a scalar").clone()
    }

    pub fn variable(&self) -> Option<Var> {
        self.as_operand()?.variable()
    }

    pub fn truncation(&self) -> Option<Span> {
        if let Self::Truncated(parts) = self { Some(parts.1) } else { None }
    }

    pub fn truncated_at(self, quotient: Option<Span>) -> Self {
        match (self, quotient) {
            (Self::Scalar(operand), Some(span)) => Self::Truncated(Rc::new((operand, span))),
            (other, _) => other,
        }
    }

    pub fn into_array(self) -> Rc<Array> {
        let Self::Array(array) = self else { unreachable!("a well-typed array is one") };
        array
    }

    /// The value as the core writes it, unless it is of a type that holds arrays or functions.
    /// `parts` counts the work, since the parts of a value may be shared.
    pub fn to_atom(&self, parts: &mut usize) -> Option<Atom> {
        *parts += 1;
        Some(match self {
            Self::Unit => Atom::Unit,
            Self::Scalar(_) | Self::Truncated(_) => Atom::Scalar(self.operand()),
            Self::Pair(pair) => Atom::pair(pair.0.to_atom(parts)?, pair.1.to_atom(parts)?),
            Self::Case(case, None) if !case.sum.contains_array() => Atom::Case(case.clone(), None),
            Self::Case(case, Some(payload)) if !case.sum.contains_array() => {
                Atom::Case(case.clone(), Some(payload.to_atom(parts)?.into()))
            }
            _ => return None,
        })
    }

    /// The value, if every run has the same one and it holds no array.
    pub fn to_constant(&self) -> Option<Value> {
        let mut is_constant = true;
        let value = self.to_atom(&mut 0)?.substitute(&mut |operand| {
            is_constant &= operand.constant().is_some();
            operand.constant().cloned().map_or(Value::Unit, Value::Scalar)
        });
        is_constant.then_some(value)
    }

    /// Whether the two are one and the same, as far as a glance can tell.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unit, Self::Unit) => true,
            (Self::Scalar(a), Self::Scalar(b)) => a == b,
            (Self::Truncated(a), Self::Truncated(b)) => a == b,
            (Self::Pair(a), Self::Pair(b)) => Rc::ptr_eq(a, b),
            (Self::Case(a, None), Self::Case(b, None)) => a == b,
            (Self::Case(a, Some(x)), Self::Case(b, Some(y))) => a == b && Rc::ptr_eq(x, y),
            (Self::Array(a), Self::Array(b)) => Rc::ptr_eq(a, b),
            (Self::Closure(a), Self::Closure(b)) => Rc::ptr_eq(a, b),
            (Self::Choice(a), Self::Choice(b)) => Rc::ptr_eq(a, b),
            (Self::Cell(a), Self::Cell(b)) => a == b,
            _ => false,
        }
    }

    /// What tells an option of a [`Choice`] from the others.
    pub fn key(&self) -> i64 {
        match self {
            Self::Case(case, _) => case.index() as i64,
            Self::Closure(closure) => i64::from(closure.instance.0) << 24 | closure.held.len() as i64,
            _ => unreachable!("a choice is of constructors or of functions"),
        }
    }

    /// The elements of an array have one type, so if the first holds no function, none does.
    fn depth(&self) -> usize {
        match self {
            Self::Pair(pair) => pair.0.depth().max(pair.1.depth()),
            Self::Case(_, Some(payload)) => payload.depth(),
            Self::Array(array) => match array.elements.first().map_or(0, Self::depth) {
                0 => 0,
                first => array.elements[1..].iter().map(Self::depth).fold(first, usize::max),
            },
            Self::Closure(closure) => closure.depth,
            Self::Choice(choice) => choice.options.iter().map(Self::depth).max().unwrap_or(0),
            _ => 0,
        }
    }
}
