//! What people write in MacAnova who know R, C, Python, IDL or Excel.

use super::macro_syntax::escape;
use crate::syntax::{Evidence, Lexicon, Mistake, Mistakes, double_quoted};

pub static MISTAKES: Mistakes = Mistakes {
    lexicon: Lexicon {
        line_comment: Some("#"),
        has_block_comments: false,
        has_shebang: false,
        has_bracketed_names: false,
        has_statements: true,
        sigils: "@",
        operator_words: &["and", "or", "not", "mod"],
        statement_words: &["else", "elseif"],
    },
    list: LIST,
};

const COMMENTS: &str = "MacAnova's comments use `#`";
const FOR_LOOP: &str = "`for` takes a variable and a vector, with a comma between";
const FUNCTION: &str = "MacAnova has no functions of your own; define a `macro(\"...\")`";
const INDENTED: &str = "MacAnova groups statements with braces, not by indentation";
const BRACES: &str = "braces are needed around a body, even if it is one statement";
const RANGE: &str = "MacAnova has no `:` for ranges";
const CONDITIONAL: &str = "MacAnova has no `?:`; `?` is the missing value";

const LIST: &[Mistake] = &[
    Mistake::rewrite(
        &[
            "$start $( Cmd $tight > $) $line",
            "$start $( >>> $) $line",
            "$start $( > $) $gap $line",
        ],
        "this is a prompt, not a part of the command",
        "",
    )
    .may_parse(),
    Mistake::rewrite(
        &["$start $( = $) $expr"],
        "a MacAnova formula does not start with `=`",
        "",
    ),
    // Comments
    Mistake::rewrite(
        &["$operand // $operand $close"],
        "MacAnova has no `//`",
        "floor($1/$2)",
    )
    .when(|captures| captures[1].len() < 3 || !captures[1].chars().all(char::is_alphabetic)),
    Mistake::rewrite(&["$( // $) $line"], COMMENTS, "#"),
    Mistake::compute(&["/* $block */ $eol"], COMMENTS, line_comments),
    // Definitions
    Mistake::compute(
        &[
            "$start def $name ( $list ) : $suite",
            "$start function $name ( $list ) { $block }",
        ],
        FUNCTION,
        |captures| format!("{} <- {}", captures[0], as_macro(&captures[1..])),
    ),
    Mistake::compute(
        &[
            "function ( $list ) { $block }",
            "function ( $list ) $expr $close",
            "lambda $list : $expr $close",
        ],
        FUNCTION,
        as_macro,
    ),
    Mistake::rewrite(
        &["$start int|float|double|long|char|var|let|const $name ="],
        "MacAnova has no declarations, and assigns with `<-`",
        "$1 <-",
    ),
    Mistake::advise(
        &[
            "$start library|require ( $list )",
            "$start import $name $line",
        ],
        "MacAnova has no packages",
        "read macros from a file with `getmacros` or `macroread`",
    )
    .may_parse(),
    // Control flow
    Mistake::rewrite(
        &[
            "for ( $name in $expr : $expr )",
            "for ( $name , $operand : $operand )",
        ],
        FOR_LOOP,
        "for($1, run($2, $3))",
    ),
    Mistake::rewrite(
        &[
            "for ( $?int $name = $expr ; $name <= $expr ; $expr )",
            "for ( $name <- $expr ; $name <= $expr ; $expr )",
        ],
        FOR_LOOP,
        "for($1, run($2, $4))",
    )
    .when(counts_up),
    Mistake::rewrite(
        &[
            "for ( $?int $name = $expr ; $name < $expr ; $expr )",
            "for ( $name <- $expr ; $name < $expr ; $expr )",
        ],
        FOR_LOOP,
        "for($1, run($2, $4 - 1))",
    )
    .when(counts_up),
    Mistake::advise(
        &["$( for ( $) $list ; $line"],
        FOR_LOOP,
        "write `for(i, run(1, n))`, or use `while`",
    ),
    Mistake::rewrite(
        &["for $name in range ( $expr ) : $suite"],
        FOR_LOOP,
        "for($1, run(0, $2 - 1)) {$3\n}",
    ),
    Mistake::rewrite(
        &["for $name in range ( $expr , $expr ) : $suite"],
        FOR_LOOP,
        "for($1, run($2, $3 - 1)) {$4\n}",
    ),
    Mistake::rewrite(
        &["for $name in $expr : $suite"],
        FOR_LOOP,
        "for($1, $2) {$3\n}",
    ),
    Mistake::rewrite(
        &["for $name = $expr , $expr do $list $end"],
        FOR_LOOP,
        "for($1, run($2, $3)) { $4 }",
    )
    .when(|captures| !captures[3].eq_ignore_ascii_case("begin")),
    Mistake::rewrite(
        &["for $name = $expr , $expr do begin $block endfor|end"],
        FOR_LOOP,
        "for($1, run($2, $3)) {$4}",
    ),
    Mistake::rewrite(
        &["if $expr : $suite $newline elif $expr : $suite $newline else : $suite"],
        INDENTED,
        "if ($1) {$2\n} elseif ($3) {$4\n} else {$5\n}",
    ),
    Mistake::rewrite(
        &["if $expr : $suite $newline else : $suite"],
        INDENTED,
        "if ($1) {$2\n} else {$3\n}",
    ),
    Mistake::rewrite(&["if $expr : $suite"], INDENTED, "if ($1) {$2\n}").when(is_python_test),
    Mistake::rewrite(&["while $expr : $suite"], INDENTED, "while ($1) {$2\n}").when(is_python_test),
    Mistake::rewrite(
        &["if $expr then $expr else $expr $end"],
        "`if` takes parentheses and braces, and no `then`",
        "if ($1) { $2 } else { $3 }",
    ),
    Mistake::rewrite(
        &["if $expr then $expr $end"],
        "`if` takes parentheses and braces, and no `then`",
        "if ($1) { $2 }",
    ),
    Mistake::rewrite(
        &["if ( $expr ) $expr else $expr $close"],
        BRACES,
        "if ($1) { $2 } else { $3 }",
    )
    .when(|captures| is_bare(captures[1]) && is_bare(captures[2])),
    Mistake::rewrite(
        &["if|elseif|while|for ( $list ) $( $expr $) $end"],
        BRACES,
        "{ $2 }",
    )
    .when(|captures| is_bare(captures[1])),
    Mistake::rewrite(&["} else $( $expr $) $end"], BRACES, "{ $1 }")
        .when(|captures| is_bare(captures[0])),
    Mistake::rewrite(
        &["if|elseif|while $( $expr $) {"],
        "a test needs parentheses",
        "($1)",
    )
    .when(|captures| !captures[0].starts_with('(')),
    Mistake::rewrite(
        &["} $( elif|elsif $) ("],
        "MacAnova writes this `elseif`",
        "elseif",
    ),
    Mistake::rewrite(
        &["} $newline else"],
        "`else` must be on the line of the `}` before it",
        "} else",
    ),
    Mistake::rewrite(
        &["$start $( repeat $) {"],
        "MacAnova has no `repeat`",
        "while (T)",
    ),
    Mistake::rewrite(
        &["$start $name <- $( $expr ? $expr : $expr $) $end"],
        CONDITIONAL,
        "if ($2) { $3 } else { $4 }",
    ),
    Mistake::rewrite(
        &["$open $expr ? $expr : $expr $close"],
        CONDITIONAL,
        "if ($1) { $2 } else { $3 }",
    ),
    Mistake::advise(
        &["$( ifelse|IF $) $tight ( $expr , $expr , $expr )"],
        "MacAnova has no function for a choice",
        "for single values write `if (c) { a } else { b }`; for vectors, `c*a + (!c)*b`",
    )
    .may_parse(),
    // Operators and literals
    Mistake::rewrite(
        &["$start $operand ++ $end"],
        "MacAnova has no `++`",
        "$1 <- $1 + 1",
    ),
    Mistake::rewrite(
        &["$start $operand -- $end"],
        "MacAnova has no `--`",
        "$1 <- $1 - 1",
    ),
    Mistake::rewrite(
        &["$start $expr -> $name $end"],
        "the variable goes on the left of `<-`",
        "$2 <- $1",
    ),
    Mistake::rewrite(
        &["$name $( <<- $)"],
        "MacAnova has no `<<-`: all variables are global",
        "<-",
    ),
    Mistake::rewrite(
        &["$operand %in% $operand"],
        "MacAnova has no operator for membership",
        "(match($1, $2, 0) > 0)",
    ),
    Mistake::rewrite(&["$operand : $operand"], RANGE, "run($1, $2)")
        .repeated()
        .when(|captures| {
            !captures[0].chars().all(|c| c.is_alphanumeric() || c == '_')
                || captures[0].starts_with(|c: char| c.is_ascii_digit())
        }),
    Mistake::rewrite(&["<- $( $operand : $operand $)"], RANGE, "run($1, $2)"),
    Mistake::compute(
        &["$quoted"],
        "a string needs double quotes; `'` is the transpose",
        |captures| double_quoted(captures[0]),
    )
    .repeated(),
    Mistake::rewrite(
        &["$prefix [ $list ]"],
        "square brackets only hold subscripts",
        "vector($1)",
    ),
    Mistake::rewrite(
        &[
            "$string + $operand $close",
            "$string & $operand $close",
            "$open $operand + $string $close",
            "$open $operand & $string $close",
        ],
        "MacAnova joins strings with `paste`",
        "paste($1, $2, sep:\"\")",
    )
    .on(Evidence::Finding),
    // Calls
    Mistake::rewrite(
        &["is $tight . na|nan"],
        "MacAnova tests for missing values with `ismissing`",
        "ismissing",
    ),
    Mistake::rewrite(
        &["is $tight . null"],
        "MacAnova tests for NULL with `isnull`",
        "isnull",
    ),
    Mistake::rewrite(
        &["$inparens $( ; $)"],
        "arguments are separated by commas",
        ",",
    )
    .repeated(),
    Mistake::rewrite(
        &["$inparens , $( $name = $) $next"],
        "a keyword takes a colon; `=` compares",
        "$1:",
    )
    .on(Evidence::Finding)
    .when(|captures| captures[1] != "="),
    Mistake::rewrite(
        &["structure|makestr|print|plot ( $( $name = $) $next"],
        "a keyword takes a colon; `=` compares",
        "$1:",
    )
    .on(Evidence::Finding)
    .when(|captures| captures[1] != "="),
    Mistake::rewrite(
        &["$start return $gap $expr $end"],
        "`return` needs parentheses around its value",
        "return($1)",
    )
    .when(|captures| !captures[0].starts_with('(')),
    Mistake::rewrite(
        &["$start print $?, $gap $next $list $end"],
        "a call needs parentheses",
        "print($2)",
    )
    .when(|captures| captures[0].starts_with(|c: char| c.is_alphanumeric() || "\"@".contains(c))),
];

/// Whether a loop's step, the last capture, adds one.
fn counts_up(captures: &[&str]) -> bool {
    captures[4].starts_with("++") || captures[4].ends_with("++")
}

/// In `if (a) x <- 1:3`, the colon is no part of the `if`.
fn is_python_test(captures: &[&str]) -> bool {
    !captures[0].starts_with('(') || captures[1].starts_with('\n')
}

/// Whether `body` is a statement without braces.
fn is_bare(body: &str) -> bool {
    !body.contains('{') && body.starts_with(|c: char| c.is_alphanumeric() || "\"@".contains(c))
}

fn line_comments(captures: &[&str]) -> String {
    let lines = captures[0].trim().lines();
    lines
        .map(|line| format!("# {}", line.trim()))
        .collect::<Vec<_>>()
        .join("\n")
}

/// A call of `macro` for a function's parameters and body.
fn as_macro(captures: &[&str]) -> String {
    let is_name_character = |c: char| c.is_alphanumeric() || c == '_';
    let parameters: Vec<&str> = captures[0]
        .split(',')
        .map(|parameter| parameter.split('=').next().unwrap_or_default().trim())
        .collect();
    let statements = captures[1].trim().lines().map(|line| {
        let line = line.trim();
        match line.strip_prefix("return ") {
            Some(value) => format!("return({})", value.trim_end_matches(';')),
            None => line.to_owned(),
        }
    });
    let (mut body, mut in_string) = (String::new(), false);
    for piece in statements
        .collect::<Vec<_>>()
        .join("\n")
        .split_inclusive(|c| !is_name_character(c))
    {
        let word = piece.trim_end_matches(|c| !is_name_character(c));
        let rest = &piece[word.len()..];
        // Before `:` a word is a keyword, and after `$` it is a component.
        let is_variable = !word.is_empty() && !in_string && rest != ":" && !body.ends_with('$');
        match parameters.iter().position(|&parameter| parameter == word) {
            Some(index) if is_variable => body += &format!("(${}){rest}", index + 1),
            _ => body += piece,
        }
        in_string ^= rest == "\"";
    }
    format!("macro(\"{}\")", escape(&body))
}
