//! Random programs of Imp, including ones that the compiler would never write.

use crate::base::BaseType::{self, Bool, Int, Real};
use crate::base::Source;
use crate::check::dice::Dice;

struct Generator {
    dice: Dice,
    lines: Vec<String>,
    scope: Vec<(String, BaseType)>,
    names_used: usize,
    samples_left: usize,
}

/// A random well-typed program of Imp with about `size` statements. Some have inputs.
pub fn generate_imp(size: usize, seed: u64) -> Source {
    let mut generator = Generator {
        dice: Dice::new(seed),
        lines: Vec::new(),
        scope: Vec::new(),
        names_used: 0,
        samples_left: 6,
    };
    while generator.lines.len() < 3 && generator.dice.chance(45) {
        let (name, base) = generator.new_location();
        generator.lines.push(format!("data {name} : {base}"));
        generator.scope.push((name, base));
    }
    for base in [Bool, Int] {
        let (name, _) = generator.new_location();
        generator.assign(&(name, base), true, "");
    }
    (0..size / 2 + generator.dice.below(size + 1)).for_each(|_| generator.statement(2, ""));
    let results: Vec<_> = (0..2).map(|_| generator.dice.pick(&generator.scope).0).collect();
    generator.lines.push(format!("return ({})\n", results.join(", ")));
    Source::new(format!("imp-{seed}.imp"), generator.lines.join("\n"))
}

impl Generator {
    fn new_location(&mut self) -> (String, BaseType) {
        self.names_used += 1;
        (format!("x{}", self.names_used), self.dice.weighted(&[(4, Bool), (3, Int), (2, Real)]))
    }

    fn operand(&mut self, base: BaseType) -> String {
        let known: Vec<_> =
            self.scope.iter().filter(|(_, own)| *own == base).map(|(name, _)| name.clone()).collect();
        if !known.is_empty() && self.dice.chance(if base == Bool { 95 } else { 65 }) {
            return self.dice.pick(&known);
        }
        let constants = [
            &["true", "false"][..],
            &["0", "1", "2", "3", "-1"],
            &["0.5", "0.25", "1.0", "0.0", "1.0/3.0", "1.5"],
        ];
        self.dice.pick(constants[base as usize]).to_owned()
    }

    fn sample(&mut self, base: BaseType) -> String {
        self.samples_left -= 1;
        let probability = if self.dice.chance(25) {
            self.operand(Real)
        } else {
            self.dice.pick(&["0.5", "0.3"]).to_owned()
        };
        match (base, self.dice.below(3)) {
            (Bool, _) => format!("<~ Bernoulli({probability})"),
            (_, 0) => format!("<~ DiscreteUniform({})", 2 + self.dice.below(2)),
            (_, 1) => format!("<~ Binomial(2, {probability})"),
            _ => format!("<~ Categorical({probability}, 1.0, 2.0)"),
        }
    }

    fn infix(&mut self, operands: BaseType, operators: &[&str]) -> String {
        format!("<- {} {} {}", self.operand(operands), self.dice.pick(operators), self.operand(operands))
    }

    fn assign(&mut self, (name, base): &(String, BaseType), prefers_sample: bool, indent: &str) {
        let value = match (*base, self.dice.below(8)) {
            (Bool | Int, form) if self.samples_left > 0 && (prefers_sample || form < 2) => self.sample(*base),
            (_, 2) => format!("<- {}", self.operand(*base)),
            (_, 3) => format!(
                "<- select {} ({}, {}, {})",
                self.operand(Int),
                self.operand(*base),
                self.operand(*base),
                self.operand(*base)
            ),
            (Bool, 4) => format!("<- not({})", self.operand(Bool)),
            (Bool, 5) => self.infix(Bool, &["&&", "||", "=", "<>"]),
            (Bool, form) => {
                self.infix(if form == 6 { Real } else { Int }, &["<", "<=", "=", ">", ">=", "<>"])
            }
            (Int, 4) => format!("<- {}({})", self.dice.pick(&["-", "abs"]), self.operand(Int)),
            (Int, _) => self.infix(Int, &["+", "+", "-", "-", "*", "*", "/", "%"]),
            (Real, 0 | 4) => format!("<- float({})", self.operand(Int)),
            (Real, 1) => format!("<- pdf(Binomial(2, 0.25), {})", self.operand(Int)),
            (Real, _) => self.infix(Real, &["+", "+", "-", "*", "*", "/"]),
        };
        self.lines.push(format!("{indent}{name} {value}"));
        self.scope.push((name.clone(), *base));
    }

    fn statement(&mut self, depth: usize, indent: &str) {
        match self.dice.weighted(&[
            (14, 0),
            (if indent.is_empty() { 1 } else { 4 }, 1),
            (1, 2),
            (5 * depth.min(1), 3),
        ]) {
            0 => {
                let location = self.new_location();
                self.assign(&location, false, indent);
            }
            1 => {
                let base = self.dice.weighted(&[(6, Bool), (2, Int), (1, Real)]);
                let line = format!("{indent}observe {}", self.operand(base));
                self.lines.push(line);
            }
            2 => {
                let line = format!("{indent}score {}", self.operand(Real));
                self.lines.push(line);
            }
            _ => {
                let outputs: Vec<_> = (0..self.dice.below(3)).map(|_| self.new_location()).collect();
                self.conditional(&outputs, depth, indent);
            }
        }
    }

    /// The branches assign the outputs in any order, directly or in a nested `if`, and may go on to use them.
    fn conditional(&mut self, outputs: &[(String, BaseType)], depth: usize, indent: &str) {
        let (inner, height, condition) = (format!("{indent}    "), self.scope.len(), self.operand(Bool));
        for opening in [format!("if {condition} then {{"), "} else {".to_owned()] {
            self.lines.push(format!("{indent}{opening}"));
            let mut waiting = outputs.to_vec();
            self.dice.shuffle(&mut waiting);
            for output in waiting.into_iter().map(Some).chain([None]) {
                while self.dice.chance(40) {
                    self.statement(depth - 1, &inner);
                }
                match output {
                    Some(output) if depth > 1 && self.dice.chance(20) => {
                        self.conditional(&[output], depth - 1, &inner)
                    }
                    Some(output) => self.assign(&output, false, &inner),
                    None => {}
                }
            }
            self.scope.truncate(height);
        }
        self.lines.push(format!("{indent}}}"));
        self.scope.extend_from_slice(outputs);
    }
}
