//! Legacy code pages, which nothing in a file names.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

/// How much of a file is weighed.
const MOST_LINES: usize = 200;
const MOST_BYTES_OF_A_LINE: usize = 1000;

/// Decodes bytes that are not UTF-8, in a code page that would encode them again exactly.
pub(crate) fn decode(bytes: &[u8]) -> (&'static Encoding, String) {
    let read =
        |page: &'static Encoding| (page, page.decode_without_bom_handling(bytes).0.into_owned());
    let (page, text) = read(guess(bytes));
    match encode(page, &text).is_some_and(|again| again == bytes) {
        true => (page, text),
        false => read(WINDOWS_1252),
    }
}

/// Gives nothing if the code page lacks one of the letters.
pub(crate) fn encode(page: &'static Encoding, text: &str) -> Option<Vec<u8>> {
    let (bytes, _, lacks_letters) = page.encode(text);
    (!lacks_letters).then(|| bytes.into_owned())
}

/// A few accents could be in any of several code pages, so they are taken for the commonest.
/// Whole words in another script say more.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let mut has_words = false;
    let lines = bytes.split(|byte| b"\r\n".contains(byte));
    for line in lines
        .filter(|line| !line.is_ascii() && line.len() <= MOST_BYTES_OF_A_LINE)
        .take(MOST_LINES)
    {
        has_words |= line.split(u8::is_ascii).any(|run| run.len() >= 3);
        detector.feed(line, false);
        detector.feed(b"\n", false);
    }
    detector.feed(&[], true);
    if has_words {
        detector.guess(None, Utf8Detection::Deny)
    } else {
        WINDOWS_1252
    }
}
