//! The words of one line of a text score.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use cymatic_files::{did_you_mean, number};

const MOST_BYTES: usize = 100_000;

/// A value, or what is wrong with the line.
pub(super) type Parsed<T> = Result<T, String>;

/// What is left to read of a line: plain words in order, and `name=value` options in any order.
pub(super) struct Line {
    words: VecDeque<String>,
    options: Vec<(String, String)>,
    asked: Vec<&'static str>,
}

impl Line {
    pub(super) fn split(source: &str) -> Parsed<Self> {
        if source.len() > MOST_BYTES {
            return Err(format!(
                "the line is too long; the limit is {MOST_BYTES} bytes"
            ));
        }
        let mut line = Self {
            words: VecDeque::new(),
            options: Vec::new(),
            asked: Vec::new(),
        };
        let mut rest = source.trim_start();
        while !rest.is_empty() && !rest.starts_with('#') {
            let (word, after) = word(rest)?;
            rest = after;
            if let Some(after) = rest.strip_prefix('=') {
                let (value, after) = self::word(after.trim_start())?;
                line.options.push((word.to_lowercase(), value));
                rest = after;
            } else {
                line.words.push_back(word);
            }
        }
        Ok(line)
    }

    pub(super) fn optional_word(&mut self) -> Option<String> {
        self.words.pop_front()
    }

    pub(super) fn word(&mut self, what: &str) -> Parsed<String> {
        self.optional_word()
            .ok_or_else(|| format!("{what} is missing"))
    }

    pub(super) fn number(&mut self, what: &str, range: RangeInclusive<f64>) -> Parsed<f64> {
        within(what, &self.word(what)?, range)
    }

    pub(super) fn option(
        &mut self,
        name: &'static str,
        range: RangeInclusive<f64>,
    ) -> Parsed<Option<f64>> {
        self.asked.push(name);
        let given = self.options.iter().position(|(given, _)| given == name);
        given
            .map(|i| within(&format!("`{name}`"), &self.options.remove(i).1, range))
            .transpose()
    }

    /// Refuses whatever has not been read.
    pub(super) fn finish(self) -> Parsed<()> {
        match (self.words.front(), self.options.first()) {
            (Some(word), _) => Err(format!("`{word}` is one word too many")),
            (_, Some((name, _))) if self.asked.contains(&name.as_str()) => {
                Err(format!("`{name}` is given twice"))
            }
            (_, Some((name, _))) => Err(unknown("option", name, self.asked)),
            _ => Ok(()),
        }
    }
}

pub(super) fn unknown<'a>(
    what: &str,
    word: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> String {
    let hint = did_you_mean(word, known).map_or(String::new(), |hint| format!("; {hint}"));
    format!("there is no {what} `{word}` here{hint}")
}

pub(super) fn within(what: &str, word: &str, range: RangeInclusive<f64>) -> Parsed<f64> {
    let value = number(word).map_err(|cause| format!("{what}: {cause}"))?;
    let (min, max) = (range.start(), range.end());
    match range.contains(&value) {
        true => Ok(value),
        false => Err(format!("{what} is {word}; it must be from {min} to {max}")),
    }
}

/// The first word, and what follows it. Within quotes, a backslash protects the next letter.
fn word(text: &str) -> Parsed<(String, &str)> {
    let Some(quoted) = text.strip_prefix(['"', '“', '„']) else {
        let end = text
            .find(|c: char| c.is_whitespace() || c == '=')
            .unwrap_or(text.len());
        return Ok((text[..end].into(), text[end..].trim_start()));
    };
    let (mut word, mut letters) = (String::new(), quoted.chars());
    loop {
        match letters.next().ok_or("a quote is not closed")? {
            '"' | '”' | '“' => return Ok((word, letters.as_str().trim_start())),
            '\\' => word.extend(letters.next().map(|c| if c == 'n' { '\n' } else { c })),
            letter => word.push(letter),
        }
    }
}

/// A name as one word of a line.
pub(super) fn quote(name: &str) -> String {
    if name
        .chars()
        .all(|c| c.is_alphanumeric() || "._-".contains(c))
    {
        return name.into();
    }
    let protect = |c| match c {
        '\n' => "\\n".into(),
        '\\' | '"' | '”' | '“' => format!("\\{c}"),
        _ => String::from(c),
    };
    format!("\"{}\"", name.chars().map(protect).collect::<String>())
}
