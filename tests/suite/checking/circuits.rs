//! The rules on the circuit that a netlist describes.

use serde_json::Value as Json;

use crate::binary::Folder;
use crate::cases::assert_none;

/// `line:severity:code` for each finding in the first file.
fn findings(files: &[(&str, &str)]) -> Vec<String> {
    let found = Folder::with(files)
        .run(&format!("check --format json {}", files[0].0))
        .json();
    let describe = |found: &Json| {
        format!("{}:{}:{}", found["line"], found["severity"], found["code"]).replace('"', "")
    };
    found.as_array().unwrap().iter().map(describe).collect()
}

/// The body starts on line 2.
#[track_caller]
fn assert_deck(body: &str, expected: &[&str]) {
    assert_eq!(
        findings(&[("a.sp", &format!("* deck\n{body}\n.op\n.end\n"))]),
        expected,
        "{body}"
    );
}

const LEG: &str = ".subckt leg a b\nR1 a b 10\n.ends\n";

#[test]
fn every_case_gets_its_verdict() {
    let mut failures = Vec::new();
    for line in include_str!("../../cases/netlists.jsonl").lines() {
        let case: Json = serde_json::from_str(line).unwrap();
        let (name, expect) = (case["name"].as_str().unwrap(), &case["expect"]);
        let found = Folder::with(&[(name, case["text"].as_str().unwrap())])
            .run("check --format json .")
            .json();
        let is_right = match &found.as_array().unwrap()[..] {
            [] => expect == "clean",
            [only] => only["line"] == expect["line"] && only["severity"] == expect["severity"],
            _ => false,
        };
        if !is_right {
            failures.push(format!("{name}: expected {expect}, found {found}"));
        }
    }
    assert_none(&failures);
}

#[test]
fn definitions_are_found_through_includes_and_library_blocks() {
    let library = (
        "parts.lib",
        ".lib tt\n.subckt leg a b\nD1 a b dio\n.ends\n.model dio d\n.endl\n.lib ff\n.subckt fast a\nR1 a 0 1\n.ends\n.endl",
    );
    let deck = |line: &str| format!("* deck\n.lib 'parts.lib' tt\nV1 a 0 1\n{line}\n.op\n");
    for (line, expected) in [
        ("X1 a 0 leg", &[][..]),
        ("D1 a 0 DIO", &[]),
        ("X1 a leg", &["4:error:pin-count"]),
        ("X1 a fast", &["4:error:unknown-subcircuit"]),
        ("D1 a 0 leg", &["4:error:unknown-model"]),
    ] {
        assert_eq!(
            findings(&[("a.sp", &deck(line)), library]),
            expected,
            "{line}"
        );
    }
}

#[test]
fn what_could_come_from_outside_is_not_doubted() {
    let body = "V1 a 0 1\nX1 a b cell\nM1 a a 0 0 nch\nF1 a 0 Vs 2\nR1 a far 1";
    assert_deck(
        &format!(".include gone.inc\n{body}"),
        &["2:error:missing-include"],
    );
    assert_deck(&format!(".hdl cell.va\n{body}"), &[]);
    assert_eq!(findings(&[("a.lib", body)]), [""; 0]);
    assert_eq!(
        findings(&[("a.sp", &format!("* stimuli\n{body}"))]),
        [""; 0]
    );
    let blocks = ("blocks", ".lib tt\n.subckt cell a\nR1 a 0 1\n.ends\n.endl");
    assert_eq!(
        findings(&[
            ("a.sp", "* deck\n.include blocks\nV1 a 0 1\nX1 a cell\n.op"),
            blocks
        ]),
        [""; 0]
    );
}

#[test]
fn a_library_is_checked_against_itself() {
    let text = format!("{LEG}.subckt two a\nX1 a leg\nR1 a 0 1\nr1 a 0 2\n.ends");
    assert_eq!(
        findings(&[("a.lib", &text)]),
        ["5:error:pin-count", "7:error:duplicate-element"]
    );
}

#[test]
fn a_mistake_that_the_simulator_may_never_meet_is_a_warning() {
    assert_deck(
        ".subckt idle a\nD1 a 0 none\n.ends",
        &["3:warning:unknown-model"],
    );
    assert_deck(
        "V1 a 0 1\n.if (0)\nX1 a none\n.endif",
        &["4:warning:unknown-subcircuit"],
    );
}

#[test]
fn branches_and_nesting_keep_names_apart() {
    assert_deck(
        "V1 a 0 1\n.if (1)\nR1 a 0 1\nV2 b 0 1\n.else\nR1 a 0 2\nV2 b 0 2\n.endif",
        &[],
    );
    let nested = format!(".subckt outer a\n{LEG}X1 a 0 leg\n.ends\nV1 a 0 1\n");
    assert_deck(&format!("{nested}X1 a outer"), &[]);
    assert_deck(
        &format!("{nested}X1 a 0 leg"),
        &["9:error:unknown-subcircuit"],
    );
    assert_deck(&format!("{LEG}{LEG}V1 a 0 1\nX1 a 0 leg"), &[]);
    assert_deck(
        ".subckt p a\nX1 a q\n.ends\n.subckt q a\nX1 a p\n.ends\nX1 0 p",
        &["6:error:recursive-subcircuit"],
    );
}

#[test]
fn forms_that_the_table_does_not_know_are_left_alone() {
    for line in [
        "E1 b 0 POLY(1) a 0 0 1\nR1 b 0 1",
        "E1 b 0 vol='v(a)'\nR1 b 0 1",
        "G1 b 0 VCCS a 0 1\nR1 b 0 1",
        "F1 b 0 POLY(1) V1 0 1\nR1 b 0 1",
        "W1 a 0 b 0 N=1 L=1\nR1 b 0 1",
        "R1 a 0 $[poly] $W=1u",
        "C1 $N_0001 $G_VDD 1p",
        "R1 a d(3) 1\nR2 d(3) 0 1",
        ".model q npn\nQ1 a a 0 0 q 2 OFF",
    ] {
        assert_deck(&format!("V1 a 0 1\n{line}"), &[]);
    }
}

#[test]
fn voltage_sources_in_a_ring_or_on_one_node_are_a_loop() {
    assert_deck("V1 a 0 1\nV2 b a 1\nV3 b gnd 2", &["4:error:voltage-loop"]);
    assert_deck("V1 a A 1\nR1 a 0 1", &["2:error:voltage-loop"]);
    assert_deck("V1 a 0 1\nVgnd gnd 0 0\nR1 a gnd 1", &[]);
}

#[test]
fn a_finding_shows_the_other_place_and_the_nearest_name() {
    let check = |body: &str| {
        Folder::with(&[("a.sp", &format!("* deck\n{LEG}V1 a 0 1\n{body}\n.op"))]).run("check")
    };
    check("X1 a leg").fails_with(
        1,
        &["connects 1 node, but `leg` has 2 pins", "its pins are: a b"],
    );
    check("X1 a 0 lge").fails_with(1, &["did you mean `leg`?"]);
    check("R1 a mid 1\nR2 mid 0 1\nR3 mdi 0 1").fails_with(0, &["did you mean `mid`?"]);
}
