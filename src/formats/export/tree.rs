//! A program as a typed expression tree, which `show --as json` prints and adapters are sent.
//!
//! An unnamed value that is used once, in its own block, stands where it is used. A sample always has a name.

use rustc_hash::FxHashMap;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::steps::{Arm, Outline, Step, Term, Variable};
use crate::base::{BaseType, Case, Constant, Distribution, Operator, SumForm};
use crate::imp::Program;
use crate::imp::pattern::Pattern;

const VERSION: u32 = 1;
/// A deeper expression gets a name, since many readers of JSON recurse.
const DEEPEST: usize = 24;

#[derive(Serialize)]
pub(crate) struct Tree {
    version: u32,
    r#type: String,
    /// Each `data` that has no value.
    inputs: Vec<Named>,
    pub body: Vec<Statement>,
    result: Structure,
    pub marginals: Vec<Named>,
}

#[derive(Serialize)]
pub(crate) struct Named {
    name: String,
    pub value: Structure,
}

#[derive(Clone, PartialEq, Serialize)]
pub(crate) struct Target {
    pub name: String,
    #[serde(serialize_with = "as_text")]
    pub r#type: BaseType,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Statement {
    Let {
        #[serde(flatten)]
        target: Target,
        value: Expression,
    },
    Sample {
        #[serde(flatten)]
        target: Target,
        #[serde(serialize_with = "family_name")]
        family: Distribution,
        parameters: Vec<Expression>,
    },
    Observe {
        value: Expression,
    },
    Score {
        value: Expression,
    },
    /// The targets take the results of the block that runs.
    Branch {
        condition: Expression,
        targets: Vec<Target>,
        then: Block,
        r#else: Block,
    },
}

#[derive(Serialize)]
pub(crate) struct Block {
    pub body: Vec<Statement>,
    pub results: Vec<Expression>,
}

#[derive(Clone, PartialEq, Serialize)]
pub(crate) struct Expression {
    #[serde(flatten)]
    pub form: Form,
    #[serde(serialize_with = "as_text")]
    pub r#type: BaseType,
}

#[derive(Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Form {
    Constant {
        #[serde(serialize_with = "constant")]
        value: Constant,
    },
    Variable {
        name: String,
    },
    Apply {
        #[serde(flatten, serialize_with = "operator_name")]
        operator: Operator,
        operands: Vec<Expression>,
    },
    Select {
        index: Box<Expression>,
        options: Vec<Expression>,
    },
    /// Only the side that is chosen is evaluated.
    If {
        condition: Box<Expression>,
        then: Box<Expression>,
        r#else: Box<Expression>,
    },
}

/// A value of any type, made of constants and variables.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Structure {
    Unit,
    Tuple {
        parts: Vec<Structure>,
    },
    Array {
        parts: Vec<Structure>,
    },
    Sum {
        tag: Expression,
        cases: Vec<Alternative>,
    },
    #[serde(untagged)]
    Scalar(Expression),
}

#[derive(Serialize)]
pub(crate) struct Alternative {
    /// As Fun writes it. An array of random length has a case for each length, and those have none.
    constructor: Option<String>,
    payload: Option<Structure>,
}

fn as_text<S: Serializer>(value: &impl ToString, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&value.to_string())
}

fn family_name<S: Serializer>(family: &Distribution, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(family.name())
}

/// A number is a string, so that no reader rounds it.
fn constant<S: Serializer>(value: &Constant, serializer: S) -> Result<S::Ok, S::Error> {
    match value {
        Constant::Bool(holds) => serializer.serialize_bool(*holds),
        Constant::Int(n) => as_text(n, serializer),
        Constant::Real(r) => as_text(r, serializer),
    }
}

fn operator_name<S: Serializer>(operator: &Operator, serializer: S) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(None)?;
    map.serialize_entry(
        "operator",
        if *operator == Operator::Negate { "negate" } else { operator.symbol() },
    )?;
    if let Some(family) = operator.family() {
        map.serialize_entry("family", family.name())?;
    }
    map.end()
}

impl Expression {
    pub fn children(&self) -> Vec<&Self> {
        match &self.form {
            Form::Constant { .. } | Form::Variable { .. } => Vec::new(),
            Form::Apply { operands, .. } => operands.iter().collect(),
            Form::Select { index, options } => [&**index].into_iter().chain(options).collect(),
            Form::If { condition, then, r#else } => vec![condition, then, r#else],
        }
    }

    fn depth(&self) -> usize {
        1 + self.children().into_iter().map(Self::depth).max().unwrap_or(0)
    }

    /// The value of a constant, as a double.
    pub fn number(&self) -> Option<f64> {
        if let Form::Constant { value } = &self.form { Some(value.to_f64()) } else { None }
    }

    pub fn variable(&self) -> Option<&str> {
        if let Form::Variable { name } = &self.form { Some(name) } else { None }
    }
}

fn leaf(term: &Term) -> Expression {
    let form = match term {
        Term::Constant(value) => Form::Constant { value: value.clone() },
        Term::Variable(variable) => Form::Variable { name: variable.name() },
    };
    Expression { form, r#type: term.base() }
}

fn target(variable: &Variable) -> Target {
    Target { name: variable.name(), r#type: variable.base }
}

fn structure(pattern: &Pattern, outline: &Outline) -> Structure {
    let parts = |parts: Vec<&Pattern>| parts.into_iter().map(|part| structure(part, outline)).collect();
    match pattern {
        Pattern::Unit => Structure::Unit,
        Pattern::Location(location) => Structure::Scalar(leaf(outline.term(*location))),
        Pattern::Pair(_) => Structure::Tuple { parts: parts(pattern.spine()) },
        Pattern::Array(elements) => Structure::Array { parts: parts(elements.iter().collect()) },
        Pattern::Sum(layout) => {
            let alternative = |case: Case| Alternative {
                constructor: (layout.sum.form != SumForm::Array).then(|| case.spelt().into_owned()),
                payload: layout.payload(&case).map(|payload| structure(payload, outline)),
            };
            let cases = layout.sum.all_cases().map(alternative).collect();
            Structure::Sum { tag: leaf(outline.term(layout.tag)), cases }
        }
    }
}

/// How often each variable is read, by its number.
#[derive(Default)]
struct Uses(FxHashMap<usize, usize>);

impl Uses {
    fn add(&mut self, term: &Term) {
        if let Term::Variable(variable) = term {
            *self.0.entry(variable.number).or_default() += 1;
        }
    }

    fn is_once(&self, variable: &Variable) -> bool {
        self.0.get(&variable.number) == Some(&1)
    }
}

fn block(steps: &[Step], results: &[Term], all_uses: &Uses) -> Block {
    let mut uses_here = Uses::default();
    for step in steps {
        match step {
            Step::If(_, condition, _) => uses_here.add(condition),
            _ => step.for_each_term(&mut |term| uses_here.add(term)),
        }
    }
    results.iter().for_each(|term| uses_here.add(term));
    let (mut body, mut waiting) = (Vec::new(), FxHashMap::<usize, Expression>::default());
    let read = |waiting: &mut FxHashMap<usize, Expression>, term: &Term| match term {
        Term::Variable(variable) => waiting.remove(&variable.number).unwrap_or_else(|| leaf(term)),
        Term::Constant(_) => leaf(term),
    };
    for step in steps {
        let mut one = |term: &Term| read(&mut waiting, term);
        let (variable, form) = match step {
            Step::Apply(variable, operator, operands) => {
                (variable, Form::Apply { operator: *operator, operands: operands.iter().map(one).collect() })
            }
            Step::Select(variable, index, options) => (
                variable,
                Form::Select { index: one(index).into(), options: options.iter().map(one).collect() },
            ),
            Step::Draw(variable, family, parameters) => {
                let parameters = parameters.iter().map(one).collect();
                body.push(Statement::Sample { target: target(variable), family: *family, parameters });
                continue;
            }
            Step::Observe(subject) => {
                body.push(Statement::Observe { value: one(subject) });
                continue;
            }
            Step::Score(weight) => {
                body.push(Statement::Score { value: one(weight) });
                continue;
            }
            Step::If(variables, condition, arms) => {
                let condition = one(condition);
                let [mut then, mut r#else] =
                    arms.each_ref().map(|Arm { steps, results }| block(steps, results, all_uses));
                match &variables[..] {
                    [only] if then.body.is_empty() && r#else.body.is_empty() => {
                        let [then, r#else] = [&mut then, &mut r#else].map(|arm| arm.results.remove(0).into());
                        (only, Form::If { condition: condition.into(), then, r#else })
                    }
                    _ => {
                        let targets = variables.iter().map(target).collect();
                        body.push(Statement::Branch { condition, targets, then, r#else });
                        continue;
                    }
                }
            }
        };
        let value = Expression { form, r#type: variable.base };
        let is_used_once = uses_here.is_once(variable) && all_uses.is_once(variable);
        if is_used_once && !variable.is_named() && value.depth() < DEEPEST {
            waiting.insert(variable.number, value);
        } else {
            body.push(Statement::Let { target: target(variable), value });
        }
    }
    Block { body, results: results.iter().map(|term| read(&mut waiting, term)).collect() }
}

impl Tree {
    pub fn of(program: &Program) -> Self {
        let (outline, interface, mut uses) = (Outline::of_any(program), &program.interface, Uses::default());
        outline.steps.iter().for_each(|step| step.for_each_term(&mut |term| uses.add(term)));
        outline.result.locations().into_iter().for_each(|location| uses.add(outline.term(location)));
        let named =
            |name: &str, pattern| Named { name: name.to_owned(), value: structure(pattern, &outline) };
        let components = interface.components().into_iter().zip(outline.result.components());
        Self {
            version: VERSION,
            r#type: interface.result_type.to_string(),
            inputs: interface.inputs.iter().map(|(pattern, input)| named(&input.name, pattern)).collect(),
            body: block(&outline.steps, &[], &uses).body,
            result: structure(&outline.result, &outline),
            marginals: components.map(|(component, pattern)| named(&component.name, pattern)).collect(),
        }
    }

    /// Every statement, with those in branches, in the order of the text.
    pub fn statements(&self) -> Vec<&Statement> {
        let (mut all, mut waiting): (_, Vec<_>) = (Vec::new(), self.body.iter().rev().collect());
        while let Some(statement) = waiting.pop() {
            all.push(statement);
            if let Statement::Branch { then, r#else, .. } = statement {
                waiting.extend(then.body.iter().chain(&r#else.body).rev());
            }
        }
        all
    }
}

impl Statement {
    /// Those that it holds itself, with all their parts.
    pub fn expressions(&self) -> Vec<&Expression> {
        let mut waiting = match self {
            Self::Let { value, .. } | Self::Observe { value } | Self::Score { value } => vec![value],
            Self::Sample { parameters, .. } => parameters.iter().collect(),
            Self::Branch { condition, then, r#else, .. } => {
                then.results.iter().chain(&r#else.results).chain([condition]).collect()
            }
        };
        let mut all = Vec::new();
        while let Some(expression) = waiting.pop() {
            all.push(expression);
            waiting.extend(expression.children());
        }
        all
    }
}
