//! Doubles with a separate exponent: one for each table while that is enough, and else one for each cell.

use super::{Arithmetic, Scaled};
use crate::base::Rational;
use crate::infer::exact::reduce::Reduced;

/// `mantissa × 2^exponent`, with the mantissa 0 or from 1 up to 2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: i64,
}

fn power_of_two(exponent: i64) -> f64 {
    if exponent < -1022 { 0.0 } else { f64::from_bits(((exponent.min(1024) + 1023) as u64) << 52) }
}

fn binary_exponent(normal: f64) -> i64 {
    (normal.to_bits() >> 52) as i64 - 1023
}

impl Wide {
    /// Zero's exponent is below every other, so that it never wins an addition.
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 4 };

    /// From a double that is zero, or positive and normal.
    pub fn new(double: f64, exponent: i64) -> Self {
        if double == 0.0 {
            return Self::ZERO;
        }
        let own = binary_exponent(double);
        Self { mantissa: double * power_of_two(-own), exponent: exponent + own }
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    pub fn times(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }

    pub fn over(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }

    pub fn plus(self, other: Self) -> Self {
        let (large, small) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        Self::new(
            large.mantissa + small.mantissa * power_of_two(small.exponent - large.exponent),
            large.exponent,
        )
    }

    pub fn ln(self) -> f64 {
        if self.exponent.abs() < 1000 {
            self.to_f64().ln()
        } else {
            self.mantissa.ln() + self.exponent as f64 * std::f64::consts::LN_2
        }
    }

    pub fn to_f64(self) -> f64 {
        libm::scalbn(self.mantissa, self.exponent.clamp(-2000, 2000) as i32)
    }
}

impl From<&Rational> for Wide {
    fn from(fraction: &Rational) -> Self {
        let (mantissa, exponent) = fraction.to_wide();
        Self::new(mantissa, exponent)
    }
}

/// A double and an exponent in each cell. It never runs out of range.
pub(in crate::infer::exact) struct EachCell<'a>(pub &'a Reduced<'a>);

impl Arithmetic for EachCell<'_> {
    type Cell = Wide;

    fn zero(&self) -> Wide {
        Wide::ZERO
    }

    fn one(&self) -> Wide {
        Wide::new(1.0, 0)
    }

    fn add_product(&self, sum: &mut Wide, a: &Wide, b: &Wide) {
        *sum = sum.plus(a.times(*b));
    }

    fn entries(&self, leaf: usize) -> Option<Scaled<Wide>> {
        let leaf = &self.0.leaves[leaf];
        let rows: smallvec::SmallVec<[_; 4]> = leaf
            .rows
            .iter()
            .map(|row| &self.0.rows[*row as usize])
            .map(|row| (row, Wide::from(&row.total)))
            .collect();
        let weights = leaf.entries.iter().map(|entry| {
            let (row, total) = rows[entry.row as usize];
            let weight = Wide::from(&row.entries[entry.position as usize].1).over(total);
            Wide { exponent: weight.exponent + row.exponent, ..weight }
        });
        Some(Scaled { cells: weights.collect(), exponent: 0 })
    }
}

/// Plain doubles, and one exponent for a whole table. It gives up, rather than lose a cell, where one
/// table spans so wide a range that a product could underflow.
pub(in crate::infer::exact) struct EachTable<'a>(pub &'a Reduced<'a>);

/// Positive cells stay above two to the minus this, so the product of two is a normal double.
const RANGE: i64 = 500;

impl Arithmetic for EachTable<'_> {
    type Cell = f64;

    fn zero(&self) -> f64 {
        0.0
    }

    fn one(&self) -> f64 {
        1.0
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut f64, a: &f64, b: &f64) {
        *sum += a * b;
    }

    fn entries(&self, leaf: usize) -> Option<Scaled<f64>> {
        let weights = EachCell(self.0).entries(leaf)?.cells;
        let exponent = weights.iter().map(|weight| weight.exponent).max()?;
        let scaled = |weight: &Wide| {
            (exponent - weight.exponent < RANGE)
                .then(|| weight.mantissa * power_of_two(weight.exponent - exponent))
        };
        Some(Scaled { cells: weights.iter().map(scaled).collect::<Option<_>>()?, exponent })
    }

    fn rescale(&self, table: &mut [f64]) -> Option<i64> {
        // The upper halves of doubles that are not negative sort as the doubles do, and compare several at a time.
        let upper = |cell: &f64| (cell.to_bits() >> 32) as i32;
        let (most, least) = table
            .iter()
            .map(upper)
            .fold((0, i32::MAX), |(most, least), cell| (most.max(cell), least.min((cell - 1) & i32::MAX)));
        let [top, bottom] = [most, least].map(|cell| i64::from(cell >> 20) - 1023);
        if most == 0 || (top < RANGE / 4 && bottom > -RANGE / 2) {
            return Some(0);
        }
        let factor = power_of_two(-top);
        table.iter_mut().for_each(|cell| *cell *= factor);
        (top - bottom < RANGE).then_some(top)
    }
}
