//! The algebraic laws of the five combinators, on random measures and random transformers.

use fundenote::measure::{self, Finite, Rationals, choose, choose_if, extend, observe, pure};
use fundenote::{Constant, Rational};
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

/// Few points, so that functions often merge them.
const POINTS: usize = 5;

type Transformer<'a> = measure::Transformer<'a, Rationals, usize, usize>;

fn law(property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 0)).tests(300).quickcheck(property);
}

#[derive(Clone, Debug)]
struct Point(usize);

#[derive(Clone, Debug)]
struct Mass(Rational);

/// A function on the points.
#[derive(Clone, Debug)]
struct Table<T>([T; POINTS]);

type Weights = Table<Mass>;

/// A transformer, as the combinators that build it.
#[derive(Clone, Debug)]
enum Term {
    Pure(Table<Point>),
    Observe(Table<bool>),
    /// `extend`, and then the sum of the two points.
    Extend(Box<Table<Weights>>),
    Compose(Box<[Term; 2]>),
    Choose(Table<bool>, Box<[Term; 2]>),
}

impl Arbitrary for Point {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(usize::from(u8::arbitrary(g)) % POINTS)
    }
}

impl Arbitrary for Mass {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(Rational::new(
            *g.choose(&[0, 0, 1, 1, 2, 3, 7, i64::MAX]).unwrap(),
            *g.choose(&[1, 2, 3, 10, i64::MAX - 1]).unwrap(),
        ))
    }
}

impl<T: Arbitrary> Arbitrary for Table<T> {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(std::array::from_fn(|_| T::arbitrary(g)))
    }
}

impl Arbitrary for Term {
    fn arbitrary(g: &mut Gen) -> Self {
        let two = |g: &mut Gen| Box::new([Self::arbitrary(g), Self::arbitrary(g)]);
        match g.choose(&[0, 0, 1, 1, 2, 2, 3, 4]).unwrap() {
            0 => Self::Pure(Table::arbitrary(g)),
            1 => Self::Observe(Table::arbitrary(g)),
            2 => Self::Extend(Box::new(Table::arbitrary(g))),
            3 => Self::Compose(two(g)),
            _ => Self::Choose(Table::arbitrary(g), two(g)),
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        match self {
            Self::Compose(parts) | Self::Choose(_, parts) => Box::new(parts.clone().into_iter()),
            _ => quickcheck::empty_shrinker(),
        }
    }
}

impl Weights {
    fn measure(&self) -> Finite<usize> {
        self.0.iter().map(|mass| mass.0.clone()).enumerate().collect()
    }
}

impl Term {
    fn build(&self) -> Transformer<'_> {
        match self {
            Self::Pure(function) => pure(|x: usize| function.0[x].0),
            Self::Observe(test) => observe(|x: &usize| test.0[*x]),
            Self::Extend(kernel) => {
                extend(|x: &usize| kernel.0[*x].measure()) >> pure(|(x, y)| (x + y) % POINTS)
            }
            Self::Compose(parts) => parts[0].build() >> parts[1].build(),
            Self::Choose(test, parts) => {
                choose_if(|x: &usize| test.0[*x], parts[0].build(), parts[1].build())
            }
        }
    }
}

fn run(transformer: Transformer, input: &Finite<usize>) -> Finite<usize> {
    transformer.apply(&Rationals::default(), input.clone()).unwrap()
}

fn agree(left: Transformer, right: Transformer, input: &Weights) -> bool {
    run(left, &input.measure()) == run(right, &input.measure())
}

#[test]
fn pure_identity_is_a_unit_of_composition() {
    law((|t: Term, mu: Weights| {
        agree(pure(|x| x) >> t.build(), t.build(), &mu) && agree(t.build() >> pure(|x| x), t.build(), &mu)
    }) as fn(_, _) -> _);
}

#[test]
fn composition_is_associative() {
    fn holds(t: Term, u: Term, v: Term, mu: Weights) -> bool {
        agree((t.build() >> u.build()) >> v.build(), t.build() >> (u.build() >> v.build()), &mu)
    }
    law(holds as fn(_, _, _, _) -> _);
}

#[test]
fn pure_fuses() {
    fn holds(f: Table<Point>, g: Table<Point>, mu: Weights) -> bool {
        agree(pure(|x: usize| f.0[x].0) >> pure(|x: usize| g.0[x].0), pure(|x: usize| g.0[f.0[x].0].0), &mu)
    }
    law(holds as fn(_, _, _) -> _);
}

#[test]
fn pure_gives_each_point_the_mass_of_its_preimage() {
    fn holds(f: Table<Point>, mu: Weights, y: Point) -> bool {
        let preimage = (0..POINTS).filter(|&x| f.0[x].0 == y.0).map(|x| &mu.0[x].0);
        run(pure(|x: usize| f.0[x].0), &mu.measure()).mass(&y.0) == preimage.sum()
    }
    law(holds as fn(_, _, _) -> _);
}

#[test]
fn every_transformer_is_linear() {
    fn holds(t: Term, mu: Weights, nu: Weights, Mass(a): Mass) -> bool {
        let (mu, nu) = (mu.measure(), nu.measure());
        run(t.build(), &(mu.scaled(&a) + nu.clone())) == run(t.build(), &mu).scaled(&a) + run(t.build(), &nu)
    }
    law(holds as fn(_, _, _, _) -> _);
}

#[test]
fn extend_by_distributions_keeps_the_mass_of_each_point() {
    fn holds(kernel: Table<Weights>, mu: Weights) -> bool {
        let distribution =
            |x: &usize| kernel.0[*x].measure().normalised().unwrap_or_else(|| Finite::dirac(0));
        run(extend(distribution) >> pure(|(x, _)| x), &mu.measure()) == mu.measure()
    }
    law(holds as fn(_, _) -> _);
}

#[test]
fn independent_extensions_commute() {
    fn holds(first: Table<Weights>, second: Table<Weights>, mu: Weights) -> bool {
        let both = |a: &Table<Weights>, b: &Table<Weights>, is_swapped: bool| {
            let code = move |((x, y), z): ((usize, usize), usize)| {
                100 * x + if is_swapped { 10 * z + y } else { 10 * y + z }
            };
            run(
                extend(|x: &usize| a.0[*x].measure())
                    >> extend(|(x, _): &(usize, usize)| b.0[*x].measure())
                    >> pure(code),
                &mu.measure(),
            )
        };
        both(&first, &second, false) == both(&second, &first, true)
    }
    law(holds as fn(_, _, _) -> _);
}

#[test]
fn observations_commute_and_conjoin() {
    fn holds(p: Table<bool>, q: Table<bool>, mu: Weights) -> bool {
        let (first, second) = (Term::Observe(p.clone()), Term::Observe(q.clone()));
        agree(first.build() >> second.build(), second.build() >> first.build(), &mu)
            && agree(first.build() >> second.build(), observe(|x: &usize| p.0[*x] && q.0[*x]), &mu)
    }
    law(holds as fn(_, _, _) -> _);
}

#[test]
fn observe_keeps_the_zero_of_each_type_without_normalising() {
    fn holds(Point(y): Point, mu: Weights) -> bool {
        let (kept, gap) = (Finite::from_iter([(y, mu.0[y].0.clone())]), |x: &usize| *x as i64 - y as i64);
        let observations =
            [observe(|x: &usize| *x == y), observe(gap), observe(|x: &usize| Rational::from(gap(x)))];
        observations.into_iter().all(|observation| run(observation, &mu.measure()) == kept)
    }
    law(holds as fn(_, _) -> _);
}

#[test]
fn choose_of_a_constant_is_that_transformer() {
    fn holds(t: Term, u: Term, key: Table<Point>, mu: Weights) -> bool {
        agree(choose(|x: &usize| key.0[*x].0 as i64, |_: &Constant| t.build()), t.build(), &mu)
            && agree(choose_if(|_| true, t.build(), u.build()), t.build(), &mu)
            && agree(choose_if(|_| false, t.build(), u.build()), u.build(), &mu)
    }
    law(holds as fn(_, _, _, _) -> _);
}

#[test]
fn choose_is_the_sum_of_its_observed_branches() {
    fn holds(p: Table<bool>, t: Term, u: Term, mu: Weights) -> bool {
        let branch = |side: bool, term: &Term| {
            run(observe(|x: &usize| p.0[*x] == side) >> term.build(), &mu.measure())
        };
        run(choose_if(|x: &usize| p.0[*x], t.build(), u.build()), &mu.measure())
            == branch(true, &t) + branch(false, &u)
    }
    law(holds as fn(_, _, _, _) -> _);
}
