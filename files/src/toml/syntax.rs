//! Parsing, with the usual slips explained.

use toml_edit::Document;
use toml_parser::lexer::TokenKind::{Comma, Dot, Equals, LeftCurlyBracket, LeftSquareBracket};

use crate::{Error, Result, Text};

/// Each key, value or table takes a few hundred bytes once it is parsed.
const MOST_ITEMS: usize = 1_000_000;

pub(super) fn parse(text: &Text) -> Result<Document<&str>> {
    let tokens = toml_parser::Source::new(text.as_str())
        .lex()
        .map(|token| token.kind());
    let mut items = tokens.filter(|kind| {
        matches!(
            kind,
            Comma | Dot | Equals | LeftCurlyBracket | LeftSquareBracket
        )
    });
    if items.nth(MOST_ITEMS).is_some() {
        let cause = format!("it has too many keys and values; the limit is about {MOST_ITEMS}");
        return Err(Error::new(text.path(), cause));
    }
    Document::parse(text.as_str()).map_err(|error| {
        let span = error.span().unwrap_or_default();
        let line = text.line_at(span.start);
        let word = text.as_str().get(span).unwrap_or_default();
        let cause = format!("this is not valid TOML: {}", error.message().trim());
        // In some code pages, half of a letter reads as a backslash.
        let misread = text
            .encoding_hint(text.line(line))
            .filter(|_| text.line(line).contains('\\'));
        text.error(line, cause)
            .hint(misread.or(explain(text.line(line), word)))
    })
}

/// The likely slip on a line that does not parse. `word` is what the parser stopped at.
fn explain(line: &str, word: &str) -> Option<String> {
    let line = line.split(" #").next()?;
    let value = line.split_once('=').map(|(_, value)| value.trim());
    let begins = |test: fn(char) -> bool| value.is_some_and(|value| value.starts_with(test));
    let is_truth = ["true", "false", "yes", "no"].contains(&word.to_lowercase().as_str());
    let hint = if line.contains(['“', '”', '„', '‘', '’', '«', '»']) {
        "this line has curly quotes; use straight ones, as in \"text\""
    } else if line.contains(|c: char| (c.is_whitespace() && !c.is_ascii()) || c == '\u{200b}') {
        "this line has a non-breaking or invisible space; type it again with plain spaces"
    } else if begins(|c| c == '"') && line.contains('\\') {
        "a backslash begins an escape; write a path with / or in 'single quotes'"
    } else if let Some(hint) = decimal_comma(line) {
        return Some(hint);
    } else if line.contains(['−', '–']) {
        "this line has a typographic dash; use a plain - for minus"
    } else if is_truth {
        "write true or false, in lower case"
    } else if begins(char::is_alphabetic) {
        "text needs quotes, as in \"text\""
    } else if word.starts_with('.') || word.ends_with('.') || begins(|c| c == '.') {
        "a decimal point needs a digit on each side, as in 0.5"
    } else if begins(|c| c.is_ascii_digit()) && line.trim_end().ends_with(char::is_alphabetic) {
        "write the number alone, without its unit"
    } else if value.is_none() && line.contains(':') {
        "write key = value, with an equals sign"
    } else {
        return None;
    };
    Some(hint.into())
}

/// A hint about the first comma that stands between two digits.
pub(super) fn decimal_comma(line: &str) -> Option<String> {
    let mut words = line.split(|c: char| !c.is_ascii_digit() && c != ',');
    let word = words.find_map(|word| Some(word.trim_matches(',')).filter(|w| w.contains(',')))?;
    let pointed = word.replacen(',', ".", 1);
    Some(format!(
        "if {word} has a decimal comma, write it with a point, as {pointed}"
    ))
}
