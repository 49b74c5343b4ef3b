//! The setlist file.

use std::fs;

use cymatic_files::Text;
use cymatic_instruments::library::{self, Playable};
use cymatic_instruments::setlist::{Layer, Preset, Setlist, SetlistFile};
use cymatic_lattice::Note;

use crate::{mutations, sample, source};

fn friday() -> SetlistFile {
    SetlistFile::open(sample("setlist-1.toml")).unwrap()
}

fn parse(text: &str) -> cymatic_files::Result<SetlistFile> {
    SetlistFile::parse(Text::new("set.toml", text))
}

#[test]
fn the_frozen_sample_opens_whole() {
    let file = friday();
    let [ballad, general] = &file.setlist().presets[..] else {
        panic!("there are two presets");
    };
    let [left, right] = &ballad.layers[..] else {
        panic!("there are two layers");
    };
    assert_eq!(
        (left.highest, left.transpose, left.gain, left.pan),
        (47, -12, -3.0, -0.25)
    );
    assert_eq!(
        (right.lowest, right.fold, right.voices),
        (48, true, Some(4))
    );
    assert_eq!(right.channels.to_string(), "1,3-5");
    assert_eq!(
        [&right.patch.macros, &right.patch.morph].map(|it| it["string.decay"]),
        [2.0, 0.5]
    );
    assert_eq!(
        (
            ballad.effects[0].macros["time"],
            ballad.effects[0].morph["mix"]
        ),
        (0.7, 0.9)
    );
    assert!(file.tuning(0).unwrap().is_some() && file.tuning(1).unwrap().is_none());
    assert!(
        file.instrument("bowed-string.toml")
            .unwrap()
            .path()
            .is_some()
    );
    let takes = |channel, program| general.layers[0].takes(Note { channel, key: 60 }, program);
    assert_eq!(
        [takes(1, 12), takes(1, 11), takes(0, 12)],
        [true, false, false]
    );
    assert_eq!(file.revised(file.setlist()).unwrap().text(), file.text());
    let afresh = SetlistFile::default().revised(file.setlist()).unwrap();
    assert_eq!(afresh.setlist(), file.setlist());
}

#[test]
fn comments_move_with_their_presets_and_outlive_them() {
    let file = friday();
    let mut setlist = file.setlist().clone();
    setlist.presets.swap(0, 1);
    setlist.presets[1].layers[0].gain = 1.5;
    let text = file.revised(&setlist).unwrap().text().to_owned();
    let places = [
        "# The closer",
        "General MIDI",
        "# The opener",
        "Ballad",
        "# left hand",
        "gain = 1.5",
    ];
    assert!(
        places.map(|words| text.find(words).unwrap()).is_sorted(),
        "{text}"
    );
    setlist.presets.clear();
    assert!(
        file.revised(&setlist)
            .unwrap()
            .text()
            .contains("# left hand")
    );
}

#[test]
fn a_setlist_is_known_from_an_instrument_even_when_empty_or_broken() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("set.toml");
    let empty = SetlistFile::default()
        .save(&path, &Setlist::default())
        .unwrap();
    assert!(matches!(
        library::find_playable(&path),
        Ok(Playable::Setlist(_))
    ));
    let mut setlist = Setlist::default();
    setlist
        .presets
        .push(Preset::new("\"quoted\" \\ #1\n[[preset]]"));
    setlist.presets[0].layers.push(Layer::new("piano"));
    let saved = empty.save(&path, &setlist).unwrap();
    assert_eq!(SetlistFile::open(&path).unwrap().setlist(), &setlist);
    assert!(
        saved.text().contains("[[preset.layer]]"),
        "{}",
        saved.text()
    );
    assert!(
        library::find(&path)
            .unwrap_err()
            .to_string()
            .contains("is a setlist")
    );

    fs::write(&path, "[[ Preset ]]\nnmae = 'a'\n").unwrap();
    let error = library::find_playable(&path).unwrap_err().to_string();
    assert!(error.contains(":2:") && error.contains("`name`"), "{error}");
    fs::write(&path, "about = '''\npreset = 1\n'''\n").unwrap();
    assert!(matches!(
        library::find_playable(&path),
        Ok(Playable::Instrument(_))
    ));
}

#[test]
fn saved_elsewhere_it_still_finds_its_files() {
    let (file, folder) = (friday(), tempfile::tempdir().unwrap());
    let moved = file
        .save(folder.path().join("copy.toml"), file.setlist())
        .unwrap();
    let patches = Vec::from_iter(moved.setlist().presets[0].patches());
    assert!(
        patches
            .iter()
            .all(|patch| moved.instrument(&patch.instrument).is_ok())
    );
    assert_eq!(patches[0].instrument, "bass");
    assert_eq!(moved.tuning(0), file.tuning(0));
}

#[test]
fn each_fault_names_its_line() {
    for (line, cause) in [
        ("gain = 30", "from -96 to 24"),
        ("pan = 0,5", "0.5"),
        ("channels = 17", "from 1 to 16"),
        ("channels = []", "from 1 to 16"),
        ("programs = [0]", "from 1 to 128"),
        ("lowest = 'H2'", "not a note"),
        ("lowest = 60\nhighest = 59", "above `highest`"),
        ("transpose = 0.5", "whole number"),
        ("voices = 0", "from 1 to 128"),
        ("macros = { felt = 'soft' }", "`felt` must be a number"),
        ("macros = { felt = 0.1, Felt = 0.2 }", "twice"),
        ("macro = { felt = 0.1 }", "`macros`"),
    ] {
        let error = parse(&format!(
            "[[preset]]\n[[preset.layer]]\ninstrument = 'piano'\n{line}\n"
        ))
        .unwrap_err();
        assert_eq!(error.line(), Some(4), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
    let fault = |text: &str| parse(text).unwrap_err().to_string();
    assert!(fault("[[preset]]\ninstrument = 'piano'").contains("[[preset.layer]]"));
    assert!(fault("format = 2\n[[preset]]").contains("newer"));
    assert!(fault(&"[[preset]]\n".repeat(129)).contains(":129: a setlist holds at most 128"));
    assert!(
        fault(&("[[preset]]\n".to_owned() + &"[[preset.layer]]\ninstrument = 'a'\n".repeat(257)))
            .contains("at most 256")
    );
}

#[test]
fn damage_is_refused_or_reads_back() {
    for bytes in mutations(source("setlist-1.toml").as_bytes(), 300) {
        if let Ok(file) = Text::decode("set.toml", &bytes).and_then(SetlistFile::parse) {
            let afresh = SetlistFile::default().revised(file.setlist()).unwrap();
            assert_eq!(afresh.setlist(), file.setlist());
        }
    }
}

#[test]
fn the_band_has_one_player_for_each_program_and_drums_on_ten() {
    let Ok(Playable::Setlist(band)) = library::find_playable("band") else {
        panic!("`band` is a setlist");
    };
    let players = |channel, program| {
        let layers = band.setlist().presets[0].layers.iter();
        let layers = layers.filter(|layer| layer.takes(Note { channel, key: 60 }, program));
        Vec::from_iter(layers.map(|layer| layer.patch.instrument.as_str()))
    };
    for program in 0..119 {
        assert_eq!(players(9, program), ["drum-kit"]);
        assert_eq!(players(15, program).len(), 1, "{program}");
    }
    assert_eq!(
        [0, 33, 40, 56, 73].map(|program| players(0, program)[0]),
        ["piano", "bass", "violin", "trumpet", "flute"]
    );
    assert!(library::list().iter().all(|entry| entry.name != "band"));
}
