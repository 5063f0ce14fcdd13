//! Definitions, references, rename, completion and hover. A `‸` in a text marks the cursor.

use serde_json::{Value as Json, json};

use super::Editor;
use crate::binary::Folder;
use crate::cases::assert_none;

impl Editor {
    /// Opens `marked`, and gives the whole reply to a request at its cursor.
    pub(super) fn at_cursor(
        &mut self,
        path: &str,
        marked: &str,
        method: &str,
        mut params: Json,
    ) -> Json {
        let before = marked.split_once('‸').unwrap().0;
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        self.open(path, &marked.replace('‸', ""));
        params["textDocument"] = json!({ "uri": self.uri });
        params["position"] = json!({ "line": before.matches('\n').count(), "character": column });
        self.ask(&format!("textDocument/{method}"), params)
    }

    /// The edited text, or the message of the refusal.
    fn rename(&mut self, path: &str, marked: &str, name: &str) -> Result<String, String> {
        let reply = self.at_cursor(path, marked, "rename", json!({ "newName": name }));
        let Some(edits) = reply["result"]["changes"][&self.uri].as_array() else {
            return Err(reply["error"]["message"].to_string());
        };
        let mut lines: Vec<String> = marked.replace('‸', "").lines().map(String::from).collect();
        for edit in edits.iter().rev() {
            let number = |end: &str, key: &str| edit["range"][end][key].as_u64().unwrap() as usize;
            let columns = number("start", "character")..number("end", "character");
            lines[number("start", "line")].replace_range(columns, name);
        }
        Ok(lines.join("\n"))
    }
}

/// The start of each location, as `line:column` from 0.
pub(super) fn starts(result: &Json) -> String {
    let start = |location: &Json| {
        let start = &location["range"]["start"];
        format!("{}:{}", start["line"], start["character"])
    };
    match result {
        Json::Null => String::new(),
        Json::Array(all) => all.iter().map(start).collect::<Vec<_>>().join(" "),
        one => start(one),
    }
}

#[test]
fn a_definition_is_the_one_that_counts() {
    let folder = Folder::with(&[
        ("twice_f.lux", "\nfunc twice(x) return, 2*x endfunc"),
        (
            "corners.lib",
            ".lib ff\n.param k=1\n.endl\n.lib tt\n.param k=2\n.endl",
        ),
    ]);
    let mut editor = Editor::start();
    for (file, text, expected) in [
        ("a.sway", "function f() { var x = 1; x; }\n‸x;", ""),
        ("a.sway", "var x = 1;\nvar x = 2;\nx = 3;\n‸x;", "1:4"),
        ("a.lux", "x = 1\nfunc f(y) return, ‸x endfunc", ""),
        ("a.lux", "x = 1\nx = 2\nt, ‸x", "0:0"),
        ("a.lux", "t, ‸twice(2)", "1:5"),
        ("a.inc", ".lib 'corners.lib' tt\n.param a='‸K'", "4:7"),
        ("a.inc", ".lib 'corners.lib' ‸tt", "3:5"),
    ] {
        let path = folder.path(file);
        let reply = editor.at_cursor(path.to_str().unwrap(), text, "definition", json!({}));
        assert_eq!(starts(&reply["result"]), expected, "{text}");
    }
}

#[test]
fn references_and_highlights_stay_in_scope() {
    let mut editor = Editor::start();
    let text = "var x = 1;\nfunction f(x) { x; }\nprintln(\"😀\", ‸x);";
    for (method, declaration, expected) in [
        ("references", true, "0:4 2:14"),
        ("references", false, "2:14"),
        ("documentHighlight", true, "0:4 2:14"),
        ("prepareRename", true, "2:14"),
    ] {
        let params = json!({ "context": { "includeDeclaration": declaration } });
        let mut result = editor.at_cursor("/a.sway", text, method, params)["result"].take();
        if method == "prepareRename" {
            result = json!({ "range": result });
        }
        assert_eq!(starts(&result), expected, "{method}");
    }
}

#[test]
fn an_accepted_rename_edits_every_use_and_keeps_the_output() {
    let (mut editor, mut failures) = (Editor::start(), Vec::new());
    // Each `§` is an occurrence of `old` that must change.
    for (file, template) in [
        (
            "a.sway",
            "var § = 1;\nfunction f(old) { old + 1; }\n§ = f(§);\nprintln(\"old\", §);",
        ),
        (
            "a.sway",
            "function §(a, b) { a - b; }\nprintln(5 § 2, §(1, 2));",
        ),
        (
            "a.lux",
            "func f(§) return, 2*§ endfunc\nold = 4\nt, f(§=old)",
        ),
        ("a.lux", "subr s, §\nt, §\nendsubr\ns, /§\nexecute, 't, 1'"),
        ("a.mac", "§ <- 2 # old\nprint(\"old is\")\n§ + 1"),
        (
            "a.cir",
            "old\n.param §=2 b='§*2' $ old\n* old\nM1 d g s b n old='§'\n.end",
        ),
        ("a.cir", "t\n.param §=2\n.model n nmos old='§'\n.end"),
        (
            "a.cir",
            "t\n.subckt s a b §=1\nR1 a b '§'\n.ends\nX1 a b s §=3\n.end",
        ),
        (
            "a.cir",
            "t\n.subckt § a b\nR1 a b 1\n.ends §\nX1 a b §\n.end",
        ),
    ] {
        let (before, expected) = (template.replace('§', "old"), template.replace('§', "fresh"));
        let marked = template.replacen('§', "‸old", 1).replace('§', "old");
        let renamed = editor.rename(&format!("/{file}"), &marked, "fresh");
        let output = |text: &str| {
            Folder::with(&[(file, text)])
                .run(&format!("run {file}"))
                .out
        };
        // A netlist's output lists its names.
        let is_same =
            file == "a.cir" || output(&before) == output(&expected) && !output(&before).is_empty();
        if renamed.as_ref() != Ok(&expected) || !is_same {
            failures.push(format!("{template}: {renamed:?}"));
        }
    }
    assert_none(&failures);
    let renamed = editor.rename("/a.inc", ".param ‸Gain=1 b='GAIN+gain'", "k");
    assert_eq!(renamed.unwrap(), ".param k=1 b='k+k'");
    let renamed = editor.rename("/a.mac", "m MACRO DOLLARS\n‸@x <- $1\n@x + 1\n%m%", "@y");
    assert_eq!(renamed.unwrap(), "m MACRO DOLLARS\n@y <- $1\n@y + 1\n%m%");
}

#[test]
fn a_rename_that_could_change_the_meaning_is_refused() {
    let folder = Folder::with(&[("b.inc", ".param w=1")]);
    let (mut editor, mut failures) = (Editor::start(), Vec::new());
    for (file, text, name, reason) in [
        ("a.mac", "‸x <- 1\n<<\"x\">>", "z", "computed name"),
        (
            "a.mac",
            "‸x <- 1\nm <- macro(\"x + 1\")\nm()",
            "z",
            "line 2 of a.mac",
        ),
        ("a.mac", "‸x <- 1\nregress(\"y = x\")", "z", "formula"),
        (
            "a.mac",
            "‸x <- 1\nm <- macro(\"$1\")\nm(x)",
            "z",
            "macro's argument",
        ),
        ("a.mac", "‸x <- 1\ns <- structure(x)\ns$x", "z", "component"),
        ("a.mac", "‸x <- 1", "@x", "sigil"),
        ("a.mac", "m MACRO\n‸x <- $1\n%m%", "z", "macro's body"),
        (
            "a.lux",
            "subr s, ‸flag\nt, flag\nendsubr\ns, /noflag",
            "z",
            "keyword",
        ),
        ("a.sway", "var ‸x = 1;", "while", "built-in"),
        ("a.inc", ".param ‸x=1 y='x*2'", "1k", "valid name"),
        ("a.mac", "‸x <- 1", "sum", "built-in"),
        ("a.mac", "‸x <- 1\nm <- macro(\"z + 1\")", "z", "new name"),
        ("a.lux", "‸x = 1\nexecute, 't, x'", "z", "text that is run"),
        (
            "a.lux",
            "func f(‸width) return, width endfunc\nt, f(wi=1)",
            "z",
            "abbreviated",
        ),
        ("a.lux", "‸x = 1\ny = 2", "y", "collide"),
        ("a.lux", "‸x = 1", "a b", "valid name"),
        ("a.lux", "‸x = 1", "while", "valid name"),
        ("a.lux", "t, ‸sin(1)", "z", "built-in"),
        ("a.sway", "var ‸x = 1;\n:x = 2;", "z", "symbol"),
        (
            "a.sway",
            "function o() { var ‸x = 1; this; }\no() . x;",
            "z",
            "field",
        ),
        (
            "a.sway",
            "var y = 1;\nfunction f(‸x) { x + y; }",
            "y",
            "capture",
        ),
        ("a.sway", "function f(‸x) { x; }", "$x", "sigil"),
        (
            "a.sway",
            "var ‸x = 1;\nprintln(1 2 x);",
            "z",
            "did not parse",
        ),
        ("a.cir", "t\n.param ‸w=1\n.dc w 1 2 1", "z", "line 3"),
        (
            "a.cir",
            "t\n.param ‸w=1\n.control\nalterparam w=2\n.endc",
            "z",
            "line 4",
        ),
        (
            "a.cir",
            "t\n.param ‸w=1\n.subckt s a w=2\n.ends",
            "z",
            "another level",
        ),
        (
            "a.cir",
            "t\n.include b.inc\n.param a='‸w'",
            "z",
            "another file",
        ),
        ("b.inc", ".param ‸w=1", "z", "line 3 of a.cir"),
        ("a.srl", "‸[a b] + 1", "z", "not defined"),
    ] {
        let result = editor.rename(folder.path(file).to_str().unwrap(), text, name);
        if !result
            .as_ref()
            .is_err_and(|message| message.contains(reason))
        {
            failures.push(format!("{text}: {result:?}"));
        }
    }
    assert_none(&failures);
}

#[test]
fn completion_offers_the_names_in_scope() {
    let (mut editor, mut failures) = (Editor::start(), Vec::new());
    for (path, text, expected) in [
        (
            "/a.sway",
            "function qf(qa) { var qb = 1; }\nvar qc = 1;\n‸\nvar qd = 2;",
            "qf qc",
        ),
        (
            "/a.sway",
            "var qc = 1;\nfunction qf(qa) {\nvar qb = 1;\nprintln(qa + ‸",
            "qa qb qc qf",
        ),
        (
            "/a.lux",
            "qx = 1\nfunc qf(qa)\nqb = 1\nreturn, qa + ‸\nendfunc",
            "qa qb qf",
        ),
        ("/a.mac", "qx <- 1\nsum(‸", "qx"),
        (
            "/a.inc",
            ".subckt qs a qw=1\n.ends\n.param qa=1 b='2*‸'",
            "qs qa",
        ),
        ("/a.srl", "qa + ‸", "qa"),
    ] {
        let reply = editor.at_cursor(path, text, "completion", json!({}));
        let items = reply["result"].as_array().unwrap().iter();
        let labels: Vec<&str> = items
            .filter(|item| item["documentation"].is_null())
            .filter_map(|item| item["label"].as_str())
            .filter(|label| label.starts_with('q'))
            .collect();
        if labels.join(" ") != expected {
            failures.push(format!("{text}: {labels:?}"));
        }
    }
    assert_none(&failures);
}

#[test]
fn hover_gives_the_kind_the_type_and_the_definition() {
    let mut editor = Editor::start();
    for (path, text, expected) in [
        ("/a.lux", "x = 1.5\nt, ‸x", "variable, FLOAT"),
        (
            "/a.lux",
            "\nfunc f(‸a) return, a endfunc",
            "parameter\n\nDefined at line 2 of a.lux",
        ),
        ("/a.mac", "‸x <- vector(1, 2)", "vector"),
        ("/a.srl", "upper(‸Region)", "Not defined in this file"),
    ] {
        let reply = editor.at_cursor(path, text, "hover", json!({}));
        let shown = reply["result"]["contents"]["value"]
            .as_str()
            .unwrap_or_default();
        assert!(shown.contains(expected), "{text}: {shown}");
    }
}
