//! A translation has its source's value, or says why not.

use precedent::{
    Dialect, Session, Severity, Source, Target, TranslateOptions, Translation, Value, VariableType,
    translate,
};
use serde_json::{Value as Json, json};

use crate::binary::{pipe, run};
use crate::cases::{self, agree, assert_none};
use crate::docs::assert_generated;
use crate::formulas::Generator;
use crate::targets::{self, Answer, Job, OUTSIDE};

fn all_targets() -> Vec<Target> {
    OUTSIDE
        .into_iter()
        .chain(Dialect::ALL.iter().map(|&dialect| dialect.into()))
        .collect()
}

fn translated(
    from: Dialect,
    text: &str,
    to: Target,
    options: &TranslateOptions,
) -> Option<Translation> {
    translate(from, &Source::new("formula", text), to, options).ok()
}

/// A truth value may arrive as 1 or 0, and an integer as a real.
fn is_same(answer: &Answer, expected: &Answer, tolerance: f64) -> bool {
    let plain = |value: &Json| {
        value
            .as_bool()
            .map_or(value.clone(), |truth| json!(u8::from(truth)))
    };
    let is_noise = |a: &Json, b: &Json| {
        a.as_f64()
            .zip(b.as_f64())
            .is_some_and(|(a, b)| a * b == 0.0 && (a - b).abs() < 1e-14)
    };
    match (answer, expected) {
        (Some(answer), Some(expected)) => {
            agree(&plain(answer), &plain(expected), tolerance) || is_noise(answer, expected)
        }
        _ => answer == expected,
    }
}

fn is_warned(translation: &Translation) -> bool {
    translation
        .diagnostics
        .iter()
        .any(|diagnostic| diagnostic.severity() == Severity::Warning)
}

/// The share of the scalar `precedence` and `operators` cases that come out right, in percent.
fn share_right(from: Dialect, to: Target, silent: &mut Vec<String>) -> usize {
    let is_scalar = |case: &cases::Case| {
        case.error.is_none()
            && case.setup.is_none()
            && case.set.is_empty()
            && case
                .value
                .get("dims")
                .or(case.value.get("fields"))
                .is_none()
    };
    let is_counted = |case: &cases::Case| ["precedence", "operators"].contains(&case.area.as_str());
    let scalar: Vec<_> = cases::all(from).into_iter().filter(is_scalar).collect();
    // Some cases prove that a branch is not taken by naming this in it. To a translation it is a free name.
    let names = if to == from.into() {
        Vec::new()
    } else {
        vec![("nosuch", Value::Real(1.0))]
    };
    let job = |case: &cases::Case| {
        Some(Job {
            translation: translated(from, &case.expr, to, &TranslateOptions::default())?,
            names: names.clone(),
        })
    };
    let (tried, jobs): (Vec<&cases::Case>, Vec<Job>) = scalar
        .iter()
        .filter_map(|case| Some((case, job(case)?)))
        .unzip();
    let mut right = 0;
    for ((case, job), answer) in tried.iter().zip(&jobs).zip(targets::run(to, &jobs)) {
        if is_same(&answer, &Some(case.value.clone()), case.tolerance()) {
            right += usize::from(is_counted(case));
        } else if !is_warned(&job.translation) {
            silent.push(format!(
                "{} to {to:?}: {} is {}, but {} is {answer:?}",
                case.place, case.expr, case.value, job.translation.text
            ));
        }
    }
    100 * right / scalar.iter().filter(|case| is_counted(case)).count()
}

#[test]
fn scalar_cases_keep_their_values_or_draw_a_warning() {
    let installed: Vec<Target> = all_targets()
        .into_iter()
        .filter(|&target| targets::is_installed(target))
        .collect();
    let (mut failures, mut table) = (
        Vec::new(),
        format!(
            "| From \\ to | {} |\n",
            installed
                .iter()
                .map(|target| target.name())
                .collect::<Vec<_>>()
                .join(" | ")
        ),
    );
    table += &("|---".repeat(installed.len() + 1) + "|\n");
    for &from in Dialect::ALL {
        table += &format!("| {from} |");
        for &to in &installed {
            let least = match to.name() {
                "python" | "r" => 90,
                "sql" => 80,
                "ngspice" if from == Dialect::Nexxim => 95,
                "ngspice" => 0,
                _ => 60,
            };
            let share = share_right(from, to, &mut failures);
            failures.extend(
                (share < least).then(|| format!("{from} to {to:?}: only {share}% come out right")),
            );
            table += &format!(" {share}% |");
        }
        table += "\n";
    }
    assert_none(&failures);
    if installed.len() == all_targets().len() {
        assert_generated("docs/translation.md", "rates", &table);
    }
}

fn value_in(dialect: Dialect, text: &str, names: &[(&str, Value)]) -> Answer {
    let mut session = Session::new(dialect);
    names
        .iter()
        .for_each(|(name, value)| session.set(name, value.clone()).unwrap());
    session
        .evaluate(text)
        .ok()
        .map(|result| json!(result.value))
}

/// Random formulas, each with whether any part of it is zero, missing or not finite.
fn random_jobs(
    from: Dialect,
    to: Target,
    options: &TranslateOptions,
    values: &[f64],
) -> (Vec<(String, Answer, bool)>, Vec<Job>) {
    let options = options.clone().variable("n", VariableType::Int);
    let mut generator = Generator::new(
        from,
        crate::seed(5),
        &[("x", 1.75.into()), ("y", 2.0.into()), ("n", 3.into())],
    );
    let job = |_| {
        let formula = generator.formula(3);
        let mut pick = || Value::Real(*generator.rng.choice(values).unwrap());
        let names = vec![
            ("x", pick()),
            ("y", pick()),
            (
                "n",
                Value::Integer(*generator.rng.choice(&[-7, -2, 3, 4]).unwrap()),
            ),
        ];
        let is_ordinary = |text: &String| {
            value_in(from, text, &names)
                .is_some_and(|value| value.is_number() || value.is_boolean())
        };
        let meets_edge = !formula.parts.iter().chain([&formula.text]).all(is_ordinary);
        let has_zero = formula
            .parts
            .iter()
            .any(|part| is_same(&value_in(from, part, &names), &Some(json!(0)), 0.0));
        let translation = translated(from, &formula.text, to, &options)?;
        let may_divide_by_zero = has_zero
            && translation
                .diagnostics
                .iter()
                .any(|note| note.code() == "edge-zero-divisor");
        Some((
            (
                formula.text.clone(),
                value_in(from, &formula.text, &names),
                meets_edge || may_divide_by_zero,
            ),
            Job { translation, names },
        ))
    };
    (0..90).filter_map(job).unzip()
}

fn differences(
    to: Target,
    options: &TranslateOptions,
    values: &[f64],
    is_excused: fn(&Translation, bool) -> bool,
) -> Vec<String> {
    let mut failures = Vec::new();
    let mut tried = 0;
    for &from in Dialect::ALL {
        let (sources, jobs) = random_jobs(from, to, options, values);
        tried += jobs.len();
        for (((text, expected, meets_edge), job), answer) in
            sources.iter().zip(&jobs).zip(targets::run(to, &jobs))
        {
            if !is_same(&answer, expected, 1e-9) && !is_excused(&job.translation, *meets_edge) {
                failures.push(format!(
                    "{from} to {to:?} with {:?}: {text} is {expected:?}, but {} is {answer:?}",
                    job.names, job.translation.text
                ));
            }
        }
    }
    assert!(
        tried > 180,
        "only {tried} formulas were translated to {to:?}"
    );
    failures
}

/// A note excuses a difference only if the values do reach an edge, or if it is about rounding.
#[test]
fn random_formulas_keep_their_values_away_from_the_edges() {
    let is_excused = |translation: &Translation, meets_edge: bool| {
        let is_about_size = |note: &precedent::Diagnostic| {
            note.code() == "edge-precision"
                || ["go wrong", "take only", "both branches"]
                    .iter()
                    .any(|words| note.message().contains(words))
        };
        is_warned(translation)
            || meets_edge && !translation.diagnostics.is_empty()
            || translation.diagnostics.iter().any(is_about_size)
    };
    let values = [-3.5, -2.0, -0.75, 0.25, 1.5, 2.5, 6.0];
    let installed = all_targets()
        .into_iter()
        .filter(|&target| targets::is_installed(target));
    assert_none(
        &installed
            .flat_map(|to| differences(to, &TranslateOptions::default(), &values, is_excused))
            .collect::<Vec<_>>(),
    );
}

#[test]
fn exact_translations_agree_at_the_edges_too() {
    let installed = [Target::PYTHON, Target::R]
        .into_iter()
        .filter(|&target| targets::is_installed(target));
    let (options, values) = (
        TranslateOptions::default().exact(),
        [-3.5, -1.0, 0.0, 0.0, 0.5, 2.0],
    );
    assert_none(
        &installed
            .flat_map(|to| differences(to, &options, &values, |_, _| false))
            .collect::<Vec<_>>(),
    );
}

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
fn arrays_and_matrices_keep_their_values_in_r() {
    if !targets::is_installed(Target::R) {
        return;
    }
    let is_array = |case: &cases::Case| {
        case.setup.is_none() && case.set.is_empty() && case.value.get("dims").is_some()
    };
    let job = |(from, case): (Dialect, cases::Case)| {
        let translation = translated(from, &case.expr, Target::R, &TranslateOptions::default())
            .filter(|translation| !is_warned(translation))?;
        Some((
            case,
            Job {
                translation,
                names: Vec::new(),
            },
        ))
    };
    let of = |from| {
        cases::all(from)
            .into_iter()
            .filter(is_array)
            .map(move |case| (from, case))
    };
    let (tried, jobs): (Vec<_>, Vec<_>) = [Dialect::MacAnova, Dialect::Lux]
        .into_iter()
        .flat_map(of)
        .filter_map(job)
        .unzip();
    assert!(tried.len() > 50, "{}", tried.len());
    let numbers = |value: &Json| {
        value
            .to_string()
            .replace("true", "1")
            .replace("false", "0")
            .parse::<Json>()
            .unwrap()
    };
    let differs = |(case, answer): &(&cases::Case, Answer)| {
        let expected = if case.value["data"].as_array().unwrap().len() == 1 {
            &case.value["data"][0]
        } else {
            &case.value
        };
        !answer
            .as_ref()
            .is_some_and(|answer| agree(&numbers(answer), &numbers(expected), case.tolerance()))
    };
    let failures = tried
        .iter()
        .zip(targets::run(Target::R, &jobs))
        .filter(differs);
    assert_none(
        &failures
            .map(|(case, answer)| {
                format!(
                    "{}: {} is {}, not {answer:?}",
                    case.place, case.expr, case.value
                )
            })
            .collect::<Vec<_>>(),
    );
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
    let netlist = "sizes\n.param area='w*l' w='-k**2*1u' k=3 l={2**3**2/1k}\n.param half(v)='v/2' gain='half(area)*-1meg'\n";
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

#[test]
fn free_names_get_their_types_from_their_uses() {
    use Dialect::{Lux, MacAnova, Srl, Sway};
    let names = vec![
        ("s", Value::from("North")),
        ("u", Value::from("North")),
        ("v", Value::from("south")),
        ("flag", Value::from(true)),
        ("x", Value::Real(2.5)),
        ("k", Value::Integer(7)),
    ];
    let formulas = [
        (Srl, r#"[s] = "North""#, json!(true)),
        (Srl, r#"("North") != (s)"#, json!(false)),
        (Srl, r#"s < "O""#, json!(true)),
        (Srl, r#"v = s OR s = u AND u = "North""#, json!(true)),
        (Srl, r#"s + " " + v"#, json!("North south")),
        (Srl, "x > (k > 3)", json!(true)),
        (Srl, "upper(s + v)", json!("NORTHSOUTH")),
        (Srl, "upper(if(flag, v, s))", json!("SOUTH")),
        (Srl, r#"if(x > 3, "none", v)"#, json!("south")),
        (Srl, "if(flag AND NOT (x < 0), x, 0) + flag", json!(3.5)),
        (Srl, r#"when(s, "South", 1.5, "North", x, 0.5)"#, json!(2.5)),
        (
            Srl,
            r#"if(upper(s) = "NORTH", s + v, "")"#,
            json!("Northsouth"),
        ),
        (MacAnova, r#"flag && s == "North""#, json!(true)),
        (MacAnova, "if(!flag){0}else{x}", json!(2.5)),
        (MacAnova, "max(x, 1) + sum(x, x)", json!(7.5)),
        (Lux, "upcase(v) + s", json!("SOUTHNorth")),
        (Lux, "k and 3", json!(3)),
        (Sway, r#"flag && (s == u) && (u == "North")"#, json!(true)),
    ];
    let installed = [Target::PYTHON, Target::R, Target::SQL]
        .into_iter()
        .filter(|&to| targets::is_installed(to));
    let mut failures = Vec::new();
    for to in installed.chain([Lux.into()]) {
        let job = |(from, text, value): &(Dialect, &str, Json)| {
            assert!(
                is_same(&value_in(*from, text, &names), &Some(value.clone()), 0.0),
                "{text}"
            );
            let options = TranslateOptions::default();
            let translation = translate(*from, &Source::new("formula", *text), to, &options);
            Job {
                translation: translation.expect(text),
                names: names.clone(),
            }
        };
        let jobs: Vec<Job> = formulas.iter().map(job).collect();
        for ((_, text, value), answer) in formulas.iter().zip(targets::run(to, &jobs)) {
            if !is_same(&answer, &Some(value.clone()), 0.0) {
                failures.push(format!("{text} in {to:?} is {answer:?}"));
            }
        }
    }
    assert_none(&failures);
}

#[test]
fn arithmetic_or_a_declaration_makes_a_joined_name_a_number() {
    let sql = |options: &str, text: &str| {
        run(&format!("translate --from srl --to sql {options} '{text}'"))
    };
    assert_eq!(sql("", r#""id" + n"#).ok(), "('id' || n)\n");
    assert_eq!(
        sql("--var n:int", r#""id" + n"#).ok(),
        "('id' || CAST(n AS VARCHAR))\n"
    );
    sql("", r#"if(n * 2 > 1, "id" + n, "")"#).fails_with(1, &["does not write reals"]);
    sql("--var n:real", r#"n = "a""#).fails_with(1, &["type-mismatch"]);
    sql("", "year(d) > 2000").fails_with(1, &["`d` is a date"]);
}

#[test]
fn uses_that_need_different_types_are_both_shown() {
    let labels = ["used as text here", "used as a number here"];
    for text in [
        r#"upper(x) = "A" AND x * 2 > 1"#,
        r#"X = "a" OR (x) > 1"#,
        r#"a = b AND b = c AND c = "x" AND sqrt(a) > 1"#,
    ] {
        run(&format!("translate --from srl --to python '{text}'")).fails_with(1, &labels);
        let checked = pipe("check -d srl -", text);
        let printed = checked.out + &checked.err;
        assert!(
            labels.iter().all(|label| printed.contains(label)),
            "{printed}"
        );
    }
    // Sway can compare any two values, so only the translation needs to be told.
    let either = r#"'(x == "a") || (x == 1)'"#;
    run(&format!("translate --from sway --to python {either}")).fails_with(1, &["--var"]);
    run(&format!(
        "translate --from sway --to python --var x:int {either}"
    ))
    .ok();
}

#[test]
fn uses_that_one_type_can_satisfy_are_no_conflict() {
    for text in [
        r#"upper(x) + (x + 1)"#,
        r#""id" + n + str(n * 2)"#,
        "if(flag, flag + 1, 0)",
        "year(d) > 2000 AND d + 30 > e AND e - d > 5",
        "year(date(s)) > 2000 AND upper(s) = s",
        r#"if(x > 0, x, "none")"#,
    ] {
        let checked = pipe("check -d srl -", text);
        assert_eq!(checked.status, 0, "{text}: {}{}", checked.out, checked.err);
    }
}

#[test]
fn a_free_array_is_not_taken_for_a_scalar() {
    for (from, text) in [
        ("macanova", "sum(x)"),
        ("macanova", "max(x)-min(x)"),
        ("macanova", "sum(sqrt(x - 1) > 0)/n"),
        ("macanova", "{y <- 2*x; prod(y)}"),
        ("macanova", "x[2]"),
        ("macanova", "t(x)"),
        ("macanova", "x %*% x"),
        ("macanova", "det(x)"),
        ("lux", "total(x > 0)/n"),
        ("lux", "x(0:2)"),
        ("lux", "x # x"),
    ] {
        let refused = run(&format!("translate --from {from} --to r '{text}'"));
        refused.fails_with(1, &["`x` is used as an array"]);
        if refused.err.contains("--var x:real") {
            run(&format!(
                "translate --from {from} --to r --var x:real '{text}'"
            ))
            .ok();
        }
    }
    let r = |arguments: &str| run(&format!("translate --from macanova --to r {arguments}")).ok();
    assert_eq!(r("--var x:real 'max(x)-min(x)'"), "x - x\n");
    assert_eq!(
        r("'sum(k*vector(1,2))'"),
        "sum(k * c(1, 2), na.rm = TRUE)\n"
    );
}
