//! What a refused program is told to write instead.

use crate::piped;

fn each_says(cases: &[(&str, &str)]) {
    for (program, advice) in cases {
        let run = piped("eval -", program);
        assert!(run.code != 0 && run.err.contains(advice), "for\n{program}\n{}", run.err);
    }
}

#[test]
fn habits_from_other_languages() {
    each_says(&[
        ("x ~ Normal(0, 1)\nx", "let x = sample"),
        ("x = sample (Bernoulli(0.5))\nx", "starts with `let`"),
        ("x <- sample (Bernoulli(0.5))\nx", "let x = "),
        ("flip 0.5", "sample (Bernoulli(p))"),
        ("1 == 1", "compare with `=`"),
        ("1 != 1", "write `<>`"),
        ("condition true\n1", "write `observe`"),
        ("return 1", "the last line"),
        ("True", "write `true`"),
        ("uniform(0, 1) > 0.5", "draw from it with `sample"),
        ("let x = uniform(0, 1)\nx", "draw from it with `sample"),
        ("let mutable x = 0\nx += 1\nx", "x <- x + "),
        ("sample [ 1; 2 ]", "Array.randomChoice"),
    ]);
}

#[test]
fn what_f_sharp_has_and_fun_lacks() {
    each_says(&[
        ("let rec f n = f n\nf 1", "no `let rec`"),
        ("while true do ()", "no `while`"),
        ("try 1 with _ -> 2", "no exceptions"),
        ("module Dice\n1", "no modules"),
        ("let r = ref 0\n1", "let mutable"),
        ("printfn \"%d\" 1", "prints nothing"),
        ("dict [ (1, 2) ]", "write `Map"),
        ("let (+.) a b = a + b\n1", "give the function a name"),
        ("\"a\" + \"b\"", "not built"),
        ("\"ab\".Length", "not built"),
        ("Seq.initInfinite id", "greatest length"),
        ("type Die(sides: int) =\n    member this.Roll() = 1\n1", "no classes"),
        ("type P = { mutable X: int }\n1", "{ r with"),
        ("type Tree = Leaf | Node of Tree * Tree\n1", "cannot contain itself"),
        ("type Box<'a> = Box of 'a\n1", "takes no parameters"),
        ("let (|Even|Odd|) n = 1\n1", "active patterns"),
        ("let r = System.Random()\n1", "sample (Uniform"),
        ("$\"{1}\"", "interpolated"),
    ]);
}

#[test]
fn slips() {
    each_says(&[
        ("Array.fliter id [| true |]", "did you mean `Array.filter`?"),
        ("sample (Bernouli(0.5))", "did you mean `Bernoulli`?"),
        ("sample (Dirichelt([| 1.0 |]))", "did you mean `Dirichlet`?"),
        ("let total = 1\ntotla", "did you mean `total`?"),
        ("type P = { Age: int }\nlet p = { Age = 1 }\np.Aeg", "did you mean `Age`?"),
        ("sum [ 1 ]", "did you mean `Array.sum`?"),
        ("sample (Categorical([| 0.5, 0.5 |]))", "separate the elements of an array with `;`"),
        ("Array.sum [| 1, 2 |]", "separate the elements of an array with `;`"),
        (
            "for x in [| 1.0, 2.0 |] do observe x (Normal(0.0, 1.0))\n1",
            "separate the elements of an array with `;`",
        ),
        ("let mu = 0.0\nobserve (Normal(mu, 1)) 1.5\nmu", "the value comes first"),
        ("let mutable x = 0\nif true then x = 1\nx", "assign with `x <- "),
        ("List.sum [ true ]", "in `List.sum`"),
        ("Array.map [| 1 |] id", "the array comes last"),
        ("let roll () = 1\nroll + 1", "may lack an argument"),
        ("let x = 2\n1 < x < 3", "a < x && x < b"),
    ]);
}
