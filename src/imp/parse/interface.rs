//! Reads what surrounds the statements: types, inputs and the result's pattern.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Pair, Reader, Rule, next, span, word};
use crate::base::name::{suggestion, unescaped};
use crate::base::{BaseType, Error, Name, Numbered, Result, Shape, SumForm, SumType, Type, limits};
use crate::fun::data::Declaration;
use crate::fun::naming::Naming;
use crate::imp::pattern::{Pattern, SumPattern};
use crate::imp::syntax::Loc;

fn declared_twice(name: &Pair) -> Error {
    Error::typing(span(name), format!("`{}` is declared twice", word(name))).help("rename one of the two")
}

fn constructor_name(case: &Pair) -> Result<Name> {
    let Some(string) = case.as_str().strip_prefix('"') else { return Ok(word(case).into()) };
    let unknown = || {
        Error::syntax(span(case), "this string has an unknown escape").help("write `\\\\` for a backslash")
    };
    unescaped(&string[..string.len() - 1]).map(Name::from).ok_or_else(unknown)
}

/// The form that follows `as` in a declaration, if the constructors fit it.
fn sum_form(label: &Pair, cases: &[(Name, Option<Type>)]) -> Result<SumForm> {
    let fits = |form: &SumForm| match form {
        SumForm::Option => {
            matches!(cases, [(none, None), (some, Some(_))] if [&**none, &**some] == ["None", "Some"])
        }
        SumForm::String => {
            cases.iter().all(|(_, payload)| payload.is_none()) && cases.is_sorted_by_key(|(text, _)| text)
        }
        _ => {
            cases
                .iter()
                .all(|(_, payload)| matches!(payload, Some(Type::Array(..))) && *payload == cases[0].1)
                && !cases.is_empty()
        }
    };
    let named = SumForm::WORDS.into_iter().find(|(known, _)| *known == word(label));
    named.map(|(_, form)| form).filter(fits).ok_or_else(|| {
        Error::typing(span(label), format!("these constructors do not make a `{}`", word(label)))
            .help("an `option` is `None | Some of t`, a `string` lists strings in order, and each constructor of an `array` has the same array type")
    })
}

/// `a * b * c` as `a * (b * c)`, or `None` for no parts.
fn nested<T>(parts: Vec<T>, whole: &Pair, pair: impl Fn(T, T) -> T) -> Result<Option<T>> {
    limits::check_nesting(parts.len()).map_err(|error| error.at(span(whole)))?;
    Ok(parts.into_iter().rev().reduce(|rest, first| pair(first, rest)))
}

/// The names in a pattern that stand for locations.
fn location_names<'i>(pair: Pair<'i>, names: &mut Vec<Pair<'i>>) {
    let (rule, mut parts) = (pair.as_rule(), pair.clone().into_inner());
    match rule {
        Rule::name => names.push(pair),
        Rule::pattern => location_names(next(&mut parts), names),
        Rule::sum => parts.skip(1).for_each(|part| location_names(part, names)),
        Rule::tuple | Rule::array => {
            parts.filter(|part| part.as_rule() == Rule::pattern).for_each(|part| location_names(part, names))
        }
        _ => {}
    }
}

/// As in Fun: a part is named by `as`, or by its location, or else by its place.
fn naming(pattern: Pair, place: &str, taken: &mut FxHashSet<Name>) -> Option<Naming> {
    let mut parts = pattern.into_inner();
    let inner = next(&mut parts);
    if let Some(name) =
        parts.next().or_else(|| Some(inner.clone()).filter(|inner| inner.as_rule() == Rule::name))
    {
        return taken.insert(word(&name).into()).then(|| Naming::Whole(word(&name).into()));
    }
    let (rule, mut parts): (_, Vec<_>) = (inner.as_rule(), inner.into_inner().collect());
    let are_patterns = parts.iter().all(|part| part.as_rule() == Rule::pattern);
    match rule {
        Rule::tuple if parts.len() == 1 => naming(parts.remove(0), place, taken),
        Rule::tuple => Naming::tuple(parts, place, |part, place| naming(part, place, taken)),
        Rule::array if are_patterns => Naming::array(parts, place, |part, place| naming(part, place, taken)),
        _ => None,
    }
}

impl<'i> Reader<'i> {
    fn named_type(&self, name: &Pair) -> Result<Type> {
        self.named_types.get(word(name)).cloned().ok_or_else(|| {
            Error::typing(span(name), format!("unknown type `{}`", word(name))).help(suggestion(
                word(name),
                self.named_types.keys().copied(),
                "declare it with `type` before this line",
            ))
        })
    }

    fn sum_type(&self, name: &Pair) -> Result<Arc<SumType>> {
        match self.named_type(name)? {
            Type::Sum(sum) => Ok(sum),
            _ => Err(Error::typing(span(name), "this type has no constructors")
                .help("name a type declared with `type`")),
        }
    }

    fn type_expression(&self, pair: Pair) -> Result<Type> {
        let mut parts = pair.clone().into_inner();
        let ty = match pair.as_rule() {
            Rule::label => self.named_type(&pair)?,
            Rule::type_tuple => nested(
                parts.map(|part| self.type_expression(part)).collect::<Result<_>>()?,
                &pair,
                Type::pair,
            )?
            .unwrap_or(Type::Unit),
            _ => {
                let element = self.type_expression(next(&mut parts))?;
                limits::check_nesting(parts.len()).map_err(|error| error.at(span(&pair)))?;
                parts.fold(element, |ty, _| Type::Array(Arc::new(ty), None))
            }
        };
        ty.check_size().map(|()| ty).map_err(|error| error.at(span(&pair)))
    }

    pub(super) fn declaration(&mut self, pair: Pair<'i>) -> Result<()> {
        let (rule, mut parts) = (pair.as_rule(), pair.into_inner());
        let name = next(&mut parts);
        if rule == Rule::data_declaration {
            return self.input(name, next(&mut parts), parts.next());
        }
        let form = parts.peek().filter(|part| part.as_rule() == Rule::sum_form).and_then(|_| parts.next());
        let (mut seen, mut cases) = (FxHashSet::default(), Vec::new());
        for mut constructor in parts.map(Pair::into_inner) {
            let case = next(&mut constructor);
            let text = constructor_name(&case)?;
            if !seen.insert(text.clone()) {
                return Err(declared_twice(&case));
            }
            cases.push((text, constructor.next().map(|ty| self.type_expression(ty)).transpose()?));
        }
        let form =
            form.map_or(Ok(SumForm::Declared), |form| sum_form(&next(&mut form.into_inner()), &cases))?;
        let sum = SumType::of_form(form, word(&name).into(), cases);
        self.interface.sums.push(sum.clone());
        self.named_types.insert(word(&name), Type::Sum(sum)).map_or(Ok(()), |_| Err(declared_twice(&name)))
    }

    fn input(&mut self, name: Pair<'i>, annotation: Pair<'i>, layout: Option<Pair<'i>>) -> Result<()> {
        if self.interface.inputs.iter().any(|(_, earlier)| &*earlier.name == word(&name)) {
            return Err(declared_twice(&name));
        }
        let (ty, layout, mut names) =
            (self.type_expression(annotation)?, layout.unwrap_or_else(|| name.clone()), Vec::new());
        let misfit = || {
            Error::typing(span(&layout), format!("this does not lay out a `{ty}`"))
                .help("name a location for each scalar and tag, as in `data p : bool * int = (a, n)`; an array cannot be an input")
        };
        location_names(layout.clone(), &mut names);
        let (mut unused, mut located) = (names.iter(), Vec::new());
        let expected = Pattern::of_shape(&Shape::of_type(&ty).ok_or_else(misfit)?, &mut |base| {
            let location = self.location(unused.next().map(word));
            self.interface.types[location.index()] = base;
            located.push(location);
            location
        });
        names.iter().zip(located).try_for_each(|(name, location)| self.enter_scope(name, location))?;
        if !self.pattern(layout.clone()).is_ok_and(|(pattern, _)| pattern == expected) {
            return Err(misfit());
        }
        self.interface.inputs.push((
            expected,
            Declaration { name: word(&name).into(), ty, fields: Vec::new(), span: span(&name) },
        ));
        Ok(())
    }

    pub(super) fn result(&mut self, pair: Pair<'i>) -> Result<()> {
        let pattern = next(&mut pair.into_inner());
        self.interface.result_span = span(&pattern);
        (self.interface.result, self.interface.result_type) = self.pattern(pattern.clone())?;
        if let Some(naming) = naming(pattern, "result", &mut FxHashSet::default()) {
            self.interface.naming = naming;
        }
        Ok(())
    }

    fn pattern(&self, pair: Pair) -> Result<(Pattern, Type)> {
        let mut parts = pair.clone().into_inner();
        let (pattern, ty) = match pair.as_rule() {
            Rule::pattern => return self.pattern(next(&mut parts)),
            Rule::name => self
                .lookup(&pair)
                .map(|location| (Pattern::Location(location), Type::Base(self.type_of(location))))?,
            Rule::tuple => {
                let components = parts.map(|part| self.pattern(part)).collect::<Result<_>>()?;
                nested(components, &pair, |a, b| (Pattern::pair(a.0, b.0), Type::pair(a.1, b.1)))?
                    .unwrap_or((Pattern::Unit, Type::Unit))
            }
            Rule::array => self.array(parts)?,
            _ => self.sum(parts)?,
        };
        ty.check_size().map(|()| (pattern, ty)).map_err(|error| error.at(span(&pair)))
    }

    fn pattern_of_type(&self, pair: Pair, wanted: &Type) -> Result<Pattern> {
        match self.pattern(pair.clone())? {
            (pattern, ty) if ty.to_string() == wanted.to_string() => Ok(pattern),
            (_, ty) => {
                Err(Error::typing(span(&pair), format!("this has type `{ty}`, but `{wanted}` is needed"))
                    .help("use other locations"))
            }
        }
    }

    fn array<'p>(&self, parts: impl Iterator<Item = Pair<'p>>) -> Result<(Pattern, Type)> {
        let (mut over, mut element, mut elements) = (None, None, Vec::new());
        for part in parts {
            match (part.as_rule(), &element) {
                (Rule::name, _) => over = Some(self.sum_type(&part)?),
                (Rule::type_tuple, _) => element = Some(self.type_expression(part)?),
                (_, Some(ty)) => elements.push(self.pattern_of_type(part, ty)?),
                (_, None) => {
                    let (first, ty) = self.pattern(part)?;
                    (elements, element) = (vec![first], Some(ty));
                }
            }
        }
        Ok((Pattern::Array(elements.into()), Type::Array(Arc::new(element.unwrap_or(Type::Unit)), over)))
    }

    fn sum<'p>(&self, mut parts: impl Iterator<Item = Pair<'p>>) -> Result<(Pattern, Type)> {
        let sum = self.sum_type(&next(&mut parts))?;
        let tag: Loc = self.pattern_of_type(next(&mut parts), &Type::Base(BaseType::Int))?.locations()[0];
        let mut payloads = BTreeMap::new();
        while let Some(name) = parts.next() {
            let Some((ty, case)) =
                sum.case_named(word(&name)).and_then(|case| Some((case.payload()?.clone(), case)))
            else {
                return Err(Error::typing(
                    span(&name),
                    format!("`{}` has no constructor `{}` with a payload", sum.name, word(&name)),
                )
                .help("see the type's declaration"));
            };
            if payloads.insert(case, self.pattern_of_type(next(&mut parts), &ty)?).is_some() {
                return Err(declared_twice(&name));
            }
        }
        let pattern = SumPattern { sum: sum.clone(), tag, payloads: payloads.into_iter().collect() };
        Ok((Pattern::Sum(Arc::new(pattern)), Type::Sum(sum)))
    }
}
