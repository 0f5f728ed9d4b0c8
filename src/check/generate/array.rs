//! Generates arrays from the library, of a fixed length or of a random one.

use super::generator::{Generator, LONGEST, Ty, array_of, list_of, option_of, pair_of};

/// Those that F# has for arrays alone.
const ARRAY_ONLY: [&str; 2] = ["create", "sub"];

impl Generator {
    pub(super) fn on_arrays(&mut self, name: &str, arguments: &[String]) -> String {
        let module = if ARRAY_ONLY.contains(&name) {
            "Array"
        } else {
            self.dice.weighted(&[(7, "Array"), (2, "List"), (1, "Seq")])
        };
        self.library(module, name, arguments)
    }

    /// An int from 0 to [`LONGEST`], which may be random.
    pub(super) fn count(&mut self) -> String {
        match self.dice.below(4) {
            0 => format!(
                "(if {} then {} else 2)",
                self.argument(&Ty::Bool, 0),
                self.dice.pick(&[0, 1, LONGEST])
            ),
            1 => format!("(max 0 (min {LONGEST} {}))", self.argument(&Ty::Int, 0)),
            _ => format!("(abs {} % {LONGEST})", self.argument(&Ty::Int, 0)),
        }
    }

    /// An array of a fixed length whose elements are likely to differ, or some of them to be random.
    pub(super) fn varied(&mut self, element: &Ty, length: usize, depth: usize) -> String {
        let ty = array_of(element, length);
        match self.dice.below(3) {
            _ if length == 0 => self.leaf(&ty),
            0 if *element == Ty::Int => {
                let mut ints: Vec<_> = (1..=length).map(|n| n.to_string()).collect();
                self.dice.shuffle(&mut ints);
                ints[0] = if self.dice.chance(50) { self.leaf(element) } else { ints[0].clone() };
                format!("[| {} |]", ints.join("; "))
            }
            _ => self.expression(&ty, depth),
        }
    }

    /// An array whose length is fixed or random, and the most that it can be.
    pub(super) fn any_array(&mut self, element: &Ty, depth: usize) -> (String, usize) {
        if let Some(variable) = self.variable(&list_of(element)) {
            return (variable, LONGEST);
        }
        if self.dice.chance(if depth > 0 { 50 } else { 20 }) {
            return (self.list(element, depth.saturating_sub(1)), LONGEST);
        }
        let length = 2 + self.dice.below(2);
        (self.varied(element, length, depth), length)
    }

    /// A function by which to sort or group, for which several elements are often alike.
    pub(super) fn key(&mut self, element: &Ty, times: usize, depth: usize) -> String {
        match element {
            Ty::Int if self.dice.chance(60) => {
                self.dice.pick(&["(fun n -> n % 2)", "((<) 1)", "(min 2)"]).to_owned()
            }
            _ => {
                let key = self.dice.pick(&[Ty::Bool, Ty::Int]);
                self.called_often(times, &[element], &key, depth)
            }
        }
    }

    /// A function that keeps the length, on what `source` writes, which has at most `most` elements.
    fn transformed(
        &mut self,
        element: &Ty,
        most: usize,
        depth: usize,
        mut source: impl FnMut(&mut Self, &Ty) -> String,
    ) -> String {
        let (ordered, other) = (usize::from(!self.has_array(element)), self.element());
        let is_indexed = matches!(element, Ty::Pair(first, _) if **first == Ty::Int);
        let name = self.dice.weighted(&[
            (2, "rev"),
            (3, "map"),
            (2, "mapi"),
            (6, "randomShuffle"),
            (2 * ordered, "sort"),
            (2 * ordered, "sortDescending"),
            (10, "sortBy"),
            (2, "sortByDescending"),
            (12 * usize::from(is_indexed), "indexed"),
        ]);
        let arguments = match (name, element) {
            ("map", _) => vec![self.called_often(most, &[&other], element, depth), source(self, &other)],
            ("mapi", _) => {
                vec![self.called_often(most, &[&Ty::Int, &other], element, depth), source(self, &other)]
            }
            ("sortBy" | "sortByDescending", _) => vec![self.key(element, most, depth), source(self, element)],
            ("indexed", Ty::Pair(_, second)) => vec![source(self, second)],
            ("randomShuffle", _) if !self.afford((1..=most as u64).product()) => {
                return source(self, element);
            }
            _ => vec![source(self, element)],
        };
        self.on_arrays(name, &arguments)
    }

    pub(super) fn fixed_array(&mut self, element: &Ty, length: usize, depth: usize) -> String {
        let (other, count, some) = (self.element(), length.to_string(), usize::from(length > 0));
        let ints = usize::from(*element == Ty::Int) * some;
        let is_twin = matches!(element, Ty::Pair(first, second) if first == second);
        let name = self.dice.weighted(&[
            (26, "transformed"),
            (3, "init"),
            (1, "create"),
            (2, "map2"),
            (1, "unzip"),
            (2 * some, "append"),
            (some, "concat"),
            (some, "::"),
            (2 * some, "yield"),
            (some, "list"),
            (1, "take"),
            (1, "skip"),
            (1, "tail"),
            (1, "sub"),
            (2, "slice"),
            (2, "randomSample"),
            (some, "updateAt"),
            (2 * ints, "step"),
            (7 * ints * usize::from((2..=3).contains(&length)), "Multinomial"),
            (30 * usize::from(is_twin), "pairwise"),
        ]);
        let of_length = |g: &mut Self, length| g.varied(element, length, depth);
        let arguments = match (name, element) {
            ("transformed", _) => {
                return self.transformed(element, length, depth, |g, ty| g.varied(ty, length, depth));
            }
            ("init", _) => vec![count, self.called_often(length, &[&Ty::Int], element, depth)],
            ("create", _) => vec![count, self.argument(element, depth)],
            ("map2", _) => {
                let function = self.called_often(length, &[element, &other], element, depth);
                vec![function, of_length(self, length), self.varied(&other, length, 0)]
            }
            ("unzip", _) => {
                let pairs = self.varied(&pair_of(&other, element), length, depth);
                return format!("(snd {})", self.on_arrays(name, &[pairs]));
            }
            ("append", _) if self.dice.chance(50) => {
                return format!("({} @ {})", of_length(self, length - 1), of_length(self, 1));
            }
            ("append", _) => vec![of_length(self, 1), of_length(self, length - 1)],
            ("concat", _) => vec![format!("[| {}; {} |]", of_length(self, length - 1), of_length(self, 1))],
            ("::", _) => {
                return format!("({} :: {})", self.argument(element, 0), of_length(self, length - 1));
            }
            ("yield", _) => {
                return format!(
                    "[| yield! {}; yield {} |]",
                    of_length(self, length - 1),
                    self.argument(element, 0)
                );
            }
            ("list", _) => {
                let elements: Vec<_> = (0..length).map(|_| self.argument(element, 0)).collect();
                return format!("([ {} ])", elements.join("; "));
            }
            ("take", _) => vec![count, of_length(self, length + 1)],
            ("skip", _) => vec!["1".to_owned(), of_length(self, length + 1)],
            ("tail", _) => vec![of_length(self, length + 1)],
            ("sub", _) => {
                vec![of_length(self, length + 1), format!("(abs {} % 2)", self.leaf(&Ty::Int)), count]
            }
            ("slice", _) => {
                let ends = [
                    format!("1 .. {length}"),
                    "1 ..".to_owned(),
                    "1 .. 9".to_owned(),
                    format!(".. {length} - 1"),
                ];
                return format!("{}.[{}]", of_length(self, length + 1), self.dice.pick(&ends));
            }
            ("randomSample", _) if length < LONGEST && self.afford((2..=length as u64 + 1).product()) => {
                vec![count, of_length(self, length + 1)]
            }
            ("updateAt", _) => {
                let position = format!("(abs {} % {length})", self.leaf(&Ty::Int));
                vec![position, self.leaf(element), of_length(self, length)]
            }
            ("step", _) => return format!("[| {} .. -2 .. 1 |]", 2 * length),
            ("Multinomial", _) if self.afford(if length == 2 { 3 } else { 6 }) => {
                return format!("(sample ({}))", self.multinomial(length));
            }
            ("pairwise", Ty::Pair(first, _)) => vec![self.varied(first, length + 1, depth)],
            _ => return of_length(self, length),
        };
        self.on_arrays(name, &arguments)
    }

    /// An array of at most [`LONGEST`] elements, whose length is likely to be random.
    pub(super) fn list(&mut self, element: &Ty, depth: usize) -> String {
        let (ordered, other) = (usize::from(!self.has_array(element)), self.element());
        let is_counted =
            matches!(element, Ty::Pair(key, count) if **count == Ty::Int && !self.has_array(key));
        let name = self.dice.weighted(&[
            (10, "transformed"),
            (10, "filter"),
            (3, "choose"),
            (4 * ordered, "distinct"),
            (ordered, "set"),
            (1, "distinctBy"),
            (1, "takeWhile"),
            (1, "skipWhile"),
            (1, "partition"),
            (1, "truncate"),
            (2, "init"),
            (2, "collect"),
            (2, "append"),
            (3, "slice"),
            (9, "yield"),
            (2, "if"),
            (5 * usize::from(*element == Ty::Int), "range"),
            (30 * usize::from(is_counted), "countBy"),
        ]);
        let with_function = |g: &mut Self, from: &Ty, to: &Ty| {
            let (source, most) = g.any_array(from, depth);
            vec![g.called_often(most, &[from], to, depth), source]
        };
        let arguments = match (name, element) {
            ("transformed", _) => {
                return self.transformed(element, LONGEST, depth, |g, ty| g.expression(&list_of(ty), depth));
            }
            ("filter" | "takeWhile" | "skipWhile" | "distinctBy", _) => {
                with_function(self, element, &Ty::Bool)
            }
            ("choose", _) => with_function(self, &other, &option_of(element)),
            ("countBy", Ty::Pair(key, _)) => with_function(self, &other, key),
            ("distinct", _) => vec![self.any_array(element, depth).0],
            ("set", _) => return format!("(Set.toArray (set {}))", self.any_array(element, depth).0),
            ("partition", _) => {
                let arguments = with_function(self, element, &Ty::Bool);
                return format!("(snd {})", self.on_arrays(name, &arguments));
            }
            ("truncate", _) => vec![self.count(), self.any_array(element, depth).0],
            ("init", _) => vec![self.count(), self.called_often(LONGEST, &[&Ty::Int], element, depth)],
            ("collect", _) => {
                let mut arguments = with_function(self, &other, &option_of(element));
                arguments[0] = format!("({} >> Option.toList)", arguments[0]);
                arguments
            }
            ("append", _) => {
                let (first, second) =
                    (self.expression(&list_of(element), depth), self.any_array(element, 0).0);
                return format!("({first} @ {second}).[.. {}]", LONGEST - 1);
            }
            ("slice", _) => {
                let (source, end) = (self.any_array(element, depth).0, self.argument(&Ty::Int, 0));
                return format!(
                    "{source}.[{}]",
                    self.dice.pick(&[format!("{end} .."), format!(".. {end}"), format!("1 .. {end}")])
                );
            }
            ("yield", _) => return self.sequence(element, depth),
            ("range", _) => {
                let count = self.count();
                return format!(
                    "[| {} |]",
                    self.dice.pick(&[format!("1 .. {count}"), format!("{count} .. -1 .. 1")])
                );
            }
            _ => return self.uneven(element, depth),
        };
        self.on_arrays(name, &arguments)
    }

    /// Branches whose arrays differ in length.
    pub(super) fn uneven(&mut self, element: &Ty, depth: usize) -> String {
        let (condition, shorter) = (self.leaf(&Ty::Bool), self.dice.below(2));
        let [first, second] =
            [shorter, 2 + self.dice.below(2)].map(|length| self.varied(element, length, depth));
        format!("(if {condition} then {first} else {second})")
    }

    fn sequence(&mut self, element: &Ty, depth: usize) -> String {
        // A bare unit is a statement, and is not yielded.
        let keyword = if *element != Ty::Unit && self.dice.chance(30) { "" } else { "yield " };
        let step = |g: &mut Self| {
            format!("(if {} then {keyword}{})", g.operation(&Ty::Bool, 0), g.expression(element, depth))
        };
        if self.dice.chance(30) {
            let (first, effect) = (step(self), self.assigning(0));
            return format!("[| {first}; {effect}; {}; yield! {} |]", step(self), self.varied(element, 1, 0));
        }
        let other = self.element();
        let (source, most) = self.any_array(&other, 0);
        self.repeated(most, |g| format!("[| for {} in {source} do {} |]", g.binder(&other, true), step(g)))
    }
}
