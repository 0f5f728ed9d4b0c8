use crate::{Folder, piped};

const SKY: &str = "type Sky = Clear | Showers of int\ntype Town = Ayr | ``St Ives``\n\
                   let sky = if sample (Bernoulli(1.0 / 3.0)) then Showers (sample (DiscreteUniform(2)) - 1) else Clear\n\
                   let wet = [| for town in Town -> match sky with Clear -> false | Showers n -> sample (Bernoulli(0.5)) |]\n\
                   let score = 2\nsky, wet, score, not wet.[Ayr], ([||] : bool[])";

#[test]
fn printed_stages_give_the_same_answer_under_the_same_names() {
    let folder = Folder::with(&[("sky.fun", SKY)]);
    let answer = |file: &str| {
        let mut answer = folder.run(&format!("eval {file} --json")).json();
        answer["engine"].take();
        answer
    };
    assert_eq!(answer("sky.fun")["marginals"][2]["name"], "wet[St Ives]");
    for (stage, file) in [("core", "core.fun"), ("imp", "sky.imp")] {
        folder.write(file, folder.run(&format!("show sky.fun --as {stage}")).out);
        assert_eq!(answer(file), answer("sky.fun"), "{}", folder.read(file));
    }
}

#[test]
fn core_is_in_a_normal_form() {
    let run = piped(
        "show - --as core",
        "data n : int\nlet twice x = x + x\nArray.sum [| for i in 1 .. 2 -> twice n * (i + 1) |]",
    );
    assert_eq!(
        run.out,
        "data n : int\nlet t1 = n + n\nlet t2 = t1 * 2\nlet t3 = n + n\nlet t4 = t3 * 3\nlet result = t2 + t4\nresult\n"
    );
}

#[test]
fn the_graph_has_every_kind_of_edge() {
    let text = piped(
        "show - --as graph",
        "let c = sample (Bernoulli(0.5))\nscore [| 1.0; 2.0 |].[if c then 0 else 1]\nnot c",
    )
    .out;
    for edge in [
        "Constant[0.5](",
        "Sample[Bernoulli](c, ",
        "Gate(c)",
        "new ",
        "Equal(",
        "Select(",
        "Score(",
        "Binop[not](",
    ] {
        assert!(text.contains(edge), "{edge} in\n{text}");
    }
}

#[test]
fn pictures_box_gates_and_keep_names_as_text() {
    let program =
        "let ``<b>\"&\\`` = sample (Bernoulli(0.5))\nif ``<b>\"&\\`` then observe (sample (Bernoulli(0.5)))";
    let (dot, svg) = (
        piped("show - --as graph --format dot", program).out,
        piped("show - --as graph --format svg", program).out,
    );
    assert!(dot.contains(r#"label="<b>\"&amp;\\""#) && dot.matches("subgraph cluster").count() == 3, "{dot}");
    assert!(
        svg.contains(r#">if &lt;b&gt;"&amp;\<"#) && !svg.contains("<b>") && !svg.contains("NaN"),
        "{svg}"
    );
    assert_eq!(piped("show - --as core --format svg", "1").code, 2);
}
