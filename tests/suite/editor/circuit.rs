//! Navigation and hover in netlists. A `‸` in a text marks the cursor.

use serde_json::json;

use super::Editor;
use super::names::starts;
use crate::binary::Folder;

const DECK: &str = "title
.include cells.inc
.global vdd
.param rload='2*rbase' tstop=1n w=5 swing='v(out)'
.subckt amp in out w=1 k=3
.param g='k*w'
R1 in mid 'g'
M1 out mid vdd vdd nch
.ends amp
V1 in 0 pulse(0 1 tstop)
X1 in out amp k=4
R1 out 0 rload
F1 out 0 V1 2
B1 vdd 0 v='2*v(in,out)'
.tran 1p tstop
.print tran v(out) v(x1.mid) i(v1)
* v(out)
+ v(vdd)
.dc V1 0 1 1
.control
plot v(out)
.endc
.end";

const CELLS: &str = ".param rbase=1k
.model nch.1 nmos
.model nch.2 nmos
R9 out 0 'rload'";

/// `DECK` with the cursor at the first `‸` of `context`.
fn deck_at(context: &str) -> String {
    let plain = context.replace('‸', "");
    assert!(DECK.contains(&plain), "{context}");
    DECK.replacen(&plain, context, 1)
}

struct Project {
    editor: Editor,
    folder: Folder,
}

impl Project {
    fn new() -> Self {
        Self {
            editor: Editor::start(),
            folder: Folder::with(&[("cells.inc", CELLS)]),
        }
    }

    fn ask(&mut self, file: &str, marked: &str, method: &str) -> serde_json::Value {
        let path = self.folder.path(file);
        let params = json!({ "context": { "includeDeclaration": true } });
        let mut reply = self
            .editor
            .at_cursor(path.to_str().unwrap(), marked, method, params);
        assert!(reply["error"].is_null(), "{reply}");
        reply["result"].take()
    }

    fn assert_hover(&mut self, file: &str, marked: &str, expected: &str) {
        let hover = self.ask(file, marked, "hover");
        let text = hover["contents"]["value"].as_str().unwrap_or_default();
        assert!(text.contains(expected), "{marked}\ngave: {text}");
    }
}

#[test]
fn definitions_and_references_follow_the_circuit() {
    let mut project = Project::new();
    // The places in `cells.inc` come last.
    for (context, definition, references) in [
        ("out ‸amp", "4:8", "4:8 8:6 10:10"),
        ("vdd ‸nch", "1:7", "7:19 1:7 2:7"),
        ("M1 ‸out", "4:15", "4:15 7:3"),
        (
            "tran v(‸out)",
            "3:3",
            "3:45 10:6 11:3 12:3 13:19 15:14 20:7 3:3",
        ),
        ("x1.‸mid", "6:6", "6:6 7:7 15:24"),
        ("‸x1.mid", "10:0", "10:0 15:21"),
        ("mid ‸vdd", "2:8", "2:8 7:11 7:15 13:3 17:4"),
        ("0 ‸V1 2", "9:0", "9:0 12:9 15:31 18:4"),
        ("0 ‸rload", "3:7", "3:7 11:9 3:10"),
        ("1p ‸tstop", "3:23", "3:23 9:18 14:9"),
    ] {
        let marked = deck_at(context);
        let found = ["definition", "references"]
            .map(|method| starts(&project.ask("a.cir", &marked, method)));
        assert_eq!(found, [definition, references], "{context}");
    }
    let model = project.ask("a.cir", &deck_at("vdd ‸nch"), "definition");
    assert!(model["uri"].as_str().unwrap().ends_with("cells.inc"));
    let highlights = project.ask("a.cir", &deck_at("0 ‸rload"), "documentHighlight");
    assert_eq!(starts(&highlights), "3:7 11:9");
    assert_eq!([&highlights[0]["kind"], &highlights[1]["kind"]], [3, 2]);
}

#[test]
fn hover_shows_pins_types_and_values() {
    let mut project = Project::new();
    for (context, expected) in [
        ("out ‸amp", "Pins: `in`, `out`\n\nDefaults: `w=1`, `k=3`"),
        ("in ‸out amp", "Connects to `out`, pin 2 of `amp`"),
        ("vdd ‸nch", "model of type `nmos`, in 2 bins"),
        (
            "0 ‸rload",
            "Value: `2000`\n\nDefined at line 4 of a.cir as `2*rbase`",
        ),
        ("‸swing", "known only in simulation"),
        ("'‸k*w'", "Default value: `3`"),
        (
            "'k*‸w'",
            "Value: `5`\n\nA definition outside the subcircuit overrides",
        ),
        ("'‸g'", "Default value: `15`"),
        ("i(‸v1)", "voltage source"),
    ] {
        project.assert_hover("a.cir", &deck_at(context), expected);
    }
    let local = deck_at("'‸g'").replace(".global vdd", ".option parhier=local");
    project.assert_hover("a.cir", &local, "Default value: `3`");
}

#[test]
fn numbered_nodes_are_told_from_values_and_probes_from_functions() {
    let mut project = Project::new();
    for (text, expected) in [
        ("R1 ‸3 0 3\nE1 9 0 poly(2) (3,0) (4,0) 3 3", "0:3 1:16"),
        ("R1 ‸3 0 3\nS1 1 2 3 0 sw\n.model sw sw", "0:3 1:7"),
        (".param w=1 id(x)='2*x'\nR1 w 0 'id(‸w)'", "0:7 1:11"),
        (".lib a\nR1 ‸n 0 1\nR2 n 0 1\n.endl", "1:3 2:3"),
    ] {
        let found = project.ask("a.inc", text, "references");
        assert_eq!(starts(&found), expected, "{text}");
    }
}

#[test]
fn libraries_and_broken_decks_are_navigated() {
    let mut project = Project::new();
    let library = ".lib ff\n.param k=1\n.model d1 d\n.endl\n.lib tt\n.param k=2\n.model d1 d\n";
    let broken = "title\n.include gone.inc\n.param a=2 b='1+'\n)(\n.subckt s p\n";
    for (file, start, end, expected) in [
        ("a.lib", library, "D1 a b ‸d1\n.endl", "6:7"),
        ("a.lib", library, "R1 a b ‸k\n.endl", "5:7"),
        ("a.cir", broken, "R1 ‸p", "4:10"),
        ("a.cir", broken, "R1 p 0 ‸a", "2:7"),
        ("a.cir", broken, "D1 p 0 ‸unknown", ""),
    ] {
        let found = project.ask(file, &format!("{start}{end}"), "definition");
        assert_eq!(starts(&found), expected, "{end}");
    }
    for (file, start, end, expected) in [
        ("a.lib", library, "R1 a b ‸k\n.endl", "Value: `2`"),
        ("a.cir", broken, "R1 p 0 ‸a", "Value: `2`"),
        ("a.cir", broken, "R1 p 0 ‸a", "could not be read"),
        ("a.cir", broken, "R1 p 0 ‸b", "cannot be computed"),
        ("a.inc", ".param a='b' ", "‸b='a'", "depends on itself"),
        (
            "a.inc",
            ".param f(n)='n>0 ? f(n-1)+f(n-1) : 1' ",
            "‸a='f(60)'",
            "budget",
        ),
        ("a.inc", ".if (0)\n", ".param ‸a=1\n.endif", "not taken"),
        (
            "a.inc",
            ".option parhier=local\n.param g=2\n",
            ".subckt s p ‸k='g*3'\n.ends",
            "value: `6`",
        ),
    ] {
        project.assert_hover(file, &format!("{start}{end}"), expected);
    }
}
