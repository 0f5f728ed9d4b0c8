//! WebPPL. The program enumerates its runs and prints the answer in Fundenote's JSON.

use super::steps::{Arm, Outline, Step, Term};
use super::{needed, words};
use crate::base::SumForm;
use crate::base::{BaseType, Case, Constant, Distribution, Operator};
use crate::imp::pattern::Pattern;

const PRELUDE: &str = include_str!("prelude.wppl");

/// How each method of inference is run, and how many independent draws its answer is worth.
const SAMPLERS: &str = include_str!("samplers.wppl");

/// Each method's name, and its call. `MODEL` stands for the model, `DRAWS` for the most draws that a run makes, and
/// `RUNS` for about how often a sampler can run it in a second or two.
const CALLS: [(&str, &str); 14] = [
    ("enumerate", "report(MODEL)"),
    ("breadthFirst", "exactly(MODEL, {method: 'enumerate', strategy: 'breadthFirst'})"),
    ("likelyFirst", "exactly(MODEL, {method: 'enumerate', strategy: 'likelyFirst'})"),
    ("default", "byDefault(MODEL)"),
    ("rejection", "byRejection(MODEL, RUNS)"),
    ("MCMC", "byChain(MODEL, RUNS, DRAWS, {method: 'MCMC', kernel: 'MH'})"),
    ("HMC", "byChain(MODEL, RUNS, DRAWS, {method: 'MCMC', kernel: 'HMC'})"),
    ("incrementalMH", "byChain(MODEL, RUNS, DRAWS, {method: 'incrementalMH'})"),
    ("SMC", "byParticles(MODEL, {method: 'SMC', particles: RUNS})"),
    ("rejuvenation", "byParticles(MODEL, {method: 'SMC', particles: Math.ceil(RUNS / 4), rejuvSteps: 1})"),
    ("PMCMC", "byParticles(MODEL, {method: 'PMCMC', particles: Math.ceil(RUNS / 3), sweeps: 3})"),
    ("asyncPF", "byCascade(MODEL, RUNS)"),
    ("forward", "byForwardRuns(MODEL, RUNS)"),
    ("optimize", "byGuide(MODEL, DRAWS)"),
];

pub(crate) const METHODS: [&str; CALLS.len()] = {
    let (mut names, mut at) = ([""; CALLS.len()], 0);
    while at < CALLS.len() {
        names[at] = CALLS[at].0;
        at += 1;
    }
    names
};

/// JavaScript would round a long number, but not a string of its digits.
fn digits(number: impl ToString) -> String {
    let text = number.to_string();
    if text.len() > 15 { format!("'{text}'") } else { text }
}

/// A literal in ASCII, so that nothing in a name can end it.
fn string(text: &str) -> String {
    let unit = |unit: u16| match char::from_u32(unit.into()) {
        Some(plain @ ' '..='~') if !matches!(plain, '\'' | '\\') => plain.to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    format!("'{}'", text.encode_utf16().map(unit).collect::<String>())
}

fn term(term: &Term) -> String {
    match term {
        Term::Variable(variable) => variable.name(),
        Term::Constant(Constant::Bool(holds)) => holds.to_string(),
        Term::Constant(Constant::Int(n)) => format!("int({})", digits(n)),
        Term::Constant(Constant::Real(r)) => {
            format!("real({}, {})", digits(r.big().numer()), digits(r.big().denom()))
        }
    }
}

fn list(terms: &[Term]) -> String {
    terms.iter().map(term).collect::<Vec<_>>().join(", ")
}

fn law(family: Distribution, parameters: &[Term]) -> String {
    let parameters = list(parameters);
    match family {
        Distribution::Bernoulli => format!("bernoulliOf({parameters})"),
        Distribution::DiscreteUniform => format!("uniformOf({parameters})"),
        Distribution::Binomial => format!("binomialOf({parameters})"),
        Distribution::Hypergeometric => format!("hypergeometricOf({parameters})"),
        _ => format!("categoricalOf([{parameters}])"),
    }
}

/// The operands are computed already, so `&&` and `||` skip nothing.
fn operation(operator: Operator, operands: &[Term]) -> String {
    use Operator::*;
    let (a, b, is_real) =
        (term(&operands[0]), term(&operands[operands.len() - 1]), operands[0].base() == BaseType::Real);
    let compared = |sign: &str| {
        if is_real { format!("minus({a}, {b}).n {sign} zero") } else { format!("{a} {sign} {b}") }
    };
    let called = |function: &str| format!("{function}({})", list(operands));
    match operator {
        Not => format!("!{a}"),
        Equal => compared("==="),
        NotEqual => compared("!=="),
        Less | LessEqual | Greater | GreaterEqual => compared(operator.symbol()),
        Min => format!("{} ? {a} : {b}", compared("<")),
        Max => format!("{} ? {a} : {b}", compared(">")),
        Add if is_real => called("plus"),
        Subtract if is_real => called("minus"),
        Multiply if is_real => called("times"),
        Divide if is_real => called("over"),
        Negate if is_real => format!("fraction(zero - {a}.n, {a}.d)"),
        Abs if is_real => format!("fraction(abs({a}.n), {a}.d)"),
        Float if is_real => a,
        And | Or | Add | Subtract | Multiply => format!("{a} {} {b}", operator.symbol()),
        Divide => called("quotient"),
        Remainder => called("remainder"),
        Negate => format!("zero - {a}"),
        Float => format!("fraction({a}, one)"),
        Abs | Exp | Log | Sqrt => called(operator.symbol()),
        Pdf(Distribution::Gaussian) => called("bell"),
        Pdf(Distribution::Normal) => {
            format!("bell({a}, times({0}, fraction(abs({0}.n), {0}.d)), {b})", term(&operands[1]))
        }
        Pdf(Distribution::GaussianFromMeanAndPrecision) => {
            format!("bell({a}, over(real(1, 1), {}), {b})", term(&operands[1]))
        }
        Pdf(family) => format!("massOf({}, {b})", law(family, &operands[..operands.len() - 1])),
        Cdf(family) => format!("massUpTo({}, {b})", law(family, &operands[..operands.len() - 1])),
        Tail(family) => {
            format!("minus(real(1, 1), massUpTo({}, {b}))", law(family, &operands[..operands.len() - 1]))
        }
        Power => called("raised"),
        Pown if is_real => called("pown"),
        Pown => format!("whole(pown(fraction({a}, one), {b}))"),
        Int if is_real => called("whole"),
        Int => a,
        Sign if is_real => format!("sign({a}.n)"),
        Sign | Floor | Ceil | Round | Sin | Cos | Tan | Atan | Tanh => called(operator.symbol()),
        BitAnd | BitOr | BitXor => format!("{a} {} {b}", &operator.symbol()[..1]),
        ShiftLeft | ShiftRight => format!("{a} {} places({b})", &operator.symbol()[..2]),
    }
}

fn write_steps(out: &mut String, steps: &[Step], indent: &str) {
    for step in steps {
        let line = match step {
            Step::Apply(target, operator, operands) => {
                format!("var {} = {}", target.name(), operation(*operator, operands))
            }
            Step::Draw(target, family, parameters) => {
                format!("var {} = draw({})", target.name(), law(*family, parameters))
            }
            Step::Select(target, index, options) => {
                format!("var {} = select({}, [{}])", target.name(), term(index), list(options))
            }
            Step::Observe(subject) => match subject.base() {
                BaseType::Bool => format!("condition({})", term(subject)),
                BaseType::Int => format!("condition({} === zero)", term(subject)),
                BaseType::Real => format!("condition({}.n === zero)", term(subject)),
            },
            Step::Score(weight) if weight.base() == BaseType::Int => {
                format!("score(fraction({}, one))", term(weight))
            }
            Step::Score(weight) => format!("score({})", term(weight)),
            Step::If(targets, condition, arms) => {
                let [yes, no] = arms.each_ref().map(|own| arm(own, indent));
                let chosen = format!("{} ? {yes} : {no}", term(condition));
                match &targets[..] {
                    [] => chosen,
                    [only] => format!("var {} = {chosen}", only.name()),
                    [first, ..] => {
                        let parts = targets
                            .iter()
                            .enumerate()
                            .map(|(at, own)| format!(", {} = parts{}[{at}]", own.name(), first.number));
                        format!("var parts{} = {chosen}{}", first.number, parts.collect::<String>())
                    }
                }
            }
        };
        *out += &format!("{indent}{line};\n");
    }
}

fn arm(Arm { steps, results }: &Arm, indent: &str) -> String {
    let result = if results.len() == 1 { list(results) } else { format!("[{}]", list(results)) };
    if steps.is_empty() {
        return result;
    }
    let mut body = String::new();
    write_steps(&mut body, steps, &format!("{indent}  "));
    format!("function() {{\n{body}{indent}  return {result};\n{indent}}}()")
}

/// An expression for the text of a value in Fun.
fn text_of(pattern: &Pattern, outline: &Outline) -> String {
    let joined = |open: &str, separator: &str, close: &str, parts: Vec<&Pattern>| {
        let parts: Vec<_> = parts.into_iter().map(|part| text_of(part, outline)).collect();
        format!("'{open}' + [{}].join('{separator}') + '{close}'", parts.join(", "))
    };
    match pattern {
        Pattern::Unit => string("()"),
        Pattern::Location(location) => match outline.term(*location) {
            real if real.base() == BaseType::Real => format!("realText({})", term(real)),
            other => format!("'' + {}", term(other)),
        },
        Pattern::Pair(_) => joined("(", ", ", ")", pattern.spine()),
        Pattern::Array(elements) => joined("[|", "; ", "|]", elements.iter().collect()),
        Pattern::Sum(layout) => {
            let case = |case: Case| match layout.payload(&case) {
                Some(array) if layout.sum.form == SumForm::Array => text_of(array, outline),
                Some(payload) => format!(
                    "{} + {} + ')'",
                    string(&format!("{} (", case.spelt())),
                    text_of(payload, outline)
                ),
                None => string(&case.spelt()),
            };
            format!(
                "select({}, [{}])",
                term(outline.term(layout.tag)),
                layout.sum.all_cases().map(case).collect::<Vec<_>>().join(", ")
            )
        }
    }
}

fn model(outline: &Outline) -> String {
    let mut body = String::new();
    write_steps(&mut body, &outline.steps, "  ");
    format!("function() {{\n{body}  return {};\n}}", text_of(&outline.result, outline))
}

fn definitions(prelude: &'static str, text: &str) -> String {
    needed(prelude, text, |line| words(line.strip_prefix("var ")?).next())
}

pub(crate) fn program(outline: &Outline) -> String {
    let text = format!("var model = {};\n\nreport(model)\n", model(outline));
    definitions(PRELUDE, &text) + &text
}

/// The most steps of a kind that one run takes.
fn most(steps: &[Step], counts: fn(&Step) -> bool) -> usize {
    let of_step = |step: &Step| match step {
        Step::If(_, _, [yes, no]) => most(&yes.steps, counts).max(most(&no.steps, counts)),
        _ => usize::from(counts(step)),
    };
    steps.iter().map(of_step).sum()
}

/// One program that prints a line for each of these as it goes, since WebPPL takes seconds to start.
pub(crate) fn batch(outlines: &[&Outline], method: &str) -> String {
    let (_, call) = CALLS.iter().find(|(name, _)| *name == method).unwrap_or(&CALLS[0]);
    let line = |outline: &&Outline| {
        let draws = most(&outline.steps, |step| matches!(step, Step::Draw(..)));
        let runs = (60_000 / (most(&outline.steps, |_| true) + 4 * draws + 1)).clamp(500, 2_000);
        let call = call.replace("DRAWS", &draws.to_string()).replace("RUNS", &runs.to_string());
        format!("display({});\n", call.replace("MODEL", &model(outline)))
    };
    let text = outlines.iter().map(line).collect::<String>() + "''\n";
    match definitions(SAMPLERS, &text) {
        samplers if samplers.is_empty() => definitions(PRELUDE, &text) + &text,
        samplers => {
            let text = samplers + &text;
            definitions(PRELUDE, &text).replace("factor(", "weigh(") + &text
        }
    }
}
