//! Generates uses of the functions that make one value of an array, whose length may be random.

use super::generator::{Generator, Ty, option_of};

impl Generator {
    /// An array that is empty in no run or only in some, since one that is always empty would not compile.
    fn mostly_filled(&mut self, element: &Ty, depth: usize) -> (String, usize) {
        let ((array, most), first) = (self.any_array(element, depth), self.leaf(element));
        if self.dice.chance(40) && self.afford(2) {
            return (format!("(if {} then {array} else [| {first} |])", self.coin()), most);
        }
        (format!("({first} :: {array}).[.. {}]", most - 1), most)
    }

    /// One that can give any type.
    pub(super) fn summary(&mut self, ty: &Ty, depth: usize) -> String {
        let (ordered, other) = (usize::from(!self.has_array(ty)), self.element());
        let name = self.dice.weighted(&[
            (4, "fold"),
            (1, "foldBack"),
            (2, "reduce"),
            (1, "head"),
            (2, "last"),
            (2, "item"),
            (2, "randomChoice"),
            (2 * ordered, "min"),
            (2 * ordered, "max"),
            (2, "minBy"),
            (2, "maxBy"),
        ]);
        let (source, most) = match name {
            "fold" | "foldBack" => self.any_array(&other, depth),
            _ => self.mostly_filled(ty, depth),
        };
        let arguments = match name {
            "fold" => vec![self.called_often(most, &[ty, &other], ty, depth), self.leaf(ty), source],
            "foldBack" => vec![self.called_often(most, &[&other, ty], ty, depth), source, self.leaf(ty)],
            "reduce" => vec![self.called_often(most - 1, &[ty, ty], ty, depth), source],
            "minBy" | "maxBy" => vec![self.key(ty, most, depth), source],
            "item" => return format!("{source}.[abs {} % 2]", self.leaf(&Ty::Int)),
            "randomChoice" if !self.afford(most as u64) => return format!("{source}.Head"),
            _ => vec![source],
        };
        self.on_arrays(name, &arguments)
    }

    /// One that gives a bool, an int or a real.
    pub(super) fn scalar_summary(&mut self, ty: &Ty, depth: usize) -> String {
        let name = self.dice.pick(match ty {
            Ty::Bool => &["exists", "forall", "contains", "isEmpty", "="][..],
            Ty::Int => &["length", "sum", "sumBy"],
            _ => &["sum", "sumBy", "average"],
        });
        let element = if matches!(name, "sum" | "average") { ty.clone() } else { self.element() };
        let (source, most) =
            if name == "average" { self.mostly_filled(ty, depth) } else { self.any_array(&element, depth) };
        let arguments = match name {
            "exists" | "forall" | "sumBy" => vec![self.called_often(most, &[&element], ty, depth), source],
            "contains" => vec![self.leaf(&element), source],
            "=" => return format!("({source} = {})", self.any_array(&element, 0).0),
            _ => vec![source],
        };
        self.on_arrays(name, &arguments)
    }

    /// One that gives an option.
    pub(super) fn search(&mut self, payload: &Ty, depth: usize) -> String {
        let name = self.dice.weighted(&[
            (4, "tryFind"),
            (4 * usize::from(*payload == Ty::Int), "tryFindIndex"),
            (1, "tryFindBack"),
            (1, "tryPick"),
            (1, "tryHead"),
            (1, "tryLast"),
            (1, "tryItem"),
        ]);
        let element =
            if matches!(name, "tryFindIndex" | "tryPick") { self.element() } else { payload.clone() };
        let (source, most) = self.any_array(&element, depth);
        let arguments = match name {
            "tryHead" | "tryLast" => vec![source],
            "tryItem" => vec![self.leaf(&Ty::Int), source],
            "tryPick" => vec![self.called_often(most, &[&element], &option_of(payload), depth), source],
            _ => vec![self.called_often(most, &[&element], &Ty::Bool, depth), source],
        };
        self.on_arrays(name, &arguments)
    }
}
