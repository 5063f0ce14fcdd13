//! What people write in Sway who know C, Python, R, IDL or Excel.

use super::lexer::spaced;
use crate::syntax::{Lexicon, Mistake, Mistakes, double_quoted};

pub static MISTAKES: Mistakes = Mistakes {
    lexicon: Lexicon {
        line_comment: Some("//"),
        has_block_comments: true,
        has_shebang: true,
        has_bracketed_names: false,
        has_statements: true,
        sigils: "$",
        operator_words: &[],
        statement_words: &["else"],
    },
    list: LIST,
};

const BRACES: &str = "braces are needed around a body, even if it is one statement";
const FUNCTION: &str = "a function is defined as `function name(parameters) { … }`";
const INDENTED: &str = "Sway groups statements with braces, not by indentation";
const FOR_LOOP: &str = "`for` takes a start, a test and a step, with commas between";
const CONDITIONAL: &str = "Sway has no `?:`, but `if` is a function";
const PREFIX: &str = "Sway has no prefix operators";
pub const BLANKS_AROUND_EQUALS: &str = "put blanks around `=`, or else it is a part of the name";

const LIST: &[Mistake] = &[
    Mistake::rewrite(
        &["$start $( sway $tight > $) $line", "$start $( >>> $) $line"],
        "this is a prompt, not a part of the program",
        "",
    )
    .may_parse(),
    Mistake::rewrite(
        &["$start $( = $) $operand"],
        "a Sway formula does not start with `=`",
        "",
    )
    .may_parse(),
    // The words of a comment join the statement on the next line.
    Mistake::rewrite(
        &[
            "$start $( # $) $line $newline $line",
            "$start $( # $) $line",
        ],
        "Sway's comments use `//`",
        "//",
    )
    .may_parse()
    .repeated(),
    // Definitions
    Mistake::rewrite(
        &[
            "var $( $name $tight = $operand $)",
            "var $( $name = $tight $operand $)",
        ],
        BLANKS_AROUND_EQUALS,
        "$1 = $2",
    ),
    Mistake::compute(
        &["$start def $name ( $list ) : $suite"],
        FUNCTION,
        |captures| {
            format!(
                "function {}({}) {}",
                captures[0],
                captures[1],
                block(captures[2])
            )
        },
    ),
    Mistake::compute(
        &["$start $( int|float|double|long|char|void|bool $name ( $list ) $) $next"],
        FUNCTION,
        without_types,
    )
    .may_parse()
    .when(|captures| captures[2] == "{"),
    Mistake::rewrite(
        &["$start $( def|func|fn|fun $) $name ( $list )"],
        FUNCTION,
        "function",
    )
    .may_parse(),
    Mistake::rewrite(
        &["$start $( $name <- function $) ( $list ) { $block }"],
        FUNCTION,
        "function $1",
    )
    .may_parse(),
    Mistake::rewrite(
        &["$start $( int|float|double|long|char|bool|string|let|const|auto $) $name $list ;"],
        "every variable is declared with `var`",
        "var",
    )
    .may_parse(),
    Mistake::rewrite(
        &["lambda $list : $expr $close"],
        "Sway writes this `function`",
        "function ($1) { $2; }",
    ),
    // Control flow
    Mistake::compute(&["for ( $expr ; $expr ; $expr )"], FOR_LOOP, for_header)
        .when(|captures| !captures[0].starts_with("int ") && !captures[0].starts_with("var ")),
    Mistake::advise(
        &["$( for ( int|var|let $) $line"],
        "a loop cannot declare its variable",
        "declare it with `var` at the top of the block, \
         and write `for (i = 0, i < n, i = i + 1)`",
    ),
    Mistake::rewrite(&["for ( ; ; )"], "Sway has no empty `for`", "while (:true)"),
    Mistake::advise(
        &[
            "$( for $name in $) $expr : $suite",
            "$( for ( $name in $) $line",
            "$( for $name = $) $line",
        ],
        FOR_LOOP,
        "after `include(\"basics\");`, write `for (i = 0, i < n, i = i + 1)` \
         or `for-each (x, items)`",
    )
    .may_parse(),
    Mistake::compute(
        &[
            "if $expr : $suite $newline elif $expr : $suite $newline else : $suite",
            "if $expr : $suite $newline else : $suite",
            "if $expr : $suite",
        ],
        INDENTED,
        if_chain,
    )
    .when(is_python_test),
    Mistake::compute(&["while $expr : $suite"], INDENTED, |captures| {
        format!("while ({}) {}", captures[0], block(captures[1]))
    })
    .when(is_python_test),
    Mistake::rewrite(
        &["if $expr then $expr $?; else $expr ;"],
        "`if` takes parentheses and braces, and no `then`",
        "if ($1) { $2; } else { $3; }",
    )
    .may_parse(),
    Mistake::rewrite(
        &["if $expr then $expr ;"],
        "`if` takes parentheses and braces, and no `then`",
        "if ($1) { $2; }",
    )
    .may_parse(),
    Mistake::rewrite(
        &["if ( $expr ) $?$newline $expr ; $?$newline else $?$newline $expr ;"],
        BRACES,
        "if ($1) { $2; } else { $3; }",
    )
    .when(|captures| is_bare(captures[1]) && is_bare(captures[2]))
    .may_parse(),
    Mistake::rewrite(
        &["if ( $expr ) $?$newline $expr ;"],
        BRACES,
        "if ($1) { $2; }",
    )
    .when(|captures| is_bare(captures[1]))
    .may_parse(),
    Mistake::rewrite(
        &["while ( $expr ) $?$newline $expr ;"],
        BRACES,
        "while ($1) { $2; }",
    )
    .when(|captures| is_bare(captures[1]))
    .may_parse(),
    Mistake::rewrite(&["else $?$newline $( $expr ; $)"], BRACES, "{ $1; }")
        .when(|captures| is_bare(captures[0])),
    Mistake::rewrite(
        &["if|while $( $expr $) $?$newline {"],
        "a test needs parentheses",
        "($1)",
    )
    .when(|captures| !captures[0].starts_with('(')),
    Mistake::rewrite(
        &["$start $?var $name = $( $expr ? $expr : $expr $) $close"],
        CONDITIONAL,
        "if ($2, $3, $4)",
    )
    .may_parse(),
    Mistake::rewrite(
        &["$open $?return $( $expr $gap ? $expr : $expr $) $close"],
        CONDITIONAL,
        "if ($1, $2, $3)",
    )
    .may_parse(),
    // Operators and literals
    Mistake::rewrite(
        &["$open $operand ++ $close", "$open ++ $operand $close"],
        "Sway has no `++`",
        "$1 = $1 + 1",
    )
    .may_parse(),
    Mistake::rewrite(
        &["$open $operand -- $close", "$open -- $operand $close"],
        "Sway has no `--`",
        "$1 = $1 - 1",
    )
    .may_parse(),
    Mistake::rewrite(
        &["$name $gap $( := $)", "var $name $( <- $)"],
        "Sway assigns with `=`",
        "=",
    ),
    Mistake::rewrite(
        &[
            "$prefix $( ! $name $) $close",
            "$prefix $( ! $operand $)",
            "$prefix $( not $gap $operand $)",
        ],
        PREFIX,
        "!($1)",
    )
    .when(|captures| !captures[0].starts_with('('))
    .may_parse(),
    Mistake::rewrite(&["$prefix - $gap $number"], PREFIX, "-$1"),
    Mistake::rewrite(&["$prefix - $gap $operand"], PREFIX, "(0 - $1)"),
    Mistake::compute(&["$quoted"], "a string needs double quotes", |captures| {
        double_quoted(captures[0])
    })
    .may_parse()
    .repeated(),
    Mistake::rewrite(
        &["$prefix [ $list ]"],
        "Sway has no array literals",
        "array($1)",
    ),
    Mistake::rewrite(
        &["= $( { $list } $) ;"],
        "Sway has no array literals",
        "array($1)",
    ),
    // Calls
    Mistake::rewrite(
        &["$inparens $( ; $)"],
        "arguments are separated by commas",
        ",",
    )
    .repeated(),
    Mistake::rewrite(
        &["$start print|println $?, $gap $list $?; $eol"],
        "a call needs parentheses",
        "println($1);",
    )
    .when(|captures| is_bare(captures[0]))
    .may_parse(),
];

/// Whether `body` is a statement without braces, and not the rest of an expression.
fn is_bare(body: &str) -> bool {
    !body.contains('{') && body.starts_with(|c: char| c.is_alphanumeric() || "\"'".contains(c))
}

/// A colon that touches the next word starts a symbol.
fn is_python_test(captures: &[&str]) -> bool {
    captures[1].starts_with(char::is_whitespace) && !captures[0].contains('?')
}

/// An indented body in braces, with a `;` after each line.
fn block(suite: &str) -> String {
    let lines = suite.split('\n').map(|line| {
        let is_open = !line.trim().is_empty() && !line.ends_with([';', ':']);
        if is_open {
            format!("{line};")
        } else {
            line.to_owned()
        }
    });
    let closer = if suite.contains('\n') { "\n}" } else { " }" };
    format!("{{{}{closer}", lines.collect::<Vec<_>>().join("\n"))
}

/// The captures alternate tests and bodies, and may end with the body of `else`.
fn if_chain(captures: &[&str]) -> String {
    let arms = captures.chunks(2).map(|arm| match arm {
        [test, body] => format!("if ({test}) {}", block(body)),
        _ => block(arm[0]),
    });
    arms.collect::<Vec<_>>().join(" else ")
}

fn for_header(captures: &[&str]) -> String {
    let part = |text: &str| {
        let name = text.trim_matches(['+', '-']);
        match text.replacen(name, "", 1).as_str() {
            "++" => format!("{name} = {name} + 1"),
            "--" => format!("{name} = {name} - 1"),
            _ if text.contains(' ') => text.to_owned(),
            _ => spaced(text),
        }
    };
    format!(
        "for ({}, {}, {})",
        part(captures[0]),
        part(captures[1]),
        part(captures[2])
    )
}

fn without_types(captures: &[&str]) -> String {
    let parameters = captures[1]
        .split(',')
        .filter_map(|parameter| parameter.split_whitespace().last());
    let names: Vec<&str> = parameters.filter(|&name| name != "void").collect();
    format!("function {}({})", captures[0], names.join(", "))
}
