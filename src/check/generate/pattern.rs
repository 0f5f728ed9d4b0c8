//! Generates patterns.

use super::generator::{Generator, Meaning, STRINGS, Ty, list_of};

impl Generator {
    /// A pattern that matches every value of the type, with its variables brought into scope.
    pub(super) fn binder(&mut self, ty: &Ty, is_random: bool) -> String {
        match ty {
            Ty::Pair(first, second) if self.dice.chance(45) => {
                format!("({}, {})", self.component(first, is_random), self.component(second, is_random))
            }
            Ty::Record if self.dice.chance(25) => self.record_pattern(|g, ty| g.component(ty, is_random)),
            _ => {
                let name = self.name();
                self.scope.push((name.clone(), Meaning::Variable(ty.clone(), is_random)));
                name
            }
        }
    }

    /// A part of a pattern, whose names must differ from those of the other parts.
    fn component(&mut self, ty: &Ty, is_random: bool) -> String {
        match ty {
            _ if self.dice.chance(15) => "_".to_owned(),
            Ty::Pair(first, second) if self.dice.chance(50) => {
                format!("({}, {})", self.component(first, is_random), self.component(second, is_random))
            }
            _ => {
                let name = self.fresh_name();
                self.scope.push((name.clone(), Meaning::Variable(ty.clone(), is_random)));
                name
            }
        }
    }

    /// A pattern that may fail.
    pub(super) fn test_pattern(&mut self, ty: &Ty) -> String {
        let pattern = self.test_by_type(ty);
        if !self.sweet_chance(12) {
            return pattern;
        }
        let name = self.fresh_name();
        self.scope.push((name.clone(), Meaning::Variable(ty.clone(), true)));
        format!("({pattern} as {name})")
    }

    fn test_by_type(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Bool => self.dice.pick(&["true", "false"]).to_owned(),
            Ty::Int => self.dice.pick(&["0", "1", "2", "(-1)", "(0 | 2)", "(1 | 3)"]).to_owned(),
            Ty::Real => self.dice.pick(&["0.5", "1", "0.0"]).to_owned(),
            Ty::Pair(first, second) => {
                format!("({}, {})", self.part_pattern(first), self.part_pattern(second))
            }
            Ty::Sum(sum) => match self.dice.pick(&self.sums[*sum].cases) {
                (case, Some(payload)) => format!("({case} {})", self.part_pattern(&payload)),
                (case, None) => case.to_owned(),
            },
            Ty::String => self.dice.pick(&STRINGS).to_owned(),
            Ty::Option(_) if self.dice.chance(30) => "None".to_owned(),
            Ty::Option(payload) => format!("(Some {})", self.part_pattern(payload)),
            Ty::Record => self.record_pattern(Self::part_pattern),
            Ty::List(element) if self.dice.chance(45) => {
                format!("({} :: {})", self.part_pattern(element), self.part_pattern(&list_of(element)))
            }
            Ty::List(element) => {
                let length = self.dice.below(3);
                self.array_pattern(element, length)
            }
            Ty::Array(element, length) if self.has_sugar => self.array_pattern(element, *length),
            Ty::Unit | Ty::Array(..) => self.component(ty, true),
        }
    }

    fn array_pattern(&mut self, element: &Ty, length: usize) -> String {
        let parts: Vec<_> = (0..length).map(|_| self.part_pattern(element)).collect();
        format!("[| {} |]", parts.join("; "))
    }

    /// Some of the fields, in any order.
    fn record_pattern(&mut self, mut part: impl FnMut(&mut Self, &Ty) -> String) -> String {
        let mut fields = self.fields.clone();
        self.dice.shuffle(&mut fields);
        fields.truncate(1 + self.dice.below(2));
        let parts: Vec<_> = fields.iter().map(|(name, ty)| format!("{name} = {}", part(self, ty))).collect();
        format!("{{ {} }}", parts.join("; "))
    }

    fn part_pattern(&mut self, ty: &Ty) -> String {
        if self.dice.chance(55) { self.test_pattern(ty) } else { self.component(ty, true) }
    }
}
