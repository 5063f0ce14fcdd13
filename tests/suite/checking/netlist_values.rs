//! The rules on the values, parameters and outputs of a netlist.

use precedent::{Dialect, Source, check};

use crate::binary::Folder;
use crate::cases::assert_none;

const CODES: &[&str] = &[
    "global-overrides-instance",
    "malformed-value",
    "unknown-function",
    "unknown-name",
    "unknown-output",
    "unused-instance-parameter",
];

const CIRCUIT: &str = "Title\n.param vsup=1 period=1n\n.model rpoly r\n\
    .subckt pad io rterm=50\nRs io core rterm\nCp core 0 1p\n.ends\n\
    Vin out 0 1\nRload out 0 50\nXpad out pad\n.op\n";

/// The code and the help of each finding, after `lines` are added to a correct deck.
fn findings(lines: &str) -> Vec<String> {
    check(
        Dialect::Nexxim,
        &Source::new("deck.sp", format!("{CIRCUIT}{lines}\n.end\n")),
    )
    .iter()
    .filter(|found| CODES.contains(&found.code()))
    .map(|found| format!("{} {}", found.code(), found.help().unwrap_or_default()))
    .collect()
}

fn assert_found(code: &str, cases: &[(&str, &str)]) {
    let mut failures = Vec::new();
    for (lines, meant) in cases {
        let found = findings(lines);
        if !matches!(&found[..], [one] if one.starts_with(code) && one.contains(meant)) {
            failures.push(format!("{lines}: {found:?}"));
        }
    }
    assert_none(&failures);
}

#[test]
fn an_unknown_bare_name_is_found_with_the_nearest() {
    assert_found(
        "unknown-name",
        &[
            ("R2 out 0 vspu", "`vsup`"),
            ("R2 out 0 rploy l=1u", "`rpoly`"),
            ("E1 b 0 out 0 vspu", "`vsup`"),
            ("V2 b 0 DC -vspu AC 1", "`vsup`"),
            ("V2 b 0 DC=0 PULSE (0 1 0 1p 1p 1n\n+ peroid)", "`period`"),
            ("V2 b 0 PWL (0 0) (1n vspu)", "`vsup`"),
            (".tran 1p peroid uic", "`period`"),
            (".ac dec 10 1 vspu", "`vsup`"),
            (".dc Vinn 0 1 0.1", "`Vin`"),
            (".dc Vin 0 vspu 0.1", "`vsup`"),
            (".tran 1p 1n sweep Rlaod R poi 2 1 2", "`Rload`"),
            (
                ".data corners vsup\n1\n.enddata\n.dc data=corner",
                "`corners`",
            ),
            (".meas tran t when v(out)=vspu", "`vsup`"),
            (
                ".meas tran peak max v(out)\n.meas tran b param='abs(paek)'",
                "`peak`",
            ),
        ],
    );
}

#[test]
fn an_output_on_nothing_is_found_through_the_hierarchy() {
    assert_found(
        "unknown-output",
        &[
            (".print ac vdb(0, otu)", "`out`"),
            (".ic v(xpad.croe)=1", "`core`"),
            (".probe v(xpda.core)", "`Xpad`"),
            (".meas tran p avg par('v(out)*i(Vinn)')", "`Vin`"),
            (".tf v(out) Vinn", "`Vin`"),
        ],
    );
}

#[test]
fn an_instance_parameter_without_effect_is_found() {
    assert_found(
        "unused-instance-parameter",
        &[
            ("X2 out pad rtrem=1", "`rterm`"),
            (".subckt s a\nR1 a 0 rpoly w=1u\n.ends\nX2 out s w=2u", ""),
        ],
    );
    assert_found(
        "global-overrides-instance",
        &[(".param rterm=60\nX2 out pad rterm=40", "parhier")],
    );
}

#[test]
fn a_malformed_value_gets_its_likely_spelling() {
    assert_found(
        "malformed-value",
        &[
            ("R2 out 0 4k7", "`4.7k`"),
            ("R2 out 0 R=4R7", "`4.7`"),
            ("C2 out 0 2u2F", "`2.2uF`"),
            ("R2 out 0 1O0", "`100`"),
            ("R2 out 0 1OOhm", "`10Ohm`"),
            ("R2 out 0 4,7k", "`4.7k`"),
            ("R2 out 0 10,000", "`10000`"),
            ("V2 b 0 DC -3V3", "`-3.3`"),
            ("V2 b 0 1..5", "`1.5`"),
        ],
    );
}

#[test]
fn valid_and_unknown_forms_are_left_alone() {
    let mut failures = Vec::new();
    for lines in [
        "V2 b 0 PWL(0 0 1n vsup R)\nV3 c 0 PAT(1 0 0 1p 1p 1n b101)\nV4 d 0 DC 1 BURST 1 fast",
        "V2 b 0 PWL REPEAT FOREVER (0,0) (1,1) ENDREPEAT\nV3 c 0 SIN(0,1,1k)",
        ".data d\nrx\n1\n.enddata\nR2 out 0 rx\n.tran 1p 1n sweep data=d",
        ".step param rx 1 2 1\nR2 out 0 rx",
        ".subckt i a\nR1 a 0 rx\n.ends\n.subckt o a\nX1 a i\n.ends\nX2 out o rx=1 m=2",
        ".subckt s a k=0\n.if (k = 1)\nR1 a 0 1\n.endif\n.ends\nX2 out s k=1",
        ".subckt s a\nX1 a elsewhere\n.ends\nX2 out s rx=1",
        ".tran 1p 1n 0 1p startup\n.dc temp 0 50 5\n.dc RES rpoly(R) 1 2 1",
        ".meas ac g param='vdb(out)+cap(xpad.core)'\n.meas tran t when v(out)=1 cross=last",
        ".print v(*) v(xpad.*) v(gnd) v(Rload) i(xpad.rs) i(xpad.io) i(v.xpad.v1)",
        ".ic xpad.v(core)=0",
        "A1 [p q] r gate\n.print v(p) v(q)",
        ".param rterm=1k other=1000\nX2 out pad rterm=rterm\nX3 out pad rterm='other'",
        ".option parhier=local\n.param rterm=60\nX2 out pad rterm=40",
        "R2 out 2n2 100Ohm tc=1,2\nR3 2n2 0 1e3",
        ".include missing.inc\nR2 out 0 rx\n.print v(y)\nX2 out pad rx=1",
    ] {
        let found = findings(lines);
        if !found.is_empty() {
            failures.push(format!("{lines}: {found:?}"));
        }
    }
    assert_none(&failures);
}

#[test]
fn a_parameter_may_be_read_in_an_included_file() {
    let folder = Folder::with(&[("cells.inc", ".subckt leg a\nR1 a 0 rx\n.ends\n")]);
    let deck = "Title\n.include cells.inc\nV1 a 0 1\nX1 a leg rx=1 ry=2\n.op\n";
    let outcome = folder.pipe("check --stdin-filename deck.sp --format short -", deck);
    let said = outcome.out + &outcome.err;
    assert!(said.contains("reads the parameter `ry`"), "{said}");
    assert!(!said.contains("`rx`"), "{said}");
}
