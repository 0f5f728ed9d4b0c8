//! ProbLog. Each step that draws, branches or scores is a clause, from the values that are still needed before it to
//! those after it. ProbLog tables them, so runs that reach one state are merged.

use rustc_hash::FxHashMap;

use super::steps::{Arm, Outline, Step, Term, Variable};
use super::{needed, words};
use crate::base::{BaseType, Case, Constant, Distribution, Operator};
use crate::formats::message::printable;
use crate::imp::pattern::Pattern;

const PRELUDE: &str = include_str!("prelude.pl");

fn name(variable: &Variable) -> String {
    let mut name = variable.name();
    name[..1].make_ascii_uppercase();
    name
}

fn number(value: impl ToString) -> String {
    let text = value.to_string();
    if text.starts_with('-') { format!("({text})") } else { text }
}

/// ProbLog has no sure way to escape a quote or a backslash, so they are written as their code points.
pub(super) fn atom(text: &str) -> String {
    format!("'{}'", printable(text).replace('%', "%25").replace('\\', "%5C").replace('\'', "%27"))
}

fn term(term: &Term) -> String {
    match term {
        Term::Variable(variable) => name(variable),
        Term::Constant(Constant::Bool(holds)) => holds.to_string(),
        Term::Constant(Constant::Int(n)) => number(n),
        Term::Constant(Constant::Real(r)) => format!("{}/{}", number(r.big().numer()), r.big().denom()),
    }
}

fn list(terms: &[Term]) -> String {
    terms.iter().map(term).collect::<Vec<_>>().join(", ")
}

fn call(predicate: &str, arguments: impl IntoIterator<Item = String>) -> String {
    let arguments: Vec<_> = arguments.into_iter().collect();
    if arguments.is_empty() { predicate.to_owned() } else { format!("{predicate}({})", arguments.join(", ")) }
}

fn law(family: Distribution, parameters: &[Term]) -> String {
    let parameters = list(parameters);
    match family {
        Distribution::Bernoulli => format!("bernoulli({parameters})"),
        Distribution::DiscreteUniform => format!("uniform({parameters})"),
        Distribution::Binomial => format!("binomial({parameters})"),
        Distribution::Hypergeometric => format!("hypergeometric({parameters})"),
        _ => format!("categorical([{parameters}])"),
    }
}

fn operation(target: &Variable, operator: Operator, operands: &[Term]) -> String {
    use Operator::*;
    let (a, b, base) = (term(&operands[0]), term(&operands[operands.len() - 1]), operands[0].base());
    let (x, helper, is_real) = (name(target), format!("Part{}", target.number), base == BaseType::Real);
    let either = |[holds, fails]: [&str; 2], yes: &str, no: &str| match base {
        BaseType::Real => format!(
            "gap({a}, {b}, {helper}), ({helper} {holds} 0, {x} = {yes} ; {helper} {fails} 0, {x} = {no})"
        ),
        _ => format!("({a} {holds} {b}, {x} = {yes} ; {a} {fails} {b}, {x} = {no})"),
    };
    let equality = if base == BaseType::Bool { ["=", "\\="] } else { ["=:=", "=\\="] };
    let called = |predicate: &str| format!("{predicate}({}, {x})", list(operands));
    match operator {
        Not => format!("({a} = true, {x} = false ; {a} = false, {x} = true)"),
        And => format!("({a} = true, {x} = {b} ; {a} = false, {x} = false)"),
        Or => format!("({a} = true, {x} = true ; {a} = false, {x} = {b})"),
        Equal => either(equality, "true", "false"),
        NotEqual => either(equality, "false", "true"),
        Less => either(["<", ">="], "true", "false"),
        GreaterEqual => either(["<", ">="], "false", "true"),
        Greater => either([">", "=<"], "true", "false"),
        LessEqual => either([">", "=<"], "false", "true"),
        Min => either(["<", ">="], &a, &b),
        Max => either(["<", ">="], &b, &a),
        Add if is_real => called("add"),
        Subtract if is_real => called("subtract"),
        Multiply if is_real => called("multiply"),
        Divide if is_real => called("divide"),
        Negate if is_real => format!("subtract(0/1, {a}, {x})"),
        Abs if is_real => called("magnitude"),
        Float if is_real => format!("{x} = {a}"),
        Add | Subtract | Multiply => format!("{x} is {a} {} {b}", operator.symbol()),
        Divide => called("quotient"),
        Remainder => called("remainder"),
        Negate => format!("{x} is 0 - {a}"),
        Abs => format!("{x} is abs({a})"),
        Float => format!("{x} = {a}/1"),
        Exp | Log | Sqrt => called(operator.symbol()),
        Pdf(Distribution::Gaussian) => called("bell"),
        Pdf(Distribution::Normal) => called("bell_by_deviation"),
        Pdf(Distribution::GaussianFromMeanAndPrecision) => called("bell_by_precision"),
        Pdf(family) => format!(
            "law({}, {helper}), lookup({helper}, {b}, {x})",
            law(family, &operands[..operands.len() - 1])
        ),
        Cdf(family) | Tail(family) => format!(
            "law({}, {helper}), {}({helper}, {b}, {x})",
            law(family, &operands[..operands.len() - 1]),
            if operator == Cdf(family) { "mass_up_to" } else { "mass_above" }
        ),
        Power => called("raised"),
        Pown if is_real => called("pown"),
        Pown => format!("pown({a}/1, {b}, {helper}), whole({helper}, {x})"),
        Int if is_real => called("whole"),
        Int => format!("{x} = {a}"),
        Sign if is_real => called("sign_of"),
        Sign => format!("sign_of({a}/1, {x})"),
        Floor | Ceil | Round | Sin | Cos | Tan | Atan | Tanh => called(&format!("{}_of", operator.symbol())),
        BitAnd => format!("{x} is {a} /\\ {b}"),
        BitOr => format!("{x} is {a} \\/ {b}"),
        BitXor => format!("{x} is {a} xor {b}"),
        ShiftLeft | ShiftRight => format!("{b} >= 0, {x} is {a} {} {b}", &operator.symbol()[..2]),
    }
}

#[derive(Default)]
struct Writer {
    /// How many variables have been made for weights and for parts of the result.
    helpers: usize,
}

impl Writer {
    fn helper(&mut self, stem: &str) -> String {
        self.helpers += 1;
        format!("{stem}{}", self.helpers)
    }

    /// `weight` is the product of the clause's scores so far, if it has any.
    fn goal(&mut self, step: &Step, weight: &mut Option<String>, indent: &str) -> String {
        match step {
            Step::Apply(target, operator, operands) => operation(target, *operator, operands),
            Step::Draw(target, family, parameters) => {
                format!("draw(Mode, {}, {}, {})", target.number, law(*family, parameters), name(target))
            }
            Step::Select(target, index, options) => {
                format!("select({}, [{}], {})", term(index), list(options), name(target))
            }
            Step::Observe(subject) => match subject.base() {
                BaseType::Bool => format!("{} = true", term(subject)),
                BaseType::Int => format!("{} =:= 0", term(subject)),
                BaseType::Real => format!("gap({}, 0/1, 0)", term(subject)),
            },
            Step::Score(factor) => {
                let (factor, product) = (
                    term(factor) + if factor.base() == BaseType::Int { "/1" } else { "" },
                    self.helper("Weight"),
                );
                format!(
                    "score({factor}, {}, {product})",
                    weight.replace(product.clone()).unwrap_or("1/1".to_owned())
                )
            }
            Step::If(targets, condition, arms) => {
                let inner = format!("{indent}    ");
                let mut arm = |Arm { steps, results }: &Arm, holds: bool| {
                    let (mut own, mut goals) =
                        (weight.clone(), vec![format!("{} = {holds}", term(condition))]);
                    goals.extend(steps.iter().map(|step| self.goal(step, &mut own, &inner)));
                    goals.extend(
                        targets
                            .iter()
                            .zip(results)
                            .map(|(target, result)| format!("{} = {}", name(target), term(result))),
                    );
                    (goals, own)
                };
                let mut arms = [arm(&arms[0], true), arm(&arms[1], false)];
                if arms.iter().any(|(_, own)| own != weight) {
                    let joined = weight.insert(self.helper("Weight"));
                    arms.iter_mut().for_each(|(goals, own)| {
                        goals.push(format!("{joined} = {}", own.as_deref().unwrap_or("1/1")))
                    });
                }
                let [yes, no] = arms.map(|(goals, _)| goals.join(&format!(",\n{inner}")));
                format!("(   {yes}\n{indent};   {no}\n{indent})")
            }
        }
    }

    /// A term for a value. Its sums add goals that pick their constructors.
    fn value(&mut self, pattern: &Pattern, outline: &Outline, goals: &mut Vec<String>) -> String {
        let mut parts = |parts: Vec<&Pattern>| {
            parts.into_iter().map(|part| self.value(part, outline, goals)).collect::<Vec<_>>()
        };
        match pattern {
            Pattern::Unit => "unit".to_owned(),
            Pattern::Location(location) => term(outline.term(*location)),
            Pattern::Pair(_) => call("tuple", parts(pattern.spine())),
            Pattern::Array(elements) => format!("[{}]", parts(elements.iter().collect()).join(", ")),
            Pattern::Sum(layout) => {
                let case =
                    |case: Case| call(&atom(case.name()), parts(layout.payload(&case).into_iter().collect()));
                let (cases, chosen): (Vec<_>, _) =
                    (layout.sum.all_cases().map(case).collect(), self.helper("Case"));
                goals.push(format!(
                    "select({}, [{}], {chosen})",
                    term(outline.term(layout.tag)),
                    cases.join(", ")
                ));
                chosen
            }
        }
    }
}

fn clause(head: &str, goals: &[String]) -> String {
    format!("{head} :-\n    {}.\n", goals.join(",\n    "))
}

/// The clauses up to `outcome`, which holds of the scalars of a run's result, and `result`, which holds of its value.
/// Also says whether any step is scored.
fn clauses(outline: &Outline) -> (String, bool) {
    let results: Vec<_> =
        outline.result.locations().into_iter().map(|location| outline.term(location)).collect();
    let mut last_use = FxHashMap::default();
    let mut note = |term: &Term, position: usize| {
        if let Term::Variable(variable) = term {
            last_use.insert(variable.number, position);
        }
    };
    outline
        .steps
        .iter()
        .enumerate()
        .for_each(|(position, step)| step.for_each_term(&mut |term| note(term, position)));
    results.iter().for_each(|term| note(term, usize::MAX));

    let (mut writer, mut text, mut is_scored) = (Writer::default(), "start(_).\n".to_owned(), false);
    let (mut goals, mut live) = (vec!["start(Mode)".to_owned()], Vec::<&Variable>::new());
    for (step, count) in outline.steps.iter().zip(1..) {
        let mut weight = None;
        goals.push(writer.goal(step, &mut weight, "    "));
        live.extend(step.targets());
        if !matches!(step, Step::Draw(..) | Step::If(..) | Step::Score(_)) {
            continue;
        }
        live.retain(|variable| last_use.get(&variable.number).is_some_and(|last| *last >= count));
        let state = |mode: &str| {
            call(
                &format!("step{count}"),
                [mode.to_owned()].into_iter().chain(live.iter().map(|own| name(own))).chain(weight.clone()),
            )
        };
        text += &clause(&state("Mode"), &std::mem::replace(&mut goals, vec![state("Mode")]));
        if let Some(weight) = &weight {
            text += &format!("weight({count}, {weight}) :- {}.\n", state("any"));
            goals.push(format!("weigh(Mode, {count}, {weight})"));
            is_scored = true;
        }
    }
    let outcome = call("outcome", results.into_iter().map(term));
    goals.insert(0, "Mode = chance".to_owned());
    text += &clause(&outcome, &goals);
    let mut goals = vec![outcome];
    let value = writer.value(&outline.result, outline, &mut goals);
    (text + &clause(&format!("result({value})"), &goals), is_scored)
}

fn with_prelude(text: &str) -> String {
    needed(PRELUDE, text, |line| {
        words(line.trim_start_matches("P::")).next().filter(|_| !line.starts_with(' '))
    }) + text
}

/// Its queries give the posterior.
pub(crate) fn program(outline: &Outline) -> String {
    with_prelude(&(clauses(outline).0 + "valid :- result(_).\n\nevidence(valid).\nquery(result(_)).\n"))
}

/// The same clauses, with queries for the probability of each `outcome` and for the `scale` of each scored step.
/// Their product is the unnormalised measure.
pub(crate) fn unconditioned(outline: &Outline) -> String {
    let (text, is_scored) = clauses(outline);
    let scales = if is_scored {
        "scale(Step, Bound) :- weight(Step, _), bound(Step, Bound).\nquery(scale(_, _)).\n"
    } else {
        ""
    };
    with_prelude(&format!(
        "{text}{scales}query({}).\n",
        call("outcome", outline.result.locations().iter().map(|_| "_".to_owned()))
    ))
}
