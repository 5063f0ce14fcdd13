//! The kinds of failure that translators are known for.

use precedent::{Dialect, Source, Target, TranslateOptions, translate};
use serde_json::json;

use super::support::{all_targets, is_same, is_warned, translated};
use crate::cases::assert_none;
use crate::targets::{self, Job};

/// One formula or more for each kind of failure that other printers and translators have had.
#[test]
fn known_kinds_of_failure_do_not_happen() {
    use Dialect::{Lux, MacAnova, Nexxim, Srl, Sway};
    let formulas = [
        (
            "a minus slips inside a remainder",
            MacAnova,
            "-(3 %% 7)",
            -3.0,
        ),
        (
            "a factor slips inside a remainder",
            MacAnova,
            "-2 * (5 %% 3)",
            -4.0,
        ),
        (
            "a negative literal is taken for an atom",
            Sway,
            "-0.5 ^ 2",
            0.25,
        ),
        (
            "a call's argument is exposed",
            Nexxim,
            "fmod(8-1+7, 7)",
            0.0,
        ),
        ("a call's result is exposed", Nexxim, "2*fmod(8, 5)", 6.0),
        (
            "an exponent loses its parentheses",
            Srl,
            "pow(64, 1/2)",
            8.0,
        ),
        (
            "a plus sign takes its parentheses with it",
            MacAnova,
            "+(7 - 1) / 2",
            3.0,
        ),
        (
            "nested powers print alike",
            MacAnova,
            "(2^2)^3 - 2^2^3",
            -192.0,
        ),
        ("a minus binds tighter than a power", Nexxim, "-2**2", 4.0),
        ("a power binds tighter than a minus", MacAnova, "-2^2", -4.0),
        ("powers group from the left", Nexxim, "2**3**2", 64.0),
        (
            "halves round otherwise",
            MacAnova,
            "round(2.5) + 10 * round(-2.5)",
            -27.0,
        ),
        (
            "halves round otherwise",
            Nexxim,
            "nint(2.5) + 10*nint(-2.5)",
            -17.0,
        ),
        ("a caret means something else", Nexxim, "3^2/2", 4.5),
        ("a power drops its base's sign", Nexxim, "(-2)**3", -8.0),
        (
            "integer literals divide as integers",
            MacAnova,
            "4 / 8",
            0.5,
        ),
        (
            "integers divide toward zero",
            Sway,
            "(-3 / 2) + (10 * (3 / -2)) + (100 * (-3 / -2)) + (1000 * (3 / 2))",
            1089.0,
        ),
        (
            "a remainder has the divisor's sign",
            MacAnova,
            "(-1) %% 10 + 100 * (1 %% -10) + (-1) %% -10 + 1 %% 10",
            -891.0,
        ),
        (
            "a remainder has the dividend's sign",
            Sway,
            "(-1 % 10) + (100 * (1 % -10)) + (-1 % -10) + (1 % 10)",
            99.0,
        ),
        ("a sign follows an operator", Nexxim, "2*-3 - -1", -5.0),
        ("a sign follows a comparison", Srl, "if(1 < -3, 1, 2)", 2.0),
        ("a minimum looks like a comparison", Lux, "3 < 5 > 4", 4.0),
    ];
    let mut failures = Vec::new();
    for to in all_targets()
        .into_iter()
        .filter(|&target| targets::is_installed(target))
    {
        let job = |&(kind, from, text, _)| Job {
            translation: translated(from, text, to, &TranslateOptions::default()).expect(kind),
            names: Vec::new(),
        };
        let jobs: Vec<Job> = formulas.iter().map(job).collect();
        for (((kind, .., value), job), answer) in
            formulas.iter().zip(&jobs).zip(targets::run(to, &jobs))
        {
            failures.extend(
                (!is_same(&answer, &Some(json!(value)), 1e-12))
                    .then(|| format!("{kind}, in {to:?}: {} is {answer:?}", job.translation.text)),
            );
        }
    }
    assert_none(&failures);
}

#[test]
fn narrow_integers_draw_a_warning_and_wrap_when_exact() {
    for (text, wrapped) in [
        ("1461w * (1994w + 4799w)", 28637),
        ("200b + 100b", 44),
        ("2147483647 + 1", -2_147_483_648),
    ] {
        assert!(is_warned(
            &translated(
                Dialect::Lux,
                text,
                Target::PYTHON,
                &TranslateOptions::default()
            )
            .unwrap()
        ));
        let translation = translated(
            Dialect::Lux,
            text,
            Target::PYTHON,
            &TranslateOptions::default().exact(),
        )
        .unwrap();
        if targets::is_installed(Target::PYTHON) {
            assert_eq!(
                targets::run(
                    Target::PYTHON,
                    &[Job {
                        translation,
                        names: Vec::new()
                    }]
                ),
                [Some(json!(wrapped))]
            );
        }
    }
}

#[test]
fn a_string_stays_a_string_whatever_it_holds() {
    let formula = r#""'); DROP TABLE t; -- \\ "" {0} $1 é" + "\n""#;
    for to in all_targets().into_iter().filter(|&to| {
        to != Target::NGSPICE && to != Dialect::Nexxim.into() && targets::is_installed(to)
    }) {
        let translation =
            translated(Dialect::Srl, formula, to, &TranslateOptions::default()).unwrap();
        let answers = targets::run(
            to,
            &[Job {
                translation,
                names: Vec::new(),
            }],
        );
        assert_eq!(
            answers,
            [Some(json!("'); DROP TABLE t; -- \\ \" {0} $1 é\n"))],
            "{to:?}"
        );
    }
}

#[test]
fn a_side_effect_is_never_repeated() {
    let refused = translate(
        Dialect::MacAnova,
        &Source::new("formula", "1 + (x <- 2)"),
        Target::SQL,
        &TranslateOptions::default(),
    );
    assert_eq!(
        refused.unwrap_err().diagnostics()[0].code(),
        "untranslatable"
    );
    let python = translated(
        Dialect::MacAnova,
        "round(x <- x + 1)",
        Target::PYTHON,
        &TranslateOptions::default(),
    )
    .unwrap();
    assert_eq!(python.text.matches(":=").count(), 1);
}

#[test]
fn a_netlist_keeps_its_parameters_in_ngspice() {
    let netlist = "sizes\n.param area='w*l' w='-k**2*1u' k=3 l={2**3**2/1k}\n\
        .param half(v)='v/2' gain='half(area)*-1meg'\n";
    let translated = crate::binary::Folder::with(&[("a.cir", netlist)])
        .run("translate --from nexxim --to ngspice --netlist a.cir")
        .ok();
    assert!(translated.find("k=").unwrap() < translated.find("w=").unwrap());
    if targets::is_installed(Target::NGSPICE) {
        let printed = targets::ngspice_prints(&format!(
            "t\n{translated}v1 a 0 {{gain}}\n.control\nop\nprint v(a)\n.endc\n.end\n"
        ));
        assert_eq!(printed, [-0.288]);
    }
}

/// ngspice expands a function as text, and does not find a call after `&&` or `?`.
#[test]
fn a_netlist_keeps_its_functions_in_ngspice() {
    let netlist = "t\n.param x=2 y=5 ratio(x,y)='x/y' less(a,b)='a-b+x'\n\
        .param swapped='ratio(y,x)' summed='less(10,x-y)' tested='x&&less(3,1)?ratio(1,4):9'\n";
    let translated = crate::binary::Folder::with(&[("a.cir", netlist)])
        .run("translate --from nexxim --to ngspice --netlist a.cir")
        .ok();
    assert_eq!(translated.matches(".func ").count(), 2);
    if targets::is_installed(Target::NGSPICE) {
        let sources = "v1 a 0 {swapped}\nv2 b 0 {summed}\nv3 c 0 {tested}";
        let printed = targets::ngspice_prints(&format!(
            "t\n{translated}{sources}\n.control\nop\nprint v(a) v(b) v(c)\n.endc\n.end\n"
        ));
        assert_eq!(printed, [2.5, 15.0, 0.25]);
    }
}
