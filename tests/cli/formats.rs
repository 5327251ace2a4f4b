//! Dialects of other tools' formats, and what is refused.

use serde_json::{Value, json};

use crate::support::{Folder, project, run};

fn result(name: &str, text: &str) -> Value {
    let found = run(name, text, "--emit basins --format json").exits(0).json();
    json!([found["nodes"], found["attractors"]])
}

#[test]
fn delays_become_nodes() {
    let spelt_out = "network N { a' = !(a & `a[-2]` & `a[-3]`) & s; `a[-2]`' = a; `a[-3]`' = `a[-2]`; input s; }";
    assert_eq!(result("m.txt", "targets, factors\na, !all[t=-3..-1](a[t]) & s[-1]"), result("m.ban", spelt_out));
    assert_eq!(result("m.txt", "a, !sumgt[t = 0..2](a[-1 - t], 2) & s"), result("m.ban", spelt_out));
}

#[test]
fn tables_from_r_and_spreadsheets_are_read() {
    let clean = result("m.bnet", "a, !b\nb, any(a, b)");
    for text in [
        "\"\",\"targets\",\"factors\"\n\"1\",\"a\",\"!b\"\n\"2\",\"b\",\"any(a, b)\"\n",
        "sep=;\r\nTargets;Factors;Probabilities\r\na;!b;1,0\r\nb;any(a, b);1\r\n;;\r\n",
        "Model 3, final\n\ntargets\tfactors\tsource\na\tNOT b\tSmith 2004\nb\ta OR b\t\n",
        "\"targets, factors\"\n\"a, ~b\"\n\"b, a || b\"\n",
    ] {
        assert_eq!(result("m.txt", text), clean, "{text}");
    }
}

#[test]
fn a_repeated_argument_counts_once() {
    run("m.bnet", "a, maj(b, b, c)\nb, b\nc, c", "--emit bnet").exits(0).says("`b` is repeated").prints("a, b & c");
}

#[test]
fn what_cannot_be_meant_is_refused_by_name() {
    let sbml = std::fs::read_to_string(project("tests/cases/default_one.sbml")).unwrap();
    let with_entity = sbml.replace("<sbml", "<!DOCTYPE sbml [<!ENTITY name SYSTEM \"secret.txt\">]><sbml").replacen(
        "<ci>",
        "<ci>&name;",
        1,
    );
    for (text, cause) in [
        ("a* = Random and a", "probabilistic"),
        ("a, timeis(3)", "`timeis`"),
        ("a -> b\n$b: f(a)", "unknown function `f`"),
        ("a, 2", "`2` is a number"),
        ("a, a+b\nb, a", "one name or a formula"),
        ("a, a ^ b & a", "add parentheses"),
        ("a, b\ntargets, factors\nb, a", "a title or a rule"),
        (".v 1\n.n 1 1 1\n- 1\n0 0", "contradict"),
        (&sbml.replace("maxLevel=\"1\"", "maxLevel=\"12\""), "from 0 to 9"),
        (&with_entity, "entity `&name;` is not read"),
        (&sbml[..sbml.len() / 2], "not well formed"),
        ("", "holds no rules"),
        ("a' = !b\nb' = !a", "inside a network"),
    ] {
        run("m.txt", text, "").exits(1).says(cause);
    }
}

#[test]
fn a_shared_circuit_does_not_blow_up_silently() {
    let source = "network N { for i in 0..60 { x[i]' = x[i]; } y' = sum(i in 0..60: x[i]) > 30; }";
    run("m.ban", source, "--emit bnet").exits(1).says("too large to write as formulas").says("`y`");
    assert!(run("m.ban", source, "--emit ban").exits(0).out.len() < 20_000);
}

#[test]
fn published_models_can_be_wired_together() {
    let folder = Folder::with(&[
        ("not.aeon", "s -| out\n$out: !s"),
        ("copy.txt", "out* = s\ns* = s"),
        (
            "m.ban",
            "use \"not.aeon\" as Not;\nuse \"copy.txt\" as Copy;\nnetwork N { inst a = Not(s: b.out); inst b = Copy(s: a.out); }",
        ),
    ]);
    let found = folder.banc("m.ban --format json").exits(0).json();
    assert_eq!(
        (&found["nodes"], &found["attractors"][0]["states"]),
        (&json!(["a.out", "b.out"]), &json!(["00", "10", "11", "01"]))
    );
}

#[test]
fn an_input_that_the_file_gives_a_value_is_held_unless_an_option_says_otherwise() {
    let text = "light = True\ngene = True\ngene* = gene and light";
    let held = |options: &str| run("m.txt", text, &format!("{options} --format json")).exits(0).json()["held"].clone();
    assert_eq!(
        ["", "--inputs free", "--inputs 0", "--set light=0"].map(held),
        [json!({"light": 1}), Value::Null, json!({"light": 0}), json!({"light": 0})]
    );
    run("m.txt", text, "").says("1 input held as the file says: light=1");
    for format in ["ban", "sbml", "booleannet"] {
        assert_eq!(
            result("m", &run("m.txt", text, &format!("--emit {format}")).out),
            result("m.txt", text),
            "{format}"
        );
    }
}

#[test]
fn a_simulation_starts_where_the_file_says() {
    let folder = Folder::with(&[("m.txt", "a = c = True\nb = not a\na* = b\nb* = a and c")]);
    let start = |options: &str| {
        folder.banc(&format!("simulate m.txt {options} --format json")).exits(0).json()["states"][0].clone()
    };
    assert_eq!(["", "--seed 5", "--start b=1", "--start c=0"].map(start), ["101", "101", "111", "100"]);
    assert!((0..8).any(|seed| start(&format!("--start random --seed {seed}")) != "101"));
}

#[test]
fn labels_are_shown_accepted_and_kept() {
    let source = "network N { #[label(p53)] S_1' = !S_2; #[label(`<b> & c`)] S_2' = S_1;
        #[label(wg)] input S_3; #[label(wg)] input S_4; }";
    let folder = Folder::with(&[("m.ban", source)]);
    folder
        .banc("m.ban --set p53=1 --where '`<b> & c`' --inputs 0")
        .exits(0)
        .prints("on:  p53, <b> & c")
        .prints("wg (S_4)");
    folder.banc("m.ban --set wg=1").exits(2).says("several nodes have the label `wg`").says("`S_3`, `S_4`");
    folder.banc("m.ban --emit graph --format svg").exits(0).prints("&lt;b&gt; &amp; c");
    for format in ["ban", "sbml", "bnet", "aeon", "booleannet", "cnet"] {
        let again = folder.shell(&format!("banc m.ban --emit {format} | banc - --format json")).exits(0).json();
        assert_eq!((&again["nodes"][0], &again["labels"]), (&json!("S_1"), &json!(["p53", "<b> & c", "wg", "wg"])));
    }
}

#[test]
fn cell_collectives_export_is_read_as_a_folder_a_file_or_a_zip() {
    let folder = Folder::with(&[
        ("model/expr/expressions.ALL.txt", "Cyclin D = ( G(alpha)  ) AND NOT ( Rb )\r\nRb = NOT ( Cyclin D )\r\n"),
        ("model/expr/external_components.ALL.txt", "G(alpha)\r\nidle\r\n"),
    ]);
    folder.shell("python3 -m zipfile -c model.zip model").exits(0);
    for path in ["model", "model/expr", "model/expr/expressions.ALL.txt", "model.zip"] {
        let found = folder.banc(&format!("{path} --format json")).exits(0).json();
        assert_eq!(found["nodes"], json!(["Cyclin D", "Rb", "G(alpha)", "idle"]), "{path}");
    }
    folder.banc(".").exits(1).says("it is a folder");
}

#[test]
fn a_held_node_is_a_constant_transition_in_sbml_and_is_read_back_as_held() {
    let folder = Folder::with_models();
    for job in ["tests/faults/light.ban --set light=0", "examples/lambda.ban --set Cro=2"] {
        folder.banc(&format!("{job} -o x.sbml")).exits(0);
        assert!(!folder.read("x.sbml").contains("qual:constant=\"true\""));
        let basins = |job: &str| folder.banc(&format!("{job} --emit basins --format json")).exits(0).json();
        assert_eq!(basins("x.sbml"), basins(job));
    }
}

#[test]
fn an_or_in_sbml_has_two_operands() {
    let text = Folder::with_models().banc("tests/faults/three_or.ginml --emit sbml").exits(0).out;
    assert_eq!(text.matches("<or/>").count(), 2);
}

#[test]
fn a_jump_is_not_written_for_aeon() {
    let folder = Folder::with_models();
    folder.banc("tests/faults/jump.ban -o x.aeon").exits(1).says("AEON would change its bits one by one");
    folder.banc("tests/faults/jump.ban -o x.bnet").exits(0).says("only under parallel update");
}

#[test]
fn a_label_stays_on_its_line() {
    for format in ["bnet", "aeon", "booleannet", "cnet", "ban", "sbml"] {
        let script = format!("banc tests/faults/label.ban --emit {format} | banc - --format json");
        let again = Folder::with_models().shell(&script).exits(0).json();
        assert_eq!((&again["nodes"], &again["labels"]), (&json!(["a"]), &json!(["Cyclin c, !c"])));
    }
}

#[test]
fn ginsims_parameters_become_a_short_rule() {
    let mut text = String::from(r#"<gxl><graph class="regulatory"><node id="y" maxvalue="1">"#);
    // Every set of active interactions that has `a`, or both `b` and `c`. `d` has no effect.
    for set in (0..16).filter(|set| set & 1 == 1 || set & 6 == 6) {
        let active: Vec<String> = (0..4).filter(|bit| (set >> bit) & 1 == 1).map(|bit| format!("e{bit}")).collect();
        text += &format!(r#"<parameter idActiveInteractions="{}" val="1"/>"#, active.join(" "));
    }
    text += "</node>";
    for (bit, name) in ["a", "b", "c", "d"].into_iter().enumerate() {
        text += &format!(r#"<node id="{name}" maxvalue="1" input="true"/><edge id="e{bit}" from="{name}" to="y"/>"#);
    }
    let source = run("m.ginml", &(text + "</graph></gxl>"), "--emit ban").exits(0).out;
    let rule = source.lines().find(|line| line.contains("y' =")).unwrap();
    assert_eq!(rule.matches(['a', 'b', 'c', 'd']).count(), 3, "{rule}");
}

#[test]
fn what_is_doubtful_or_foreign_is_named() {
    Folder::with_models().banc("tests/faults/wrong_sign.aeon").exits(0).says("wrong_sign");
    run("m.sif", "a binds b c\nb cuts c", "").exits(1).says("SIF");
    run("m.csv", "Node,Rule\na,\"b\nb,a\n", "").exits(1).says("never closed");
    run("m.csv", "Target,Rule\nKin,Kin\nOut,Kin:2", "").exits(1).says("Target, Level, Rule");
}

#[test]
fn tabularquals_workbook_and_its_tables_are_one_model() {
    let transitions =
        [["Target", "Level", "Rule"], ["\"Ras GTP\"", "2", "EGF"], ["EGF", "1", "EGF ^ \"Ras GTP\" >= 2"]];
    let species = [["Species_ID", "Name", "MaxLevel"], ["s1", "EGF", "1"], ["s2", "Ras GTP", "2"]];
    let folder = Folder::with(&[
        (
            "book/xl/workbook.xml",
            r#"<workbook xmlns:r="r"><sheets><sheet name="Species" r:id="1"/><sheet name="Transitions" r:id="2"/></sheets></workbook>"#,
        ),
        (
            "book/xl/_rels/workbook.xml.rels",
            r#"<Relationships><Relationship Id="1" Target="worksheets/1.xml" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/>
            <Relationship Id="2" Target="worksheets/2.xml" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/></Relationships>"#,
        ),
        (
            "book/_rels/.rels",
            r#"<Relationships><Relationship Id="1" Target="xl/workbook.xml" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>"#,
        ),
    ]);
    for (number, name, rows) in [(1, "Species", species), (2, "Transitions", transitions)] {
        let cell = |text: &str| format!(r#"<c t="inlineStr"><is><t>{}</t></is></c>"#, text.replace('>', "&gt;"));
        let sheet = rows.map(|row| format!("<row>{}</row>", row.map(cell).concat())).concat();
        folder.write(
            &format!("book/xl/worksheets/{number}.xml"),
            &format!("<worksheet><sheetData>{sheet}</sheetData></worksheet>"),
        );
        let table = rows.map(|row| row.map(|text| format!("\"{}\"", text.replace('"', "\"\""))).join(","));
        folder.write(&format!("tables/m_{name}.csv"), &table.join("\r\n"));
    }
    folder.shell("cd book && python3 -m zipfile -c ../m.xlsx xl _rels").exits(0);
    let source =
        "use std::levels::towards; network N { levels s2 in 0..=2; s1' = s1 ^ (s2 >= 2); s2' = towards(s2, 2 * s1); }";
    for path in ["m.xlsx", "tables", "tables/m_Transitions.csv"] {
        let found = folder.banc(&format!("{path} --emit basins --format json")).exits(0).json();
        assert_eq!(json!([found["nodes"], found["attractors"]]), result("m.ban", source), "{path}");
    }
}
