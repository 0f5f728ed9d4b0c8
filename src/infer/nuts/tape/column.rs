//! Where the nodes of a batch find one of their operands.

/// The slots, one for each node.
#[derive(Clone, Debug)]
pub(crate) enum Column {
    /// The same for all, as a parameter is in a loop over data.
    Shared(usize),
    /// Those from here on.
    Run(usize),
    Scattered(Box<[u32]>),
}

/// With four sums, the additions can run side by side.
pub(in crate::infer::nuts) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1], sums[2] + a[2] * b[2], sums[3] + a[3] * b[3]];
    }
    a_rest.iter().zip(b_rest).fold((sums[0] + sums[1]) + (sums[2] + sums[3]), |sum, (a, b)| sum + a * b)
}

impl Column {
    pub fn of(slots: Vec<u32>) -> Self {
        match slots[0] {
            first if slots.iter().all(|slot| *slot == first) => Self::Shared(first as usize),
            first if slots.iter().zip(first..).all(|(slot, next)| *slot == next) => Self::Run(first as usize),
            _ => Self::Scattered(slots.into()),
        }
    }

    /// Visits each node's place with its operand's value.
    #[inline(always)]
    pub fn read<P>(&self, values: &[f64], places: impl Iterator<Item = P>, mut visit: impl FnMut(P, f64)) {
        match self {
            Self::Shared(slot) => {
                let value = values[*slot];
                places.for_each(|place| visit(place, value));
            }
            Self::Run(first) => places.zip(&values[*first..]).for_each(|(place, value)| visit(place, *value)),
            Self::Scattered(slots) => {
                places.zip(slots).for_each(|(place, slot)| visit(place, values[*slot as usize]));
            }
        }
    }

    /// Adds a share to each node's operand.
    #[inline(always)]
    pub fn add(&self, adjoints: &mut [f64], shares: impl Iterator<Item = f64>) {
        match self {
            Self::Shared(slot) => adjoints[*slot] += shares.sum::<f64>(),
            Self::Run(first) => shares.zip(&mut adjoints[*first..]).for_each(|(share, sum)| *sum += share),
            Self::Scattered(slots) => {
                shares.zip(slots).for_each(|(share, slot)| adjoints[*slot as usize] += share)
            }
        }
    }
}
