//! Advice works: a common mistake draws one message, and the edit that it suggests mends it.
//!
//! The cases in `advice.jsonl` are model-written and model-labelled.

use std::ops::Range;

use serde_json::Value as Json;

use crate::binary::{Folder, pipe, run};
use crate::cases::assert_none;

fn diagnostics(command: &str, text: &str) -> Vec<Json> {
    let ran = pipe(&format!("{command} --format json"), text);
    ran.json().as_array().unwrap().clone()
}

/// The bytes that a diagnostic or an edit covers.
fn range(text: &str, place: &Json) -> Range<usize> {
    let offset = |line: &str, column: &str| {
        let number = |field: &str| place[field].as_u64().unwrap() as usize - 1;
        let start: usize = text
            .split_inclusive('\n')
            .take(number(line))
            .map(str::len)
            .sum();
        let characters = text[start..].chars().take(number(column));
        start + characters.map(char::len_utf8).sum::<usize>()
    };
    offset("line", "column")..offset("end_line", "end_column")
}

struct Edited {
    text: String,
    /// Where each edit ended up.
    places: Vec<Range<usize>>,
}

fn apply(text: &str, suggestion: &Json) -> Edited {
    let mut edits: Vec<&Json> = suggestion["edits"].as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| range(text, edit).start);
    let mut edited = Edited {
        text: String::new(),
        places: Vec::new(),
    };
    let mut from = 0;
    for edit in edits {
        let old = range(text, edit);
        edited.text += &text[from..old.start];
        let start = edited.text.len();
        edited.text += edit["text"].as_str().unwrap();
        edited.places.push(start..edited.text.len());
        from = old.end;
    }
    edited.text += &text[from..];
    edited
}

/// What is wrong with the advice on one case, if anything.
fn fault(case: &Json) -> Option<String> {
    let field = |name: &str| case[name].as_str().unwrap();
    let (command, wrong) = (format!("check -d {} -", field("dialect")), field("wrong"));
    let found = diagnostics(&command, wrong);
    let [only] = found.as_slice() else {
        return Some(format!("{wrong:?} draws {found:?}"));
    };
    let said = format!(
        "{} {}",
        only["message"].as_str()?,
        only["help"].as_str().unwrap_or("")
    );
    if !said.contains(field("says")) {
        return Some(format!("{wrong:?} draws {said}"));
    }
    let mended = only
        .get("suggestion")
        .map(|suggestion| apply(wrong, suggestion).text);
    if mended.as_deref() != case["right"].as_str() {
        return Some(format!("{wrong:?} becomes {mended:?}"));
    }
    let left = diagnostics(&command, &mended?);
    (!left.is_empty()).then(|| format!("{wrong:?}, once mended, draws {left:?}"))
}

#[test]
fn each_common_mistake_draws_one_message_and_its_edit_leaves_none() {
    let cases = include_str!("advice.jsonl").lines();
    let faults = cases.filter_map(|line| fault(&serde_json::from_str(line).unwrap()));
    assert_none(&faults.collect::<Vec<_>>());
}

#[test]
fn no_suggestion_for_an_example_leaves_an_error_at_its_place() {
    let mut examples = Vec::new();
    for rule in run("rule --format json").json().as_array().unwrap() {
        let command = rule["command"].as_str().unwrap();
        if command.starts_with("check") {
            examples.push((
                command.to_owned(),
                rule["wrong"].as_str().unwrap().to_owned(),
            ));
        }
    }
    for dialect in precedent::Dialect::ALL {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/snapshots");
        let path = format!("{folder}/suite__snapshots__{dialect}_diagnostics.snap");
        let snapshot = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        for entry in snapshot.split_once("\n---\n").unwrap().1.split("\n=====\n") {
            let input = entry.split_once("\n-----\n").unwrap().0;
            examples.push((format!("check -d {dialect} -"), input.to_owned()));
        }
    }
    let (mut applied, mut faults) = (0, Vec::new());
    for (command, text) in examples {
        let found = diagnostics(&command, &text);
        for suggestion in found.iter().filter_map(|found| found.get("suggestion")) {
            applied += 1;
            let edited = apply(&text, suggestion);
            for left in diagnostics(&command, &edited.text) {
                let place = range(&edited.text, &left);
                let touches =
                    |edit: &Range<usize>| place.start <= edit.end && edit.start <= place.end;
                if left["severity"] == "error" && edited.places.iter().any(touches) {
                    faults.push(format!(
                        "{text:?} becomes {:?}: {}",
                        edited.text, left["message"]
                    ));
                }
            }
        }
    }
    assert_none(&faults);
    assert!(applied > 20, "{applied}");
}

#[test]
fn fixing_leaves_a_pasted_prompt_alone() {
    let text = "Cmd> x <- 3\nCmd> y <- %!x + 1\n";
    let folder = Folder::with(&[("handout", text)]);
    assert!(
        folder
            .run("check -d macanova --fix handout")
            .out
            .contains("this is a prompt")
    );
    assert_eq!(folder.read("handout"), text.as_bytes());
}

#[test]
fn valid_text_that_looks_like_a_mistake_draws_nothing() {
    for (dialect, text) in [
        ("lux", "a = [1, 2]\nb = [3, 4]\nt, a # b"),
        ("lux", "x = 1 ; for (i=0; i<3; i++) pro x"),
        ("macanova", "Cmd <- 4\nCmd> 3"),
        (
            "macanova",
            "x <- run(3)\nprint(x, x = 2)\nprint(x', nsig:3)",
        ),
        ("srl", "a AND (b OR c)"),
        (
            "sway",
            "function and(a, b) { a && b; }\nprintln(:true and :false);",
        ),
        ("sway", "#!/usr/bin/sway\nvar x' = 1;\nprintln(x');"),
    ] {
        let found = diagnostics(&format!("check -d {dialect} -"), text);
        assert!(found.is_empty(), "{text}: {found:?}");
    }
}
