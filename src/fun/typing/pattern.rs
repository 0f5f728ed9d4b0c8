//! Typing rules for patterns.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::record::given_twice;
use super::unify::{Class, Keys, Ty};
use super::{Binding, Checker, Role, coverage};
use crate::base::name::{nearest, suggestion};
use crate::base::{Case, Constant, Error, Name, Result, Span, SumForm, SumType, Type, limits};
use crate::fun::syntax::{self, CasePattern, Located, PatternKind};
use crate::fun::typed::{Pattern, Slot};

type Variables = IndexMap<Name, (Slot, Ty), FxBuildHasher>;

struct Bound {
    variables: Variables,
    /// The variables of the first alternative of each enclosing `|`, whose slots the others share.
    shared: Variables,
    is_rule: bool,
    role: Role,
}

impl Bound {
    fn new(is_rule: bool, role: Role) -> Self {
        Self { variables: Variables::default(), shared: Variables::default(), is_rule, role }
    }
}

fn pair(first: Pattern, rest: Pattern) -> Pattern {
    Pattern::Pair(Box::new((first, rest)))
}

/// In a pattern only the constructor's position counts, so any option will do for its type.
fn option_case(name: &str) -> Option<Case> {
    matches!(name, "None" | "Some").then(|| SumType::option(Type::Unit).case_named(name)).flatten()
}

impl Checker {
    /// Checks the pattern of a `match` rule, and brings its variables into scope.
    pub(super) fn bind_rule(&mut self, pattern: &syntax::Pattern, ty: &Ty) -> Result<Pattern> {
        self.bind(pattern, ty, Bound::new(true, Role::Parameter))
    }

    /// The same for a `let`, a parameter or a loop, whose pattern must match every value.
    pub(super) fn bind_irrefutable(
        &mut self,
        pattern: &syntax::Pattern,
        ty: &Ty,
        role: Role,
    ) -> Result<Pattern> {
        if let PatternKind::Name(name) = &pattern.node
            && self.case_in_pattern(name, ty, false).is_none()
        {
            let slot = self.slot((!pattern.span.is_prelude()).then(|| name.clone()), role);
            self.scope.bind(name.clone(), Binding::Variable(slot, self.unifier.head(ty)));
            return Ok(Pattern::Bind(slot));
        }
        let checked = self.bind(pattern, ty, Bound::new(false, role))?;
        if !matches!(checked, Pattern::Any | Pattern::Bind(_))
            && let Some(missed) = coverage::uncovered([&checked]).map_err(|error| error.at(pattern.span))?
        {
            return Err(Error::typing(pattern.span, format!("this pattern does not match `{missed}`"))
                .help("use `match`, or rename a variable that has a constructor's name"));
        }
        Ok(checked)
    }

    fn bind(&mut self, pattern: &syntax::Pattern, ty: &Ty, mut bound: Bound) -> Result<Pattern> {
        let checked = self.pattern(pattern, ty, &mut bound).map_err(|error| error.at(pattern.span))?;
        for (name, (slot, ty)) in bound.variables {
            self.scope.bind(name, Binding::Variable(slot, ty));
        }
        Ok(checked)
    }

    /// What a parameter's own text says of its type, if anything.
    pub(super) fn stated_type(&mut self, pattern: &syntax::Pattern) -> Result<Option<Ty>> {
        Ok(Some(match &pattern.node {
            PatternKind::Unit => Ty::Unit,
            PatternKind::Annotated(parts) => self.declared_type(&parts.1)?,
            PatternKind::Tuple(components) => {
                limits::check_nesting(components.len())?;
                let mut part =
                    |part| Ok(self.stated_type(part)?.unwrap_or_else(|| self.unifier.fresh(Class::Any)));
                Ty::tuple(components.iter().map(&mut part).collect::<Result<Vec<_>>>()?.into_iter())
            }
            _ => return Ok(None),
        }))
    }

    fn fit(&mut self, pattern_type: &Ty, value_type: &Ty, span: Span) -> Result<()> {
        if self.unifier.unify(pattern_type, value_type)? {
            return Ok(());
        }
        let (pattern, value) = (self.unifier.describe(pattern_type), self.unifier.describe(value_type));
        Err(Error::typing(
            span,
            format!("this pattern has type `{pattern}`, but the value has type `{value}`"),
        )
        .help("change the pattern or the value so that they agree"))
    }

    fn pattern(&mut self, pattern: &syntax::Pattern, ty: &Ty, bound: &mut Bound) -> Result<Pattern> {
        let span = pattern.span;
        match &pattern.node {
            PatternKind::Wildcard => Ok(Pattern::Any),
            PatternKind::Unit => self.fit(&Ty::Unit, ty, span).map(|()| Pattern::Any),
            PatternKind::Literal(Constant::Int(n)) => {
                let (numeral, number) = self.numeral(n.clone(), span);
                self.fit(&number, ty, span).map(|()| Pattern::Numeral(numeral))
            }
            PatternKind::Literal(constant) => self
                .fit(&Ty::Base(constant.base_type()), ty, span)
                .map(|()| Pattern::Constant(Box::new(constant.clone()))),
            PatternKind::String(text) => {
                let case = self.string(text);
                self.case_pattern(case, None, ty, span, bound)
            }
            PatternKind::Name(name) => match self.case_in_pattern(name, ty, bound.is_rule) {
                Some(case) => self.case_pattern(case, None, ty, span, bound),
                None => self.variable_pattern(name, ty, span, bound).map(Pattern::Bind),
            },
            PatternKind::Case(parts) => {
                let CasePattern { qualifier, name, payload } = &**parts;
                let case = match qualifier {
                    Some(owner) if &**owner == "Option" && !self.sums.contains_key(owner) => {
                        option_case(name)
                    }
                    Some(owner) => Some(self.qualified_case(owner, name, span)?),
                    None => self.case_in_pattern(name, ty, true).or_else(|| option_case(name)),
                };
                let case = case.ok_or_else(|| self.unknown_constructor(name, span))?;
                self.case_pattern(case, payload.as_ref(), ty, span, bound)
            }
            PatternKind::As(parts) => {
                let inner = self.pattern(&parts.0, ty, bound)?;
                Ok(Pattern::As(
                    Box::new(inner),
                    self.variable_pattern(&parts.1.node, ty, parts.1.span, bound)?,
                ))
            }
            PatternKind::Array(elements) => {
                let element = self.element_in_pattern(ty, span)?;
                let checked = elements
                    .iter()
                    .map(|part| self.pattern(part, &element, bound))
                    .collect::<Result<Vec<_>>>()?;
                Ok(checked
                    .into_iter()
                    .rfold(Pattern::Empty, |rest, first| Pattern::Cons(Box::new((first, rest)))))
            }
            PatternKind::Cons(parts) => {
                let element = self.element_in_pattern(ty, span)?;
                let first = self.pattern(&parts.0, &element, bound)?;
                Ok(Pattern::Cons(Box::new((
                    first,
                    self.pattern(&parts.1, &Ty::array(element, Keys::Positions), bound)?,
                ))))
            }
            PatternKind::Record(fields) => self.record_pattern(fields, ty, span, bound),
            PatternKind::Tuple(components) => self.tuple_pattern(components, ty, span, bound),
            PatternKind::Or(alternatives) => self.alternatives(alternatives, ty, bound),
            PatternKind::Annotated(parts) => {
                let stated = self.declared_type(&parts.1)?;
                self.fit(&stated, ty, span)?;
                self.pattern(&parts.0, ty, bound)
            }
        }
    }

    fn element_in_pattern(&mut self, ty: &Ty, span: Span) -> Result<Ty> {
        let element = self.unifier.fresh(Class::Any);
        self.fit(&Ty::array(element.clone(), Keys::Unknown), ty, span).map(|()| element)
    }

    fn record_pattern(
        &mut self,
        fields: &[(Located<Name>, syntax::Pattern)],
        ty: &Ty,
        span: Span,
        bound: &mut Bound,
    ) -> Result<Pattern> {
        let Some(record) = self.record_of(ty, fields.iter().map(|(name, _)| &*name.node))? else {
            let message = format!("a value of type `{}` has no such fields", self.unifier.describe(ty));
            return Err(Error::typing(span, message).help("see the record's declaration"));
        };
        let mut parts: Vec<_> = record.fields.iter().map(|_| None).collect();
        for (name, pattern) in fields {
            let position = Self::position_in(&record, name)?;
            if parts[position].replace(self.pattern(pattern, &record.fields[position].1, bound)?).is_some() {
                return Err(given_twice(name));
            }
        }
        let parts = parts.into_iter().map(|part| part.unwrap_or(Pattern::Any));
        Ok(parts.rev().reduce(|rest, first| pair(first, rest)).unwrap_or(Pattern::Any))
    }

    /// Where two types share a constructor's name, the type of the value decides.
    /// `None` is an ordinary name unless the value is an option, or in a rule may be one.
    fn case_in_pattern(&self, name: &str, ty: &Ty, is_rule: bool) -> Option<Case> {
        match (self.scope.lookup(name), self.unifier.head(ty)) {
            (_, Ty::Option(_)) if option_case(name).is_some() => option_case(name),
            (Some(Binding::Case(latest)), Ty::Sum(sum)) if sum != latest.sum => {
                sum.case_named(name).or_else(|| Some(latest.clone()))
            }
            (Some(Binding::Case(latest)), _) => Some(latest.clone()),
            _ if is_rule && self.unifier.could_be_anything(ty) => option_case(name),
            _ => None,
        }
    }

    fn unknown_constructor(&self, name: &str, span: Span) -> Error {
        let known = self.sums.values().flat_map(|sum| sum.cases.iter().map(|(name, _)| &**name));
        Error::typing(span, format!("unknown constructor `{name}`")).help(suggestion(
            name,
            known,
            "declare it with `type` before this line",
        ))
    }

    fn variable_pattern(&mut self, name: &Name, ty: &Ty, span: Span, bound: &mut Bound) -> Result<Slot> {
        // A misspelt constructor would silently catch every value.
        if let Ty::Sum(sum) = self.unifier.head(ty)
            && bound.is_rule
            && name.starts_with(char::is_uppercase)
            && name.chars().count() > 2
            && nearest(name, sum.cases.iter().map(|(case, _)| &**case)).is_some()
        {
            return Err(self.unknown_constructor(name, span));
        }
        let slot = match bound.shared.get(name).cloned() {
            Some((slot, shared_type)) => self.fit(&shared_type, ty, span).map(|()| slot)?,
            None => self.slot((!span.is_prelude()).then(|| name.clone()), bound.role),
        };
        if bound.variables.insert(name.clone(), (slot, ty.clone())).is_some() {
            return Err(Error::typing(span, format!("`{name}` is bound twice in this pattern"))
                .help("rename one, and compare the two with `=` if they should be equal"));
        }
        Ok(slot)
    }

    fn case_pattern(
        &mut self,
        case: Case,
        payload: Option<&syntax::Pattern>,
        ty: &Ty,
        span: Span,
        bound: &mut Bound,
    ) -> Result<Pattern> {
        let (whole, payload_type) = if case.sum.form == SumForm::Option {
            let inner = self.unifier.fresh(Class::Any);
            (Ty::Option(inner.clone().into()), case.payload().map(|_| inner))
        } else {
            (Ty::Sum(case.sum.clone()), self.payload_type(&case))
        };
        self.fit(&whole, ty, span)?;
        let name = case.name();
        let payload = match (payload_type, payload) {
            (Some(ty), Some(payload)) => Some(self.pattern(payload, &ty, bound)?),
            (None, None) => None,
            (Some(_), None) => {
                return Err(
                    Error::typing(span, format!("`{name}` has a payload")).help(format!("write `{name} _`"))
                );
            }
            (None, Some(_)) => {
                return Err(Error::typing(span, format!("`{name}` has no payload"))
                    .help(format!("write `{name}` alone")));
            }
        };
        Ok(Pattern::Case(Box::new((case, payload))))
    }

    fn tuple_pattern(
        &mut self,
        components: &[syntax::Pattern],
        ty: &Ty,
        span: Span,
        bound: &mut Bound,
    ) -> Result<Pattern> {
        limits::check_nesting(components.len())?;
        let (last, earlier) = components.split_last().expect("a tuple has components");
        let (mut rest, mut checked) = (ty.clone(), Vec::with_capacity(earlier.len()));
        for component in earlier {
            let Some((first, second)) = self.as_pair(&rest)? else {
                let (parts, ty) = (components.len(), self.unifier.describe(ty));
                return Err(Error::typing(
                    span,
                    format!("this pattern has {parts} parts, but the value has type `{ty}`"),
                )
                .help("give the pattern as many parts as the value"));
            };
            checked.push(self.pattern(component, &first, bound)?);
            rest = second;
        }
        let last = self.pattern(last, &rest, bound)?;
        Ok(checked.into_iter().rfold(last, |rest, first| pair(first, rest)))
    }

    fn alternatives(
        &mut self,
        alternatives: &[syntax::Pattern],
        ty: &Ty,
        bound: &mut Bound,
    ) -> Result<Pattern> {
        let outside = bound.variables.len();
        let mut checked = vec![self.pattern(&alternatives[0], ty, bound)?];
        let first = bound.variables.split_off(outside);
        bound.shared.extend(first.clone());
        for alternative in &alternatives[1..] {
            checked.push(self.pattern(alternative, ty, bound)?);
            let own = bound.variables.split_off(outside);
            if own.len() != first.len() || own.keys().any(|name| !first.contains_key(name)) {
                return Err(Error::typing(
                    alternative.span,
                    "the two sides of this `|` bind different names",
                )
                .help("give each side a rule of its own"));
            }
        }
        bound.variables.extend(first);
        Ok(Pattern::Or(Box::new(checked)))
    }
}
