//! The sums of `integers`, computed modulo word-sized primes and put together by the Chinese remainder theorem.
//!
//! A cell is then a few words with no allocation, whatever the length of the answer. The lanes of a cell are
//! independent, so they fill the processor's multipliers, and each batch of primes can have a core to itself.

use dashu_int::UBig;
use smallvec::SmallVec;

use super::integers::Integers;
use super::{Arithmetic, Scaled};

pub(in crate::infer::exact) const LANES: usize = 4;
/// Every prime is at least two to this power, and less than twice that.
pub(in crate::infer::exact) const PRIME_BITS: f64 = 61.0;

pub(in crate::infer::exact) type Lanes = [u64; LANES];

/// Arithmetic modulo an odd number below 2⁶², in Montgomery's form: `x` is held as `x × 2⁶⁴`.
#[derive(Clone, Copy)]
pub(in crate::infer::exact) struct Modulus {
    value: u64,
    /// Its inverse modulo 2⁶⁴.
    inverse: u64,
    /// 2¹²⁸, which takes a number into the form.
    shift: u64,
}

impl Modulus {
    fn new(value: u64) -> Self {
        let inverse = (0..5)
            .fold(value, |inverse, _| inverse.wrapping_mul(2_u64.wrapping_sub(value.wrapping_mul(inverse))));
        Self { value, inverse, shift: ((u128::MAX % u128::from(value) + 1) % u128::from(value)) as u64 }
    }

    /// `a × b / 2⁶⁴`, where `b` is reduced.
    #[inline(always)]
    fn multiply(self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let cancelling = u128::from((product as u64).wrapping_mul(self.inverse)) * u128::from(self.value);
        let difference = ((product >> 64) as u64).wrapping_sub((cancelling >> 64) as u64);
        difference.min(difference.wrapping_add(self.value))
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.value))
    }

    fn enter(self, word: u64) -> u64 {
        self.multiply(word, self.shift)
    }

    fn reduce(self, number: &UBig) -> u64 {
        self.enter(u64::try_from(number).unwrap_or_else(|_| number % self.value))
    }

    fn power(self, base: u64, exponent: u64) -> u64 {
        (0..62).rev().fold(self.enter(1), |power, bit| {
            let squared = self.multiply(power, power);
            if exponent >> bit & 1 == 1 { self.multiply(squared, base) } else { squared }
        })
    }

    /// Miller and Rabin's test, with bases that decide it for every 64-bit number.
    fn is_prime(self) -> bool {
        const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
        let (twos, one, minus_one) =
            ((self.value - 1).trailing_zeros(), self.enter(1), self.enter(self.value - 1));
        let passes = |base: &u64| {
            let first = self.power(self.enter(*base), (self.value - 1) >> twos);
            first == one
                || std::iter::successors(Some(first), |x| Some(self.multiply(*x, *x)))
                    .take(twos as usize)
                    .any(|x| x == minus_one)
        };
        BASES.iter().all(|base| !self.value.is_multiple_of(*base)) && BASES.iter().all(passes)
    }
}

/// The largest primes below 2⁶², a batch at a time.
pub(in crate::infer::exact) fn primes(batches: usize) -> Vec<[Modulus; LANES]> {
    let mut primes =
        (0..).map(|step| Modulus::new((1 << 62) - 1 - 2 * step)).filter(|modulus| modulus.is_prime());
    (0..batches).map(|_| std::array::from_fn(|_| primes.next().expect("primes do not run out"))).collect()
}

pub(in crate::infer::exact) struct Residues<'a> {
    pub integers: &'a Integers<'a>,
    pub moduli: [Modulus; LANES],
}

impl Residues<'_> {
    fn reduce(&self, number: &UBig) -> Lanes {
        self.moduli.map(|modulus| modulus.reduce(number))
    }
}

impl Arithmetic for Residues<'_> {
    type Cell = Lanes;

    fn zero(&self) -> Lanes {
        [0; LANES]
    }

    fn one(&self) -> Lanes {
        self.moduli.map(|modulus| modulus.enter(1))
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut Lanes, a: &Lanes, b: &Lanes) {
        // Determinism leaves many cells zero.
        if a.iter().fold(0, |any, lane| any | lane) != 0 && b.iter().fold(0, |any, lane| any | lane) != 0 {
            for (lane, modulus) in self.moduli.iter().enumerate() {
                sum[lane] = modulus.add(sum[lane], modulus.multiply(a[lane], b[lane]));
            }
        }
    }

    fn entries(&self, leaf: usize) -> Option<Scaled<Lanes>> {
        let Integers { model, numerators, leaves } = self.integers;
        let multipliers: SmallVec<[Lanes; 2]> =
            leaves[leaf].multipliers.iter().map(|multiplier| self.reduce(multiplier)).collect();
        // A deterministic table repeats one weight throughout.
        let mut latest = (None, self.zero());
        let weights = model.leaves[leaf].entries.iter().map(|entry| {
            let (row, multiplier) = leaves[leaf].rows[entry.row as usize];
            let numerator = &numerators[row as usize][entry.position as usize];
            if latest.0 != Some((numerator, multiplier)) {
                let (a, b) = (self.reduce(numerator), multipliers[multiplier as usize]);
                let weight = std::array::from_fn(|lane| self.moduli[lane].multiply(a[lane], b[lane]));
                latest = (Some((numerator, multiplier)), weight);
            }
            latest.1
        });
        Some(Scaled { cells: weights.collect(), exponent: 0 })
    }
}

/// Rebuilds numbers below the product of some primes from their residues.
pub(in crate::infer::exact) struct Remainders {
    moduli: Vec<Modulus>,
    /// For each prime, the inverse of the product of all the others.
    inverses: Vec<u64>,
    /// The primes, then the products of pairs of them, and so on up to the product of all.
    products: Vec<Vec<UBig>>,
}

impl Remainders {
    pub fn new(batches: &[[Modulus; LANES]]) -> Self {
        let moduli = batches.concat();
        let mut products = vec![moduli.iter().map(|modulus| UBig::from(modulus.value)).collect::<Vec<_>>()];
        while let Some(level) = products.last().filter(|level| level.len() > 1) {
            products.push(level.chunks(2).map(|pair| pair.iter().product()).collect());
        }
        let inverse = |own: &Modulus| {
            let others = moduli.iter().filter(|other| other.value != own.value);
            own.power(
                others.fold(own.enter(1), |product, other| own.multiply(product, own.enter(other.value))),
                own.value - 2,
            )
        };
        Self { inverses: moduli.iter().map(inverse).collect(), moduli, products }
    }

    /// From one cell of each batch.
    pub fn combine<'c>(&self, cells: impl Iterator<Item = &'c Lanes>) -> UBig {
        let weighted = cells.flatten().zip(&self.moduli).zip(&self.inverses);
        let mut sums: Vec<_> = weighted
            .map(|((residue, modulus), inverse)| {
                UBig::from(modulus.multiply(modulus.multiply(*residue, *inverse), 1))
            })
            .collect();
        let (whole, levels) = self.products.split_last().expect("there is a prime");
        for level in levels {
            let join = |(sums, products): (&[UBig], &[UBig])| {
                if let [a, b] = sums { a * &products[1] + b * &products[0] } else { sums[0].clone() }
            };
            sums = sums.chunks(2).zip(level.chunks(2)).map(join).collect();
        }
        &sums[0] % &whole[0]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_primes_are_the_known_ones() {
        // The four largest primes below 2⁶² are 57, 87, 117 and 143 short of it.
        assert_eq!(primes(1)[0].map(|modulus| (1 << 62) - modulus.value), [57, 87, 117, 143]);
    }

    #[test]
    fn a_long_number_comes_back_from_its_residues() {
        let (batches, number) = (primes(5), UBig::from(3_u8).pow(760) + UBig::from(12_345_u16));
        let cells: Vec<Lanes> =
            batches.iter().map(|moduli| moduli.map(|modulus| modulus.reduce(&number))).collect();
        assert_eq!(Remainders::new(&batches).combine(cells.iter()), number);
    }
}
