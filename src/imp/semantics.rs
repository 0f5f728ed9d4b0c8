//! `I⟦·⟧`: statements as transformers of measures on states, and `lift` and `restrict` to reach Fun's states.

use super::syntax::{Branch, Command, Interface, Loc, Program, Statement};
use crate::base::lifetimes::Lifetimes;
use crate::base::{Constant, Result, Scalar, Value};
use crate::fun::oracle::Whole;
use crate::measure::{
    Measure, Transformer, choose, observe, pure, sequence, try_extend, try_observe, try_pure,
};

pub(crate) type State<S> = crate::measure::state::State<Loc, S>;

/// The type of `I⟦C⟧`.
pub(crate) type Meaning<'a, M> =
    Transformer<'a, M, State<<M as Measure>::Scalar>, State<<M as Measure>::Scalar>>;

/// Is shown each statement with the measure that reaches it. It cannot change the result.
pub(crate) type Watcher<'a, M> = dyn Fn(&Statement, &<M as Measure>::On<State<<M as Measure>::Scalar>>) + 'a;

pub(crate) struct Interpreter<'a, M: Measure> {
    pub program: &'a Program,
    pub lifetimes: &'a Lifetimes<Loc>,
    pub watcher: Option<&'a Watcher<'a, M>>,
}

impl Interface {
    /// `lift ρ`: the free variables' values, put in their locations.
    pub fn lift<S: Scalar>(&self, values: &[Value<S>]) -> State<S> {
        let mut entries = Vec::new();
        for ((pattern, _), value) in self.inputs.iter().zip(values) {
            pattern.write(value, &self.types, &mut |location, scalar| entries.push((location, scalar)));
        }
        entries.into_iter().collect()
    }

    /// `(restrict ρ s, p s)`: the free variables' values and the result, read back.
    pub fn restrict<S: Scalar>(&self, state: &State<S>) -> Result<(Vec<Value<S>>, Value<S>)> {
        let lookup = |location| state.lookup(location).clone();
        Ok((
            self.inputs.iter().map(|(pattern, _)| pattern.read(&lookup)).collect::<Result<_>>()?,
            self.result.read(&lookup).map_err(|error| error.at(self.result_span))?,
        ))
    }
}

pub(crate) fn lookups<S: Scalar>(locations: &[Loc], state: &State<S>) -> Vec<S> {
    locations.iter().map(|location| state.lookup(*location).clone()).collect()
}

/// `pure λs. add l (s, lookup l' s)`
fn copying<'a, M: Measure>(target: Loc, source: Loc) -> Meaning<'a, M> {
    pure(move |s: State<M::Scalar>| {
        let value = s.lookup(source).clone();
        s.add(target, value)
    })
}

impl<'a, M: Measure + 'a> Interpreter<'a, M> {
    /// `pure (lift ρ) >>> I⟦C⟧ >>> pure λs. (restrict ρ s, p s)`
    pub fn program(&'a self) -> Whole<'a, M> {
        let interface = &self.program.interface;
        pure(|values: Vec<_>| interface.lift(&values)) >> self.body() >> try_pure(|s| interface.restrict(&s))
    }

    pub fn body(&'a self) -> Meaning<'a, M> {
        self.sequence(&self.program.body)
    }

    /// `I⟦nil⟧ = pure id` and `I⟦C₁; C₂⟧ = I⟦C₁⟧ >>> I⟦C₂⟧`
    fn sequence(&'a self, body: &'a [Statement]) -> Meaning<'a, M> {
        sequence(body, move |statement| {
            let (mut meaning, dead) =
                (self.command(&statement.command), self.lifetimes.ending_after(statement.number as usize));
            if dead.clone().next().is_some() {
                meaning = meaning >> pure(move |s: State<_>| s.drop(dead.clone()));
            }
            Transformer::new(move |measures: &M, input| {
                let run = |input| {
                    self.watcher.inspect(|watch| watch(statement, &input));
                    meaning.apply(measures, input)
                };
                let tidied = measures.tidy(input, |s: &State<_>, image| s.map(image));
                tidied.and_then(run).map_err(|error| error.at(statement.span))
            })
        })
    }

    /// `I⟦C⟧ >>> pure (drop S)`
    fn branch(&'a self, branch: &'a Branch) -> Meaning<'a, M> {
        let remaining: Vec<_> =
            branch.locals.iter().copied().filter(|l| self.lifetimes.outlives_its_block(*l)).collect();
        self.sequence(&branch.body) >> pure(move |s: State<_>| s.drop(remaining.iter().copied()))
    }

    fn command(&'a self, command: &'a Command) -> Meaning<'a, M> {
        let lookup = |location: &'a Loc| move |s: &State<M::Scalar>| s.lookup(*location).clone();
        match command {
            // I⟦l ← c⟧ = pure λs. add l (s, c)
            Command::Constant(l, c) => pure(|s: State<_>| s.add(*l, c.clone().into())),

            // I⟦l ← l'⟧ = pure λs. add l (s, lookup l' s)
            Command::Copy(l, source) => copying(*l, *source),

            // I⟦l ← l₁ ⊗ l₂⟧ = pure λs. add l (s, lookup l₁ s ⊗ lookup l₂ s), on the states where ⊗ is defined
            Command::Apply(l, operator, operands) => {
                let assign = try_pure(|s: State<_>| {
                    Scalar::apply(*operator, &lookups(operands, &s)).map(|result| s.add(*l, result))
                });
                if operator.is_partial() {
                    try_observe(|s| Scalar::in_domain(*operator, &lookups(operands, s))) >> assign
                } else {
                    assign
                }
            }

            // I⟦l ←ˢ D(l₁, …, lₙ)⟧ = extend (λs. D(lookup l₁ s, …)) >>> pure (add l)
            Command::Sample(l, family, parameters) => {
                try_extend(|measures: &M, s| measures.distribution(*family, &lookups(parameters, s)))
                    >> pure(|(s, drawn): (State<_>, _)| s.add(*l, drawn))
            }

            // I⟦l ← select i (l₀, …)⟧ = choose λs. I⟦l ← lₖ⟧ for k = lookup i s, or the zero measure if there is none
            Command::Select(l, index, options) => choose(
                |s: &State<M::Scalar>| s.lookup(*index).as_index(options.len()),
                |k| match k.position(options.len()) {
                    Some(k) => copying(*l, options[k]),
                    None => observe(|_| Constant::Bool(false)),
                },
            ),

            // I⟦observe l⟧ = observe λs. lookup l s
            Command::Observe(l) => observe(lookup(l)),

            // I⟦score l⟧ = extend (λs. the measure on unit of mass lookup l s) >>> pure fst
            Command::Score(l) => {
                try_extend(|measures: &M, s: &State<_>| measures.weight(s.lookup(*l))) >> pure(|(s, ())| s)
            }

            // I⟦if l then C₁ else C₂⟧ = choose λs. if lookup l s then I⟦C₁⟧ >>> pure (drop S₁) else I⟦C₂⟧ >>> pure (drop S₂)
            Command::If(l, branches) => choose(lookup(l), |condition| {
                self.branch(&branches[usize::from(*condition != Constant::Bool(true))])
            }),
        }
    }
}
