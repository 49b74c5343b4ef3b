//! `cymatic analyse`.

use cymatic_audio::Sound;
use cymatic_contact::{ModalTable, Mode};

use crate::studio::Studio;

fn modes(studio: &Studio, name: &str) -> Vec<Mode> {
    ModalTable::load(studio.path(name)).unwrap().modes
}

#[track_caller]
fn assert_has(found: &[Mode], frequency: f32, damping: f32) {
    let matches = |mode: &Mode| {
        (1200.0 * (mode.frequency / frequency).log2()).abs() < 2.0
            && (mode.damping / damping - 1.0).abs() < 0.1
    };
    assert!(
        found.iter().any(matches),
        "nothing at {frequency} Hz and {damping}/s in {found:?}"
    );
}

#[test]
fn a_noisy_late_hit_gives_its_modes_and_a_plot() {
    let studio = Studio::new();
    let table = ModalTable::parse("", "1 1 1\n440 4 0.3\n448 6 0.2\n2750 25 0.1").unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let hit = [vec![0.0; 9000], table.strike(44_100, 50_000)].concat();
    // Channels in opposite phase would cancel in a mix.
    let samples = hit
        .iter()
        .map(|sample| sample + 0.01 * (random.f32() - 0.5))
        .flat_map(|sample| [sample, -sample])
        .collect();
    Sound {
        rate: 44_100,
        channels: 2,
        samples,
    }
    .save(studio.path("hit.wav"))
    .unwrap();

    studio.run("cymatic analyse hit.wav -o hit.md --plot hit.png");
    let found = modes(&studio, "hit.md");
    assert_eq!(found.len(), 3);
    table
        .modes
        .iter()
        .for_each(|mode| assert_has(&found, mode.frequency, mode.damping));
    assert!(studio.read("hit.png").contains("PNG"));

    studio.run("cymatic analyse hit.md -o short.md --modes 1");
    assert_eq!(modes(&studio, "short.md"), found[..1]);
}

#[test]
fn a_shimmer_is_saved_as_bands_unless_they_are_left_out() {
    let studio = Studio::new();
    let shimmer = ModalTable::parse("", "1 1 1\n300 6 0.3\n#band 4000 9 0.3").unwrap();
    let samples = shimmer.strike(16_000, 12_000);
    Sound {
        rate: 16_000,
        channels: 1,
        samples,
    }
    .save(studio.path("hit.wav"))
    .unwrap();
    let said = studio
        .run("cymatic analyse hit.wav -o hit.md --modes 1")
        .err;
    assert!(
        said.contains("Diffuse bands") && !said.contains("poor"),
        "{said}"
    );
    assert!(studio.read("hit.md").contains("#band\t4000"));
    studio.run("cymatic analyse hit.md -o plain.md --no-bands");
    assert!(!studio.read("plain.md").contains('#'));
}

#[test]
fn an_instrument_exports_its_modes() {
    let studio = Studio::new();
    studio.run("cymatic analyse string.toml -o string.md --modes 5");
    assert_has(&modes(&studio, "string.md"), 220.0, 6.908 / 0.5);
    studio.run("cymatic analyse string -o library.md --modes 5");
    assert!(modes(&studio, "library.md").len() > 2);
}

#[test]
#[ignore = "needs the corpus"]
fn a_real_recording_from_the_corpus_is_explained() {
    let studio = Studio::new();
    studio.borrow("modal/drum_cowbell.flac", "cowbell.flac");
    let said = studio.run("cymatic analyse cowbell.flac -o cowbell.md");
    assert!(said.err.contains("explain 9"), "{}", said.err);
}

#[test]
fn bad_input_is_refused_and_nothing_is_lost() {
    let studio = Studio::new();
    studio.write("kept.md", "1 1 1\n440 2 1\n");
    studio.write("broken.md", "1 1 1\n440 2\n");
    Sound {
        rate: 48_000,
        channels: 1,
        samples: vec![0.0; 9000],
    }
    .save(studio.path("quiet.wav"))
    .unwrap();
    studio.write_noise("hiss.wav", 48_000, 1, 0.5);
    studio.refuse(
        "cymatic analyse quiet.wav -o kept.md",
        &["quiet.wav", "silent"],
    );
    studio.refuse(
        "cymatic analyse hiss.wav -o kept.md",
        &["hiss.wav", "noise"],
    );
    studio.refuse("cymatic analyse missing.wav -o kept.md", &["missing.wav"]);
    studio.refuse(
        "cymatic analyse broken.md -o kept.md",
        &["broken.md:2", "3 numbers"],
    );
    studio.refuse("cymatic analyse hiss.wav -o ./hiss.wav", &["being read"]);
    assert_eq!(studio.read("kept.md"), "1 1 1\n440 2 1\n");
}
