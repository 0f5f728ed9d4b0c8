//! Gauss-Legendre rules, with a proved bound on their error, and their counterpart for sums.

use std::sync::LazyLock;

use crate::base::Rational;
use crate::numeric::enclosure::Enclosure;
use crate::numeric::interval::Interval;
use crate::numeric::long::Long;
use crate::numeric::wide::Wide;

/// Errors are bounded on the ellipse with foci at a panel's ends whose half-axes add up to this many half-widths.
const ELLIPSE: f64 = 3.0;
/// Those half-axes, rounded up.
pub(super) const HALF_AXES: [f64; 2] = [1.666_666_666_666_667, 1.333_333_333_333_334];

/// The positive nodes on `[-1, 1]` with their weights, each as the nearest double.
const TABLES: [&[[f64; 2]]; 8] = [
    &[[0.5773502691896257, 1.0]],
    &[[0.8611363115940526, 0.34785484513745385], [0.33998104358485626, 0.6521451548625461]],
    &[
        [0.932469514203152, 0.17132449237917036],
        [0.6612093864662645, 0.3607615730481386],
        [0.2386191860831969, 0.46791393457269104],
    ],
    &[
        [0.9602898564975363, 0.10122853629037626],
        [0.7966664774136267, 0.22238103445337448],
        [0.525532409916329, 0.31370664587788727],
        [0.1834346424956498, 0.362683783378362],
    ],
    &[
        [0.9815606342467192, 0.04717533638651183],
        [0.9041172563704749, 0.10693932599531843],
        [0.7699026741943047, 0.16007832854334622],
        [0.5873179542866175, 0.20316742672306592],
        [0.3678314989981802, 0.2334925365383548],
        [0.1252334085114689, 0.24914704581340277],
    ],
    &[
        [0.9894009349916499, 0.027152459411754096],
        [0.9445750230732326, 0.062253523938647894],
        [0.8656312023878318, 0.09515851168249279],
        [0.755404408355003, 0.12462897125553388],
        [0.6178762444026438, 0.14959598881657674],
        [0.45801677765722737, 0.16915651939500254],
        [0.2816035507792589, 0.18260341504492358],
        [0.09501250983763744, 0.1894506104550685],
    ],
    &[
        [0.9942945854823992, 0.0146279952982722],
        [0.9700604978354287, 0.03377490158481415],
        [0.926956772187174, 0.052293335152683286],
        [0.8658125777203002, 0.06979646842452049],
        [0.7878168059792081, 0.08594160621706773],
        [0.6944872631866827, 0.10041414444288096],
        [0.5876404035069116, 0.11293229608053922],
        [0.469355837986757, 0.12325237681051242],
        [0.34193582089208424, 0.13117350478706238],
        [0.20786042668822127, 0.13654149834601517],
        [0.06973927331972223, 0.13925187285563198],
    ],
    &[
        [0.9968934840746495, 0.007968192496166605],
        [0.9836681232797472, 0.01846646831109096],
        [0.9600218649683075, 0.02878470788332337],
        [0.9262000474292743, 0.03879919256962705],
        [0.8825605357920527, 0.04840267283059405],
        [0.8295657623827684, 0.057493156217619065],
        [0.7677774321048262, 0.06597422988218049],
        [0.6978504947933158, 0.0737559747377052],
        [0.6205261829892429, 0.08075589522942021],
        [0.5366241481420199, 0.08689978720108298],
        [0.44703376953808915, 0.09212252223778612],
        [0.3527047255308781, 0.09636873717464425],
        [0.25463692616788985, 0.09959342058679527],
        [0.15386991360858354, 0.1017623897484055],
        [0.0514718425553177, 0.10285265289355884],
    ],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rule(usize);

/// `P₀(x)` to `Pₙ₋₁(x)`
fn legendre<N: Enclosure>(x: &N, count: usize) -> Vec<N> {
    let mut values = vec![N::of_double(1.0), x.clone()];
    for n in 2..count as i64 {
        let scaled = |value: &N, top: i64| value.times(&N::of_fraction(&Rational::new(top, n)));
        let [before, last] = [2, 1].map(|back| &values[values.len() - back]);
        values.push(scaled(&x.times(last), 2 * n - 1).plus(&scaled(before, 1 - n)));
    }
    values
}

/// For each positive node of the finest rule, the factor on its weight as a polynomial in the square of a sum's step.
///
/// A polynomial of lower degree than the rule's size is its Legendre series, whose coefficients the rule gives
/// exactly. Euler and Maclaurin's formula gives the sum of each `Pⱼ` from its derivatives at 1.
static CORRECTIONS: LazyLock<Vec<Vec<Interval>>> = LazyLock::new(|| {
    let size = Rule::FINEST.size();
    // The series of (x / 2) / sinh(x / 2), by inverting that of its reciprocal.
    let (mut reciprocal, mut series) = (vec![Rational::ONE], vec![Rational::ONE]);
    for m in 1..size / 2 {
        reciprocal.push(&reciprocal[m - 1] / &(8 * m as i64 * (2 * m as i64 + 1)).into());
        series.push(-&(1..=m).map(|k| &reciprocal[k] * &series[m - k]).sum::<Rational>());
    }
    let derivative_at_one = |j: usize, order: usize| {
        (0..order)
            .fold(Interval::ONE, |product, r| product * ((j - r) * (j + r + 1)) as f64 / (2 * r + 2) as f64)
    };
    let of_node = |&[node, _]: &[f64; 2]| {
        let values = legendre(&Long::of_double(node), size);
        // The node is rounded, and the slope of Pⱼ is below j².
        let value = |j: usize| values[j].real_part() + Interval::within((j * j) as f64 * f64::EPSILON / 2.0);
        let coefficient = |m: usize| {
            let terms = (2 * m..size)
                .step_by(2)
                .map(|j| value(j) * (2 * j + 1) as f64 * derivative_at_one(j, 2 * m - 1));
            terms.sum::<Interval>() * Interval::of(&series[m])
        };
        [Interval::ONE].into_iter().chain((1..size / 2).map(coefficient)).collect()
    };
    TABLES[Rule::FINEST.0].iter().map(of_node).collect()
});

impl Rule {
    pub const FINEST: Self = Self(TABLES.len() - 1);

    /// From the coarsest.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TABLES.len()).map(Self)
    }

    /// The coarsest with this many nodes or more.
    pub fn with_nodes(count: usize) -> Self {
        Self::all().find(|rule| rule.size() >= count).unwrap_or(Self::FINEST)
    }

    pub fn size(self) -> usize {
        2 * TABLES[self.0].len()
    }

    /// Each node with its weight. Each positive node is followed by its mirror image.
    pub fn nodes(self) -> impl Iterator<Item = [Interval; 2]> {
        TABLES[self.0].iter().flat_map(|&[node, weight]| {
            [node, -node].map(|node| [Interval::around(node), Interval::around(weight)])
        })
    }

    /// Its error on `[-1, 1]`, for a function that is analytic and at most 1 in size within the ellipse.
    /// The bound is `64 / 15 · ρ^(2 - 2n) / (ρ² - 1)`.
    pub fn error(self) -> Wide {
        Wide::from(4.27 / (ELLIPSE * ELLIPSE - 1.0) * ELLIPSE.powi(2 - 2 * self.size() as i32))
    }

    /// The nodes of the finest rule with weights that give twice the mean of a function over the midpoints of
    /// `count` equal parts of `[-1, 1]`, and the error of that on the same terms as [`Self::error`].
    pub fn for_sum(count: Interval) -> (Vec<[Interval; 2]>, Wide) {
        let step_squared = (count * 0.5).power(-2);
        let corrected = |([node, weight], index): ([Interval; 2], usize)| {
            let polynomial = CORRECTIONS[index / 2].iter().rev();
            [node, weight * polynomial.fold(Interval::ZERO, |sum, term| sum * step_squared + *term)]
        };
        let nodes: Vec<_> = Self::FINEST.nodes().zip(0..).map(corrected).collect();
        // The function is this near to a polynomial on which the rule is exact.
        let distance = 2.001 / (ELLIPSE - 1.0) * ELLIPSE.powi(1 - Self::FINEST.size() as i32);
        let weights: Wide = nodes.iter().map(|[_, weight]| weight.magnitude()).sum();
        (nodes, (weights + 2.0.into()) * distance)
    }

    /// The Legendre series through values at the nodes.
    fn series(self, values: &[f64]) -> Vec<f64> {
        let mut coefficients = vec![0.0; self.size()];
        let nodes = TABLES[self.0].iter().flat_map(|&[node, weight]| [[node, weight], [-node, weight]]);
        for ([x, weight], value) in nodes.zip(values) {
            let (mut before, mut last) = (0.0, 1.0);
            for (coefficient, n) in coefficients.iter_mut().zip((0..).map(f64::from)) {
                *coefficient += (n + 0.5) * weight * value * last;
                (before, last) = (last, ((2.0 * n + 1.0) * x * last - n * before) / (n + 1.0));
            }
        }
        coefficients
    }

    /// From the values at the nodes and then at 1 and -1: about how far off their weighted mean is, and how
    /// much of that the values' own widths can explain.
    pub fn estimated_error(self, values: &[Interval]) -> (Wide, Wide) {
        let unit = values.iter().map(|value| value.magnitude()).fold(Wide::ZERO, Wide::max);
        if unit.is_zero() {
            return (unit, unit);
        }
        let scaled: Vec<_> = values.iter().map(|value| value.middle().over(unit).to_f64()).collect();
        let series = self.series(&scaled);
        let last_terms = series.iter().rev().take(2).map(|term| term.abs()).fold(0.0, f64::max);
        // A kink beyond the outermost node shows only at the end.
        let at_end = |end: f64| series.iter().rev().fold(0.0, |sum, term| sum * end + term);
        let misses =
            (at_end(1.0) - scaled[self.size()]).abs() + (at_end(-1.0) - scaled[self.size() + 1]).abs();
        let noise = values.iter().map(|value| value.width()).fold(Wide::ZERO, Wide::max);
        (unit * (last_terms + misses * (1.0 - TABLES[self.0][0][0])), noise)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_node_brackets_a_root_and_has_its_weight() {
        for rule in Rule::all() {
            let size = rule.size();
            for [node, weight] in rule.nodes() {
                let ends = [node.low, node.high].map(|end| Long::of_interval(Interval::point(end)));
                let [low, high] = ends.each_ref().map(|end| legendre(end, size + 1)[size].clone());
                assert_eq!(low.times(&high).real_part().is_positive(), Some(false));
                let share = low.times(&low.minus(&high).power(-1));
                let root = ends[0].plus(&ends[1].minus(&ends[0]).times(&share));
                let slope = legendre(&root, size)[size - 1].times(&Long::of_double(size as f64));
                let half = Long::of_double(1.0).minus(&root.power(2)).times(&slope.power(-2));
                assert!(!weight.meet(half.real_part() * 2.0).is_empty());
            }
        }
    }

    #[test]
    fn the_rule_for_sums_holds_a_geometric_series() {
        // Twice the mean of exp(3x) over n midpoints is 2 sinh(3) / (n sinh(3 / n)).
        for count in [100.0_f64, 129.0, 1e4, 1e12] {
            let (nodes, error) = Rule::for_sum(count.into());
            let sum: Interval = nodes.iter().map(|[node, weight]| (*node * 3.0).exp() * *weight).sum();
            let truth = 2.0 * 3_f64.sinh() / (count * (3.0 / count).sinh());
            let enclosure = sum + Interval::within(error * (3.0 * HALF_AXES[0]).exp());
            assert!(enclosure.low < truth && enclosure.high > truth && enclosure.relative_width() < 1e-11);
        }
    }

    /// Chebyshev's polynomial of a degree, and its greatest size on the ellipse.
    fn chebyshev(degree: usize) -> (impl Fn(f64) -> f64, f64) {
        let n = degree as f64;
        (move |x: f64| (n * x.acos()).cos(), (n * ELLIPSE.ln()).cosh())
    }

    fn applied(nodes: impl IntoIterator<Item = [Interval; 2]>, function: impl Fn(f64) -> f64) -> f64 {
        nodes
            .into_iter()
            .map(|pair| pair.map(|end| end.middle().to_f64()))
            .map(|[x, w]| w * function(x))
            .sum()
    }

    #[test]
    fn a_rule_errs_by_nearly_its_bound_on_the_first_degree_that_it_misses() {
        for rule in Rule::all() {
            let degree = 2 * rule.size();
            let (function, size) = chebyshev(degree);
            let miss = (applied(rule.nodes(), function) - 2.0 / (1.0 - (degree * degree) as f64)).abs();
            assert!((0.5..1.0).contains(&(miss / size / rule.error().to_f64())), "{rule:?}");
        }
    }

    #[test]
    fn the_rule_for_sums_keeps_its_bound_on_the_first_degree_that_it_misses() {
        let ((function, size), (nodes, error)) =
            (chebyshev(Rule::FINEST.size()), Rule::for_sum(128.0.into()));
        let truth: f64 = (0..128).map(|term| function((f64::from(term) + 0.5) / 64.0 - 1.0) / 64.0).sum();
        assert!(error * size > (applied(nodes, function) - truth).abs());
    }

    #[test]
    fn a_polynomial_of_low_degree_is_estimated_to_have_no_error() {
        let rule = Rule::with_nodes(16);
        let points = rule.nodes().map(|[node, _]| node).chain([Interval::ONE, -Interval::ONE]);
        assert!(rule.estimated_error(&points.map(|x| x.power(5) + 2.0).collect::<Vec<_>>()).0 < 1e-13);
    }
}
