//! Corners of the sugar, each with the value that F# gives it, or with a posterior that is counted out by hand.

use crate::each;

#[test]
fn functions_are_values() {
    each(&[
        ("let add n = fun x -> x + n\nlet a, b = add 1, add 10\na 5, b 5", "(6, 15)"),
        ("[ for n in 1 .. 3 -> fun x -> x * n ] |> List.map (fun f -> f 10)", "[|10; 20; 30|]"),
        ("let f = [ (+) 1; (*) 2; (-) 20 ] |> List.reduce (>>)\nf 3", "12"),
        ("let twice f x = f (f x)\ntwice (twice ((*) 2)) 1, twice not true", "(16, true)"),
        ("let f = (fun x -> x * x) >> sqrt\nf -2.0", "2.0"),
        ("let mean = List.map float >> List.average\nmean [ 1; 2 ]", "1.5"),
        ("(max 2 << min 5) 9, (1, 2) ||> (-), abs <| 3 - 5", "(5, -1, 2)"),
        ("let f = function 0 -> 1 | n -> 2 * n\nList.map f [ 0; 3 ]", "[|1; 6|]"),
        (
            "let n = sample (DiscreteUniform(2))\nlet f = if n = 0 then id else fun x -> x + sample (DiscreteUniform(2))\nf 1",
            "1: 3/4; 2: 1/4",
        ),
        (
            "let f = if sample (Bernoulli(0.5)) then (let k = sample (DiscreteUniform(2)) in (+) k) else id\nf 0 + f 0",
            "0: 3/4; 2: 1/4",
        ),
        ("(List.randomChoice [ (+); (*); (+) ]) 2 3", "5: 2/3; 6: 1/3"),
        (
            "let mutable f = id\nfor i in 1 .. 2 do\n    if sample (Bernoulli(0.5)) then f <- f >> (+) i\nf 0",
            "0: 1/4; 1: 1/4; 2: 1/4; 3: 1/4",
        ),
        (
            "type Rule = Skip | Apply of (int -> int)\nlet r = if sample (Bernoulli(0.5)) then Apply ((*) 2) else Skip\nmatch r with Skip -> 0 | Apply f -> f 4",
            "0: 1/2; 8: 1/2",
        ),
        ("let apply (f: int -> int) (x: 'a) = f x\napply (fun x -> x / 2) 7", "3"),
        ("fun x -> x", "type at line 1"),
        ("id = id", "type at line 1"),
        ("let seen x y = observe (x = y)\nseen 1\n2", "type at line 2"),
        ("let mutable f = id\nf <- fun x -> f (x + 1)\nf 0", "limit at line 2"),
    ]);
}

#[test]
fn distributions_are_values() {
    each(&[
        ("let die = DiscreteUniform(1, 2)\nsample die + sample die", "2: 1/4; 3: 1/2; 4: 1/4"),
        ("0.25 |> Bernoulli |> sample", "false: 3/4; true: 1/4"),
        (
            "let bent = sample <| Bernoulli 0.5\nobserve true (if bent then Bernoulli(0.75) else Bernoulli(0.25))\nbent",
            "false: 1/4; true: 3/4",
        ),
        (
            "pdf (DiscreteUniform(3, 6)) 6, cdf (DiscreteUniform(3, 6)) 4, 1.0 - cdf (Binomial(2, 0.5)) 0",
            "(0.25, 0.5, 0.75)",
        ),
        (
            "pdf (Multinomial(3, [| 1.0; 1.0; 2.0 |])) [| 1; 0; 2 |], pdf (Multinomial(3, [| 1; 1 |])) [| 1; 1 |]",
            "(0.1875, 0.0)",
        ),
        ("pdf (Dirichlet([| 2.0; 1.0; 1.0 |])) [| 0.5; 0.25; 0.25 |]", "3.0"),
        ("score (pdf-Bernoulli (0.25) (true))\n1", "1"),
    ]);
}

#[test]
fn assignments_follow_branches_and_loops() {
    each(&[
        ("let mutable x = 1\nx <- x + 1; x <- x * 5\nx", "10"),
        (
            "let mutable n = 0\nlet bump () = n <- n + 1\nif sample (Bernoulli(0.5)) then bump ()\nbump ()\nn",
            "1: 1/2; 2: 1/2",
        ),
        ("let mutable n = 1\nlet f () = n\nn <- 2\nf ()", "2"),
        ("let mutable t = 0\n[ 1; 2; 3 ] |> List.iter (fun x -> t <- t + x)\nt", "6"),
        ("let mutable t = 0\nfor i = 3 downto 1 do t <- 10 * t + i done\nt", "321"),
        ("let mutable x = 0\nx <-\n    let y = 2\n    y + 1\nx", "3"),
        (
            "let xs = Array.zeroCreate 2\nxs[sample (DiscreteUniform(2))] <- 1.5\nxs",
            "[|0.0; 1.5|]: 1/2; [|1.5; 0.0|]: 1/2",
        ),
        (
            "let g = Array.init 2 (fun _ -> Array.create 2 0)\ng[sample (DiscreteUniform(2))][1] <- 7\ng[0][1], g[1][0]",
            "(0, 0): 1/2; (7, 0): 1/2",
        ),
        (
            "let xs = [| 0; 0 |]\nif sample (Bernoulli(0.5)) then xs[0] <- 1 else xs[1] <- 2\nxs[0] <- xs[0] + 4\nArray.sum xs",
            "5: 1/2; 6: 1/2",
        ),
        (
            "let counter () =\n    let c = [| 0 |]\n    fun () -> c[0] <- c[0] + 1; c[0]\nlet a, b = counter (), counter ()\na (), a (), b ()",
            "(1, 2, 1)",
        ),
        ("let xs = [| 1 |]\nxs[sample (DiscreteUniform(2))] <- 2\nxs[0]", "2"),
        ("let x = 1\nx <- 2\nx", "type at line 2"),
        ("let mutable x = 1\nx = 2\nx", "type at line 2"),
    ]);
}

#[test]
fn an_assignment_that_another_name_would_see_is_refused() {
    each(&[
        ("let set (xs: int[]) = xs[0] <- 1\nset [| 0 |]", "type at line 1"),
        ("let xs = [| 0 |]\nlet p = xs, 1\nxs[0] <- 1\n(fst p)[0]", "type at line 3"),
        ("let g = Array.create 2 (Array.create 2 0)\ng[0][0] <- 1\ng[1][0]", "type at line 2"),
        ("let g = [| [| 0 |] |]\nlet row = g[0]\nrow[0] <- 1\ng", "type at line 3"),
        ("let xs = [| 0; 0 |]\nfor x in xs do xs[1] <- x + 1\nxs", "type at line 2"),
        (
            "let xs = [| 0 |]\nlet ys = if sample (Bernoulli(0.5)) then xs else [| 5 |]\nys[0] <- 1\nxs[0]",
            "type at line 3",
        ),
        (
            "let xs = [| 0 |]\nlet o = if sample (Bernoulli(0.5)) then Some xs else None\nxs[0] <- 1\no",
            "type at line 3",
        ),
        (
            "let xs = [| 0 |]\nlet get = Array.get xs\nif sample (Bernoulli(0.5)) then xs[0] <- 1\nget 0",
            "type at line 3",
        ),
        ("let xs = [| 0 |]\nlet ys = Array.copy xs\nys[0] <- 1\nxs, ys", "([|0|], [|1|])"),
        (
            "let fresh () =\n    let a = [| 0 |]\n    a[0] <- 1\n    a\nlet b = fresh ()\nb[0] <- b[0] + 1\nb",
            "[|2|]",
        ),
        (
            "let mutable now = [| 1; 0 |]\nfor _ in 1 .. 3 do\n    let next = Array.copy now\n    next[1] <- now[0] + now[1]\n    now <- next\nnow",
            "[|1; 3|]",
        ),
    ]);
}

#[test]
fn ranges_and_sequences() {
    each(&[
        (
            "[ 1 .. 3 .. 8 ], [ 5 .. -2 .. 0 ], [ 3 .. 1 ], [ 0.0 .. 0.5 .. 1.0 ]",
            "([|1; 4; 7|], [|5; 3; 1|], [||], [|0.0; 0.5; 1.0|])",
        ),
        ("[ for i in 1 .. 4 do if i % 2 = 0 then yield i * i ]", "[|4; 16|]"),
        (
            "[ for a in 1 .. 2 do\n      for b in a .. 2 do\n          let sum = a + b\n          sum ]",
            "[|2; 3; 4|]",
        ),
        ("[ yield 0; yield! [ 1; 2 ]; for i in 3 .. 4 -> i ]", "[|0; 1; 2; 3; 4|]"),
        (
            "seq { for i in 1 .. 3 -> i } |> Seq.sum, 0 :: [ 1 ] @ [ 2 ], List.sum[1; 2]",
            "(6, [|0; 1; 2|], 3)",
        ),
        (
            "let xs = [| 0 .. 4 |]\nxs[1..2], xs[3..], xs.[..0], xs[4..9], xs[2..1]",
            "([|1; 2|], [|3; 4|], [|0|], [|4|], [||])",
        ),
        ("[ 1 .. 0 .. 3 ]", "type at line 1"),
    ]);
}

#[test]
fn functions_on_arrays() {
    each(&[
        (
            "let xs = [ 3; 1; 2 ]\nxs.Head, List.last xs, List.tail xs, List.rev xs, xs.IsEmpty",
            "(3, 2, [|1; 2|], [|2; 1; 3|], false)",
        ),
        (
            "let xs = [ 3; 1; 2 ]\nList.take 2 xs, List.skip 2 xs, Array.sub xs 1 1, List.pairwise xs",
            "([|3; 1|], [|2|], [|1|], [|(3, 1); (1, 2)|])",
        ),
        (
            "List.mapi (+) [ 5; 5 ], List.map2 (*) [ 2 ] [ 3 ], List.collect (fun x -> [ x; x ]) [ 1 ], List.unzip [ (1, true) ]",
            "([|5; 6|], [|6|], [|1; 1|], [|1|], [|true|])",
        ),
        (
            "List.minBy abs [ 2; -1; 1 ], List.maxBy abs [ 2; -2 ], List.max [ (1, 5); (1, 7) ], List.min [ \"b\"; \"a\" ]",
            "(-1, 2, (1, 7), \"a\")",
        ),
        (
            "List.countBy (fun x -> x % 2) [ 3; 2; 5 ], List.distinct [ 2; 1; 2 ], List.choose (fun x -> if x > 1 then Some -x else None) [ 1; 2 ]",
            "([|(1, 2); (0, 1)|], [|2; 1|], [|-2|])",
        ),
        (
            "List.sortBy fst [ (2, 0); (1, 9); (2, -1); (1, 3) ], List.sortByDescending fst [ (1, 1); (2, 0); (1, 0) ]",
            "([|(1, 9); (1, 3); (2, 0); (2, -1)|], [|(2, 0); (1, 1); (1, 0)|])",
        ),
        (
            "List.sortBy fst [ (1, 0); (sample (DiscreteUniform(2)), 5) ] |> List.map snd",
            "[|0; 5|]: 1/2; [|5; 0|]: 1/2",
        ),
        (
            "List.exists (fun x -> 6 / x > 1) [ 2; 0 ], List.forall (fun x -> 6 / x > 9) [ 2; 0 ]",
            "(true, false)",
        ),
        (
            "List.groupBy (fun x -> x > 1) [ 1; 2; 3 ], List.partition ((<) 1) [ 1; 2 ]",
            "([|(false, [|1|]); (true, [|2; 3|])|], [|2|], [|1|])",
        ),
        (
            "List.windowed 2 [ 1; 2; 3 ], List.chunkBySize 2 [ 1; 2; 3 ], List.foldBack (-) [ 1; 2 ] 0",
            "([|[|1; 2|]; [|2; 3|]|], [|[|1; 2|]; [|3|]|], -1)",
        ),
        (
            "Set.ofList [ 2; 1; 2 ] = set [ 1; 2 ], Set.count (Set.union (set [ 1; 2 ]) (set [ 2; 3 ]))",
            "(true, 3)",
        ),
        ("let xs = [ 1 ]\nList.take 2 xs", "type at line 2"),
        ("\nList.average [ true ]", "type at line 2"),
    ]);
}

#[test]
fn lengths_may_be_random() {
    each(&[
        ("List.init (sample (DiscreteUniform(3))) id", "[||]: 1/3; [|0|]: 1/3; [|0; 1|]: 1/3"),
        (
            "[ 1; 2 ] |> List.filter (fun _ -> sample (Bernoulli(0.5))) |> List.rev",
            "[||]: 1/4; [|1|]: 1/4; [|2|]: 1/4; [|2; 1|]: 1/4",
        ),
        ("[ 1; 2 ] |> List.filter (fun _ -> sample (Bernoulli(0.5))) |> List.head", "1: 2/3; 2: 1/3"),
        (
            "[ 1; 2 ] |> List.filter (fun _ -> sample (Bernoulli(0.5))) |> List.map (fun x -> score (float x); x) |> List.length",
            "0: 1/6; 1: 1/2; 2: 1/3",
        ),
        (
            "let a = sample (DiscreteUniform(3))\nList.sum [ a .. 2 ], List.sum [ a .. 2 .. 3 ]",
            "(2, 2): 1/3; (3, 2): 1/3; (3, 4): 1/3",
        ),
        (
            "let mutable t = 0\nfor i in sample (DiscreteUniform(3)) .. -1 .. 1 do t <- 10 * t + i\nt",
            "0: 1/3; 1: 1/3; 21: 1/3",
        ),
        (
            "match [ 1; 2 ] |> List.filter (fun _ -> sample (Bernoulli(0.5))) with\n| [] -> 0\n| [ x ] -> x\n| x :: rest -> 10 * x + rest.Head",
            "0: 1/4; 1: 1/4; 2: 1/4; 12: 1/4",
        ),
        (
            "let xs = [ 1; 2 ] |> List.filter (fun _ -> sample (Bernoulli(0.5)))\nxs = [ 2 ]",
            "false: 3/4; true: 1/4",
        ),
        (
            "let xs = [ 2; 1 ] |> List.filter (fun _ -> sample (Bernoulli(0.5)))\nobserve (xs.Length > 0)\nList.randomChoice xs, List.sort xs = xs",
            "(1, false): 1/6; (1, true): 1/3; (2, false): 1/6; (2, true): 1/3",
        ),
        ("let xs = [| 1 .. sample (DiscreteUniform(1, 2)) |]\nxs[0] <- 5\nArray.sum xs", "5: 1/2; 7: 1/2"),
        ("sample (Categorical([ for _ in 0 .. sample (DiscreteUniform(2)) -> 1.0 ]))", "0: 3/4; 1: 1/4"),
        ("[ [ 1 ]; [ 2; 3 ] ][sample (DiscreteUniform(2))] |> List.sum", "1: 1/2; 5: 1/2"),
        ("List.init (sample (Poisson(1.0))) id", "type at line 1"),
    ]);
}

#[test]
fn orders_may_be_random() {
    each(&[
        (
            "List.randomShuffle [ 1; 2; 3 ]",
            "[|1; 2; 3|]: 1/6; [|1; 3; 2|]: 1/6; [|2; 1; 3|]: 1/6; [|2; 3; 1|]: 1/6; [|3; 1; 2|]: 1/6; [|3; 2; 1|]: 1/6",
        ),
        ("[ 1; 1; 2; 3 ] |> List.randomSample 2 |> List.sum", "2: 1/6; 3: 1/3; 4: 1/3; 5: 1/6"),
        (
            "[ 1; 2 ] |> List.randomSample (sample (DiscreteUniform(1, 2))) |> List.sum",
            "1: 1/4; 2: 1/4; 3: 1/2",
        ),
        ("\nList.randomSample 3 [ 1; 2 ]", "type at line 2"),
    ]);
}

#[test]
fn records_options_and_strings() {
    each(&[
        ("type P = { X: int; Y: int }\nlet p = { Y = 2; X = 1 }\n{ p with X = 5 }, p.X", "((5, 2), 1)"),
        (
            "type P =\n    { Name: string\n      Age: int }\nlet ps = [ { Name = \"a\"; Age = 3 }; { Name = \"b\"; Age = 1 } ]\n(List.minBy _.Age ps).Name",
            "\"b\"",
        ),
        (
            "type P = { X: int; Y: int }\nlet p = { X = 1; Y = 2 }\nlet q =\n    { p with\n        X = if true then 3 else 4\n        Y = 5 }\nmatch q with { Y = y } as whole -> y + whole.X",
            "8",
        ),
        (
            "type Count = int\ntype Pair = Count * Count\nlet sum ((a, b): Pair) (xs: int list) (o: option<int>) = a + b + xs[0] + o.Value\nsum (1, 2) [ 3 ] (Some 4)",
            "10",
        ),
        ("if sample (Bernoulli(0.5)) then Some (Some 1) else None", "None: 1/2; Some (Some 1): 1/2"),
        (
            "match List.randomChoice [ \"b\"; \"a\\\"\" ] with\n| \"b\" -> \"x\"\n| other -> other",
            "\"a\\\"\": 1/2; \"x\": 1/2",
        ),
        ("let [| a; b |] = [| 1; 2 |]\n'H' = 'T', a + b", "(false, 3)"),
        ("type P = { X: int }\nlet p = { X = 1 }\np.X <- 2\np", "type at line 3"),
        ("type P = { X: int; Y: int }\n{ X = 1 }", "type at line 2"),
    ]);
}

#[test]
fn maps_grids_and_anonymous_records() {
    each(&[
        (
            "let m = Map [ 2, 20; 1, 10; 2, 21 ]\nm[2], m.Count, Map.toList (Map.add 0 5 m)",
            "(21, 2, [|(0, 5); (1, 10); (2, 21)|])",
        ),
        (
            "let m: Map<string * int, bool> = Map.ofList [ (\"a\", 0), true; (\"a\", 1), false ]\nm[\"a\", sample (DiscreteUniform(2))]",
            "false: 1/2; true: 1/2",
        ),
        (
            "let add m k = Map.add k (1 + defaultArg (Map.tryFind k m) 0) m\nList.init 2 (fun _ -> sample (DiscreteUniform(2))) |> List.fold add Map.empty<int, int> |> Map.values |> List.max",
            "1: 1/2; 2: 1/2",
        ),
        (
            "let g = array2D [ [ 1; 2 ]; [ 3; 4 ] ]\ng[0, 1] <- 7\ng[0, 1], g[1, *], Array2D.length2 g",
            "(7, [|3; 4|], 2)",
        ),
        (
            "let g = Array2D.zeroCreate<float> 1 2\ng[0, 1], Array.zeroCreate<bool> 1, List.empty<int list>",
            "(0.0, [|false|], [||])",
        ),
        ("let corner (g: int[,]) = g[1, 1]\ncorner (Array2D.init 2 2 (+))", "2"),
        ("(Array2D.create 2 3 0).Length", "type at line 1"),
        (
            "let unused p = p.X\nlet f x = {| Y = x; X = 1 |}\nlet p = if true then f 2.5 else {| X = 0; Y = 0 |}\n{| p with X = 3 |}, p.Y",
            "((3, 2.5), 2.5)",
        ),
        ("Seq.zip [ 1; 2; 3 ] [ 4 ], Seq.map2 (-) (Seq.skip 1 [ 1; 5 ]) [ 1; 5 ]", "([|(1, 4)|], [|4|])"),
    ]);
}

#[test]
fn forms_from_the_papers_and_from_scripts() {
    each(&[
        (
            "open System\n[<ReflectedDefinition>]\nlet inline f x = x + 0x10\n[<Literal>] let n = 1\nf n, Math.Max(1, 2)",
            "(17, 2)",
        ),
        ("type T = A | B of int\ncase B 2 of\n  A => 0\n  B n =>\n    n + 1", "3"),
        ("case 1, true of (0, _) => 0 | (n, _) => n", "1"),
        ("2.0 ** 3.0 ** 2.0, -2.0 ** 2.0, 5 &&& 4 = 4, 1 <<< 2 + 1, 7.5 % 2.0", "(512.0, 4.0, true, 8, 1.5)"),
    ]);
}

#[test]
fn new_words_are_still_good_names() {
    each(&[
        (
            "let to, downto, done, case, open, seq = 1, 2, 3, 4, 5, 6\nfor i in 1 .. 2 do max i done\nto + downto + done + case + open + seq",
            "21",
        ),
        ("let join as bs = as + bs\nlet as = 2\njoin as 3", "5"),
        (
            "let id, int, round, sign, cdf, None, List = 1, 2, 3, 4, 5, 6, [| 7 |]\nid + int + round + sign + cdf + None + List.Length",
            "22",
        ),
        ("let Cauchy x = x + 1\nlet Some x = x * 2\nSome (Cauchy 1)", "4"),
        (
            "type Option = None | Some of int\ntype string = Set | List\nmatch Option.Some 1, Set with (Some n, Set) -> n | _ -> 0",
            "1",
        ),
        ("type T = None | Some of int\nList.tryHead [ 1 ] |> Option.isSome, Some 2", "(true, Some 2)"),
    ]);
}
