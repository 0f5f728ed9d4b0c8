//! The core program means what a direct interpreter of the source computes.

use fundenote::check::{Property, Verdict};
use fundenote::{ErrorKind, Source};

use crate::programs::{BERNOULLI, DISCRETE, holds};

#[test]
fn on_discrete_programs() {
    holds(Property::Elaboration, DISCRETE);
}

#[test]
fn on_bernoulli_programs() {
    holds(Property::Elaboration, BERNOULLI);
}

fn verdict(text: &str) -> Result<Verdict, ErrorKind> {
    Property::Elaboration.check(&Source::new("case", text), 0).map_err(|error| error.kind())
}

/// Two arrays of random lengths from 0, with ties, and an int that may lie before or beyond them.
const ARRAYS: &str = "
let draw () = sample (DiscreteUniform(2))
let xs = [| for x in [| 2; 1 + draw (); 1 |] do if draw () = 1 then yield x |]
let ys = if draw () = 1 then [| 3; 1 |] else [| 1; 2; 2 |]
let n = sample (DiscreteUniform(-1, 3))
let odd x = score (float x + 0.5); x % 2 = 1
let half x = if odd x then None else Some (x / 2)
let first = Array.tryHead xs
";

/// Each function of the library that the generator writes seldom or never.
const CALLS: &str = "
Array.singleton n, Array.replicate n 1, Array.length Array.empty
Array.item n xs, Array.get xs 1
Array.exactlyOne xs
Array.take n xs, Array.splitAt n xs
Array.skip n xs
Array.sub xs n 1, Array.tail xs
Array.insertAt n 9 xs
Array.removeAt n xs, Array.updateAt n 9 xs
Array.windowed 2 xs, Array.chunkBySize 2 xs, Array.pairwise xs
Array.transpose [| xs; ys |], Array.unzip3 (Array.zip3 xs ys xs)
Array.allPairs xs (Array.truncate 2 ys), Array.except ys xs
Array.map3 (fun a b c -> a - b * c) xs ys xs, Array.mapi2 (fun i a b -> i * a - b) xs ys
Array.iteri (fun i x -> score (float (i + x))) xs; Array.iter2 (fun a b -> observe (a <= b + 1)) xs ys
Array.fold2 (fun s a b -> 2 * s + a - b) n xs ys, Array.mapFold (fun s x -> s * x, s - x) n xs
Array.exists2 (fun a b -> odd (a + b)) xs ys, Array.forall2 (fun a b -> odd (a * b)) xs ys
Array.averageBy float xs, Array.scan (-) n xs
Array.find odd xs, Array.findBack odd xs, Array.findIndex odd xs, Array.findIndexBack odd xs
Array.tryFindIndexBack odd xs, Array.tryPick half xs, Array.where odd xs
Array.pick half xs
Array.groupBy odd (xs @ [| 3 |]), Array.countBy odd xs
Array.sortByDescending odd (xs @ [| 3 |]), Array.minBy odd ys, Array.maxBy odd ys
Array.randomChoices 2 xs
Array.randomSample n xs
Set.union (set xs) (set ys), Set.intersect (set xs) (set ys), Set.difference (set ys) (set xs)
Set.add n (set xs), Set.remove n (set xs), Set.map (fun x -> n * x) (set xs), Set.isSubset (set xs) (set ys)
Set.minElement (set xs), Set.maxElement (set xs), Set.count (set xs), Set.filter odd (set xs)
Option.defaultWith draw first, Option.orElse (half 2) first, Option.filter odd first, Option.count first
Option.exists odd first, Option.forall odd first, Option.contains n first, Option.flatten (Option.map half first)
Option.iter (odd >> ignore) first; first.IsSome, first.IsNone, xs.IsEmpty, (n :: xs).Tail
Math.Max(n, 1), System.Math.Abs n, Math.Ceiling(float n / 2.0), truncate (double n / 2.0), compare first (Some n)
cdf (DiscreteUniform(0, n)) 1, pdf (DiscreteUniform(1, n + 1)) 2
sample (Multinomial(n, Array.map float ys)), pdf (Multinomial(3, Array.map float ys)) xs
[| n .. -2 .. -2 |], [| 0.5 .. 0.75 .. 2.0 |], xs[n - 1 .. n]
match xs with | [| a |] -> a | a :: b :: _ when odd a -> b";

#[test]
fn on_each_function_of_the_library() {
    for call in CALLS.trim().lines() {
        assert_eq!(verdict(&format!("{ARRAYS}{call}")), Ok(Verdict::Passed), "{call}");
    }
}

/// The direct interpreter has F#'s references, so it would show an assignment that Fun lets through and hides.
#[test]
fn an_array_with_two_names_is_refused_or_behaves_as_a_reference() {
    let makers = [
        "a",
        "id a",
        "Array.copy a",
        "a[0 ..]",
        "if c then a else [| 3; 4 |]",
        "fst (a, 0)",
        "(Some a).Value",
        "{ Row = a }.Row",
        "(fun () -> a) ()",
        "rows[i]",
        "Array.last (Array.rev rows)",
        "(Array.copy rows)[0]",
        "(Array.map Array.copy rows)[0]",
        "(Array.sortBy Array.sum rows)[i]",
        "Array.fold (fun kept _ -> kept) a [| 1 |]",
        "match a with | [| _; _ |] as whole -> whole | _ -> [| 0; 0 |]",
    ];
    let assignments = [
        "a[0] <- 7",
        "b[i] <- 7",
        "if c then b[0] <- 7",
        "rows[i][0] <- 7",
        "rows[1] <- b; rows[1][1] <- 7",
        "for x in b do a[1] <- x + 7",
    ];
    let (mut agreed, mut refused) = (0, 0);
    for (maker, assignment) in makers.iter().flat_map(|maker| assignments.map(|one| (maker, one))) {
        for result in ["a", "b", "rows"] {
            let text = format!(
                "type Table = {{ Row: int[] }}
let c, i = sample (Bernoulli(0.25)), sample (DiscreteUniform(2))
let a = [| 1; 2 |]
let rows = [| a; [| 0; 1 |] |]
let b = {maker}
{assignment}
{result}"
            );
            match verdict(&text) {
                Ok(Verdict::Passed) => agreed += 1,
                Err(ErrorKind::Type) => refused += 1,
                other => panic!("{other:?} in\n{text}"),
            }
        }
    }
    assert!(agreed > 80 && refused > 80, "{agreed} agreed and {refused} were refused");
}
