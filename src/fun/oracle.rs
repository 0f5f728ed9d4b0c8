//! `A⟦·⟧`: a core term as a transformer from measures on states to measures on states and values.

use super::core::{Atom, Block, Expr, Operand, Program, Statement, Var};
use crate::base::lifetimes::Lifetimes;
use crate::base::{Constant, Numbered, Operator, Scalar, Value};
use crate::measure::{
    Measure, Transformer, choose, observe, pure, sequence, try_extend, try_observe, try_pure,
};

pub(crate) type State<S> = crate::measure::state::State<Var, Value<S>>;

/// The type of `A⟦M⟧`.
pub(crate) type Meaning<'a, M> = Transformer<
    'a,
    M,
    State<<M as Measure>::Scalar>,
    (State<<M as Measure>::Scalar>, Value<<M as Measure>::Scalar>),
>;

/// From the values of a program's free variables to those values and its result.
pub(crate) type Whole<'a, M, S = <M as Measure>::Scalar> =
    Transformer<'a, M, Vec<Value<S>>, (Vec<Value<S>>, Value<S>)>;

/// Is shown each statement with the measure that reaches it. It cannot change the result.
pub(crate) type Watcher<'a, M> = dyn Fn(&Statement, &<M as Measure>::On<State<<M as Measure>::Scalar>>) + 'a;

pub(crate) struct Oracle<'a, M: Measure> {
    pub program: &'a Program,
    pub lifetimes: &'a Lifetimes<Var>,
    pub watcher: Option<&'a Watcher<'a, M>>,
}

/// `V⟦V⟧ s`
pub(crate) fn value<S: Scalar>(atom: &Atom, state: &State<S>) -> Value<S> {
    atom.substitute(&mut |operand| match operand {
        Operand::Variable(x) => state.lookup(*x).clone(),
        Operand::Constant(c) => Value::constant(c.clone()),
    })
}

fn scalar<S: Scalar>(operand: &Operand, state: &State<S>) -> S {
    match operand {
        Operand::Variable(x) => state.lookup(*x).scalar().clone(),
        Operand::Constant(c) => c.clone().into(),
    }
}

fn scalars<S: Scalar>(operands: &[Operand], state: &State<S>) -> Vec<S> {
    operands.iter().map(|operand| scalar(operand, state)).collect()
}

/// `pure λs. (s, f s)`
fn returning<'a, M: Measure>(f: impl Fn(&State<M::Scalar>) -> Value<M::Scalar> + 'a) -> Meaning<'a, M> {
    pure(move |s| {
        let result = f(&s);
        (s, result)
    })
}

impl<'a, M: Measure + 'a> Oracle<'a, M> {
    /// `A⟦M⟧` for the whole program, with each state as the list of its values.
    pub fn program(&'a self) -> Whole<'a, M> {
        pure(|values: Vec<_>| self.program.inputs.iter().map(|(x, _)| *x).zip(values).collect())
            >> self.block(&self.program.body)
            >> pure(|(s, result): (State<M::Scalar>, _)| {
                (s.iter().map(|(_, value)| value.clone()).collect(), result)
            })
    }

    /// `A⟦let x = M in N⟧ = A⟦M⟧ >>> pure (add x) >>> A⟦N⟧ >>> pure (drop x)`, for a whole chain of `let`s.
    fn block(&'a self, block: &'a Block) -> Meaning<'a, M> {
        let bind = move |statement: &'a Statement| {
            let (x, dead) = (statement.variable, self.lifetimes.ending_after(statement.variable.index()));
            self.statement(statement) >> pure(move |(s, v): (State<_>, _)| s.add(x, v).drop(dead.clone()))
        };
        let bound = block.statements.iter().map(|statement| statement.variable);
        let remaining: Vec<_> = bound.filter(|x| self.lifetimes.outlives_its_block(*x)).collect();
        sequence(&block.statements, bind)
            >> returning(|s| value(&block.result, s))
            >> pure(move |(s, v): (State<_>, _)| (s.drop(remaining.iter().copied()), v))
    }

    fn statement(&'a self, statement: &'a Statement) -> Meaning<'a, M> {
        let meaning = self.expression(&statement.expr);
        Transformer::new(move |measures: &M, input| {
            let run = |input| {
                self.watcher.inspect(|watch| watch(statement, &input));
                meaning.apply(measures, input)
            };
            let tidied = measures
                .tidy(input, |s: &State<_>, image| s.map(|v| v.substitute(&mut |x| Value::Scalar(image(x)))));
            tidied.and_then(run).map_err(|error| error.at(statement.span))
        })
    }

    fn expression(&'a self, expr: &'a Expr) -> Meaning<'a, M> {
        match expr {
            // A⟦V⟧ = pure λs. (s, V⟦V⟧ s)
            Expr::Value(v) => returning(|s| value(v, s)),

            // A⟦V.1⟧ = pure λs. (s, fst (V⟦V⟧ s)), and likewise V.2
            Expr::Project(x, side) => returning(|s| s.lookup(*x).side(*side).clone()),

            // A⟦V₁ ⊗ V₂⟧ = pure λs. (s, V⟦V₁⟧ s ⊗ V⟦V₂⟧ s), on the states where ⊗ is defined
            Expr::Apply(operator, operands) if operator.is_partial() => {
                try_observe(|s| Scalar::in_domain(*operator, &scalars(operands, s)))
                    >> applying(*operator, operands)
            }
            Expr::Apply(operator, operands) => applying(*operator, operands),

            // A⟦V.[I]⟧ = choose λs. the element at V⟦I⟧ s, or the zero measure if there is none
            Expr::Index(parts) => choose(
                |s: &State<M::Scalar>| scalar(&parts.1, s).as_index(parts.0.length(&self.program.shapes)),
                move |index| match index.position(parts.0.length(&self.program.shapes)) {
                    Some(position) => returning(move |s| element(&parts.0, position, s)),
                    None => observe(|_| Constant::Bool(false)) >> returning(|_| Value::Unit),
                },
            ),

            // A⟦if V then M else N⟧ = choose λs. if V⟦V⟧ s then A⟦M⟧ else A⟦N⟧
            Expr::If(x, blocks) => choose(
                |s: &State<M::Scalar>| s.lookup(*x).scalar().clone(),
                |condition| self.block(&blocks[usize::from(*condition != Constant::Bool(true))]),
            ),

            // A⟦match V with Cᵢ y -> Mᵢ⟧ = choose λs. A⟦let y = U in Mᵢ⟧, where V⟦V⟧ s = Cᵢ U
            Expr::Match(x, rules) => choose(
                |s: &State<_>| Constant::index(rules.arm_for(s.lookup(*x).case().0.index())),
                |arm| match rules.arm(arm.position(usize::MAX).expect("an arm has a position")) {
                    (None, body) => self.block(body),
                    (Some(y), body) => {
                        returning(|s| s.lookup(*x).case().1.expect("this constructor has a payload").clone())
                            >> pure(move |(s, payload): (State<_>, _)| s.add(y, payload))
                            >> self.block(body)
                            >> pure(move |(s, v): (State<_>, _)| (s.drop([y]), v))
                    }
                },
            ),

            // A⟦sample (D(V))⟧ = extend λs. D(V⟦V⟧ s)
            Expr::Sample(family, parameters) => {
                try_extend(|measures: &M, s| measures.distribution(*family, &scalars(parameters, s)))
                    >> pure(|(s, drawn)| (s, Value::Scalar(drawn)))
            }

            // A⟦observe V⟧ = observe (λs. V⟦V⟧ s) >>> pure λs. (s, ())
            Expr::Observe(v) => observe(|s| scalar(v, s)) >> pure(|s| (s, Value::Unit)),

            // A⟦score V⟧ = extend λs. the measure on unit of mass V⟦V⟧ s
            Expr::Score(v) => {
                try_extend(|measures: &M, s| measures.weight(&scalar(v, s)))
                    >> pure(|(s, ())| (s, Value::Unit))
            }
        }
    }
}

fn applying<M: Measure>(operator: Operator, operands: &[Operand]) -> Meaning<'_, M> {
    try_pure(move |s| {
        let result = Scalar::apply(operator, &scalars(operands, &s))?;
        Ok((s, Value::Scalar(result)))
    })
}

/// `(V⟦V⟧ s).[position]`, without evaluating the other elements.
fn element<S: Scalar>(array: &Atom, position: usize, state: &State<S>) -> Value<S> {
    match array {
        Atom::Scalar(Operand::Variable(x)) => state.lookup(*x).elements()[position].clone(),
        _ => value(&array.elements()[position], state),
    }
}
