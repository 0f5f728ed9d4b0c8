//! What F# and other probabilistic languages have and Fun lacks, each with the nearest thing that works.
//!
//! These words are ordinary names. They are looked up only once a program has failed.

/// The construct that a word of F# begins, and what to write instead.
pub(super) fn construct(word: &str) -> Option<(&'static str, &'static str)> {
    Some(match word {
        "try" | "finally" | "raise" | "exception" => {
            ("exceptions", "return an `option`; `failwith` ends a run, which then counts as lost")
        }
        "member" | "static" | "override" | "abstract" | "interface" | "inherit" | "class" | "struct"
        | "new" => ("classes, structs or members", "declare a record, and functions that take it"),
        "module" | "namespace" => {
            ("modules", "leave this line out: a program is one block, whose last line is its result")
        }
        "open" => ("libraries to open", "leave this line out: all that Fun has is in scope already"),
        "use" => ("`use`", "write `let`"),
        "lazy" => ("lazy values", "write a function of `()`"),
        "ref" => ("`ref` cells", "write `let mutable x = …` and `x <- …`"),
        "async" | "task" | "dist" | "prob" => {
            ("computation expressions", "write the statements directly, with `let x = sample (D(…))`")
        }
        "begin" | "end" => ("`begin` and `end`", "group by indentation, or with parentheses"),
        "private" | "internal" | "public" => ("access modifiers", "leave the word out"),
        "def" | "var" | "val" | "const" | "lambda" => {
            ("such keyword", "define with `let`, and write a function as `fun x -> …`")
        }
        "and" => {
            ("`and`", "write `&&` between bools, and give each definition a `let` or a `type` of its own")
        }
        _ => return None,
    })
}

/// What to write in place of a name that is not defined.
pub(super) fn advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "return" => "leave it out: the last line of a block is its result",
        "True" | "False" | "TRUE" | "FALSE" => "write `true` or `false`",
        "flip" | "coin" | "bernoulli" => "write `sample (Bernoulli(p))`",
        "condition" | "assume" | "constrain" | "given" | "require" | "assert" => "write `observe`",
        "factor" => "write `score (exp logWeight)`",
        "Infer" | "infer" | "Enumerate" => {
            "leave it out: the last line is the result, and its posterior is the answer"
        }
        "uniformDraw" | "choice" => "write `Array.randomChoice xs`",
        "shuffle" => "write `Array.randomShuffle xs`",
        "randomInteger" | "randint" | "UniformInt" | "RandomInteger" => {
            "write `sample (DiscreteUniform(first, last))`"
        }
        "Random" | "rand" => "write `sample (Uniform(0.0, 1.0))` or `sample (DiscreteUniform(first, last))`",
        "or" => "write `||`",
        "mod" => "write `%`",
        "pow" => "write `x ** y` on reals, or `pown x n`",
        "ln" => "write `log`",
        "pi" | "PI" => "write `System.Math.PI`",
        "len" | "length" => "write `Array.length xs`",
        "range" => "write `[| first .. last |]`",
        "null" | "nan" => "a value that may be missing is an `option`: `None` or `Some x`",
        "infinity" => "every real is finite: use an `option`, or start from the first element",
        "printfn" | "printf" | "print" | "eprintfn" | "Console" => {
            "a program prints nothing: make the value its last line"
        }
        "sprintf" | "string" | "String" => {
            "strings can be compared, matched and returned, but not built: return the parts as a tuple"
        }
        "dict" | "Dictionary" => "write `Map [ key, value; … ]`",
        "ResizeArray" => "use `let mutable xs = []` and `xs <- xs @ [x]`",
        "unfold" | "initInfinite" => "every array has a greatest length: use `Array.init` or `Array.scan`",
        "sortInPlace" | "sortInPlaceBy" | "randomShuffleInPlace" | "set" | "fill" | "blit" => {
            "an array changes only by `xs[i] <- …`, or as a whole by `xs <- …` after `let mutable`"
        }
        _ => return None,
    })
}
