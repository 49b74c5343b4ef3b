//! The manual's commands, flags and links.

use std::path::{Path, PathBuf};

use crate::hearing::peak;
use crate::server::Server;
use crate::studio::Studio;

/// The README and each page of `docs`, with its text.
fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths = root
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    (paths.chain([root.join("README.md")]))
        .filter(|path| path.is_file())
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

/// Each fenced block's language and text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
}

/// Makes the files that examples take the reader to have.
fn furnish(studio: &Studio) {
    studio.run("sox -n voice.flac synth 0.3 sawtooth 200 gain -12");
    studio.run("sox -n bell.flac synth 0.7 pluck 440");
    studio.run("cymatic analyse string -o gong.md --modes 30");
    studio.run("cymatic foley rattle --export props.glb");
    studio.write(
        "song.mid",
        b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x14\0\x90\x3c\x64\0\x99\x26\x64\x60\x80\x3c\0\0\x89\x26\0\0\xff\x2f\0",
    );
    studio.write(
        "black-keys.kbm",
        include_str!("../../instruments/tests/samples/black-keys.kbm"),
    );
    let (_, scene) = blocks(include_str!("../../docs/foley-scenes.md"))
        .next()
        .unwrap();
    studio.write("mine.toml", scene);
    let setlists = blocks(include_str!("../../docs/setlists.md")).next();
    studio.write("friday.toml", setlists.unwrap().1);
    studio.write(
        "just.scl",
        include_str!("../../instruments/tests/samples/just.scl"),
    );
}

/// Runs a line for a short while, or only checks its flags if it needs a person or a network.
fn run_example(studio: &Studio, line: &str) {
    let words = Vec::from_iter(line.split_whitespace());
    let has = |any: &[&str]| any.iter().any(|word| words.contains(word));
    let wav = words.iter().find(|word| word.ends_with(".wav"));
    let opens_window =
        words.len() == 1 || has(&["edit"]) || (has(&["foley"]) && !has(&["-o", "--export"]));
    if opens_window || has(&["--watch", "--learn"]) {
        studio.run(&format!("{line} --help"));
    } else if has(&["play"]) {
        assert!(
            studio
                .run(&format!("{line} --seconds 0.1"))
                .err
                .contains("Played")
        );
    } else if let Some(wav) = wav {
        studio.run(&format!("{line} --seconds 1.25"));
        let first = if has(&["--variations"]) {
            "-1.wav"
        } else {
            ".wav"
        };
        assert!(
            peak(&studio.sound(&wav.replace(".wav", first)).samples) > 0.01,
            "{line}"
        );
    } else {
        studio.run(line);
    }
}

#[test]
fn every_command_in_the_manual_runs() {
    let mut studio = Studio::new();
    let _server = Server::start(&mut studio, "jack");
    furnish(&studio);
    let mut examples = 0;
    for (_, page) in pages() {
        // A page's blocks of TOML add up to the instrument that its commands name.
        let mut instrument = String::new();
        for (language, text) in blocks(&page) {
            match language {
                "toml" => {
                    instrument += text;
                    studio.write("first.toml", &instrument);
                    studio.write("plate.toml", &instrument);
                }
                "score" => studio.write("tune.txt", text),
                "sh" => {
                    let lines = text.lines().filter(|line| line.starts_with("cymatic"));
                    for line in lines.filter_map(|line| line.split(['#', '|', '>']).next()) {
                        run_example(&studio, line);
                        examples += 1;
                    }
                }
                _ => {}
            }
        }
    }
    assert!(examples > 30, "{examples}");
}

#[test]
fn the_manuals_mappings_and_rig_load() {
    let studio = Studio::new();
    let page = include_str!("../../docs/controllers.md");
    let tables = blocks(page)
        .filter(|(language, _)| *language == "toml")
        .map(|(_, text)| text);
    let [mappings, feedback, rig] = Vec::from_iter(tables)[..] else {
        panic!("the page has other examples")
    };
    let parts = r#"
body = [{ name = "sheet", size = [9, 9], pitch = 200 }]
exciter = [
  { name = "pluck", kind = "pluck", on = "sheet", at = [0.3, 0.3] },
  { name = "bow", kind = "bow", on = "sheet", at = [0.6, 0.3] },
]
mic = [{ name = "on-sheet", on = "sheet", at = [0.4, 0.7] }]
"#;
    studio.write("mapped.toml", [parts, mappings, feedback].concat());
    studio.write("example.toml", rig);
    assert!(peak(&studio.render("mapped.toml --seconds 1").samples) > 0.01);
    studio.run("cymatic devices --rig example.toml");
}

#[test]
fn every_command_and_flag_is_in_the_reference() {
    let (studio, reference) = (Studio::new(), include_str!("../../docs/commands.md"));
    let help = studio.run("cymatic --help").out;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines();
    let commands = listed.map_while(|line| line.split_whitespace().next());
    for command in commands.filter(|&command| command != "help") {
        assert!(
            reference.contains(&format!("`cymatic {command}")),
            "{command}"
        );
        let help = studio.run(&format!("cymatic {command} -h")).out;
        let flags = help
            .lines()
            .filter_map(|line| line.split_whitespace().next());
        for flag in flags.filter(|word| word.starts_with("--")) {
            assert!(reference.contains(flag), "{command} {flag}");
        }
    }
}

#[test]
fn every_link_leads_somewhere() {
    for (path, page) in pages() {
        let links = page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                path.clone()
            } else {
                path.with_file_name(file)
            };
            let has_section = || {
                let text = std::fs::read_to_string(&target).unwrap().to_lowercase();
                let headings = text.lines().filter(|line| line.starts_with('#'));
                headings
                    .map(|line| line.replace(['#', '`', ',', '[', ']'], ""))
                    .map(|line| line.trim().replace(' ', "-"))
                    .any(|anchor| anchor == section)
            };
            assert!(
                target.exists() && (section.is_empty() || has_section()),
                "{link} in {path:?}"
            );
        }
    }
}
