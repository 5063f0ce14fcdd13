//! What people write in LUX who know IDL, C, Python, R or Excel.

use super::lexer::is_name;
use crate::syntax::{Evidence, Lexicon, Mistake, Mistakes};

pub static MISTAKES: Mistakes = Mistakes {
    lexicon: Lexicon {
        line_comment: Some(";"),
        has_block_comments: false,
        has_shebang: false,
        has_bracketed_names: false,
        has_statements: true,
        sigils: "$",
        operator_words: &[
            "and", "or", "xor", "andif", "orif", "eq", "ne", "lt", "le", "gt", "ge", "mod", "sdiv",
            "smod",
        ],
        statement_words: &[
            "then", "else", "do", "begin", "end", "until", "endfunc", "endsubr", "endcase",
        ],
    },
    list: LIST,
};

const COMMENTS: &str = "LUX's comments use `;`";
const FOR_LOOP: &str = "a `for` loop takes its first and its last value, with a comma between";
const FUNCTION: &str = "a function is defined between `func` and `endfunc`";
const INDENTED: &str = "LUX groups statements with `begin` and `end`, not by indentation";
const LOWER_CASE: &str = "LUX's reserved words are lower case";
const CALL: &str = "a subroutine is called with commas, not parentheses";

const LIST: &[Mistake] = &[
    Mistake::rewrite(
        &["$start $( IDL|GDL > $) $line", "$start $( >>> $) $line"],
        "this is a prompt, not a part of the program",
        "",
    )
    .may_parse(),
    Mistake::rewrite(
        &["$start $( = $) $expr"],
        "a LUX formula does not start with `=`",
        "",
    ),
    // Comments and lines
    Mistake::rewrite(
        &["$start $( # $) $line", "$gap $( # $) $name $name $line"],
        COMMENTS,
        ";",
    )
    .when(|captures| captures.len() == 1 || is_name(captures[1]))
    .may_parse(),
    Mistake::rewrite(
        &[
            "$number $gap $( # $) $gap $line",
            "$gap $( # $) $name $tight ' $line",
            "$string $( # $) $gap $line",
            "$quoted $( # $) $gap $line",
        ],
        COMMENTS,
        ";",
    )
    .may_parse(),
    Mistake::rewrite(
        &["$operand $( // $) $operand $close"],
        "LUX divides and rounds down with `\\`",
        "\\",
    )
    .when(|captures| captures[1].len() < 3 || !captures[1].chars().all(char::is_alphabetic)),
    Mistake::rewrite(&["$( // $) $line"], COMMENTS, ";"),
    Mistake::compute(&["/* $block */ $eol"], COMMENTS, line_comments),
    Mistake::rewrite(
        &[
            "$gap $( $ $) $newline $operand",
            ", $( $ $) $newline $operand",
            "$gap $( $ $) $eol",
            "$prefix $( \\ $) $eol",
        ],
        "no continuation mark is needed: a LUX statement runs on over lines",
        "",
    )
    .may_parse(),
    Mistake::rewrite(
        &[
            "$start $name = $expr $( & $) $name =",
            "$start $name = $expr $( & $) $name ,",
            "$start $name , $list $( & $) $name =",
            "begin $( & $)",
        ],
        "`&` is a bitwise and; LUX needs nothing between statements",
        "\n",
    ),
    // Definitions
    Mistake::rewrite(
        &["$start $( pro|procedure $) $name"],
        "a procedure is defined with `subr`",
        "subr",
    )
    .on(Evidence::UnpairedBracket),
    Mistake::rewrite(
        &["$start def $name ( $list ) : $suite"],
        FUNCTION,
        "func $1($2)$3\nendfunc",
    ),
    Mistake::rewrite(
        &[
            "$start function|func $name ( $list ) { $block } $next",
            "$start $name <- function ( $list ) { $block } $next",
            "$start $name = function ( $list ) { $block } $next",
        ],
        FUNCTION,
        "func $1($2) $3 endfunc",
    )
    .when(|captures| !captures[3].starts_with("end")),
    Mistake::rewrite(
        &["$start $( int|float|double|long|char|var|let|const|local $name $) ="],
        "LUX has no declarations: an assignment makes the variable",
        "$1",
    )
    .may_parse(),
    Mistake::rewrite(
        &["$start compile_opt|forward_function $line"],
        "LUX needs no such statement",
        "",
    )
    .may_parse(),
    Mistake::advise(
        &["$start common|global $name $line"],
        "LUX has no shared blocks of variables",
        "a variable whose name starts with `$` is global",
    )
    .may_parse(),
    // Control flow
    Mistake::rewrite(
        &["endif|endfor|endwhile|endelse|endrep|endforeach"],
        "a group that opens with `begin` closes with `end`",
        "end",
    )
    .on(Evidence::UnpairedBracket),
    Mistake::rewrite(
        &["$start endif|endfor|endwhile|endelse $end"],
        "an `if` or a loop takes one statement, and needs no closing word",
        "",
    )
    .on(Evidence::Finding),
    Mistake::rewrite(
        &["for ( $?int $name = $expr ; $name <= $operand ; $name ++ )"],
        FOR_LOOP,
        "for $1 = $2, $4 do",
    )
    .on(Evidence::UnpairedBracket),
    Mistake::rewrite(
        &["for ( $?int $name = $expr ; $name < $operand ; $name ++ )"],
        FOR_LOOP,
        "for $1 = $2, $4 - 1 do",
    )
    .on(Evidence::UnpairedBracket),
    Mistake::rewrite(
        &["for $name in range ( $expr ) : $suite"],
        FOR_LOOP,
        "for $1 = 0, $2 - 1 do begin$3\nend",
    ),
    Mistake::rewrite(
        &["for $name in range ( $expr , $expr ) : $suite"],
        FOR_LOOP,
        "for $1 = $2, $3 - 1 do begin$4\nend",
    ),
    Mistake::rewrite(
        &[
            "for ( $name in $expr : $expr )",
            "for $name = $operand : $operand $?do",
        ],
        FOR_LOOP,
        "for $1 = $2, $3 do",
    ),
    Mistake::advise(
        &[
            "$( for ( $) $line",
            "$( for $name in $) $line",
            "$( foreach $) $name , $line",
        ],
        FOR_LOOP,
        "write `for i = 0, num_elem(x) - 1 do`, and use `x(i)`",
    ),
    Mistake::rewrite(
        &["if $expr : $suite $newline elif $expr : $suite $newline else : $suite"],
        INDENTED,
        "if $1 then begin$2\nend else if $3 then begin$4\nend else begin$5\nend",
    ),
    Mistake::rewrite(
        &["if $expr : $suite $newline else : $suite"],
        INDENTED,
        "if $1 then begin$2\nend else begin$3\nend",
    ),
    Mistake::rewrite(&["if $expr : $suite"], INDENTED, "if $1 then begin$2\nend"),
    Mistake::rewrite(
        &["while $expr : $suite"],
        INDENTED,
        "while $1 do begin$2\nend",
    ),
    Mistake::rewrite(
        &["$( elif|elseif|elsif $) $expr $end"],
        "LUX writes this as two words",
        "else if",
    )
    .may_parse(),
    Mistake::rewrite(
        &["$start $name = $expr ? $expr : $expr $end"],
        "LUX has no `?:`",
        "if $2 then $1 = $3 else $1 = $4",
    ),
    Mistake::advise(
        &["case $expr $( of $)"],
        "LUX's `case` has no selector",
        "use `ncase` for the values 0, 1, 2 and so on, or else `if`",
    ),
    // Operators
    Mistake::rewrite(
        &["$start $operand ++ $end", "$start ++ $operand $end"],
        "LUX has no `++`",
        "$1 += 1",
    ),
    Mistake::rewrite(
        &["$start $operand -- $end", "$start -- $operand $end"],
        "LUX has no `--`",
        "$1 -= 1",
    ),
    Mistake::rewrite(
        &["$start $operand ^= $expr $end"],
        "LUX has no `^=`",
        "$1 = $1^($2)",
    ),
    Mistake::rewrite(
        &["$start $operand %= $expr $end"],
        "LUX has no `%=`",
        "$1 = $1 mod ($2)",
    ),
    Mistake::rewrite(
        &["$start $operand $( <- $)", "$start $operand $( := $)"],
        "LUX assigns with `=`",
        "=",
    ),
    Mistake::rewrite(
        &["not $gap $operand", "~ $operand"],
        "`not` is a function in LUX",
        "not($1)",
    )
    .may_parse(),
    Mistake::rewrite(
        &["$operand << $operand"],
        "LUX has no shifts",
        "($1 * 2^$2)",
    ),
    Mistake::rewrite(
        &["$operand >> $operand"],
        "LUX has no shifts",
        "($1 \\ 2^$2)",
    ),
    Mistake::rewrite(
        &["$name $tight [ $block ]"],
        "LUX's subscripts go in parentheses, and count from 0",
        "$1($2)",
    )
    .repeated(),
    Mistake::rewrite(
        &["$prefix c $tight ( $list )"],
        "LUX joins values with square brackets",
        "[$1]",
    )
    .on(Evidence::Finding)
    .when(|captures| captures[0].contains(',')),
    Mistake::rewrite(
        &["$start $name = $( $operand : $operand $) $end"],
        "a range is allowed only in subscripts",
        "$2 + indgen(lonarr($3 - $2 + 1))",
    ),
    // The whole line is mended at once, since each miscased word hides the next.
    Mistake::compute(
        &["$( $next if|then|else|for|do|while|begin|until|eq|ne|lt|le|gt|ge|and|or $) $line"],
        LOWER_CASE,
        lower_case,
    )
    .when(has_capitals)
    .repeated(),
    Mistake::compute(
        &["$( $next then|else|do|begin|end $)"],
        LOWER_CASE,
        lower_case,
    )
    .when(has_capitals)
    .on(Evidence::Finding),
    // Calls
    Mistake::rewrite(
        &["$start return $expr $end"],
        "a comma is missing between `return` and its value",
        "return, $1",
    )
    .may_parse(),
    Mistake::rewrite(&["$start $name $tight ( ) $end"], CALL, "$1").when(starts_with_name),
    Mistake::rewrite(&["$start $name ( $list ) $end"], CALL, "$1, $2").when(starts_with_name),
    Mistake::rewrite(
        &[
            "$start $( $name $gap $operand $) $list $end",
            "$start $( $name $string $) $list $end",
        ],
        "a comma is missing between the subroutine and its first argument",
        "$1, $2",
    )
    .when(is_call_without_comma)
    .may_parse(),
];

fn has_capitals(captures: &[&str]) -> bool {
    captures[0].contains(char::is_uppercase)
}

fn lower_case(captures: &[&str]) -> String {
    captures[0].to_ascii_lowercase()
}

fn starts_with_name(captures: &[&str]) -> bool {
    is_name(&captures[0].to_ascii_lowercase())
}

fn is_call_without_comma(captures: &[&str]) -> bool {
    let is_word = captures[1].chars().all(char::is_alphabetic);
    starts_with_name(captures)
        && (!is_word || starts_with_name(&captures[1..]))
        && !captures[2].starts_with('=')
}

fn line_comments(captures: &[&str]) -> String {
    let lines = captures[0].trim().lines();
    lines
        .map(|line| format!("; {}", line.trim()))
        .collect::<Vec<_>>()
        .join("\n")
}
