//! Modal tables, and Phya's `.md` file format for them.

use std::fmt;
use std::path::Path;

use cymatic_files::Text;

use crate::Band;
use crate::error::{Error, within};

const LAYOUT: &str = "a modal table has three factors on its first line, such as `1 1 1`, and then a line \
    for each mode: frequency, damping and amplitude, with spaces or tabs between them";

/// Begins a line that holds a band. Readers that know no bands take it for a comment.
const BAND: &str = "#band";

/// One way of ringing: a unit impulse gives amplitude × exp(-damping t) × sin(2π frequency t).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mode {
    /// Hz.
    pub frequency: f32,
    /// 1/s. The mode falls 60 dB in 6.91 / damping seconds.
    pub damping: f32,
    /// Of either sign.
    pub amplitude: f32,
}

impl Mode {
    pub(crate) fn check(&self) -> Result<(), Error> {
        within("the frequency", self.frequency, 0.001..=1e7)?;
        within("the damping", self.damping, 0.0..=1e7)?;
        within("the amplitude", self.amplitude, -1e6..=1e6)
    }
}

/// The modes of an object.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ModalTable {
    /// In any order.
    pub modes: Vec<Mode>,
    /// What is too dense to tell apart as modes: at most [`Band::MOST`].
    pub bands: Vec<Band>,
}

impl FromIterator<Mode> for ModalTable {
    fn from_iter<I: IntoIterator<Item = Mode>>(modes: I) -> Self {
        Self {
            modes: modes.into_iter().collect(),
            bands: Vec::new(),
        }
    }
}

impl ModalTable {
    /// Reads a `.md` file of at most 16 MB.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_text(&Text::read(path, 16)?)
    }

    /// Reads the text of a `.md` file. `name` stands for the file in messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        Self::from_text(&Text::new(name, text))
    }

    fn from_text(text: &Text) -> Result<Self, Error> {
        let rows = text
            .lines()
            .map(|(line, row)| (line, row.split('#').next().unwrap_or_default().trim()));
        let mut rows = rows.filter(|(_, row)| !row.is_empty());
        let refuse = |cause| cymatic_files::Error::new(text.path(), cause).hint(LAYOUT.to_owned());
        let (line, row) = rows.next().ok_or_else(|| refuse("the table is empty"))?;
        let located = |line, cause| text.error(line, cause).hint(LAYOUT.to_owned());
        let factors = three_numbers(row).map_err(|cause| located(line, cause))?;
        if factors[0] <= 0.0 || factors[1] < 0.0 {
            return Err(located(
                line,
                "the frequency factor must be above 0, and the damping factor not below".into(),
            )
            .into());
        }

        let scaled = |line, values: [f64; 3]| -> Result<Mode, Error> {
            let [frequency, damping, amplitude] =
                [0, 1, 2].map(|i| (values[i] * factors[i]) as f32);
            let mode = Mode {
                frequency,
                damping,
                amplitude,
            };
            mode.check().map_err(|cause| text.error(line, cause))?;
            Ok(mode)
        };
        let mut modes = Vec::new();
        for (line, row) in rows {
            modes.push(scaled(
                line,
                three_numbers(row).map_err(|cause| located(line, cause))?,
            )?);
        }
        let mut bands = Vec::new();
        for (line, row) in text.lines() {
            let row = row.trim().to_lowercase();
            if let Some(Ok(values)) = row.strip_prefix(BAND).map(three_numbers) {
                bands.push(scaled(line, values)?.into());
                within(
                    "the number of bands",
                    bands.len() as f32,
                    0.0..=Band::MOST as f32,
                )
                .map_err(|cause| text.error(line, cause))?;
            }
        }
        if modes.is_empty() {
            return Err(refuse("the table has no modes").into());
        }
        if factors[0] >= 20.0 && modes.iter().all(|mode| mode.frequency > 20_000.0) {
            return Err(located(
                line,
                "this looks like a mode; put a line `1 1 1` above it".into(),
            )
            .into());
        }
        Ok(Self { modes, bands })
    }

    /// Writes a `.md` file. A failure leaves any old file as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(cymatic_files::save(path, self.to_string())?)
    }

    /// The magnitude of the largest amplitude.
    pub(crate) fn strongest(&self) -> f32 {
        self.modes
            .iter()
            .map(|mode| mode.amplitude.abs())
            .fold(0.0, f32::max)
    }
}

/// The text of a `.md` file, which reads back exactly.
impl fmt::Display for ModalTable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "1\t1\t1")?;
        let row = |it: &Mode| format!("{}\t{}\t{}", it.frequency, it.damping, it.amplitude);
        for mode in &self.modes {
            writeln!(f, "{}", row(mode))?;
        }
        for band in &self.bands {
            writeln!(f, "{BAND}\t{}", row(&band.like_mode()))?;
        }
        Ok(())
    }
}

/// A row as Phya or a spreadsheet writes it.
fn three_numbers(row: &str) -> Result<[f64; 3], String> {
    let number = |word: &str| cymatic_files::number(word.trim().trim_matches('"'));
    // Commas part numbers only where nothing else does, so none of them is a decimal comma.
    let by_commas: Result<Vec<_>, _> = row.splitn(4, ',').map(number).collect();
    if let Ok(&[frequency, damping, amplitude]) = by_commas.as_deref() {
        return Ok([frequency, damping, amplitude]);
    }
    let words = row.split(|letter: char| letter.is_whitespace() || letter == ';');
    let numbers: Vec<_> = words
        .filter(|word| !word.is_empty())
        .map(number)
        .collect::<Result<_, _>>()?;
    let count = numbers.len();
    numbers
        .try_into()
        .map_err(|_| format!("a line needs 3 numbers, and this has {count}"))
}
