use cymatic_files::{Text, did_you_mean, number};

const CLEAN: &str = "name = \"Café ‘€’\"\nmass = 1\n";

#[test]
fn every_encoding_and_line_ending_reads_the_same() {
    for ending in ["\n", "\r\n", "\r", "\r\r\n"] {
        let plain = CLEAN.replace('\n', ending);
        let marked = format!("\u{feff}{plain}");
        let legacy = plain.chars().map(|c| match c {
            '‘' => 0x91,
            '’' => 0x92,
            '€' => 0x80,
            _ => c as u8,
        });
        let mut files: Vec<Vec<u8>> = vec![legacy.collect(), format!("{plain}\x1a").into()];
        files.push(
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
        );
        for text in [plain, marked] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into());
        }
        for bytes in files {
            assert_eq!(
                Text::decode("a", &bytes).unwrap().as_str(),
                CLEAN,
                "{bytes:?}"
            );
        }
    }
}

#[test]
fn what_cannot_be_read_names_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    let fault = || Text::read(&path, 1).unwrap_err().to_string();
    assert!(fault().contains("a.toml: cannot read it"));
    std::fs::write(&path, vec![b' '; (1 << 20) + 1]).unwrap();
    assert!(fault().contains("is 1 MB"));
    std::fs::write(&path, b"RIFF\x24\0\0\0WAVEfmt ").unwrap();
    assert!(fault().contains("not a text file"));
}

#[test]
fn slips_are_explained() {
    assert_eq!(number("−1.5e2"), Ok(-150.0));
    assert!(number("0,5").unwrap_err().contains("decimal comma"));
    assert!(number("NaN").unwrap_err().contains("finite"));
    let hint = |word| did_you_mean(word, ["mass", "tension"]).unwrap();
    assert_eq!(hint("TENSOIN"), "did you mean `tension`?");
    assert_eq!(hint("colour"), "the choices are mass, tension");
}

#[test]
fn a_file_in_any_code_page_is_saved_with_its_own_bytes() {
    let bytes = Vec::from_iter(b' '..=0xff);
    let text = Text::decode("a", &bytes).unwrap();
    assert_eq!(text.encode(text.as_str()), bytes);
    assert_eq!(text.encode("é♯"), "é♯".as_bytes());
    assert!(
        text.error(1, "odd")
            .to_string()
            .contains("save it as UTF-8")
    );
}
