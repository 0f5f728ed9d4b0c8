//! The results of two programs with densities, laid out as the same list of scalars.

use indexmap::IndexMap;

use crate::base::budget::Budget;
use crate::base::{BaseType, Constant, Distribution, Rational, Result, Scalar, SumForm, Value, limits};
use crate::density::Method;
use crate::imp::semantics::{Interpreter, State};
use crate::imp::syntax::Loc;
use crate::imp::{self, Program};
use crate::measure::{Densities, Measure, Mixture, Term};

/// A program's measure on its result, and on some standard Gaussians that were drawn before it ran.
pub(super) struct Denotation<T> {
    pub densities: Densities,
    pub measure: Mixture<(Vec<Term>, T)>,
}

/// Each scalar that a result may have, by its name in a message.
pub(super) struct Layout(IndexMap<String, BaseType>);

/// A sum is a test for its constructor and then its payload, so the order of a declaration does not matter.
fn name_scalars(value: &Value<Term>, path: &str, visit: &mut impl FnMut(String, Term)) {
    match value {
        Value::Unit => {}
        Value::Scalar(scalar) => visit(format!("`{path}`"), scalar.clone()),
        Value::Pair(_) => (value.components().zip(1..))
            .for_each(|(part, position)| name_scalars(part, &format!("{path}.{position}"), visit)),
        Value::Array(elements) => {
            visit(format!("the length of `{path}`"), Constant::from(elements.len() as i64).into());
            (elements.iter().enumerate())
                .for_each(|(index, element)| name_scalars(element, &format!("{path}[{index}]"), visit));
        }
        Value::Case(case, Some(array)) if case.sum.form == SumForm::Array => name_scalars(array, path, visit),
        Value::Case(case, payload) => {
            visit(format!("the test `{path} is {}`", case.name()), Constant::Bool(true).into());
            payload
                .iter()
                .for_each(|payload| name_scalars(payload, &format!("{path}.{}", case.name()), visit));
        }
    }
}

fn named_scalars(result: &Value<Term>) -> IndexMap<String, Term> {
    let mut scalars = IndexMap::new();
    name_scalars(result, "result", &mut |name, scalar| _ = scalars.insert(name, scalar));
    scalars
}

impl Denotation<Value<Term>> {
    pub fn of(program: &Program, gaussians: usize) -> Result<Self> {
        let budget = Budget::default().for_width(limits::COMPONENT_WIDTH);
        let densities = Densities::within(budget, Method::default());
        let spare: Vec<_> =
            (0..gaussians).map(|extra| Loc((program.interface.types.len() + extra) as u32)).collect();
        let standard = [Rational::ZERO, Rational::ONE].map(|parameter| Term::from(Constant::Real(parameter)));
        let mut states = densities.dirac(State::empty());
        for location in &spare {
            let drawn =
                densities.extend(states, |_| densities.distribution(Distribution::Gaussian, &standard))?;
            states = densities.pure(drawn, |(state, value)| Ok(state.add(*location, value)))?;
        }
        let lifetimes = imp::lifetimes::shortest(program);
        let states =
            Interpreter { program, lifetimes: &lifetimes, watcher: None }.body().apply(&densities, states)?;
        let read =
            |state| Ok((imp::semantics::lookups(&spare, &state), program.interface.restrict(&state)?.1));
        Ok(Self { measure: densities.pure(states, read)?, densities })
    }

    /// A scalar that a result lacks, as the payload of another constructor, is 0 or false.
    pub fn laid_out(self, layout: &Layout) -> Result<Denotation<Vec<Term>>> {
        let lay_out = |(gaussians, result)| {
            let mut scalars = named_scalars(&result);
            let scalar = |(name, base): (&String, &BaseType)| {
                scalars.swap_remove(name).unwrap_or_else(|| Term::new(*base, 0.into()))
            };
            Ok((gaussians, layout.0.iter().map(scalar).collect()))
        };
        Ok(Denotation { measure: self.densities.pure(self.measure, lay_out)?, densities: self.densities })
    }
}

impl Layout {
    /// It leaves out the scalars that are one constant in every result of both programs.
    pub fn of(denotations: &[Denotation<Value<Term>>]) -> Self {
        let results = denotations.iter().flat_map(|denotation| denotation.measure.points());
        let (mut seen, mut count) = (IndexMap::<String, (Term, usize)>::new(), 0);
        for (_, result) in results {
            count += 1;
            for (name, scalar) in named_scalars(result) {
                let (first, repeats) = seen.entry(name).or_insert((scalar.clone(), 0));
                *repeats += usize::from(scalar.constant().is_some() && scalar == *first);
            }
        }
        let varying = seen.into_iter().filter(|(_, (_, repeats))| *repeats < count);
        Self(varying.map(|(name, (first, _))| (name, first.base_type())).collect())
    }

    pub fn names(&self) -> Vec<String> {
        self.0.keys().cloned().collect()
    }

    /// The positions of the reals.
    pub fn reals(&self) -> Vec<usize> {
        (0..self.0.len()).filter(|position| self.0[*position] == BaseType::Real).collect()
    }
}
