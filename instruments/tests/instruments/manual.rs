//! The examples and tables of the manual.

use std::fs;

use cymatic_files::Text;
use cymatic_instruments::{InstrumentFile, library, scala, score};
use cymatic_lattice::midi::Tuning;

use crate::library::built_in;
use crate::{peak, render, source};

fn page(name: &str) -> String {
    let path = format!("{}/../docs/{name}.md", env!("CARGO_MANIFEST_DIR"));
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

fn blocks(name: &str, language: &str) -> Vec<String> {
    let page = page(name);
    let blocks = page
        .split("```")
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    blocks.map(String::from).collect()
}

fn parse(name: &str, blocks: &[String]) -> InstrumentFile {
    InstrumentFile::parse(Text::new(name, &blocks.concat()))
        .unwrap_or_else(|error| panic!("{error}"))
}

fn assert_sounds(file: &InstrumentFile, score: Option<&String>) {
    let (instrument, tuning) = (file.instrument(), Tuning::default());
    let score = match score {
        Some(text) => score::parse(&Text::new("score", text), instrument, &tuning),
        None => file.demo(&tuning),
    };
    assert!(peak(&render(instrument, score.unwrap(), 1.0)) > -24.0);
}

#[test]
fn the_first_instrument_sounds_at_every_step() {
    let steps = blocks("first-instrument", "toml");
    for count in 1..=steps.len() {
        assert_sounds(&parse("first.toml", &steps[..count]), None);
    }
    assert_sounds(
        &parse("first.toml", &steps),
        Some(&blocks("first-instrument", "score")[0]),
    );
}

#[test]
fn the_reference_examples_sound() {
    assert_sounds(
        &parse("reference", &blocks("instrument-file", "toml")),
        None,
    );
    assert_sounds(
        &library::find("violin").unwrap(),
        Some(&blocks("scores", "score")[0]),
    );
    let just = scala::parse(&Text::new("just.scl", &blocks("scores", "scl")[0]), None).unwrap();
    assert_eq!(just.pitch(65), Some(72.0));
}

#[test]
fn every_key_action_and_instrument_is_in_the_manual() {
    let (reference, scores, library) = (page("instrument-file"), page("scores"), page("library"));
    let keys = source("every-key.toml");
    let keys = keys.lines().take_while(|line| *line != "[[mapping]]");
    for (key, _) in keys
        .filter_map(|line| line.split_once(" = "))
        .filter(|(key, _)| !key.contains('{'))
    {
        assert!(reference.contains(&format!("`{key}`")), "{key}");
    }
    for line in source("every-action.score").lines().skip(2) {
        assert!(
            scores.contains(&format!("`{}", line.split_whitespace().nth(1).unwrap())),
            "{line}"
        );
    }
    for (name, _) in built_in() {
        assert!(library.contains(&format!("| `{name}` |")), "{name}");
    }
}
