//! Expectation propagation is exact on trees, evidence included.

use fundenote::Source;
use fundenote::check::{Property, Verdict};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Each variable hangs on one earlier variable, by a link that its two sorts allow. Some are then observed.
fn tree(seed: u64, links: &[&str], leaves: &[&str], root: &str) -> Source {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (count, mut lines) = (rng.random_range(2..9), vec![format!("let v0 = {root}")]);
    let mut fill = |forms: &[&str], most: usize| {
        let form = forms[rng.random_range(0..forms.len())];
        form.replace('@', &format!("v{}", rng.random_range(0..most)))
            .replace('#', &format!("0.{}", rng.random_range(1..10)))
    };
    for node in 1..count {
        lines.push(format!("let v{node} = {}", fill(links, node)));
        lines.push(fill(leaves, node + 1));
    }
    let all: Vec<_> = (0..count).map(|node| format!("v{node}")).collect();
    Source::new("tree.fun", lines.join("\n") + "\n" + &all.join(", "))
}

fn holds_on(links: &[&str], leaves: &[&str], root: &str) {
    for seed in 0..40 {
        let source = tree(seed, links, leaves, root);
        assert_eq!(Property::Ep.check(&source, seed).unwrap(), Verdict::Passed, "{}", source.text());
    }
}

#[test]
fn on_gaussian_trees() {
    let links = [
        "sample (Gaussian(@, #))",
        "sample (Normal(# - 2.0 * @, 1.0))",
        "@ / # + sample (Gaussian(1.0, 2.0))",
    ];
    holds_on(
        &links,
        &["observe # (Gaussian(@, 1.0))", "observe (3.0 * sample (Normal(@, #)) = 1.0)", "()"],
        "sample (Gaussian(1.0, 3.0))",
    );
}

#[test]
fn on_finite_trees_with_gates() {
    let links = [
        "sample (Binomial(@, #))",
        "(@ + sample (DiscreteUniform(2))) % 3",
        "if @ = 1 then sample (Binomial(2, #)) else (score #; 1)",
    ];
    let leaves = [
        "score (# + float @)",
        "observe # (Gaussian(float @, 1.0))",
        "if @ > 0 then observe (sample (Bernoulli(#)))",
    ];
    holds_on(&links, &leaves, "sample (DiscreteUniform(3))");
}

#[test]
fn on_betas_and_gammas_with_their_data() {
    let flips = [
        "observe (sample (Bernoulli(@)))",
        "observe (sample (Binomial(5, 1.0 - @)) = 2)",
        "observe 2 (Geometric(@))",
    ];
    holds_on(&["sample (Beta(#, 2.0))", "sample (Uniform(0.0, 1.0))"], &flips, "sample (Beta(2.0, 3.0))");
    let counts = [
        "observe (sample (Poisson(# * @)) = 3)",
        "observe (sample (Exponential(@)) = #)",
        "observe # (GaussianFromMeanAndPrecision(1.0, @))",
    ];
    holds_on(&["sample (Gamma(#, 2.0))", "sample (Exponential(#))"], &counts, "sample (Gamma(2.0, 3.0))");
}

#[test]
fn on_gaussian_trees_of_a_tiny_scale() {
    let links = ["sample (Normal(@, #e-20))", "#e-20 - 2.0 * @ + sample (Normal(0.0, 1e-20))"];
    holds_on(&links, &["observe #e-20 (Normal(@, 1e-20))", "()"], "sample (Normal(1e-20, 3e-20))");
}

#[test]
fn on_small_loops_of_finite_variables() {
    let links = [
        "(let c = @ in let d = sample (Bernoulli(#)) in if c && d then v0 else c || d)",
        "sample (Bernoulli(if @ && v0 then # elif @ || v0 then 0.5 else 0.0))",
        "if @ <> v0 then sample (Bernoulli(#)) else not @",
    ];
    let leaves = ["score (if @ = v0 then # else 1.0)", "if @ && v0 then observe (sample (Bernoulli(#)))"];
    holds_on(&links, &leaves, "sample (Bernoulli(0.4))");
}

#[test]
fn where_only_finite_variables_join_the_factors_that_are_not_conjugate() {
    let links = [
        "if @ then sample (Gaussian(#, 1.0)) > 0.0 else sample (Bernoulli(sample (Beta(2.0, #))))",
        "@ <> (abs (sample (Gaussian(#, 1.0))) < 1.0)",
    ];
    let leaves = [
        "if @ then observe (sample (Gamma(2.0, #)) < 1.0)",
        "observe # (Gaussian(0.0, if @ then 1.0 else 2.0))",
    ];
    // The oracle takes long over many such factors.
    let trees = (0..).map(|seed| tree(seed, &links, &leaves, "sample (Gaussian(0.5, 1.0)) > 0.0"));
    for source in trees.filter(|source| source.text().lines().count() <= 8).take(15) {
        assert_eq!(Property::Ep.check(&source, 0).unwrap(), Verdict::Passed, "{}", source.text());
    }
}

#[test]
fn with_quantiles_only_where_the_shape_is_right() {
    for rest in ["observe 0.5 (Normal(y, 1.0))", "observe (y > 0.0)", "observe (abs (x - 1.0) > 1.0)"] {
        let text =
            format!("let x = sample (Normal(0.0, 1.0))\nlet y = sample (Normal(x, 1.0))\n{rest}\nx, y");
        assert_eq!(Property::Ep.check(&Source::new("pair.fun", text), 0).unwrap(), Verdict::Passed, "{rest}");
    }
}
