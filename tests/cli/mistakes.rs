//! Wrong programs, as a newcomer writes them. Each has one mistake, and must get one error.

use crate::support::Folder;

const PRELUDE: &str = "fn veto(left, right) = !(left | right);
module Follow<RULE>(left, right) { pub on' = RULE(left, right); kept' = on; }
module Ring<Cell, N> { for i in 0..N { pub inst c[i] = Cell(left: c[(i - 1) % N].on, right: c[(i + 1) % N].on); } }
module Vote<N>(voters[N]) { pub out' = 2 * sum(voters) > N; }
";

/// Each is the body of a network, unless it starts with `!`.
const PROGRAMS: &[&str] = &[
    "const W = {1, 2, 3}; x' = W[0] > 0;",
    "const W = [[1, 2], [3, 4]]; x' = W[0, 1] * x > 0;",
    "const W = [1, 2, 3]; for i in 0..=3 { x[i]' = W[i] > 1; }",
    "const W = [1, 2]; x' = W > 0;",
    "const W = [1, 2]; x' = length(W) > 0;",
    "const W = [0..4]; x' = W[1];",
    "const W = table(weights); x' = W[0][0];",
    "const W = table(\"absent.csv\"); x' = W[0][0];",
    "const W = table(\"named.csv\"); x' = W[0][0];",
    "for i in 0..3 { x[i]' = x[0]; } y' = any([x[i] for i in 0..3]);",
    "for i in 0..3 { x[i]' = x[0]; } y' = any(x[0..2]);",
    "for i in 0..3 { x[i]' = x[0]; } y' = !x;",
    "for i in 1..4 { x[i]' = x[1]; } y' = any(x);",
    "for i in 3 { x[i]' = x[0]; }",
    "for i in 0..N2 { x[i]' = x[0]; }",
    "for (i = 0; i < 3; i++) { x[i]' = x[0]; } y' = x[0];",
    "for i, v in [1, 2] { x[i]' = x[0]; } y' = x[0];",
    "for i in 0..len(x) { y[i]' = x[i]; } for i in 0..2 { x[i]' = 0; }",
    "x[0]' = 0; for i in 0..len(x) { y[i]' = x[i]; } x[1]' = 0;",
    "a' = a; inst v = Vote<3>(voters: a);",
    "a' = a; inst v = Vote<2>(a, a);",
    "a' = a; inst v = Vote<[a]>(voters: [a]);",
    "a' = a; inst v = Vote(voters: [a]);",
    "inst r = Ring<5, Follow<veto>>;",
    "inst r = Ring<veto, 5>;",
    "inst r = Ring<Follow, 5>;",
    "inst r = Ring<Vote<2>, 5>;",
    "inst r = Ring<Follow<Vote<1>>, 5>;",
    "inst r = Ring<Follow<any>, 5>;",
    "!fn one(a) = a; network N { inst r = Ring<Follow<one>, 5>; }",
    "!module Other(left, right) { pub out' = left | right; } network N { inst r = Ring<Other, 5>; }",
    "!use std::tissues::{Chain, Follow as Cell}; fn f(a, b) = a | any(b); network N { inst t = Chain<Cell<f, 4>, 5, 0>; }",
    "!module M(x[]) { pub y' = x[0]; } network N { inst m = M(x: [true]); }",
    "inst r = Ring<Follow<veto>, 5>; x' = r.c.on;",
    "inst r = Ring<Follow<veto>, 5>; x' = r.c[0].kept;",
    "inst r = Ring<Follow<veto>, 5>; set r.c[*].on = 0;",
    "inst r = Ring<Follow<veto>, 5>; set r.c[5].on = 0;",
    "inst r = Ring<Follow<veto>, 5>; set r.c[0].on = 0; set r.c[0] = 1;",
    "a' = a; b' = b; set a = b;",
    "inst r = Ring<Follow<veto>, 5>; update ([i in 0..5: {r.c[i]}]);",
    "inst r = Ring<Follow<veto>, 5>; update (i in 0..4: {r.c[i]});",
    "a' = !a@2;",
    "a' = !a[-1];",
    "a' = b@-a; b' = a;",
    "a' = !a@-1; update async;",
    "a' = (a - b)@-1 > 0; b' = a;",
    "a' = min([]) > 0;",
    "levels p in 0..=2; p' = (p + 1) % 4;",
    "!use super::absent::f; network N { a' = f(a); }",
    "!test \"t\" for Ring<Follow<veto>> { assert attractors > 0; }",
    "!test \"t\" for Ring<Follow<veto>, 4> { assert periods <= 2; }",
    "!test \"t\" { for n in 3..5 { inst r = Ring<Follow<veto>, n>; } }",
    "!for n in 3..5 { network N { a' = a; } }",
    "a' = a;\n fn f(b) = b;\n c' = a;",
    "a' = a &\n b' = a;\n c' = b;",
    "a' = a\n b' = a;",
    "a' = a && if a { a } else { b };\n b' = a;",
    "a' = if a { a; } else { b; };\n b' = a;",
    "if 1 = 1 {\n a' = a;\n } else {\n a' = !a;\n }\n b' = a;",
    "for i in 0..3\n x[i]' = x[0];\n }\n y' = x[0];",
    "!network N {\n    for i in 0..3 {\n        x[i]' = y;\n    y' = x[0];\n}\nnetwork M {\n    z' = z;\n}",
    "!module M(a b) {\n pub x' = a;\n const c = 1;\n pub y' = b;\n}\nnetwork N { inst m = M(a: 1, b: 1); }",
    "!module M(a) {\n pub x' = a;\n}\n pub y' = a;\n pub z' = a;\n}",
];

#[test]
fn each_mistake_gives_one_error() {
    let folder = Folder::with(&[("named.csv", "gene,a,b\na,0,1\n")]);
    let mut report = String::new();
    for program in PROGRAMS {
        let items = program.strip_prefix('!').map_or(format!("network N {{ {program} }}"), String::from);
        folder.write("m.ban", &format!("{PRELUDE}{items}\n"));
        let errors = folder.banc("check m.ban --format short").exits(1).err;
        report += &format!("{items}\n    {errors}\n");
    }
    assert_eq!(report.matches(": error: ").count(), PROGRAMS.len(), "{report}");
    insta::assert_snapshot!(report);
}

#[test]
fn a_broken_head_or_brace_gives_one_error_and_a_generic_module_its_own() {
    let folder = Folder::with_models();
    let errors = |name: &str| folder.banc(&format!("check tests/faults/{name}.ban --format short")).exits(1).err;
    assert_eq!(["recover", "brace", "generic"].map(|name| errors(name).lines().count()), [1, 1, 2]);
    assert!(errors("brace").contains(":1:17: error: this `{` is never closed"));
}

#[test]
fn a_half_typed_rule_gives_its_importers_no_error_of_their_own() {
    let user = "use lib::Cell; network N { inst c = Cell(a: c.x); y' = c.x & c.y; }";
    for rule in ["pub x' = a &", "pub x' =", "pub x'", "pub x", "pub x' = (a", "pub x' = if a { y"] {
        for library in [
            format!("pub module Cell(a) {{\n {rule}\n pub y' = a;\n}}"),
            format!("pub module Cell(a) {{\n pub y' = a;\n {rule}\n}}"),
        ] {
            let errors =
                Folder::with(&[("lib.ban", &library), ("m.ban", user)]).banc("check m.ban --format short").exits(1).err;
            assert!(errors.lines().all(|line| line.starts_with("lib.ban")), "{errors}");
            assert!(errors.lines().count() == 1 || rule.contains('{'), "{errors}");
        }
    }
}

#[test]
fn what_is_wrong_for_some_parameters_only_is_left_to_the_instance() {
    let text = "pub module M<N, F, C>(a, b[N]) {
let p = if N > 0 { q } else { a }; let q = if N > 0 { a } else { p };
levels dose in 0..=N; dose' = min(dose + a, N);
for i in 0..N { inst c[i] = C(x: b); x[i]' = F(x, b[i]@-i) & c[i].y[i] & p & q; }
}";
    Folder::with(&[("m.ban", text)]).banc("check m.ban").exits(0);
}
