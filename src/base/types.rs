//! The types that users write and see.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::name::{Name, quoted, spelt};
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

    /// Visits each sum in the type, after those in its payloads.
    pub fn for_each_sum(&self, visit: &mut impl FnMut(&Arc<SumType>)) {
        match self {
            Self::Unit | Self::Base(_) => {}
            Self::Pair(pair) => [&pair.0, &pair.1].into_iter().for_each(|part| part.for_each_sum(visit)),
            Self::Array(element, _) => element.for_each_sum(visit),
            Self::Sum(sum) => {
                sum.cases.iter().flat_map(|(_, payload)| payload).for_each(|ty| ty.for_each_sum(visit));
                visit(sum);
            }
        }
    }

    pub fn contains_form(&self, form: SumForm) -> bool {
        let mut is_found = false;
        self.for_each_sum(&mut |sum| is_found |= sum.form == form);
        is_found
    }

    /// The type as Fun writes it or, if `by_name`, with every sum called by its name, as in Imp.
    pub fn text(&self, by_name: bool) -> String {
        let tight = |ty: &Type| match ty {
            Self::Pair(_) => format!("({})", ty.text(by_name)),
            _ => ty.text(by_name),
        };
        match self {
            Self::Unit => "unit".to_owned(),
            Self::Base(base) => base.to_string(),
            Self::Pair(pair) => format!("{} * {}", tight(&pair.0), pair.1.text(by_name)),
            Self::Array(element, _) => format!("{}[]", tight(element)),
            Self::Sum(sum) => match (sum.form, sum.cases.last()) {
                (SumForm::Option, Some((_, Some(payload)))) if !by_name => {
                    format!("{} option", tight(payload))
                }
                (SumForm::Array, Some((_, Some(array)))) if !by_name => array.text(by_name),
                _ => spelt(&sum.name).into_owned(),
            },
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
        f.write_str(&self.text(false))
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

/// What a sum stands for in Fun. That decides how its values are written, and nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SumForm {
    Declared,
    /// `None` and `Some`.
    Option,
    /// A constructor for each string of a program and its data, in order.
    String,
    /// An array of random length in a result, with a constructor for each length from 0.
    Array,
}

impl SumForm {
    /// The word for each form but the first in a declaration of Imp.
    pub const WORDS: [(&str, Self); 3] =
        [("option", Self::Option), ("string", Self::String), ("array", Self::Array)];
}

/// A type such as `type Sky = Clear | Showers of int`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct SumType {
    pub name: Name,
    pub form: SumForm,
    /// Each constructor's name and payload, in the order declared.
    pub cases: Vec<(Name, Option<Type>)>,
    is_enumeration: bool,
    contains_array: bool,
    extent: Extent,
}

impl SumType {
    pub fn new(name: Name, cases: Vec<(Name, Option<Type>)>) -> Arc<Self> {
        Self::of_form(SumForm::Declared, name, cases)
    }

    pub fn option(payload: Type) -> Arc<Self> {
        let name = format!("({payload}) option").replace('`', "'");
        Self::of_form(
            SumForm::Option,
            name.into(),
            vec![("None".into(), None), ("Some".into(), Some(payload))],
        )
    }

    pub fn strings(mut texts: Vec<Name>) -> Arc<Self> {
        texts.sort();
        texts.dedup();
        Self::of_form(SumForm::String, "string".into(), texts.into_iter().map(|text| (text, None)).collect())
    }

    pub fn arrays(element: &Type, longest: usize) -> Arc<Self> {
        let array = Type::Array(Arc::new(element.clone()), None);
        let name = format!("({})[..{longest}]", element.text(true)).replace('`', "'");
        let cases = (0..=longest).map(|length| (format!("length {length}").into(), Some(array.clone())));
        Self::of_form(SumForm::Array, name.into(), cases.collect())
    }

    pub fn of_form(form: SumForm, name: Name, cases: Vec<(Name, Option<Type>)>) -> Arc<Self> {
        let payloads = || cases.iter().filter_map(|(_, payload)| payload.as_ref());
        let is_enumeration = payloads().next().is_none();
        let contains_array = payloads().any(Type::contains_array);
        let extent = Extent::around(payloads().map(Type::extent));
        Arc::new(Self { name, form, cases, is_enumeration, contains_array, extent })
    }

    /// Whether no constructor has a payload.
    pub fn is_enumeration(&self) -> bool {
        self.is_enumeration
    }

    pub fn contains_array(&self) -> bool {
        self.contains_array
    }

    /// The declaration, with its types as in [`Type::text`]. Only Imp has words for the forms.
    pub fn declaration(self: &Arc<Self>, by_name: bool) -> String {
        let case = |case: Case| match case.payload() {
            Some(payload) => format!("{} of {}", case.spelt(), payload.text(by_name)),
            None => case.spelt().into_owned(),
        };
        let cases: Vec<_> = self.all_cases().map(case).collect();
        let form = SumForm::WORDS.iter().find(|(_, form)| *form == self.form);
        format!(
            "type {}{}{}{}",
            spelt(&self.name),
            form.map_or(String::new(), |(word, _)| format!(" as {word}")),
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
        let index = match self.form {
            SumForm::String => self.cases.binary_search_by(|(case, _)| (**case).cmp(name)).ok(),
            _ => self.cases.iter().position(|(case, _)| &**case == name),
        };
        index.map(|index| self.case(index))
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

    /// As source text: a name, or a string between its quotes.
    pub(crate) fn spelt(&self) -> Cow<'_, str> {
        if self.sum.form == SumForm::String { quoted(self.name()).into() } else { spelt(self.name()) }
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
