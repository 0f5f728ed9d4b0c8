//! The types that users write and see.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::name::{Name, spelt};
use super::{Result, limits};

/// The type of a scalar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum BaseType {
    Bool,
    Int,
    Real,
}

impl fmt::Display for BaseType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bool => "bool",
            Self::Int => "int",
            Self::Real => "real",
        })
    }
}

/// A type of Fun.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Unit,
    Base(BaseType),
    Pair(Arc<(Type, Type)>),
    /// The element type, and the enumeration that the array was built over.
    Array(Arc<Type>, Option<Arc<SumType>>),
    Sum(Arc<SumType>),
}

impl Type {
    pub fn pair(first: Type, second: Type) -> Self {
        Self::Pair(Arc::new((first, second)))
    }

    /// The types that need no declaration.
    pub const BUILT_IN: [(&'static str, Type); 5] = [
        ("unit", Type::Unit),
        ("bool", Type::Base(BaseType::Bool)),
        ("int", Type::Base(BaseType::Int)),
        ("real", Type::Base(BaseType::Real)),
        ("float", Type::Base(BaseType::Real)),
    ];

    /// Refuses a type that is too deep or too large.
    pub fn check_size(&self) -> Result<()> {
        let extent = self.extent();
        limits::check_nesting(extent.depth)?;
        if extent.parts > limits::TYPE_SIZE { Err(limits::type_too_large()) } else { Ok(()) }
    }

    pub fn contains_array(&self) -> bool {
        match self {
            Self::Unit | Self::Base(_) => false,
            Self::Pair(pair) => pair.0.contains_array() || pair.1.contains_array(),
            Self::Array(..) => true,
            Self::Sum(sum) => sum.contains_array,
        }
    }

    /// The number of parts, and the depth, with declared types written out.
    pub fn extent(&self) -> Extent {
        match self {
            Self::Unit | Self::Base(_) => Extent::around([]),
            Self::Pair(pair) => Extent::around([pair.0.extent(), pair.1.extent()]),
            Self::Array(element, _) => Extent::around([element.extent()]),
            Self::Sum(sum) => sum.extent,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tight = |t: &Type| if matches!(t, Self::Pair(_)) { format!("({t})") } else { t.to_string() };
        match self {
            Self::Unit => f.write_str("unit"),
            Self::Base(base) => base.fmt(f),
            Self::Pair(pair) => write!(f, "{} * {}", tight(&pair.0), pair.1),
            Self::Array(element, _) => write!(f, "{}[]", tight(element)),
            Self::Sum(sum) => f.write_str(&spelt(&sum.name)),
        }
    }
}

/// How large a type is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Extent {
    pub parts: usize,
    pub depth: usize,
}

impl Extent {
    fn around(children: impl IntoIterator<Item = Extent>) -> Self {
        children.into_iter().fold(Self { parts: 1, depth: 1 }, |whole, child| Self {
            parts: whole.parts.saturating_add(child.parts),
            depth: whole.depth.max(child.depth + 1),
        })
    }
}

/// A declared type such as `type Sky = Clear | Showers of int`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct SumType {
    pub name: Name,
    /// Each constructor's name and payload, in the order declared.
    pub cases: Vec<(Name, Option<Type>)>,
    is_enumeration: bool,
    contains_array: bool,
    extent: Extent,
}

impl SumType {
    pub fn new(name: Name, cases: Vec<(Name, Option<Type>)>) -> Arc<Self> {
        let payloads = || cases.iter().filter_map(|(_, payload)| payload.as_ref());
        let is_enumeration = payloads().next().is_none();
        let contains_array = payloads().any(Type::contains_array);
        let extent = Extent::around(payloads().map(Type::extent));
        Arc::new(Self { name, cases, is_enumeration, contains_array, extent })
    }

    /// Whether no constructor has a payload.
    pub fn is_enumeration(&self) -> bool {
        self.is_enumeration
    }

    /// The declaration, as Fun and Imp write it.
    pub fn declaration(&self) -> String {
        let case = |(name, payload): &(Name, Option<Type>)| match payload {
            Some(payload) => format!("{} of {payload}", spelt(name)),
            None => spelt(name).into_owned(),
        };
        let cases: Vec<_> = self.cases.iter().map(case).collect();
        format!(
            "type {}{}{}",
            spelt(&self.name),
            if cases.is_empty() { "" } else { " = " },
            cases.join(" | ")
        )
    }

    pub fn case(self: &Arc<Self>, index: usize) -> Case {
        Case { sum: self.clone(), index: index as u32 }
    }

    pub fn all_cases(self: &Arc<Self>) -> impl Iterator<Item = Case> {
        (0..self.cases.len()).map(|index| self.case(index))
    }

    pub fn case_named(self: &Arc<Self>, name: &str) -> Option<Case> {
        self.cases.iter().position(|(case, _)| &**case == name).map(|index| self.case(index))
    }
}

/// A constructor of a declared type. Constructors of one type are ordered as declared.
#[derive(Clone)]
pub struct Case {
    pub(crate) sum: Arc<SumType>,
    index: u32,
}

impl Case {
    /// The constructor's name.
    pub fn name(&self) -> &str {
        &self.sum.cases[self.index()].0
    }

    /// The constructor's position in its declaration, from 0.
    pub fn index(&self) -> usize {
        self.index as usize
    }

    pub(crate) fn payload(&self) -> Option<&Type> {
        self.sum.cases[self.index()].1.as_ref()
    }
}

impl PartialEq for Case {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl Eq for Case {}

impl Hash for Case {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl Ord for Case {
    fn cmp(&self, other: &Self) -> Ordering {
        self.index.cmp(&other.index)
    }
}

impl PartialOrd for Case {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
