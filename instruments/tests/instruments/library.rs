use std::f64::consts::TAU;
use std::process::Command;
use std::{env, fs};

use cymatic_files::Text;
use cymatic_instruments::{InstrumentFile, library, score};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Edit, Instrument, Place, modes, pitch};

use crate::{corpus, peak, render, source};

pub(crate) fn built_in() -> Vec<(String, InstrumentFile)> {
    let entries = library::list()
        .into_iter()
        .filter(|entry| entry.path.is_none());
    let loaded = |file: cymatic_files::Result<_>| file.unwrap_or_else(|error| panic!("{error}"));
    entries
        .map(|entry| (entry.name, loaded(entry.file)))
        .collect()
}

fn instrument(name: &str) -> Instrument {
    library::find(name).unwrap().instrument().clone()
}

#[test]
fn each_instrument_has_a_description_a_demo_and_macros() {
    let all = built_in();
    assert!(all.len() >= 24);
    assert!(
        all.iter()
            .filter(|(_, file)| file.instrument().takes_input())
            .count()
            >= 4
    );
    for (name, file) in all {
        let Instrument {
            about,
            demo,
            macros,
            ..
        } = file.instrument();
        assert!(
            !about.is_empty() && !demo.is_empty() && macros.len() >= 2,
            "{name}"
        );
        assert!(
            macros
                .iter()
                .all(|part| !part.about.is_empty() && !part.targets.is_empty()),
            "{name}"
        );
    }
}

#[test]
fn each_demo_is_audible_free_of_dc_and_under_the_ceiling_without_a_limiter() {
    let mut faults = Vec::new();
    for (name, file) in built_in() {
        let demo = file
            .demo(&Tuning::default())
            .unwrap_or_else(|error| panic!("{error}"));
        let seconds = demo.seconds().min(4.0) + 1.0;
        let sound = render(file.instrument(), demo, seconds);
        let (peak, dc) = (peak(&sound), sound.iter().sum::<f32>() / sound.len() as f32);
        if !(-20.0..-1.0).contains(&peak) || dc.abs() > 1e-3 {
            faults.push(format!("{name}: peak {peak} dBFS, DC {dc}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn bars_and_the_bell_have_the_partials_that_their_makers_aim_for() {
    for (name, ratios) in [
        ("marimba", &[4.0, 10.0][..]),
        ("vibraphone", &[4.0, 10.0]),
        ("xylophone", &[3.0, 6.5]),
        ("church-bell", &[2.0, 2.38, 3.0, 4.0]),
    ] {
        let mut alone = instrument(name);
        while alone.apply(Edit::Remove(Place::Body(1))).is_ok() {}
        let modes = modes(&alone, 8).unwrap();
        let hz = Vec::from_iter(modes.iter().map(|mode| mode.hz).filter(|&hz| hz > 20.0));
        for (index, ratio) in ratios.iter().enumerate() {
            assert!(
                (hz[index + 1] / hz[0] / ratio - 1.0).abs() < 0.012,
                "{name}: {hz:?}"
            );
        }
    }
}

/// The share of a note's power, in dB, in partial 1, partials 2 to 3, 4 to 7, 8 to 15 and 16 to 31.
fn octaves(sound: &[f64], cycles_a_sample: f64) -> Vec<f64> {
    // Frames of 8 periods part the partials, and forgive a player's small changes of pitch.
    let length = (8.0 / cycles_a_sample) as usize;
    let power = |partial: u32| {
        let frame = |frame: &[f64]| {
            let (mut re, mut im) = (0.0, 0.0);
            for (n, sample) in frame.iter().enumerate() {
                let windowed = sample * (1.0 - (TAU * n as f64 / length as f64).cos());
                let (sin, cos) = (TAU * f64::from(partial) * cycles_a_sample * n as f64).sin_cos();
                (re, im) = (re + windowed * cos, im + windowed * sin);
            }
            re * re + im * im
        };
        sound.chunks_exact(length).map(frame).sum::<f64>()
    };
    let bands =
        Vec::from_iter((0..5).map(|octave| (1 << octave..2 << octave).map(power).sum::<f64>()));
    bands
        .iter()
        .map(|band| 10.0 * (band / bands.iter().sum::<f64>()).log10())
        .collect()
}

#[test]
#[ignore = "needs the corpus"]
fn the_violin_spreads_its_power_as_the_real_one_in_the_corpus_does() {
    let path = corpus("modal/violin-B3.wav");
    // 16-bit mono at 44.1 kHz, after a plain header.
    let bytes = fs::read(path).unwrap();
    let real = bytes[44..]
        .as_chunks()
        .0
        .iter()
        .map(|&sample| f64::from(i16::from_le_bytes(sample)));
    let violin = instrument("violin");
    let note = score::parse(
        &Text::new("", "0 note B3 length=2"),
        &violin,
        &Tuning::default(),
    );
    let sound = render(&violin, note.unwrap(), 1.6);
    let model = sound.chunks(2).map(|frame| f64::from(frame[0] + frame[1]));
    let hz = pitch::to_hz(59.0);
    let real = octaves(&Vec::from_iter(real)[26_460..70_560], hz / 44_100.0);
    let model = octaves(&Vec::from_iter(model)[28_800..], hz / 48_000.0);
    println!("real {real:.0?}\nmodel {model:.0?}");
    assert!(
        real.iter()
            .zip(&model)
            .all(|(real, model)| (real - model).abs() < 9.0)
    );
    assert!(model[1] > model[0], "the second octave is the strongest");
}

#[test]
fn your_own_instruments_list_beside_the_built_in_ones() {
    // The folder comes from the environment, so the test runs again in a process of its own.
    if env::var_os("CYMATIC_TEST_CHILD").is_none() {
        let home = tempfile::tempdir().unwrap();
        let mut child = Command::new(env::current_exe().unwrap());
        child
            .arg("your_own_instruments")
            .env("CYMATIC_TEST_CHILD", "1")
            .env("CYMATIC_HOME", home.path());
        let output = child.output().unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        return assert!(said.contains("1 passed"), "{said}");
    }
    let (folder, before) = (library::folder(), library::list().len());
    InstrumentFile::default()
        .save(folder.join("My Pipe.TOML"), &instrument("clarinet"))
        .unwrap();
    fs::write(folder.join("harp.toml"), source("reed-pipe.toml")).unwrap();
    fs::write(folder.join("broken.toml"), "[[body").unwrap();
    fs::write(folder.join("notes.txt"), "").unwrap();
    let list = library::list();
    assert_eq!(list.len(), before + 2);
    let own = list.iter().filter(|entry| entry.family == "yours");
    let own = Vec::from_iter(own.map(|entry| (entry.name.as_str(), entry.file.is_ok())));
    assert_eq!(own, [("broken", false), ("harp", true), ("My Pipe", true)]);
    assert_eq!(instrument("my-pipe"), instrument("CLARINET"));
    assert_eq!(instrument("harp").name, "Reed pipe");
    assert!(
        library::find("marimab")
            .unwrap_err()
            .to_string()
            .contains("did you mean `marimba`?")
    );
}
