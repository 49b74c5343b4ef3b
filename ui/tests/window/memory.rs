//! What lasts from one start to the next.

use std::fs;
use std::path::Path;

use cymatic_audio::StreamOptions;
use cymatic_ui::Memory;

use crate::hand::{Folder, folder_with};
use crate::rig::{PAIR, Rig, unheard};

const SAMPLE: &str = include_str!("../samples/window-1.toml");

fn start(folder: &Folder, stream: StreamOptions) -> Rig {
    let path = (**folder).as_ref().join("window.toml");
    Rig::with(folder.clone(), |options| {
        (options.stream, options.memory) = (stream, Memory::open(path));
    })
}

fn with_settings(text: &str) -> Folder {
    let folder = folder_with(&format!("{PAIR}{}", crate::rig::EAR));
    fs::write((*folder).as_ref().join("window.toml"), text).unwrap();
    folder
}

/// Closes the window, and returns its settings.
fn close(rig: Rig) -> String {
    let (path, _folder) = (rig.path("window.toml"), rig.folder.clone());
    drop(rig);
    fs::read_to_string(path).unwrap()
}

#[test]
fn the_frozen_sample_is_followed_and_a_device_that_is_gone_is_not_forgotten() {
    let folder = with_settings(SAMPLE);
    let memory = Memory::open((*folder).as_ref().join("window.toml"));
    assert_eq!(memory.last(), Some(Path::new("marimba")));
    let mut rig = start(&folder, StreamOptions::default());
    assert!(rig.shows("`hw:CARD=Gone` cannot be opened") && rig.shows("Turn input on"));
    assert_eq!(rig.reading("Volume"), -12.5);
    assert!(rig.shows("favourites") && rig.find("gong").y - rig.find("violin").y == 25.0);
    rig.click("Devices");
    rig.click("Buffer");
    rig.click("512 frames");
    rig.click("File");
    rig.click_on("Recent");
    rig.click_on("Überlied.mid");
    assert!(rig.shows("/music/Überlied.mid"));

    let text = close(rig);
    assert!(text.contains("buffer = 512") && text.contains("mine.toml"));
    let is_kept = |line: &&str| {
        !["last", "recent", "buffer"]
            .iter()
            .any(|it| line.starts_with(it))
    };
    assert!(SAMPLE.lines().filter(is_kept).all(|it| text.contains(it)));
}

#[test]
fn flags_win_and_are_not_remembered() {
    let mut flags = unheard();
    flags.buffer = Some(64);
    let rig = start(&with_settings(SAMPLE), flags);
    assert!(!rig.shows("cannot be opened"));
    let text = close(rig);
    assert!(text.contains("buffer = 128") && text.contains("hw:CARD=Gone"));
}

#[test]
fn a_damaged_or_newer_file_is_named_and_left_alone() {
    for text in ["format = 2\n", "format = 1\nsize = [14", "buffer = 3\n"] {
        let mut rig = start(&with_settings(text), unheard());
        assert!(rig.shows("Settings are not remembered") && rig.shows("window.toml:"));
        rig.enter("Volume", "-6");
        assert_eq!(close(rig), text);
    }
}

#[test]
fn two_windows_keep_each_others_favourites_and_the_last_instrument_is_noted() {
    let folder = with_settings("favourites = ['gong']\n");
    let mut rigs = [(); 2].map(|()| start(&folder, unheard()));
    for (rig, name) in rigs.iter_mut().zip(["violin", "marimba"]) {
        rig.type_in("Search the library", name);
        rig.click(&format!("Favourite {name}"));
    }
    let [mut first, mut second] = rigs;
    first.type_in("Search the library", "gong");
    first.click("Favourite gong");
    close(first);
    second.click("marimba");
    let text = close(second);
    let favourites = text.lines().find(|line| line.starts_with("favourites"));
    let has = |name| favourites.unwrap().contains(name);
    assert!(has("violin") && has("marimba") && !has("gong"), "{text}");
    assert!(text.contains("last = \"marimba\""), "{text}");
}
