//! The kinds of number that a plan can run in.

pub(super) mod doubles;
pub(super) mod integers;
pub(super) mod residues;

/// The cells of a table, all multiplied by two to the power `exponent`.
pub(super) struct Scaled<C> {
    pub cells: Vec<C>,
    pub exponent: i64,
}

/// Numbers that are never negative, with sums and products, and a way to get the leaves' weights as them.
pub(super) trait Arithmetic {
    type Cell: Clone;

    fn zero(&self) -> Self::Cell;

    fn one(&self) -> Self::Cell;

    /// `sum += a × b`
    fn add_product(&self, sum: &mut Self::Cell, a: &Self::Cell, b: &Self::Cell);

    /// The weight of each of a leaf's entries. `None` if they are out of range.
    fn entries(&self, leaf: usize) -> Option<Scaled<Self::Cell>>;

    /// Brings a table back into range, and returns the power of two taken out. `None` if it cannot be done.
    fn rescale(&self, _table: &mut [Self::Cell]) -> Option<i64> {
        Some(0)
    }
}
