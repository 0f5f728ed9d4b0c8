//! Tables for `data`, as people save them.

use crate::{Folder, summary};

const ROWS: &str = "type Kind\ndata seen : (fruit_kind: Kind * grams: real * ripe: bool)[]\nseen";
const CLEAN: &str = "[|(Açaí, 1.5, true); (plum, 1234.25, false)|]: 1";

/// The value that is read, or the message.
fn read(program: &str, name: &str, bytes: impl AsRef<[u8]>) -> String {
    let folder = Folder::with(&[("model.fun", program)]);
    folder.write(name, bytes);
    let run = folder.run(&format!("eval model.fun --json --data seen={name}"));
    let answer = run.json();
    assert!(run.code == 0 || (run.code == 2 && answer["error"]["kind"] == "data"), "{answer}");
    answer["error"]["message"].as_str().map_or_else(|| summary(&answer), str::to_owned)
}

#[test]
fn every_form_of_one_table_reads_alike() {
    let plain = "fruit_kind,grams,ripe\nAçaí,1.5,true\nplum,1234.25,false\n";
    let utf16: Vec<u8> = format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = plain.chars().map(|c| c as u8).collect();
    for bytes in [plain.into(), utf16, latin, plain.replace('\n', "\r").into(), plain.trim_end().into()] {
        assert_eq!(read(ROWS, "t.csv", &bytes), CLEAN);
    }
    for text in [
        "Harvest, week 3\n\nRipe;Note;Fruit Kind;GRAMS\nTRUE;\"a;\nb\";Açaí;1,5\n;;;\nno;;plum;1.234,25\n",
        "sep=,\n\"fruit_kind\",\"grams\",\"ripe\",\n\"Açaí\",\"1,5\",1,\n plum ,\"1234,25\",0,\n",
        "fruit-kind\tgrams\tripe\r\nAçaí\t15e-1\tyes\r\n\r\nplum\t1,234.25\tFalse",
    ] {
        assert_eq!(read(ROWS, "t.csv", text), CLEAN, "{text}");
    }
    for text in [
        r#"[{"fruit_kind": "Açaí", "grams": 1.5, "ripe": true}, {"ripe": false, "Grams": 1234.25, "FruitKind": "plum"}]"#,
        r#"{"seen": [["Açaí", 1.5, true], ["plum", 1234.25, 0]]}"#,
        r#"{"fruit_kind": ["Açaí", "plum"], "grams": [1.5, 1234.25], "ripe": [true, false]}"#,
    ] {
        assert_eq!(read(ROWS, "t.json", text), CLEAN, "{text}");
    }
}

#[test]
fn a_bad_cell_is_named_and_no_row_is_dropped() {
    for (rows, place, cause) in [
        ("plum,1,true\n\nplum,,true", "row 4, column `grams`", "empty"),
        ("plum,1", "row 2, column `ripe`", "empty"),
        ("plum,NA,true", "row 2, column `grams`", "`NA`"),
        ("plum,1,5,true", "row 2, column 4", "more cells"),
        ("plum,\"1,234\",true", "row 2, column `grams`", "thousands"),
        ("\"plum,1,true\npear,2,true", "row 2", "quote"),
    ] {
        let message = read(ROWS, "t.csv", format!("fruit_kind,grams,ripe\n{rows}\n"));
        assert!(message.contains(place) && message.contains(cause), "{rows}: {message}");
    }
    assert!(read(ROWS, "t.csv", "fruit_kind,gram,ripe\n").contains("did you mean `gram`"));
    assert!(read(ROWS, "t.csv", "fruit_kind,grams,ripe,grams\n").contains("more than one column"));
    assert!(read(ROWS, "t.json", r#"[["plum", null, true]]"#).contains("row 1, column `grams`"));
}

#[test]
fn columns_need_no_names_where_nothing_is_in_doubt() {
    let reals = "data seen : real[]\nseen";
    for text in ["1.5\n2\n", "height\n1.5\n2\n", "height\n1,5\n2\n", "id,seen\n7,1.5\n8,2\n"] {
        assert_eq!(read(reals, "t.csv", text), "[|1.5; 2.0|]: 1", "{text}");
    }
    assert!(read(reals, "t.csv", "a,b\n1,5\n").contains("naming the fields"));
    assert!(read(reals, "t.csv", "NA\n2\n").contains("row 1"));
    assert_eq!(read("data seen : int[][]\nseen", "t.csv", "1,2\n3,4\n"), "[|[|1; 2|]; [|3; 4|]|]: 1");
    assert_eq!(
        read("data seen : real\nseen", "t.json", "0.10000000000000000001"),
        "0.10000000000000000001: 1"
    );
}

#[test]
fn a_name_from_the_data_never_hides_a_variable_and_stays_text_in_csv() {
    let program = "type T\ndata seen : (name: T)[]\nlet N = 2\nN, seen.[0] = Other, seen.[2]";
    let folder = Folder::with(&[("m.fun", program), ("t.csv", "name\nOther\nN\n=1+1\n")]);
    let run = folder.run("eval m.fun --data seen=t.csv --csv");
    assert!(
        run.out.contains("N,,,2,1.0") && run.out.contains(",true,1.0") && run.out.contains(",'=1+1,"),
        "{}{}",
        run.out,
        run.err
    );
    assert_eq!(folder.run("check m.fun --data seen=t.csv").code, 0);
}

#[test]
fn a_table_without_field_names_loses_no_cell() {
    for (ty, text, place) in [
        ("real[]", "seen\n1.0\n\"\"\n3.0\n", "row 3"),
        ("int[][]", "1,2,\n3,4,5\n", "row 1, column 3"),
        ("real[]", "\n", "is empty"),
        ("bool[]", "ture\ntrue\n", "row 1"),
    ] {
        let message = read(&format!("data seen : {ty}\nseen"), "t.csv", text);
        assert!(message.contains(place), "{message}");
    }
    assert_eq!(read("data seen : real[]\nseen", "t.csv", "seen,\n1.5,\n"), "[|1.5|]: 1");
    assert_eq!(read("data seen : int[][]\nseen", "t.csv", "1,2,\n3\n"), "[|[|1; 2|]; [|3|]|]: 1");
}

#[test]
fn a_gap_is_none_of_an_option_and_a_string_of_json_keeps_its_spaces() {
    let folder = Folder::with(&[
        ("m.fun", "data rows : (name: string * size: int option)[]\nrows"),
        ("t.csv", "size,name\n3,a\nNA,b\n,c\n"),
        ("t.json", r#"[[" a ", 3], ["", null]]"#),
    ]);
    let text = |file: &str| {
        folder.run(&format!("eval m.fun --json --data rows={file}")).json()["posterior"][0]["text"].clone()
    };
    assert_eq!(text("t.csv"), r#"[|("a", Some 3); ("b", None); ("c", None)|]"#);
    assert_eq!(text("t.json"), r#"[|(" a ", Some 3); ("", None)|]"#);
}
