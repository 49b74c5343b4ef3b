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

#[test]
fn names_in_other_code_pages_read_as_they_were_typed() {
    let names: [(&[u8], &str); 5] = [
        (
            b"\xc1\xee\xeb\xfc\xf8\xee\xe9 \xea\xee\xeb\xee\xea\xee\xeb",
            "Большой колокол",
        ),
        (
            b"\x95\x5c\x82\xcc\x91\xbe\x8c\xdb\x82\xc6\x83\x5c\x82\xcc\x8f\xe0",
            "表の太鼓とソの鐘",
        ),
        (
            b"\xb5\xcd\xd2\xf4\xb4\xf3\xcc\xe1\xc7\xd9\xb5\xc4\xc9\xf9\xd2\xf4",
            "低音大提琴的声音",
        ),
        (b"\xb0\xa1\xbe\xdf\xb1\xdd \xbc\xd2\xb8\xae", "가야금 소리"),
        (
            b"Fl\xfbte \xe0 bec, \x84Gr\xf6\xdfe\x93",
            "Flûte à bec, „Größe“",
        ),
    ];
    for (name, expected) in names {
        let bytes = [b"name = '", name, b"'\n"].concat();
        let text = Text::decode("a", &bytes).unwrap();
        assert_eq!(text.as_str(), format!("name = '{expected}'\n"));
        assert_eq!(text.encode(text.as_str()), bytes);
    }
}
