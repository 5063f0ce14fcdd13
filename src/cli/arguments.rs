//! The grammar of the command line. Scripts rely on it, so it only ever grows.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, CommandFactory, Parser, Subcommand, ValueEnum};

use crate::api::{Target, Value};
use crate::check::Selection;
use crate::diagnostics::Code;
use crate::dialects::Dialect;
use crate::translate::VariableType;

/// Check, evaluate, explain and translate MacAnova, LUX, SRL, Sway and Nexxim, as each groups its operators
#[derive(Parser)]
#[command(name = "precedent", version, arg_required_else_help = true)]
#[command(
    after_help = "Exit status: 0 for success, 1 when your text has an error, 2 when the tool could not do its job.\n\n\
    Example:\n  precedent compare '-2 ^ 2'"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// When to use colour; `auto` means on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, default_value = "auto", value_name = "WHEN")]
    pub color: ColorChoice,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find syntax errors, precedence traps, wrong names and wrong types in files
    #[command(after_help = "Example:\n  precedent check models/ --deny-warnings")]
    Check(Check),
    /// Evaluate an expression, or open a prompt
    #[command(after_help = "Example:\n  precedent eval -d nexxim --set x=3 '-x**2'")]
    Eval(Eval),
    /// Show how an expression is grouped, and why
    #[command(after_help = "Example:\n  precedent explain -d macanova 'x + y <- z + 1'")]
    Explain(Explain),
    /// Run a program, or list a netlist's parameters
    #[command(after_help = "Example:\n  precedent run amplifier.cir")]
    Run(Run),
    /// Read one text in every dialect, and show where they disagree
    #[command(after_help = "Example:\n  precedent compare '5 + 2 * 3'")]
    Compare(Compare),
    /// Move a formula to another language without changing its value
    #[command(after_help = "Example:\n  precedent translate --from sway --to python 'a + b * c'")]
    Translate(Translate),
    /// Print a dialect's precedence table
    #[command(after_help = "Example:\n  precedent operators lux")]
    Operators(Reference),
    /// List a dialect's built-ins
    #[command(after_help = "Example:\n  precedent functions nexxim")]
    Functions(Reference),
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Human,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CheckFormat {
    Human,
    Short,
    Json,
    Github,
    Sarif,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ReferenceFormat {
    Human,
    Json,
    Markdown,
}

#[derive(Args)]
pub struct Check {
    /// Files or folders; `-` is standard input [default: the current folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The dialect, if a `precedent: dialect=NAME` comment or the extension should not decide
    #[arg(short, long, value_parser = dialect(), ignore_case = true)]
    pub dialect: Option<Dialect>,
    /// Read each file as one expression a line
    #[arg(long)]
    pub lines: bool,
    #[arg(long, default_value = "human")]
    pub format: CheckFormat,
    /// Apply the fixes that keep the meaning
    #[arg(long, conflicts_with = "diff")]
    pub fix: bool,
    /// Show what --fix would change, and change nothing
    #[arg(long)]
    pub diff: bool,
    /// Report only these codes, and syntax errors
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = codes)]
    pub select: Vec<Codes>,
    /// Report these codes too, such as `portability`
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = codes)]
    pub extend_select: Vec<Codes>,
    /// Do not report these codes
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = codes)]
    pub ignore: Vec<Codes>,
    /// Exit with status 1 on warnings too
    #[arg(long)]
    pub deny_warnings: bool,
    /// The name of the file that standard input holds
    #[arg(long, value_name = "PATH")]
    pub stdin_filename: Option<PathBuf>,
}

#[derive(Args)]
pub struct Bindings {
    /// Run this file first, so that its definitions can be used
    #[arg(long, value_name = "FILE")]
    pub load: Vec<PathBuf>,
    /// Give a variable the value of an expression
    #[arg(long, value_name = "NAME=EXPR", value_parser = named, allow_hyphen_values = true)]
    pub set: Vec<(String, String)>,
    /// Stop after about this many steps
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
}

#[derive(Args)]
pub struct Eval {
    #[arg(short, long, value_parser = dialect(), ignore_case = true)]
    pub dialect: Dialect,
    #[command(flatten)]
    pub bindings: Bindings,
    #[arg(long, default_value = "human")]
    pub format: Format,
    /// `-` is standard input. With none: a prompt on a terminal, or one expression a line from a pipe
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    pub expression: Option<String>,
}

#[derive(Args)]
pub struct Explain {
    #[arg(short, long, value_parser = dialect(), ignore_case = true)]
    pub dialect: Dialect,
    #[command(flatten)]
    pub bindings: Bindings,
    #[arg(long, default_value = "human")]
    pub format: Format,
    /// `-` is standard input
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    pub expression: String,
}

#[derive(Args)]
pub struct Run {
    /// The dialect, if a `precedent: dialect=NAME` comment or the extension should not decide
    #[arg(short, long, value_parser = dialect(), ignore_case = true)]
    pub dialect: Option<Dialect>,
    #[command(flatten)]
    pub bindings: Bindings,
    /// For a model library: the `.lib` block to load
    #[arg(long, value_name = "NAME")]
    pub lib: Option<String>,
    #[arg(long, default_value = "human")]
    pub format: Format,
    /// `-` is standard input
    pub file: PathBuf,
}

#[derive(Args)]
pub struct Compare {
    /// Give a variable a value in every dialect
    #[arg(long, value_name = "NAME=NUMBER", value_parser = named_number)]
    pub set: Vec<(String, Value)>,
    #[arg(long, default_value = "human")]
    pub format: Format,
    /// `-` is standard input
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    pub expression: String,
}

#[derive(Args)]
pub struct Translate {
    #[arg(long, value_name = "DIALECT", value_parser = dialect(), ignore_case = true)]
    pub from: Dialect,
    #[arg(long, value_name = "TARGET", value_parser = target(), ignore_case = true)]
    pub to: Target,
    /// The type of a free name: int, real (the default), bool or string
    #[arg(long = "var", value_name = "NAME:TYPE", value_parser = typed_name)]
    pub variables: Vec<(String, VariableType)>,
    /// Match the source at the edges too, through the prelude, or refuse
    #[arg(long)]
    pub exact: bool,
    /// EXPR is a file with one expression a line
    #[arg(long)]
    pub lines: bool,
    /// EXPR is a netlist; translate its global parameters in dependency order
    #[arg(long, conflicts_with = "lines")]
    pub netlist: bool,
    /// With --netlist: the `.lib` block to load
    #[arg(long, value_name = "NAME", requires = "netlist")]
    pub lib: Option<String>,
    /// Exit with status 1 on warnings too
    #[arg(long)]
    pub deny_warnings: bool,
    #[arg(long, default_value = "human")]
    pub format: Format,
    /// `-` is standard input
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    pub expression: String,
}

#[derive(Args)]
pub struct Reference {
    #[arg(value_parser = dialect(), ignore_case = true)]
    pub dialect: Dialect,
    #[arg(long, default_value = "human")]
    pub format: ReferenceFormat,
}

/// The codes that one name on the command line stands for.
#[derive(Clone)]
pub struct Codes(pub Vec<Code>);

fn codes(name: &str) -> Result<Codes, String> {
    Selection::codes(name.trim()).map(Codes)
}

fn dialect() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.iter().map(|dialect| dialect.name()))
        .try_map(|name| name.parse::<Dialect>())
}

fn target() -> impl TypedValueParser<Value = Target> {
    PossibleValuesParser::new(Target::all().map(Target::name)).try_map(|name| name.parse::<Target>())
}

/// A column's name may be in square brackets, and may then hold the separator.
fn split_name(text: &str, separator: char) -> Option<(String, &str)> {
    let bracketed = text
        .strip_prefix('[')
        .and_then(|rest| rest.split_once(']'))
        .and_then(|(name, rest)| Some((name, rest.trim_start().strip_prefix(separator)?)));
    let (name, rest) = bracketed.or_else(|| {
        if separator == ':' { text.rsplit_once(separator) } else { text.split_once(separator) }
    })?;
    (!name.trim().is_empty()).then(|| (name.trim().to_owned(), rest))
}

fn named(text: &str) -> Result<(String, String), &'static str> {
    split_name(text, '=').map(|(name, rest)| (name, rest.to_owned())).ok_or("expected NAME=EXPR")
}

fn named_number(text: &str) -> Result<(String, Value), &'static str> {
    let (name, number) = split_name(text, '=').ok_or("expected NAME=NUMBER")?;
    let real = number.trim().parse().ok().filter(|real: &f64| real.is_finite());
    let value = number.trim().parse().ok().map(Value::Integer).or(real.map(Value::Real));
    Ok((name, value.ok_or("expected a plain number after `=`")?))
}

fn typed_name(text: &str) -> Result<(String, VariableType), &'static str> {
    let (name, kind) = split_name(text, ':').ok_or("expected NAME:TYPE")?;
    let kind = match kind.trim().to_ascii_lowercase().as_str() {
        "int" => VariableType::Int,
        "real" => VariableType::Real,
        "bool" => VariableType::Bool,
        "string" => VariableType::String,
        _ => return Err("the types are int, real, bool and string"),
    };
    Ok((name, kind))
}

/// Parses the process's arguments, or ends it with a usage message.
pub fn parse() -> Arguments {
    let mut words: Vec<_> = std::env::args_os().collect();
    let options_end = words.iter().position(|word| word == "--").unwrap_or(words.len());
    // Since an expression may start with a minus, `-dlux` and a misspelt option would be taken for one.
    if let Some(at) = words[..options_end].iter().position(|word| {
        word.to_str()
            .and_then(|word| word.strip_prefix("-d"))
            .is_some_and(|name| name.parse::<Dialect>().is_ok())
    }) {
        words[at] = format!("--dialect={}", &words[at].to_string_lossy()[2..]).into();
    }
    let looks_like_option = |word: &str| {
        let name = word.strip_prefix("--").and_then(|rest| rest.split('=').next()).unwrap_or_default();
        name.len() > 3
            && name
                .split('-')
                .all(|part| part.len() > 1 && part.bytes().all(|byte| byte.is_ascii_lowercase()))
    };
    let parsed = Arguments::try_parse_from(&words);
    let expression = match parsed.as_ref().map(|arguments| &arguments.command) {
        Ok(
            Command::Eval(Eval { expression: Some(text), .. })
            | Command::Explain(Explain { expression: text, .. }),
        ) => Some(text),
        Ok(
            Command::Compare(Compare { expression: text, .. })
            | Command::Translate(Translate { expression: text, .. }),
        ) => Some(text),
        _ => None,
    };
    if parsed.is_err() || options_end == words.len() && expression.is_some_and(|text| looks_like_option(text))
    {
        let mut strict = Arguments::command().mut_subcommands(|command| {
            command.mut_args(|argument| {
                if argument.is_positional() { argument.allow_hyphen_values(false) } else { argument }
            })
        });
        let unknown = strict.try_get_matches_from_mut(&words).err().filter(|error| {
            error
                .get(clap::error::ContextKind::InvalidArg)
                .is_some_and(|word| looks_like_option(&word.to_string()))
        });
        unknown.into_iter().for_each(|error| error.exit());
    }
    parsed.unwrap_or_else(|error| error.exit())
}
