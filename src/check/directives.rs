//! Comments that speak to the checker: `precedent: allow=CODE` and `precedent: dialect=NAME`.

use rustc_hash::FxHashSet;

use super::{Profile, Selection};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::{Source, Span};
use crate::syntax::{Kind, Literal, Tree};

const PREFIX: &str = "precedent:";

struct Directive<'s> {
    span: Span,
    /// What stands on the line before the comment's mark.
    code_before: &'s str,
    settings: Vec<(&'s str, String)>,
}

/// The directives that directly follow one of `marks`.
fn directives<'s>(source: &'s Source, marks: &'s [&str]) -> impl Iterator<Item = Directive<'s>> {
    const LONGEST: usize = 400;
    memchr::memmem::find_iter(source.text().as_bytes(), PREFIX).filter_map(move |offset| {
        let line = source.line_span(source.line_index(offset as u32));
        let before = source.slice(Span::new(line.start, offset as u32)).trim_end();
        let mark = marks.iter().find(|mark| before.ends_with(**mark))?;
        let rest = source.slice(Span::new((offset + PREFIX.len()) as u32, line.end));
        let rest = rest[..rest.floor_char_boundary(LONGEST)].split("*/").next()?;
        let mut settings: Vec<(&str, String)> = Vec::new();
        for word in rest.split_whitespace() {
            match (word.split_once('='), settings.last_mut()) {
                (Some((key, value)), _) => settings.push((key, value.to_owned())),
                (None, Some((_, list))) if list.ends_with(',') => list.push_str(word),
                (None, _) => break,
            }
        }
        let span = Span::of(offset..offset + PREFIX.len() + rest.trim_end().len());
        Some(Directive { span, code_before: before.trim_end_matches(|c| mark.contains(c)).trim(), settings })
    })
}

/// The dialect that a comment names, and where. The comment may be in any dialect's style.
pub fn declared_dialect(source: &Source) -> Option<(String, Span)> {
    directives(source, &["#", ";", "//", "/*", "*", "$", ")"]).find_map(|directive| {
        let (_, name) = directive.settings.into_iter().find(|(key, _)| *key == "dialect")?;
        Some((name, directive.span))
    })
}

/// Strings are data, whatever they say.
pub fn strings_that_look_like_one(tree: &Tree) -> impl Iterator<Item = Span> {
    let holds_one = |node: &_| matches!(tree.kind(*node), Kind::Literal(Literal::String(text)) if tree.text(text).contains(PREFIX));
    tree.ids().filter(holds_one).map(|node| tree.span(node))
}

/// Drops the diagnostics that comments allow, and reports comments that name no code.
///
/// After code, a comment covers its own line. On a line of its own it covers the next line of code,
/// or the whole file if no code comes before it.
pub fn apply(profile: &Profile, source: &Source, strings: &[Span], diagnostics: &mut Vec<Diagnostic>) {
    let is_code = |line: Span| !profile.is_blank_or_comment(source.slice(line));
    let mut first_code = None;
    let mut next_code = 0;
    // A line of `None` stands for the whole file.
    let mut allowed = FxHashSet::<(Code, Option<usize>)>::default();
    for directive in directives(source, profile.comment_marks) {
        let string = strings.get(strings.partition_point(|string| string.end <= directive.span.start));
        if string.is_some_and(|string| string.start <= directive.span.start) {
            continue;
        }
        let title_lines = usize::from((profile.has_title)(source));
        let first_code =
            *first_code.get_or_insert_with(|| source.lines().skip(title_lines).find(|&line| is_code(line)));
        let own_line = source.line_index(directive.span.start);
        next_code = next_code.max(own_line);
        while directive.code_before.is_empty()
            && source.line_span(next_code).end < source.span().end
            && !is_code(source.line_span(next_code))
        {
            next_code += 1;
        }
        let heads_file = first_code.is_none_or(|line| directive.span.start < line.start);
        for (key, names) in &directive.settings {
            let line = match *key {
                "allow" => Some(next_code).filter(|_| !heads_file),
                "allow-file" => None,
                "dialect" => continue,
                other => {
                    let message =
                        format!("`{other}` is not a setting; they are `allow`, `allow-file` and `dialect`");
                    diagnostics.push(Diagnostic::new(
                        Code::UnknownDirective,
                        source,
                        directive.span,
                        message,
                    ));
                    continue;
                }
            };
            for name in names.split(',').filter(|name| !name.is_empty()) {
                match Selection::codes(name) {
                    Ok(codes) => allowed.extend(codes.into_iter().map(|code| (code, line))),
                    Err(message) => diagnostics.push(Diagnostic::new(
                        Code::UnknownDirective,
                        source,
                        directive.span,
                        message,
                    )),
                }
            }
        }
    }
    if allowed.is_empty() {
        return;
    }
    diagnostics.retain(|diagnostic| {
        let code = diagnostic.0.code;
        let on_line = |line| allowed.contains(&(code, Some(line)));
        let line = source.line_index(diagnostic.span().start);
        // A statement that runs on over lines with `+` is covered from its first.
        let continues = |line: &usize| source.slice(source.line_span(*line)).trim_start().starts_with('+');
        let is_covered = || {
            on_line(line) || (1..=line).rev().take(1000).take_while(continues).any(|line| on_line(line - 1))
        };
        !(allowed.contains(&(code, None)) || diagnostic.source().is(source) && is_covered())
    });
}
