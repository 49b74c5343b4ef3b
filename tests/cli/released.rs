//! What scripts, patch bays and control surfaces rely on, held to the last release.
//!
//! Each test finds some facts and compares them with a file in `tests/released/`. New facts pass,
//! and lost ones fail. At a release, `CYMATIC_FREEZE=1` writes the files afresh.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use cymatic_instruments::library;
use serde_json::Value;

use crate::osc::{listening, osc};
use crate::server::{Running, Server, wait_until};
use crate::studio::{Studio, string_with};

/// Words under topics. In a file, each line is `topic: word word…`.
#[derive(Default)]
struct Facts(BTreeMap<String, BTreeSet<String>>);

impl Facts {
    fn add(&mut self, topic: &str, word: impl Into<String>) {
        self.0.entry(topic.into()).or_default().insert(word.into());
    }

    /// A word may gain a `~`, which marks a parameter that can move while playing.
    fn has(&self, topic: &str, word: &str) -> bool {
        let words = self.0.get(topic);
        words.is_some_and(|words| words.contains(word) || words.contains(&format!("{word}~")))
    }

    #[track_caller]
    fn assert_keep(&self, file: &str) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
        let path = path.join(file);
        if std::env::var_os("CYMATIC_FREEZE").is_some() {
            let lines = self.0.iter().map(|(topic, words)| {
                let words = Vec::from_iter(words.iter().map(String::as_str));
                format!("{topic}: {}\n", words.join(" "))
            });
            std::fs::write(&path, String::from_iter(lines)).unwrap();
        }
        let released = std::fs::read_to_string(path).unwrap();
        let mut lost = Vec::new();
        for (topic, words) in released.lines().map(|line| line.split_once(": ").unwrap()) {
            let missing = words.split(' ').filter(|word| !self.has(topic, word));
            lost.extend(missing.map(|word| format!("{topic}: {word}")));
        }
        assert!(
            !released.is_empty() && lost.is_empty(),
            "these promises of {file} are broken: {lost:#?}"
        );
    }

    /// Adds the place and type of each value. A null promises only its key.
    fn add_json(&mut self, topic: &str, key: &str, value: &Value) {
        let kind = match value {
            Value::Null => "",
            Value::Bool(_) => "=bool",
            Value::Number(_) => "=number",
            Value::String(_) => "=string",
            Value::Array(items) => {
                for item in items {
                    self.add_json(topic, &format!("{key}[]"), item);
                }
                "=array"
            }
            Value::Object(members) => {
                for (name, member) in members {
                    self.add_json(format!("{topic} {key}").trim_end(), name, member);
                }
                return;
            }
        };
        if !key.is_empty() {
            self.add(topic, key);
            self.add(topic, format!("{key}{kind}"));
        }
    }
}

/// The text that follows `label` in brackets, as in `[default: 0]`.
fn bracketed<'a>(line: &'a str, label: &str) -> Option<&'a str> {
    line.split_once(label)?.1.split(']').next()
}

/// Adds one line of help: a flag's spellings, whether it takes a value, its default and its choices.
fn add_flag(facts: &mut Facts, command: &str, line: &str) {
    let spelling = line.trim().split("  ").next().unwrap();
    let (flags, values): (Vec<_>, Vec<_>) =
        (spelling.split([' ', ','])).partition(|word| word.starts_with('-'));
    let value = match values.last().and_then(|value| value.chars().next()) {
        Some('<') => "=VALUE",
        Some('[') => "[=VALUE]",
        _ => "",
    };
    for flag in &flags {
        facts.add(command, format!("{flag}{value}"));
    }
    let name = flags.last().unwrap_or(&"ARGUMENT");
    let default = bracketed(line, "[default: ").filter(|default| !default.contains(' '));
    if let Some(default) = default {
        facts.add(&format!("{command} defaults"), format!("{name}={default}"));
    }
    if let Some(choices) = bracketed(line, "[possible values: ") {
        for choice in choices.split(", ") {
            facts.add(&format!("{command} {name}"), choice);
        }
    }
}

#[test]
fn commands_and_flags_are_kept() {
    let (studio, mut facts) = (Studio::new(), Facts::default());
    let help = studio.run("cymatic -h").out;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines();
    let names = listed.map_while(|line| line.split_whitespace().next());
    for name in names.filter(|&name| name != "help").chain([""]) {
        let command = format!("cymatic {name}");
        let (command, help) = (command.trim_end(), studio.run(&format!("{command} -h")).out);
        for line in help.lines() {
            if let Some(usage) = line.strip_prefix("Usage: ") {
                let needed = usage.split(' ').filter(|word| word.starts_with('<'));
                facts.add(command, format!("needs={}", needed.count()));
            } else if line.trim_start().starts_with(['-', '<', '[']) {
                add_flag(&mut facts, command, line);
            }
        }
    }
    facts.assert_keep("flags.txt");
}

#[test]
fn json_keys_are_kept() {
    let (mut studio, mut facts) = (Studio::new(), Facts::default());
    let _server = Server::start(&mut studio, "jack");
    let free = string_with("pluck", "").replace("decay = 0.5", "decay = 0.5\nedges = \"free\"");
    studio.write("instruments/free.toml", free);
    studio.write("instruments/broken.toml", "nmae = 3");
    for line in ["info string", "info free", "list", "devices --osc 0"] {
        let said = studio.run(&format!("cymatic {line} --json")).out;
        let command = line.split(' ').next().unwrap();
        let mut json: Value = serde_json::from_str(&said).unwrap();
        // MIDI ports differ from machine to machine. They have the same keys as controllers.
        if let Some(Value::Array(ports)) = json.get_mut("midi") {
            ports.clear();
        }
        facts.add_json(command, "", &json);
    }

    let (mut watch, socket) = listening(&studio, "cymatic devices --watch --json");
    socket.send(&osc("/fader", &[0.5])).unwrap();
    socket.send(b"/cut").unwrap();
    watch.wait_for("osc.fader");
    watch.wait_for("\"dropped\"");
    watch.signal("INT");
    assert!(watch.wait());
    for line in watch.log().lines().filter(|line| line.starts_with('{')) {
        facts.add_json("devices --watch", "", &serde_json::from_str(line).unwrap());
    }
    facts.assert_keep("json.txt");
}

#[test]
fn jack_ports_are_kept() {
    let (mut studio, mut facts) = (Studio::new(), Facts::default());
    let _server = Server::start(&mut studio, "jack");
    studio.write("effect.toml", string_with("audio", ""));
    let command = studio.command("cymatic play effect.toml --host jack");
    let mut play = Running::start(&studio, command, "play.log");
    play.wait_for("Playing");
    // An alias serves as well as a name.
    for port in studio.run("jack_lsp --aliases").out.lines().map(str::trim) {
        if let Some((client, port)) = port.split_once(':').filter(|_| port.starts_with("cymatic")) {
            facts.add(client, port);
        }
    }
    facts.assert_keep("jack.txt");
}

/// What each message does is read from the score that records it.
#[test]
fn osc_addresses_are_kept() {
    let (mut studio, mut facts) = (Studio::new(), Facts::default());
    let _server = Server::start(&mut studio, "jack");
    let mapping = |(from, to)| {
        format!("[[mapping]]\nfrom = \"osc.{from}\"\nto = \"{to}\"\nrange = [0.25, 0.75]\n")
    };
    let mappings = [("1/fader2", "left.pan"), ("xy/2", "right.pan")].map(mapping);
    studio.write("osc.toml", studio.read("string.toml") + &mappings.concat());
    let line = "cymatic play osc.toml --host jack --no-demo --record-score take.txt";
    let (mut play, socket) = listening(&studio, line);
    play.wait_for("Playing");
    for (address, numbers) in [
        ("/set/string.decay", &[2.0][..]),
        ("/trigger/pluck", &[0.5]),
        ("/trigger", &[]),
        ("/note", &[60.25, 0.5]),
        ("/note", &[60.25, 0.0]),
        ("/run", &[1.0]),
        ("/run", &[0.0]),
        ("/1/fader2", &[1.0]),
        ("/xy", &[1.0, 0.0]),
        ("/silence", &[]),
    ] {
        socket.send(&osc(address, numbers)).unwrap();
    }
    wait_until("the last messages", || {
        let take = std::fs::read_to_string(studio.path("take.txt")).unwrap_or_default();
        ["silence", "right.pan"].map(|word| take.contains(word)) == [true; 2]
    });
    for line in studio.read("take.txt").lines() {
        let words = Vec::from_iter(line.split_whitespace());
        if line.starts_with(|first: char| first.is_ascii_digit()) {
            facts.add("recorded", words[1..].join(","));
        }
    }
    facts.assert_keep("osc.txt");
}

#[test]
fn built_in_names_and_parameter_addresses_are_kept() {
    let mut facts = Facts::default();
    for entry in library::list().iter().filter(|entry| entry.path.is_none()) {
        for parameter in entry.file.as_ref().unwrap().instrument().parameters() {
            let (part, key) = parameter.address.rsplit_once('.').unwrap();
            let declaration = parameter.declaration;
            let unit = declaration.unit.replace(' ', "");
            let live = declaration.smoothing.map_or("", |_| "~");
            let word = format!("{key}[{unit}]{live}").replace("[]", "");
            facts.add(&format!("{} {part}", entry.name), word);
        }
    }
    for (topic, names) in [
        ("scenes", cymatic_foley::SCENES),
        ("materials", cymatic_foley::MATERIALS),
    ] {
        names.iter().for_each(|&name| facts.add(topic, name));
    }
    facts.assert_keep("built-ins.txt");
}
