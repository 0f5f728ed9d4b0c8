//! Chooses among the forms that only programs with sugar have, and writes those of scalars, options and records.

use super::generator::{Generator, Meaning, Ty, array_of, list_of, option_of, pair_of};

#[derive(Clone, Copy)]
enum Form {
    /// One that only this type has.
    Particular,
    Application,
    Summary,
    Field,
    Payload,
}

impl Generator {
    pub(super) fn sugar(&mut self, ty: &Ty, depth: usize) -> String {
        let particular = match ty {
            Ty::Array(..) | Ty::List(_) => 90,
            Ty::Option(_) | Ty::Record => 40,
            Ty::Bool | Ty::Int | Ty::Real | Ty::Unit => 20,
            _ => 0,
        };
        let fields: Vec<_> =
            self.fields.iter().filter(|(_, field)| field == ty).map(|(name, _)| *name).collect();
        match self.dice.weighted(&[
            (particular, Form::Particular),
            (14, Form::Application),
            (10, Form::Summary),
            (8 * fields.len(), Form::Field),
            (3, Form::Payload),
        ]) {
            Form::Particular => match ty {
                Ty::Array(element, length) => self.fixed_array(element, *length, depth),
                Ty::List(element) => self.list(element, depth),
                Ty::Option(payload) => self.option(payload, depth),
                Ty::Record => self.copied_record(depth),
                Ty::Unit => self.sugared_effect(depth),
                _ if self.dice.chance(50) => self.scalar_summary(ty, depth),
                Ty::Bool => self.test(depth),
                Ty::Int => self.sugared_draw(),
                _ => self.sugared_real(depth),
            },
            Form::Application => self.application(ty, depth),
            Form::Summary => self.summary(ty, depth),
            Form::Field => format!("{}.{}", self.expression(&Ty::Record, depth), self.dice.pick(&fields)),
            Form::Payload => {
                let (option, fallback) = (self.option(ty, depth), self.leaf(ty));
                match self.dice.below(4) {
                    0 => format!("(defaultArg {option} {fallback})"),
                    1 => format!("(if {} then {option} else Some {fallback}).Value", self.draw(&Ty::Bool, 0)),
                    _ => self.library("Option", "defaultValue", &[fallback, option]),
                }
            }
        }
    }

    /// A call of a function of a module, perhaps with its last argument piped in.
    pub(super) fn library(&mut self, module: &str, name: &str, arguments: &[String]) -> String {
        self.applied(&format!("{module}.{name}"), arguments)
    }

    /// Binds what some function on arrays gives. The types are those that such functions have.
    pub(super) fn derivation(&mut self, depth: usize) -> String {
        let (element, length) = (self.element(), 2 + self.dice.below(2));
        let ty = match self.dice.weighted(&[
            (10, 0),
            (9, 1),
            (1, 2),
            (1, 3),
            (1, 4),
            (2, 5),
            (2 * self.fields.len(), 6),
        ]) {
            0 => list_of(&element),
            1 => array_of(&element, length),
            2 => list_of(&pair_of(&element, &Ty::Int)),
            3 => array_of(&pair_of(&Ty::Int, &element), length),
            4 => array_of(&pair_of(&element, &element), length - 1),
            5 => option_of(&element),
            _ => Ty::Record,
        };
        let (value, name) = (self.sugar(&ty, depth.saturating_sub(1)), self.name());
        self.scope.push((name.clone(), Meaning::Variable(ty, true)));
        format!("let {name} = {value}")
    }

    /// A type for the elements of an array, which can be ordered.
    pub(super) fn element(&mut self) -> Ty {
        if self.dice.chance(55) { Ty::Int } else { self.type_without_arrays(1) }
    }

    fn test(&mut self, depth: usize) -> String {
        let ty = self.type_without_arrays(1);
        if self.dice.chance(25) {
            let name = self.dice.pick(&["isSome", "isNone"]);
            let option = self.option(&ty, depth);
            return self.library("Option", name, &[option]);
        }
        let ty = self.any_variable().map(|(_, ty)| ty).filter(|ty| !self.has_array(ty)).unwrap_or(ty);
        let ty = if matches!(ty, Ty::Bool | Ty::Int | Ty::Real) { pair_of(&ty, &self.element()) } else { ty };
        let (left, right) = (self.expression(&ty, depth), self.expression(&ty, depth));
        match self.dice.pick(&["<", "<=", ">", ">=", "compare", "min", "max"]) {
            "compare" => format!("(compare {left} {right} < {})", self.dice.below(2)),
            name @ ("min" | "max") => format!("({name} {left} {right} = {})", self.leaf(&ty)),
            symbol => format!("({left} {symbol} {right})"),
        }
    }

    /// A `DiscreteUniform` with both ends, and how many outcomes it can have.
    fn between(&mut self) -> (String, u64) {
        match self.dice.below(5) {
            0 => (format!("DiscreteUniform(max 0 {}, 2)", self.leaf(&Ty::Int)), 3),
            1 => (format!("DiscreteUniform(1, min 3 ({} + 1))", self.leaf(&Ty::Int)), 3),
            2 => ("DiscreteUniform(-1, 1)".to_owned(), 3),
            _ => ("DiscreteUniform(1, 2)".to_owned(), 2),
        }
    }

    pub(super) fn sugared_draw(&mut self) -> String {
        let (law, outcomes) = match self.dice.below(4) {
            0 => (format!("if {} then {} else Binomial(2, 0.25)", self.leaf(&Ty::Bool), self.between().0), 3),
            _ => self.between(),
        };
        match (self.afford(outcomes), self.dice.below(4)) {
            (false, _) => self.leaf(&Ty::Int),
            (true, 0) => format!("(let law = ({law}) in sample law)"),
            (true, _) => self.applied("sample", &[format!("({law})")]),
        }
    }

    fn sugared_real(&mut self, depth: usize) -> String {
        match self.dice.below(5) {
            0 | 1 => format!("({} * (1 / {}))", self.typed_real(depth), self.dice.pick(&[2, 3, 6])),
            2 => format!("(pdf ({}) {})", self.multinomial(3), self.expression(&array_of(&Ty::Int, 3), 0)),
            3 => format!("({} % 0.75)", self.typed_real(depth)),
            _ => format!(
                "({} ({}) {})",
                self.dice.pick(&["pdf", "cdf"]),
                self.between().0,
                self.leaf(&Ty::Int)
            ),
        }
    }

    /// A real whose type is plain to see, whatever function it stands in.
    fn typed_real(&mut self, depth: usize) -> String {
        format!("({} + 0.5)", self.expression(&Ty::Real, depth))
    }

    /// With two trials, and two or three kinds.
    pub(super) fn multinomial(&mut self, kinds: usize) -> String {
        let weights = if kinds == 2 {
            format!("[| 1.0; {} |]", self.dice.pick(&["1.0", "3", "0.0"]))
        } else {
            format!("[| {}; 0.5; (if {} then 0.0 else 2.0) |]", self.dice.below(3), self.leaf(&Ty::Bool))
        };
        format!("Multinomial(2, {weights})")
    }

    fn sugared_effect(&mut self, depth: usize) -> String {
        match self.dice.below(6) {
            0 => format!("(observe {} ({}))", self.leaf(&Ty::Int), self.between().0),
            1 => {
                let counts = self.dice.pick(&["[| 1; 1; 0 |]", "[| 0; 2; 0 |]", "[| 0; 1; 1 |]"]);
                format!("(observe {counts} ({}))", self.multinomial(3))
            }
            2 => format!("(if {} && {} then failwith \"no\")", self.leaf(&Ty::Bool), self.draw(&Ty::Bool, 0)),
            _ => self.iteration(depth),
        }
    }

    pub(super) fn option(&mut self, payload: &Ty, depth: usize) -> String {
        let other = self.element();
        match self.dice.below(8) {
            0 => {
                let (function, option) = (
                    self.function_value(&[&other], payload, depth),
                    self.expression(&option_of(&other), depth),
                );
                self.library("Option", "map", &[function, option])
            }
            1 => {
                let function = self.function_value(&[&other], &option_of(payload), depth);
                let option = self.expression(&option_of(&other), depth);
                self.library("Option", "bind", &[function, option])
            }
            2 | 3 => format!(
                "(if {} then Some {} else None)",
                self.leaf(&Ty::Bool),
                self.expression(payload, depth)
            ),
            _ => self.search(payload, depth),
        }
    }

    /// Its fields are in any order, which is the order of their effects.
    pub(super) fn record(&mut self, depth: usize) -> String {
        format!("{{ {} }}", self.field_values(self.fields.len(), depth))
    }

    fn copied_record(&mut self, depth: usize) -> String {
        let count = 1 + self.dice.below(2);
        format!("{{ {} with {} }}", self.expression(&Ty::Record, depth), self.field_values(count, depth))
    }

    fn field_values(&mut self, count: usize, depth: usize) -> String {
        let mut fields = self.fields.clone();
        self.dice.shuffle(&mut fields);
        let value = |(name, ty): &(&str, Ty)| format!("{name} = {}", self.expression(ty, depth));
        fields.iter().take(count).map(value).collect::<Vec<_>>().join("; ")
    }
}
