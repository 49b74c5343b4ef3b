//! Every kind of file that people type: other encodings, a decimal comma, and the limits.

use crate::studio::{STRING, Studio};

/// Put before a command, this lets it have 1 GB of memory and 30 s of processor time.
const CAPPED: &str = "prlimit --data=1000000000 --cpu=30";

struct Kind {
    file: &'static str,
    /// It holds the number 0.5.
    text: &'static str,
    /// A command that reads it, and writes `out` unless it prints what it read.
    line: &'static str,
    megabytes: u64,
}

const KINDS: &[Kind] = &[
    Kind {
        file: "typed.toml",
        text: STRING,
        line: "render typed.toml -o out --seconds 0.05",
        megabytes: 8,
    },
    Kind {
        file: "typed.txt",
        text: "0 note Bb3 length=0.5\n0.01 set string.decay 0.1\n",
        line: "render string.toml --score typed.txt -o out --seconds 0.05",
        megabytes: 256,
    },
    Kind {
        file: "typed.scl",
        text: "Two tones\n2\n650.5\n2/1\n",
        line: "render string.toml --score keys.txt --tuning typed.scl -o out --seconds 0.05",
        megabytes: 1,
    },
    Kind {
        file: "typed.kbm",
        text: "2\n0\n127\n60\n60\n260.5\n2\n0\nx\n",
        line: "render string.toml --score keys.txt --tuning fifths.scl --keymap typed.kbm -o out --seconds 0.05",
        megabytes: 1,
    },
    Kind {
        file: "typed.md",
        text: "1 1 1\n440 0.5 1\n1.2e3 9 0.25\n",
        line: "analyse typed.md -o out",
        megabytes: 16,
    },
    Kind {
        file: "typed.toml",
        text: "[[object]]\nname = \"floor\"\nshape = \"box\"\nsize = [2, 0.1, 2]\nfixed = true\n\
               [[object]]\nname = \"ball\"\nshape = \"sphere\"\nradius = 0.04\nposition = [0, 0.1, 0]\n\
               bounce = 0.5\nmaterial = \"glass\"\n",
        line: "foley typed.toml -o out --seconds 0.1",
        megabytes: 32,
    },
    Kind {
        file: "typed.toml",
        text: "[[device]]\nname = \"Twin\"\nrole = \"stick2\"\nforce_cap = 0.5\n",
        line: "devices --rig typed.toml",
        megabytes: 1,
    },
];

fn studio() -> Studio {
    let studio = Studio::new();
    studio.write("keys.txt", "0 note C4 C#4 D4\n");
    studio.write("fifths.scl", "Fifths\n2\n3/2\n2/1\n");
    studio
}

#[test]
fn another_encoding_line_ending_or_letter_case_gives_the_same_result() {
    for kind in KINDS {
        let studio = studio();
        let result = |bytes: &[u8]| {
            studio.write(kind.file, bytes);
            studio.write("out", "");
            studio.run(&format!("cymatic {}", kind.line));
            std::fs::read(studio.path("out")).unwrap()
        };
        let is_scala = kind.line.contains("--tuning");
        let text = format!("{} café\n{}", if is_scala { '!' } else { '#' }, kind.text);
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let variants = [
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            windows.into_bytes(),
            text.replace('\n', "\r")
                .chars()
                .map(|letter| letter as u8)
                .collect(),
            // TOML's own words have one case.
            text.to_uppercase().replace("TRUE", "true").into_bytes(),
        ];
        let clean = result(text.as_bytes());
        for (index, variant) in variants.iter().enumerate() {
            assert!(
                result(variant) == clean,
                "variant {index} of `{}`",
                kind.line
            );
        }
    }
}

#[test]
fn a_decimal_comma_is_named_with_its_line() {
    let studio = studio();
    for kind in KINDS {
        studio.write(kind.file, kind.text.replacen("0.5", "0,5", 1));
        let line = 1 + kind
            .text
            .lines()
            .position(|line| line.contains("0.5"))
            .unwrap();
        let place = format!("{}:{line}", kind.file);
        studio.refuse(
            &format!("cymatic {}", kind.line),
            &[&place, "decimal comma", "0.5"],
        );
    }
}

#[test]
fn a_file_past_its_size_is_refused_under_a_memory_cap() {
    let studio = studio();
    for kind in KINDS {
        let file = std::fs::File::create(studio.path(kind.file)).unwrap();
        file.set_len((kind.megabytes << 20) + 1).unwrap();
        let limit = format!(" {} MB", kind.megabytes);
        studio.refuse(
            &format!("{CAPPED} cymatic {}", kind.line),
            &[kind.file, &limit],
        );
    }
}

#[test]
fn a_small_file_that_asks_too_much_is_refused_under_a_memory_cap() {
    let [instrument, score, scale, map, _, scene, _] = KINDS else {
        panic!("there are other kinds")
    };
    let string = |old, new: &str| STRING.replace(old, new);
    let many = |count, part: fn(usize) -> String| String::from_iter((0..count).map(part));
    let mic = |n| format!("[[mic]]\nname = \"m{n}\"\non = \"string\"\ncell = [9]\n");
    let ball = |n| format!("[[object]]\nname = \"o{n}\"\nshape = \"sphere\"\nradius = 1\n");
    let cases = [
        (instrument, string("[60]", "[2001, 2000]"), "4000000"),
        (
            instrument,
            string("[60]", "[4294967296, 4294967296]"),
            "4000000",
        ),
        (
            instrument,
            string("[60]", "[3, 3, 3, 3, 3, 3, 3, 3, 3]"),
            "8",
        ),
        (
            instrument,
            string("format = 1", "rate = 4000000000"),
            "384000",
        ),
        (
            instrument,
            string("format = 1", "keyboard = { voices = 1000000 }"),
            "128",
        ),
        (instrument, string("pan = 1.0", "channel = 1000000"), "64"),
        (
            instrument,
            string("format = 1", "") + &many(5000, mic),
            "4096",
        ),
        (
            instrument,
            format!("a = [{}]", "0,".repeat(1_100_000)),
            "1000000",
        ),
        (
            instrument,
            format!("a = {}", "[".repeat(100_000)),
            "typed.toml:1",
        ),
        (score, "90000 trigger".into(), "24 hours"),
        (
            score,
            format!("0 note{}", " A3".repeat(1_000_000)),
            "100000",
        ),
        (scale, "Many\n2000000000\n".into(), "65536"),
        (map, "2000000000\n".into(), "65536"),
        (scene, many(1001, ball), "1000"),
    ];
    let studio = studio();
    for (kind, text, limit) in cases {
        studio.write(kind.file, text);
        studio.refuse(
            &format!("{CAPPED} cymatic {}", kind.line),
            &[kind.file, limit],
        );
    }
}
