//! Scala tunings: a scale (`.scl`), and a keyboard mapping (`.kbm`) that lays it on the keys.

use std::ops::RangeInclusive;
use std::path::Path;

use cymatic_files::{Error, Result, Text, number};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::pitch;

const MOST_MEGABYTES: u64 = 1;
const MOST_TONES: i64 = 65_536;

/// Reads a tuning. With no mapping, the scale starts on middle C at its usual pitch.
pub fn read(scale: &Path, mapping: Option<&Path>) -> Result<Tuning> {
    let read = |path| Text::read(path, MOST_MEGABYTES);
    parse(&read(scale)?, mapping.map(read).transpose()?.as_ref())
}

/// Like [`read`], for text that is in memory.
pub fn parse(scale: &Text, mapping: Option<&Text>) -> Result<Tuning> {
    let scale = Scale::parse(scale)?;
    let mapping = mapping.map_or(Ok(Mapping::default()), Mapping::parse)?;
    let reference = mapping
        .semitones(mapping.reference, &scale)
        .unwrap_or_default();
    Ok(Tuning::from_fn(|key| {
        let key = Some(i64::from(key)).filter(|key| mapping.keys.contains(key))?;
        Some(mapping.pitch + (mapping.semitones(key, &scale)? - reference))
    }))
}

/// Semitones above the first degree. The last is the interval at which the scale repeats.
struct Scale(Vec<f64>);

impl Scale {
    fn parse(text: &Text) -> Result<Self> {
        if text
            .path()
            .extension()
            .is_some_and(|kind| kind.eq_ignore_ascii_case("kbm"))
        {
            return Err(Error::new(
                text.path(),
                "it is a keyboard mapping, not a scale (.scl)",
            ));
        }
        let mut lines = Lines::new(text);
        lines.skip_description();
        let count = lines.whole("the number of tones", 1..=MOST_TONES)?;
        let tones = (1..=count).map(|index| lines.next(&format!("tone {index} of {count}"), tone));
        Ok(Self(tones.collect::<Result<_>>()?))
    }

    fn semitones(&self, degree: i64) -> f64 {
        let count = self.0.len() as i64;
        let within = (degree.rem_euclid(count) as usize).checked_sub(1);
        degree.div_euclid(count) as f64 * self.0[self.0.len() - 1]
            + within.map_or(0.0, |i| self.0[i])
    }
}

/// Cents if it has a decimal point, and otherwise a ratio.
fn tone(word: &str) -> std::result::Result<f64, String> {
    let semitones = match word.split_once('/') {
        Some((over, under)) => 12.0 * (number(over)?.log2() - number(under)?.log2()),
        None if word.contains('.') => number(word)? / 100.0,
        None => 12.0 * number(word)?.log2(),
    };
    match semitones {
        -1200.0..=1200.0 => Ok(semitones),
        _ if semitones.is_finite() => Err(format!("`{word}` is more than 100 octaves")),
        _ => Err(format!(
            "the ratio `{word}` must be above 0; cents need a decimal point"
        )),
    }
}

struct Mapping {
    keys: RangeInclusive<i64>,
    /// The key at which the pattern starts.
    middle: i64,
    /// The key that sounds `pitch`.
    reference: i64,
    pitch: f64,
    /// The degree at which the pattern repeats; 0 for the scale's own.
    octave: i64,
    /// The degree of each key in the pattern. With none, keys take the degrees in turn.
    pattern: Vec<Option<i64>>,
}

impl Default for Mapping {
    fn default() -> Self {
        Self {
            keys: 0..=127,
            middle: 60,
            reference: 60,
            pitch: 60.0,
            octave: 0,
            pattern: Vec::new(),
        }
    }
}

impl Mapping {
    fn parse(text: &Text) -> Result<Self> {
        let hertz = |word: &str| match number(word)? {
            hz if hz > 0.0 => Ok(pitch::from_hz(hz)),
            _ => Err("it must be above 0 Hz".into()),
        };
        let degree = |word: &str| match word {
            "x" | "X" => Ok(None),
            _ => whole(word, -MOST_TONES..=MOST_TONES).map(Some),
        };
        let mut lines = Lines::new(text);
        let size = lines.whole("the size of the map", 0..=MOST_TONES)? as usize;
        let first = lines.whole("the first key", 0..=127)?;
        let mut mapping = Self {
            keys: first..=lines.whole("the last key", first..=127)?,
            middle: lines.whole("the middle key", -256..=255)?,
            reference: lines.whole("the reference key", -256..=255)?,
            pitch: lines.next("the reference frequency", hertz)?,
            octave: lines.whole("the degree of the octave", 0..=MOST_TONES)?,
            pattern: vec![None; size],
        };
        // Silent keys at the end of the pattern may be left out.
        for entry in mapping.pattern.iter_mut().take(lines.left()) {
            *entry = lines.next("a key's degree", degree)?;
        }
        if mapping
            .semitones(mapping.reference, &Scale(vec![12.0]))
            .is_none()
        {
            let cause = format!(
                "the reference key, {}, has no degree in the map",
                mapping.reference
            );
            return Err(Error::new(text.path(), cause));
        }
        Ok(mapping)
    }

    /// How far a key sounds above the scale's first degree.
    fn semitones(&self, key: i64, scale: &Scale) -> Option<f64> {
        let (steps, size) = (key - self.middle, self.pattern.len() as i64);
        if size == 0 {
            return Some(scale.semitones(steps));
        }
        let octave = if self.octave == 0 {
            scale.0.len() as i64
        } else {
            self.octave
        };
        let degree = self.pattern[steps.rem_euclid(size) as usize]?;
        Some(steps.div_euclid(size) as f64 * scale.semitones(octave) + scale.semitones(degree))
    }
}

/// The lines that are not comments, last first.
struct Lines<'a> {
    text: &'a Text,
    lines: Vec<(usize, &'a str)>,
}

impl<'a> Lines<'a> {
    fn new(text: &'a Text) -> Self {
        let lines = text.lines().map(|(number, line)| (number, line.trim()));
        let mut lines = Vec::from_iter(lines.filter(|(_, line)| !line.starts_with('!')));
        lines.reverse();
        Self { text, lines }
    }

    /// The description is the first line that is not blank, unless a blank one stands for it.
    fn skip_description(&mut self) {
        let is_count = |line: &str| first_word(line).parse::<u32>().is_ok();
        let was_blank = self.lines.last().is_some_and(|(_, line)| line.is_empty());
        self.lines.retain(|(_, line)| !line.is_empty());
        let is_missing = match self.lines[..] {
            [.., (_, next), (_, first)] => {
                was_blank && is_count(first) && (!is_count(next) || first.parse::<u32>().is_ok())
            }
            _ => false,
        };
        if !is_missing {
            self.lines.pop();
        }
    }

    fn left(&self) -> usize {
        self.lines
            .iter()
            .filter(|(_, line)| !line.is_empty())
            .count()
    }

    /// Reads the first word of the next line. Whatever follows it is a remark.
    fn next<T>(
        &mut self,
        what: &str,
        read: impl Fn(&str) -> std::result::Result<T, String>,
    ) -> Result<T> {
        let next = std::iter::from_fn(|| self.lines.pop()).find(|(_, line)| !line.is_empty());
        let (number, line) =
            next.ok_or_else(|| Error::new(self.text.path(), format!("it ends before {what}")))?;
        let line = line.replace(" /", "/").replace("/ ", "/");
        read(first_word(&line)).map_err(|cause| self.text.error(number, format!("{what}: {cause}")))
    }

    fn whole(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64> {
        self.next(what, |word| whole(word, range.clone()))
    }
}

fn first_word(line: &str) -> &str {
    line.split(|c: char| c.is_whitespace() || c == '!')
        .next()
        .unwrap_or_default()
}

fn whole(word: &str, range: RangeInclusive<i64>) -> std::result::Result<i64, String> {
    let value = word.parse().ok().filter(|value| range.contains(value));
    value.ok_or_else(|| {
        format!(
            "`{word}` is not a whole number from {} to {}",
            range.start(),
            range.end()
        )
    })
}
