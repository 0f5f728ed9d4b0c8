//! Types with unknowns, and how the unknowns are solved.
//!
//! An int literal has an unknown numeric type, which its context may make `real`. A `let` fixes it as
//! `int`. A function's or a loop's parameter *owns* the unknowns in its type, and keeps them open until
//! its body has been checked.

use std::rc::Rc;
use std::sync::Arc;

use crate::base::limits;
use crate::base::name::spelt;
use crate::base::{BaseType, Name, Result, Side, SumType, Type};
use crate::fun::typed::Fields;

#[derive(Clone)]
pub(super) enum Ty {
    Unit,
    Base(BaseType),
    Pair(Rc<(Ty, Ty)>),
    Array(Rc<Ty>, Keys),
    Sum(Arc<SumType>),
    Record(Rc<Record>),
    Option(Rc<Ty>),
    /// The parameter and the result.
    Function(Rc<(Ty, Ty)>),
    /// A distribution on this type.
    Law(Rc<Ty>),
    Unknown(usize),
}

/// A declared record. Its values are the tuples of its fields.
pub(super) struct Record {
    pub name: Name,
    pub fields: Vec<(Name, Ty)>,
}

impl Record {
    pub fn tuple(&self) -> Ty {
        Ty::tuple(self.fields.iter().map(|(_, ty)| ty.clone()))
    }

    pub fn position(&self, field: &str) -> Option<usize> {
        self.fields.iter().position(|(name, _)| &**name == field)
    }

    /// The projections that lead to the field at a position.
    pub fn path(&self, position: usize) -> impl Iterator<Item = Side> + use<> {
        std::iter::repeat_n(Side::Second, position)
            .chain((position + 1 < self.fields.len()).then_some(Side::First))
    }
}

/// What besides an int may index an array. Arrays with different keys still have the same type.
#[derive(Clone)]
pub(super) enum Keys {
    Positions,
    Enumeration(Arc<SumType>),
    /// A `Map`, which holds pairs in the order of their keys, and is indexed by a key.
    Entries,
    /// An `Array2D`, which holds rows, and is indexed by a pair.
    Grid,
    /// The array is a parameter of a function that is never called.
    Unknown,
}

impl Keys {
    /// Those of an array with an element for each of this one's.
    pub fn of_image(self) -> Self {
        if matches!(self, Self::Entries | Self::Grid) { Self::Positions } else { self }
    }
}

impl Ty {
    pub const BOOL: Self = Self::Base(BaseType::Bool);
    pub const INT: Self = Self::Base(BaseType::Int);
    pub const REAL: Self = Self::Base(BaseType::Real);

    pub fn pair(first: Ty, second: Ty) -> Self {
        Self::Pair(Rc::new((first, second)))
    }

    pub fn tuple(components: impl DoubleEndedIterator<Item = Ty>) -> Self {
        components.rev().reduce(|rest, first| Self::pair(first, rest)).unwrap_or(Self::Unit)
    }

    pub fn array(element: Ty, keys: Keys) -> Self {
        Self::Array(Rc::new(element), keys)
    }

    pub fn function(parameter: Ty, result: Ty) -> Self {
        Self::Function(Rc::new((parameter, result)))
    }
}

/// What an unknown may turn out to be, from the least demanding to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    Any,
    Scalar,
    Number,
}

/// The depth of the parameter list that owns an unknown.
pub(super) type Owner = u32;
pub(super) const UNOWNED: Owner = Owner::MAX;

#[derive(Clone)]
struct Unknown {
    solution: Option<Ty>,
    class: Class,
    owner: Owner,
}

/// Identifies argument types, with int literals told apart from ints.
pub(super) type Signature = Vec<usize>;

#[derive(Default)]
pub(super) struct Unifier {
    unknowns: Vec<Unknown>,
    steps: u64,
}

impl Unifier {
    pub fn new_unknown(&mut self, class: Class) -> usize {
        self.unknowns.push(Unknown { solution: None, class, owner: UNOWNED });
        self.unknowns.len() - 1
    }

    pub fn fresh(&mut self, class: Class) -> Ty {
        Ty::Unknown(self.new_unknown(class))
    }

    /// The type with solved unknowns at its top replaced.
    pub fn head(&self, ty: &Ty) -> Ty {
        let mut ty = ty;
        while let Ty::Unknown(index) = ty
            && let Some(solution) = &self.unknowns[*index].solution
        {
            ty = solution;
        }
        ty.clone()
    }

    fn step(&mut self, depth: usize) -> Result<()> {
        self.steps += 1;
        if self.steps > limits::EXPANSION_STEPS {
            Err(limits::type_too_large())
        } else {
            limits::check_nesting(depth)
        }
    }

    /// Visits every part of a type from the top down, refusing one that is too large.
    fn walk(&mut self, ty: &Ty, mut visit: impl FnMut(&mut Self, &Ty)) -> Result<()> {
        let (mut next, mut pending, mut parts) = (Some((self.head(ty), 1)), Vec::new(), 0);
        while let Some((ty, depth)) = next.take().or_else(|| pending.pop()) {
            self.step(depth)?;
            parts += 1;
            if parts > limits::TYPE_SIZE {
                return Err(limits::type_too_large());
            }
            visit(self, &ty);
            match &ty {
                Ty::Pair(pair) | Ty::Function(pair) => {
                    pending.push((self.head(&pair.1), depth + 1));
                    next = Some((self.head(&pair.0), depth + 1));
                }
                Ty::Record(record) => {
                    pending.extend(record.fields.iter().map(|(_, ty)| (self.head(ty), depth + 1)))
                }
                Ty::Array(element, _) | Ty::Option(element) | Ty::Law(element) => {
                    next = Some((self.head(element), depth + 1))
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn for_each_unknown(&mut self, ty: &Ty, mut visit: impl FnMut(usize, &mut Unknown)) -> Result<()> {
        self.walk(ty, |unifier, part| {
            if let Ty::Unknown(index) = part {
                visit(*index, &mut unifier.unknowns[*index]);
            }
        })
    }

    /// Whether some part of the type is as the test asks.
    pub fn has_part(&mut self, ty: &Ty, test: impl Fn(&Ty) -> bool) -> Result<bool> {
        let mut is_found = false;
        self.walk(ty, |_, part| is_found |= test(part)).map(|()| is_found)
    }

    /// Gives the unknowns in a type to `owner`, unless an outer one has them.
    pub fn adopt(&mut self, ty: &Ty, owner: Owner) -> Result<()> {
        self.for_each_unknown(ty, |_, unknown| unknown.owner = unknown.owner.min(owner))
    }

    /// Makes `int` of each open number that nothing further out than `owner` owns.
    /// Those in a function's type wait for its calls.
    pub fn settle(&mut self, ty: &Ty, owner: Owner) -> Result<()> {
        if matches!(self.head(ty), Ty::Base(_))
            || self.has_part(ty, |part| matches!(part, Ty::Function(_)))?
        {
            return Ok(());
        }
        self.for_each_unknown(ty, |_, unknown| {
            if unknown.class == Class::Number && unknown.owner >= owner {
                unknown.solution = Some(Ty::INT);
            }
        })
    }

    pub fn is_number(&self, ty: &Ty) -> bool {
        match self.head(ty) {
            Ty::Unknown(index) => self.unknowns[index].class == Class::Number,
            other => matches!(other, Ty::Base(BaseType::Int | BaseType::Real)),
        }
    }

    pub fn could_be_anything(&self, ty: &Ty) -> bool {
        matches!(self.head(ty), Ty::Unknown(index) if self.unknowns[index].class == Class::Any)
    }

    pub fn is_known<'t>(&mut self, mut types: impl Iterator<Item = &'t Ty>) -> Result<bool> {
        let mut is_known = true;
        types.try_for_each(|ty| self.for_each_unknown(ty, |_, _| is_known = false))?;
        Ok(is_known)
    }

    /// `None` if a type has an unknown other than that of a literal.
    pub fn signature<'t>(&mut self, types: impl Iterator<Item = &'t Ty>) -> Result<Option<Signature>> {
        let (mut codes, mut is_closed) = (Vec::new(), true);
        for ty in types {
            self.walk(ty, |unifier, part| match part {
                Ty::Unit => codes.push(0),
                Ty::Base(base) => codes.push(1 + *base as usize),
                Ty::Pair(_) => codes.push(4),
                Ty::Array(_, Keys::Positions) => codes.push(5),
                Ty::Array(_, Keys::Unknown) => codes.push(6),
                Ty::Array(_, Keys::Entries) => codes.push(13),
                Ty::Array(_, Keys::Grid) => codes.push(14),
                Ty::Array(_, Keys::Enumeration(sum)) => codes.extend([7, Arc::as_ptr(sum) as usize]),
                Ty::Sum(sum) => codes.extend([8, Arc::as_ptr(sum) as usize]),
                Ty::Record(record) => codes.extend([10, Arc::as_ptr(&record.name).addr()]),
                Ty::Option(_) => codes.push(11),
                Ty::Law(_) => codes.push(12),
                // The call must check the body of a function that is passed to it.
                Ty::Function(_) => is_closed = false,
                Ty::Unknown(index) => {
                    let unknown = &unifier.unknowns[*index];
                    is_closed &= unknown.class == Class::Number && unknown.owner == UNOWNED;
                    codes.push(9);
                }
            })?;
        }
        Ok(is_closed.then_some(codes))
    }

    /// Whether the type can be in the class, which it then must stay in.
    pub fn restrict(&mut self, ty: &Ty, class: Class) -> bool {
        match self.head(ty) {
            Ty::Unknown(index) => {
                self.unknowns[index].class = self.unknowns[index].class.max(class);
                true
            }
            Ty::Base(BaseType::Bool) => class <= Class::Scalar,
            Ty::Base(_) => true,
            _ => class == Class::Any,
        }
    }

    /// Whether the types can be made equal, which they then are.
    pub fn unify(&mut self, a: &Ty, b: &Ty) -> Result<bool> {
        if let (Ty::Base(a), Ty::Base(b)) = (a, b) {
            return Ok(a == b);
        }
        self.unify_at(a, b, 1)
    }

    fn unify_at(&mut self, a: &Ty, b: &Ty, depth: usize) -> Result<bool> {
        self.step(depth)?;
        Ok(match (self.head(a), self.head(b)) {
            (Ty::Unknown(a), Ty::Unknown(b)) => a == b || self.solve(a.max(b), Ty::Unknown(a.min(b)))?,
            (Ty::Unknown(index), other) | (other, Ty::Unknown(index)) => self.solve(index, other)?,
            (Ty::Unit, Ty::Unit) => true,
            (Ty::Base(a), Ty::Base(b)) => a == b,
            (Ty::Pair(a), Ty::Pair(b)) | (Ty::Function(a), Ty::Function(b)) => {
                self.unify_at(&a.0, &b.0, depth + 1)? && self.unify_at(&a.1, &b.1, depth + 1)?
            }
            (Ty::Array(a, _), Ty::Array(b, _))
            | (Ty::Option(a), Ty::Option(b))
            | (Ty::Law(a), Ty::Law(b)) => self.unify_at(&a, &b, depth + 1)?,
            (Ty::Record(a), Ty::Record(b)) => {
                Rc::ptr_eq(&a, &b)
                    || (a.name == b.name && self.unify_at(&a.tuple(), &b.tuple(), depth + 1)?)
            }
            (Ty::Sum(a), Ty::Sum(b)) => Arc::ptr_eq(&a, &b),
            _ => false,
        })
    }

    fn solve(&mut self, index: usize, solution: Ty) -> Result<bool> {
        let Unknown { class, owner, .. } = self.unknowns[index];
        let mut is_circular = false;
        self.for_each_unknown(&solution, |inner, unknown| {
            is_circular |= inner == index;
            unknown.owner = unknown.owner.min(owner);
        })?;
        let fits = !is_circular && self.restrict(&solution, class);
        if fits {
            self.unknowns[index].solution = Some(solution);
        }
        Ok(fits)
    }

    /// The final type: an open number is `int`, and anything else still open is `unit`.
    pub fn resolve(&mut self, ty: &Ty) -> Result<Type> {
        self.walk(ty, |_, _| {})?;
        let resolved = self.resolve_small(ty);
        resolved.check_size().map(|()| resolved)
    }

    /// Where the records are in a type that has been resolved.
    pub fn fields(&self, ty: &Ty) -> Fields {
        match self.head(ty) {
            Ty::Record(record) => Fields::Record(
                record.fields.iter().map(|(name, ty)| (name.clone(), self.fields(ty))).collect(),
            ),
            Ty::Pair(pair) => match (self.fields(&pair.0), self.fields(&pair.1)) {
                (Fields::None, Fields::None) => Fields::None,
                both => Fields::Pair(Box::new(both)),
            },
            Ty::Array(element, _) => match self.fields(&element) {
                Fields::None => Fields::None,
                inner => Fields::Array(Box::new(inner)),
            },
            _ => Fields::None,
        }
    }

    fn resolve_small(&self, ty: &Ty) -> Type {
        match self.head(ty) {
            Ty::Unit => Type::Unit,
            Ty::Base(base) => Type::Base(base),
            Ty::Pair(pair) => Type::pair(self.resolve_small(&pair.0), self.resolve_small(&pair.1)),
            Ty::Array(element, keys) => {
                let over = if let Keys::Enumeration(sum) = keys { Some(sum) } else { None };
                Type::Array(Arc::new(self.resolve_small(&element)), over)
            }
            Ty::Sum(sum) => Type::Sum(sum),
            Ty::Record(record) => self.resolve_small(&record.tuple()),
            Ty::Option(payload) => Type::Sum(SumType::option(self.resolve_small(&payload))),
            // Like an array, a function is never held in a variable of the core, nor is a sum that may hold one.
            Ty::Function(_) | Ty::Law(_) => Type::Array(Arc::new(Type::Unit), None),
            Ty::Unknown(index) if self.unknowns[index].class == Class::Any => Type::Unit,
            Ty::Unknown(_) => Type::Base(BaseType::Int),
        }
    }

    /// The type for a message, cut short where it is deep.
    pub fn describe(&self, ty: &Ty) -> String {
        self.describe_to(ty, 6)
    }

    fn describe_to(&self, ty: &Ty, depth: usize) -> String {
        let tight = |part: &Ty| match (self.head(part), self.describe_to(part, depth - 1)) {
            (Ty::Pair(_) | Ty::Function(_), text) => format!("({text})"),
            (_, text) => text,
        };
        match self.head(ty) {
            _ if depth == 0 => "…".to_owned(),
            Ty::Unit => "unit".to_owned(),
            Ty::Base(base) => base.to_string(),
            Ty::Pair(pair) => format!("{} * {}", tight(&pair.0), self.describe_to(&pair.1, depth - 1)),
            Ty::Array(element, _) => format!("{}[]", tight(&element)),
            Ty::Sum(sum) => spelt(&sum.name).into_owned(),
            Ty::Record(record) => record.name.to_string(),
            Ty::Option(payload) => format!("{} option", tight(&payload)),
            Ty::Law(outcome) => format!("{} distribution", tight(&outcome)),
            Ty::Function(sides) => {
                format!("{} -> {}", tight(&sides.0), self.describe_to(&sides.1, depth - 1))
            }
            Ty::Unknown(index) if self.unknowns[index].class == Class::Number => "int".to_owned(),
            Ty::Unknown(_) => "_".to_owned(),
        }
    }
}
