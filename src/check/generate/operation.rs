//! Generates uses of operators and of the functions on arrays.

use super::generator::{Generator, Ty, array_of};

impl Generator {
    fn infix(&mut self, operands: &Ty, operators: &[&str], depth: usize) -> String {
        let mut text = format!("({}", self.expression(operands, depth));
        for _ in 0..1 + usize::from(operators.contains(&"-") && self.dice.chance(25)) {
            text += &format!(" {} {}", self.dice.pick(operators), self.expression(operands, depth));
        }
        text + ")"
    }

    pub(super) fn operation(&mut self, ty: &Ty, depth: usize) -> String {
        const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "=", "<>"];
        match ty {
            Ty::Bool => match self.dice.weighted(&[
                (30, 0),
                (8, 1),
                (20, 2),
                (self.rich(6), 3),
                (10, 4),
                (8, 5),
                (self.rich(3), 6),
            ]) {
                0 => self.infix(ty, &["&&", "||"], depth),
                1 => format!("(not {})", self.expression(ty, depth)),
                2 => self.infix(&Ty::Int, &COMPARISONS, depth),
                3 => self.infix(&Ty::Real, &COMPARISONS, depth),
                4 => {
                    let compared = self.any_variable().map_or(Ty::Bool, |(_, ty)| ty);
                    self.infix(&compared, &["=", "<>"], depth)
                }
                5 => format!(
                    "({} {} ({}; {}))",
                    self.leaf(ty),
                    self.dice.pick(&["&&", "||"]),
                    self.effect(0),
                    self.leaf(ty)
                ),
                _ => format!("({} >= 1)", self.expression(&Ty::Real, depth)),
            },
            Ty::Int | Ty::Real => self.arithmetic(ty, depth),
            Ty::Unit => self.effect(depth),
            Ty::Array(element, length) if self.dice.chance(70) => {
                self.array_operation(element, *length, depth)
            }
            Ty::Sum(_) if self.dice.chance(70) => {
                format!(
                    "(if {} then {} else {})",
                    self.leaf(&Ty::Bool),
                    self.built(ty, depth),
                    self.built(ty, depth)
                )
            }
            _ => self.built(ty, depth),
        }
    }

    fn arithmetic(&mut self, ty: &Ty, depth: usize) -> String {
        let (is_real, divisions) =
            (usize::from(*ty == Ty::Real), if *ty == Ty::Int { &["/", "%"][..] } else { &["/"] });
        let forms = [
            (30, 0),
            (self.rich(7), 1),
            (self.rich(7), 2),
            (4, 3),
            (self.rich(6), 4),
            (self.rich(5), 5),
            (20 * is_real, 6),
            (8 * is_real, 7),
            (self.rich(2), 8),
            (self.rich(6), 9),
        ];
        match self.dice.weighted(&forms) {
            0 => self.infix(ty, &["+", "-", "*", "+", "-"], depth),
            1 if is_real == 1 => self.infix(ty, divisions, depth),
            1 => format!(
                "(({} - 2) {} {})",
                self.expression(ty, depth),
                self.dice.pick(divisions),
                self.dice.pick(&["2", "3", "(-2)"])
            ),
            2 => {
                let (divisor, zero) =
                    (self.variable(ty).unwrap_or_else(|| self.leaf(ty)), ["0", "0.0"][is_real]);
                let quotient =
                    format!("({} {} {divisor})", self.expression(ty, depth), self.dice.pick(divisions));
                if self.dice.chance(60) {
                    format!("(if {divisor} = {zero} then {zero} else {quotient})")
                } else {
                    quotient
                }
            }
            3 => format!("(-{})", self.expression(ty, depth)),
            4 => match self.dice.pick(&["abs", "min", "max"]) {
                "abs" => format!("(abs {})", self.expression(ty, depth)),
                name => format!("({name} {} {})", self.expression(ty, depth), self.leaf(ty)),
            },
            5 => {
                let terms = array_of(ty, self.dice.below(4));
                format!("(Array.sum {})", self.expression(&terms, depth))
            }
            6 => format!("(float {})", self.expression(&Ty::Int, depth)),
            7 => match self.dice.below(4) {
                0 => format!("(pdf (Bernoulli({})) {})", self.probability(depth), self.leaf(&Ty::Bool)),
                1 => format!("(pdf (Binomial(2, {})) {})", self.probability(depth), self.leaf(&Ty::Int)),
                2 => format!("(pdf (Categorical({})) {})", self.weights(depth), self.leaf(&Ty::Int)),
                _ => format!(
                    "(sqrt (if {} then 2.25 else {}))",
                    self.leaf(&Ty::Bool),
                    self.dice.pick(&["0.25", "0", "-1.0"])
                ),
            },
            9 => self.rarer_arithmetic(ty, depth),
            _ if is_real == 1 => format!(
                "(exp (log (if {} then 1.0 else {})))",
                self.leaf(&Ty::Bool),
                self.dice.pick(&["1", "0.0"])
            ),
            _ => {
                let measured = array_of(&self.ty(0), self.dice.below(3));
                format!("{}.Length", self.expression(&measured, depth))
            }
        }
    }

    /// Rounding, powers, bits and `cdf`, where they give fractions. Exponents and shifts stay small, and may be negative.
    fn rarer_arithmetic(&mut self, ty: &Ty, depth: usize) -> String {
        let (int, small) = (self.expression(&Ty::Int, depth), format!("({} % 3 - 1)", self.leaf(&Ty::Int)));
        let half = format!("(float {int} / 2.0 - 1.0)");
        match (*ty == Ty::Real, self.dice.below(8)) {
            (true, 0..4) => format!("({} {half})", self.dice.pick(&["floor", "ceil", "round"])),
            (true, 4..6) => format!("({half} ** float {small})"),
            (true, 6) => format!("(pdf (Hypergeometric(4, {int}, 2)) {small})"),
            (true, _) => format!("({}cdf (Binomial(2, 0.25)) {int})", self.dice.pick(&["", "1.0 - "])),
            (false, 0..3) => format!("({} {half})", self.dice.pick(&["int", "sign"])),
            (false, 3) => format!("(pown {int} {small})"),
            (false, 4) => format!("({int} {} ({small} + 1))", self.dice.pick(&["<<<", ">>>"])),
            (false, _) => format!("({int} {} {small})", self.dice.pick(&["&&&", "|||", "^^^"])),
        }
    }

    fn array_operation(&mut self, element: &Ty, length: usize, depth: usize) -> String {
        match (self.dice.below(5), element) {
            (0 | 1, Ty::Pair(first, second)) => {
                let (left, right) = (array_of(first, length), array_of(second, length));
                format!("(Array.zip {} {})", self.expression(&left, depth), self.expression(&right, depth))
            }
            (0, Ty::Int) => format!("[| 1 .. {length} |]"),
            (2, _) if length > 0 => {
                format!("(Array.scan {})", self.fold_arguments(element, length - 1, depth))
            }
            (3, _) => {
                let source = self.ty(0);
                let array = self.expression(&array_of(&source, length), depth);
                self.repeated(length, |g| {
                    format!(
                        "(Array.map (fun {} -> {}) {array})",
                        g.binder(&source, true),
                        g.expression(element, depth)
                    )
                })
            }
            _ => {
                let (source, item, _) = self.loop_source(Some(length), depth);
                self.repeated(length, |g| {
                    format!(
                        "[| for {} in {source} -> {} |]",
                        g.binder(&item, false),
                        g.expression(element, depth.max(1))
                    )
                })
            }
        }
    }

    pub(super) fn fold_arguments(&mut self, state: &Ty, length: usize, depth: usize) -> String {
        let item = self.ty(0);
        let (initial, source) =
            (self.expression(state, depth), self.expression(&array_of(&item, length), depth));
        let step = |g: &mut Self| {
            format!("(fun {} {} -> {})", g.binder(state, true), g.binder(&item, true), g.operation(state, 0))
        };
        format!("{} {initial} {source}", self.repeated(length, step))
    }
}
