//! Which kind of file a name and a depth call for.

use std::path::Path;
use std::str::FromStr;

use crate::Error;

/// The extensions of WAV, and those that promise no kind of file.
const WAV_EXTENSIONS: [&str; 9] = [
    "wav", "wave", "bwf", "tmp", "temp", "part", "partial", "pipe", "fifo",
];

/// The size of a sample in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bits {
    /// Whole numbers, with dither.
    Sixteen = 16,
    /// Whole numbers, with dither. FLAC has these unless told otherwise.
    TwentyFour = 24,
    /// Floats, exactly as they were rendered. WAV has these unless told otherwise.
    ThirtyTwo = 32,
}

impl FromStr for Bits {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "16" => Ok(Self::Sixteen),
            "24" => Ok(Self::TwentyFour),
            "32" => Ok(Self::ThirtyTwo),
            _ => Err("give 16, 24 or 32"),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Coding {
    Wav(Bits),
    Flac(Bits),
}

impl Coding {
    pub(crate) fn of(path: &Path, bits: Option<Bits>) -> Result<Self, Error> {
        let extension = path.extension().unwrap_or_default();
        let extension = extension.to_string_lossy().to_lowercase();
        // `take-0.5` has no extension.
        let is_none = !extension.contains(char::is_alphabetic);
        let refusal = match (&*extension, bits) {
            ("flac", Some(Bits::ThirtyTwo)) => {
                "FLAC takes 16 or 24 bits; for 32, name it .wav".into()
            }
            ("flac", _) => return Ok(Self::Flac(bits.unwrap_or(Bits::TwentyFour))),
            (name, _) if is_none || WAV_EXTENSIONS.contains(&name) => {
                return Ok(Self::Wav(bits.unwrap_or(Bits::ThirtyTwo)));
            }
            (name, _) => format!("it would not be a .{name} file; name it .wav or .flac"),
        };
        Err(Error::write(path, refusal))
    }

    pub(crate) fn bits(self) -> Bits {
        let (Self::Wav(bits) | Self::Flac(bits)) = self;
        bits
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Wav(_) => "wav",
            Self::Flac(_) => "flac",
        }
    }
}

/// Gives the size that samples would have in a file of this name, or refuses a name or a size that
/// cannot be written. It opens nothing.
pub fn check_output(path: &Path, bits: Option<Bits>) -> Result<Bits, Error> {
    Coding::of(path, bits).map(Coding::bits)
}
