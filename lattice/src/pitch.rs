//! Pitch as MIDI semitones (69 is A4), as hertz and as note names.

const NAMES: [&str; 12] = [
    "C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B",
];

/// The frequency of a pitch in semitones.
pub fn to_hz(semitones: f64) -> f64 {
    440.0 * ((semitones - 69.0) / 12.0).exp2()
}

/// The pitch in semitones of a frequency.
pub fn from_hz(hz: f64) -> f64 {
    69.0 + 12.0 * (hz / 440.0).log2()
}

/// The name of a key: 57 is `A3`.
pub fn name(key: u8) -> String {
    format!(
        "{}{}",
        NAMES[usize::from(key % 12)],
        i32::from(key / 12) - 1
    )
}

/// The key that a name such as `A3`, `f#2` or `Bb4` stands for.
pub fn parse(name: &str) -> Option<u8> {
    let mut letters = name.trim().chars();
    let letter = letters.next()?.to_ascii_uppercase();
    let natural = NAMES.iter().position(|name| name.starts_with(letter))? as i32;
    let rest = letters.as_str();
    let (shift, octave) = match (
        rest.strip_prefix(['#', '♯']),
        rest.strip_prefix(['b', 'B', '♭']),
    ) {
        (Some(octave), _) => (1, octave),
        (_, Some(octave)) => (-1, octave),
        _ => (0, rest),
    };
    let key = natural + shift + 12 * (i32::from(octave.parse::<i8>().ok()?) + 1);
    u8::try_from(key).ok().filter(|key| *key < 128)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_read_back_in_any_case() {
        for key in 0..128 {
            assert_eq!(parse(&name(key)), Some(key));
            assert_eq!(parse(&name(key).to_lowercase()), Some(key));
        }
        assert_eq!(
            [parse("Bb4"), parse("BB4"), parse("Cb4")],
            [Some(70), Some(70), Some(59)]
        );
        assert_eq!(
            [parse("H2"), parse("A"), parse("A99"), parse("")],
            [None; 4]
        );
        assert_eq!(to_hz(57.0), 220.0);
    }
}
