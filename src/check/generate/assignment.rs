//! Generates mutable variables, arrays whose elements are assigned, and the loops and branches that assign to them.

use super::generator::{Generator, Meaning, Ty, array_of};

impl Generator {
    /// What follows `let`, for a variable that is brought into scope.
    pub(super) fn mutable_binder(&mut self, ty: &Ty) -> String {
        let name = self.name();
        self.scope.push((name.clone(), Meaning::Mutable(ty.clone())));
        format!("mutable {name}")
    }

    /// A declaration, and something that assigns to it.
    pub(super) fn mutation(&mut self, depth: usize) -> Vec<String> {
        let declaration = if self.dice.chance(60) {
            let ty = if self.dice.chance(50) { Ty::Int } else { self.ty(1) };
            let value = self.expression(&ty, 0);
            format!("let {} = {value}", self.mutable_binder(&ty))
        } else {
            self.buffer()
        };
        vec![declaration, self.assigning(depth.max(1))]
    }

    /// An array that shares nothing with any other.
    fn buffer(&mut self) -> String {
        let (element, length) = (self.element(), 2 + self.dice.below(2));
        let row = array_of(&element, length);
        let (value, ty) = match self.dice.below(5) {
            0 => (
                format!(
                    "Array.init 2 (fun _ -> Array.create {length} {})",
                    self.repeated(2, |g| g.leaf(&element))
                ),
                array_of(&row, 2),
            ),
            1 if element == Ty::Int => (format!("(Array.zeroCreate {length} : int[])"), row),
            2 => (format!("Array.copy {}", self.leaf(&row)), row),
            3 => (self.built(&row, 0), row),
            _ => (format!("Array.create {length} {}", self.leaf(&element)), row),
        };
        let name = self.name();
        self.scope.push((name.clone(), Meaning::Buffer(ty)));
        format!("let {name} = {value}")
    }

    pub(super) fn assignable(&self) -> Vec<(String, Meaning)> {
        let mut visible = self.visible();
        visible.retain(|(_, meaning)| matches!(meaning, Meaning::Mutable(_) | Meaning::Buffer(_)));
        visible
    }

    /// One assignment, if anything in scope can be assigned.
    pub(super) fn assignment(&mut self, depth: usize) -> Option<String> {
        let assignable = self.assignable();
        let latest = assignable.first()?.clone();
        let (mut place, meaning) = if self.dice.chance(60) { latest } else { self.dice.pick(&assignable) };
        let ty = match meaning {
            Meaning::Buffer(mut ty) => {
                while let Ty::Array(element, length) = ty {
                    place += &format!(".[{}]", self.position(length));
                    ty = *element;
                }
                ty
            }
            Meaning::Mutable(ty) => ty,
            _ => return None,
        };
        let value = match ty {
            Ty::Int | Ty::Real
                if self.dice.chance(50) && !place.contains("sample") && !place.contains("random") =>
            {
                format!("{place} {} {}", self.dice.pick(&["+", "+", "* 2 -"]), self.argument(&ty, depth))
            }
            _ => self.argument(&ty, depth),
        };
        Some(format!("({place} <- {value})"))
    }

    /// Fixed or random, and now and then outside the array in some runs.
    fn position(&mut self, length: usize) -> String {
        match self.dice.below(8) {
            0..3 => self.dice.below(length).to_string(),
            3 => format!("(if {} then {length} else 0)", self.draw(&Ty::Bool, 0)),
            _ => format!("abs {} % {length}", self.argument(&Ty::Int, 0)),
        }
    }

    /// An effect that assigns within branches, loops and lambdas.
    pub(super) fn assigning(&mut self, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match if depth == 0 { 0 } else { self.dice.weighted(&[(2, 0), (5, 1), (2, 2), (1, 3), (5, 4)]) } {
            0 => self.assignment(inner).unwrap_or_else(|| self.effect(0)),
            1 => format!("(if {} then {})", self.argument(&Ty::Bool, inner), self.assigning(inner)),
            2 => {
                let condition = self.argument(&Ty::Bool, inner);
                format!("(if {condition} then {} else {})", self.assigning(inner), self.assigning(inner))
            }
            3 => {
                let (subject, ty) = self.any_variable().unwrap_or(("true".to_owned(), Ty::Bool));
                let rule = self.scoped(|g| format!("{} -> {}", g.test_pattern(&ty), g.assigning(inner)));
                format!("(match {subject} with | {rule} | _ -> ())")
            }
            _ => self.iteration(inner),
        }
    }

    /// A loop in one of its spellings, whose body assigns if it can.
    pub(super) fn iteration(&mut self, depth: usize) -> String {
        let body = |g: &mut Self, element: &Ty| (g.binder(element, true), g.assigning(depth));
        if self.dice.chance(45) {
            let element = self.element();
            let (source, most) = self.any_array(&element, depth);
            let (pattern, body) = self.repeated(most, |g| body(g, &element));
            return match self.dice.chance(50) {
                true => format!("(for {pattern} in {source} do {body})"),
                false => self.on_arrays("iter", &[format!("(fun {pattern} -> {body})"), source]),
            };
        }
        let range = match self.dice.below(6) {
            0 => "= 1 to 2".to_owned(),
            1 => "= 2 downto 0".to_owned(),
            2 => format!("in {}", self.dice.pick(&["0 .. 2 .. 3", "4 .. -2 .. 0", "1 .. 3 .. 0"])),
            3 => format!("= {} downto 1", self.count()),
            _ => format!("= 1 to {}", self.count()),
        };
        let (index, body) = self.repeated(3, |g| body(g, &Ty::Int));
        format!("(for {index} {range} do {body})")
    }
}
