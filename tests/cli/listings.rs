//! `info`, `list` and `devices`.

use std::process::Stdio;

use serde_json::Value;

use crate::studio::{STRING, Studio};

fn json(studio: &Studio, line: &str) -> Value {
    serde_json::from_str(&studio.run(line).out).unwrap()
}

#[test]
fn info_gives_cells_modes_parameters_and_load() {
    let studio = Studio::new();
    let info = json(&studio, "cymatic info string.toml --json");
    assert_eq!(
        (&info["cells"], &info["moving_cells"]),
        (&60.into(), &58.into())
    );
    let mode = |index: usize, key: &str| info["modes"][index][key].as_f64().unwrap();
    assert!((mode(0, "hz") - 220.0).abs() < 0.01 && (mode(1, "hz") - 440.0).abs() < 1.0);
    assert!((mode(0, "decay") - 0.5).abs() < 0.005);
    assert!(info["load"].as_f64().unwrap() > 0.0);
    let mass = info["parameters"]
        .as_array()
        .unwrap()
        .iter()
        .find(|parameter| parameter["address"] == "string.mass")
        .unwrap();
    assert_eq!(
        (&mass["unit"], &mass["value"]),
        (&"kg".into(), &1e-5.into())
    );

    let text = studio.run("cymatic info string.toml").out;
    for words in [
        "Cells: 60",
        "A3 +0 cents",
        "string.mass",
        "kg",
        "1e-12 to 1e6",
        "% of one core",
    ] {
        assert!(text.contains(words), "no `{words}` in {text}");
    }
}

#[test]
fn info_says_when_a_free_body_is_tied_to_ground() {
    let studio = Studio::new();
    studio.write(
        "free.toml",
        STRING.replace("decay = 0.5", "edges = \"free\""),
    );
    assert!(studio.run("cymatic info free.toml").out.contains("ground"));
}

#[test]
fn a_users_instruments_list_and_play_beside_the_built_in_ones() {
    let studio = Studio::new();
    studio.write("instruments/mine.toml", STRING);
    studio.write("instruments/broken.toml", "format = 1\nnmae = 3");
    let list = json(&studio, "cymatic list --json");
    let entry = |name: &str| {
        list.as_array()
            .unwrap()
            .iter()
            .find(|entry| entry["name"] == name)
            .unwrap()
    };
    assert!(entry("string")["path"].is_null() && entry("mine")["path"].is_string());
    assert!(entry("mine")["problem"].is_null() && entry("broken")["problem"].is_string());
    assert!(studio.run("cymatic list").out.contains("does not load"));
    assert!(studio.render("Mine --seconds 0.1") == studio.render("string.toml --seconds 0.1"));
}

#[test]
#[cfg(target_os = "linux")]
fn devices_says_why_each_host_cannot_be_used_and_nothing_else() {
    let studio = Studio::new();
    let devices = json(&studio, "cymatic devices --json");
    let jack = devices["audio"]
        .as_array()
        .unwrap()
        .iter()
        .find(|host| host["name"] == "JACK")
        .unwrap();
    assert_eq!(jack["problem"], "its server is not running");
    let said = studio.run("cymatic devices");
    assert!(
        said.out.contains("PulseAudio: cannot be used") && said.err.is_empty(),
        "{said:?}"
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let studio = Studio::new();
    for line in [
        "cymatic list --json",
        "cymatic info string.toml",
        "cymatic devices",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = studio
            .command(line)
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{line}: {output:?}"
        );
    }
}
