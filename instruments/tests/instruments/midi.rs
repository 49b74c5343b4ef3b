use std::fs;

use cymatic_files::Result;
use cymatic_instruments::score::{self, ScoreFile};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Event, Id, Instrument, Score};

use crate::{corpus, every_key, mutations};

const MAJOR: [f64; 8] = [60.0, 62.0, 64.0, 65.0, 67.0, 69.0, 71.0, 72.0];

fn decode(bytes: &[u8]) -> Result<Score> {
    score::decode(
        "a.mid".as_ref(),
        bytes,
        &Instrument::default(),
        &Tuning::default(),
    )
}

/// A file of type 0. `division` is its two bytes of timing.
fn file(division: [u8; 2], events: &[u8]) -> Vec<u8> {
    let length = (events.len() as u32 + 4).to_be_bytes();
    [
        b"MThd\0\0\0\x06\0\0\0\x01",
        &division[..],
        b"MTrk",
        &length,
        events,
        b"\0\xff\x2f\0",
    ]
    .concat()
}

/// A note, a tempo of 60, a note, half volume, a controller and a last note, 100 ticks apart.
const PHRASE: &[u8] = &[
    0, 0x90, 60, 127, 100, 0xff, 0x51, 3, 0x0f, 0x42, 0x40, 0, 62, 127, 100, 0xb0, 7, 50, 0, 74, 0,
    0, 0x90, 64, 127,
];

/// The time, pitch and velocity of each note.
fn notes(score: &Score) -> Vec<(f64, f64, f32)> {
    let note = |&(time, event): &(f64, Event)| match event {
        Event::NoteOn {
            pitch, velocity, ..
        } => Some(((time * 1e6).round() / 1e6, pitch, velocity)),
        _ => None,
    };
    score.events().iter().filter_map(note).collect()
}

fn pitches(score: &Score) -> Vec<f64> {
    notes(score)
        .iter()
        .map(|note| (note.1 * 100.0).round() / 100.0)
        .collect()
}

#[test]
fn overlapping_notes_end_with_the_last_and_doubled_ones_do_not_hang() {
    let (on, off) = ([100, 0x90, 60, 99], [100, 0x80, 60, 0]);
    for (track, expected) in [
        ([on, on, off, off].concat(), [2.0].to_vec()),
        ([on, on, off, on, off].concat(), vec![1.5, 2.5]),
    ] {
        let score = decode(&file([0, 100], &track)).unwrap();
        let ends = score
            .events()
            .iter()
            .filter(|it| matches!(it.1, Event::NoteOff { .. }));
        assert_eq!(Vec::from_iter(ends.map(|it| it.0)), expected);
    }
}

#[test]
fn tempo_frames_volume_and_mapped_controllers_are_followed() {
    let bytes = file([0, 100], PHRASE);
    assert_eq!(
        notes(&decode(&bytes).unwrap()),
        [(0.0, 60.0, 1.0), (0.5, 62.0, 1.0), (1.5, 64.0, 1.0)]
    );
    let (channel, control) = (0, cymatic_lattice::Control::Volume);
    let quieter = (
        1.5,
        Event::Control {
            channel,
            control,
            value: 0.25,
        },
    );
    assert!(decode(&bytes).unwrap().events().contains(&quieter));
    let framed = decode(&file([-25_i8 as u8, 40], PHRASE)).unwrap();
    assert_eq!(notes(&framed)[2].0, 0.2);
    let mapped = score::decode(
        "a".as_ref(),
        &bytes,
        every_key().instrument(),
        &Tuning::default(),
    );
    let set = Event::Set {
        parameter: Id::of("bow.force"),
        value: 1.0,
    };
    assert!(
        mapped
            .unwrap()
            .events()
            .iter()
            .any(|(_, event)| *event == set)
    );
}

#[test]
fn a_broken_file_names_the_cause() {
    let good = file([0, 100], PHRASE);
    for (bytes, cause) in [
        (&b"<html>"[..], "not a MIDI file"),
        (&good[..10], "header is broken"),
        (&good[..14], "0 of its 1 tracks"),
        (&good[..24], "track 1: it is cut short"),
        (&good[..26], "no end-of-track"),
        (&file([0, 0], PHRASE), "0 ticks"),
        (&file([0x80, 4], PHRASE), "frame rate"),
        (
            &file([0, 1], &[0xff, 0xff, 0xff, 0x7f, 0x90, 60, 1]),
            "24 hours",
        ),
    ] {
        let error = decode(bytes).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
    let loaded = mutations(&good, 5000).filter_map(|bytes| decode(&bytes).ok());
    assert!(
        loaded
            .inspect(|score| assert!(score.seconds() <= 86_400.0))
            .count()
            > 20
    );
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_test_files_play_as_they_say() {
    let folder = corpus("midi/jazz-soft");
    let play =
        |name: &str| decode(&fs::read(folder.join(format!("test-{name}.mid"))).unwrap()).unwrap();
    for entry in fs::read_dir(&folder).unwrap() {
        decode(&fs::read(entry.unwrap().path()).unwrap()).unwrap();
    }
    for name in [
        "c-major-scale",
        "non-midi-track",
        "running-status-metaevent",
        "running-status-sysex",
        "rpn-00-02-coarse-tuning",
        "sysex-7f-04-04-master-coarse-tuning",
        "smpte-offset",
        "vlq-2-byte",
        "vlq-3-byte",
        "vlq-4-byte",
    ] {
        let score = play(name);
        assert_eq!(
            (pitches(&score), notes(&score)[7].0),
            (MAJOR.into(), 3.5),
            "{name}"
        );
    }
    for name in [
        "silence-all-notes-off",
        "silence-end-of-track",
        "silence-text-metaevent",
    ] {
        assert!(
            !play(name).has_notes() && (play(name).seconds() - 5.0).abs() < 1e-9,
            "{name}"
        );
    }
    assert!((play("track-length").seconds() - 1.5).abs() < 1e-9);
    assert_eq!(
        pitches(&play("2-tracks-type-1"))[..4],
        [60.0, 61.0, 62.0, 63.0]
    );
    assert_eq!(pitches(&play("2-tracks-type-2"))[..8], MAJOR);
    assert_eq!(notes(&play("2-tracks-type-2"))[8].0, 5.0);
    for name in ["multichannel-chords-0", "multichannel-chords-1"] {
        assert_eq!(pitches(&play(name))[..3], [60.0, 64.0, 67.0]);
    }
    let velocities = notes(&play("note-on-velocity"))
        .into_iter()
        .map(|note| (note.2 * 127.0).round());
    assert_eq!(
        Vec::from_iter(velocities),
        [1.0, 16.0, 32.0, 48.0, 64.0, 80.0, 96.0, 112.0, 127.0]
    );
    assert_eq!(
        pitches(&play("rpn-00-01-fine-tuning"))[..4],
        [64.0, 64.5, 65.0, 65.5]
    );
    assert_eq!(
        pitches(&play("sysex-7f-04-03-master-fine-tuning")),
        [59.0, 59.5, 60.0, 60.5, 61.0]
    );
    for (index, scale) in pitches(&play("sysex-7x-08-0x-scale-tuning"))
        .chunks(13)
        .enumerate()
    {
        assert_eq!(
            (scale[0] > 60.3, scale[1] < 60.7),
            (index > 0, index > 0),
            "{scale:?}"
        );
    }

    let mut depths = Vec::new();
    for (_, event) in play("rpn-00-00-pitch-bend-range").events() {
        match (event, depths.last_mut()) {
            (Event::NoteOn { .. }, _) => depths.push(0.0_f32),
            (Event::Bend { semitones, .. }, Some(depth)) => *depth = depth.max(semitones.abs()),
            _ => {}
        }
    }
    // The second range is sent as 64 cents, which its author takes for half a semitone.
    assert_eq!(depths, [2.0, 0.64, 12.0, 24.0, 36.0]);

    let damper = play("control-40-damper");
    let ends = damper
        .events()
        .iter()
        .filter(|(_, event)| matches!(event, Event::NoteOff { .. }));
    let ends = Vec::from_iter(ends.map(|(time, _)| *time));
    let (dry, pedalled) = ends.split_at(ends.len() / 2);
    assert!(dry.windows(2).all(|pair| pair[0] < pair[1]), "{ends:?}");
    assert!(
        pedalled.windows(2).all(|pair| pair[0] == pair[1]),
        "{ends:?}"
    );
}

#[test]
#[ignore = "needs the corpus"]
fn the_bach_in_the_corpus_has_all_its_notes() {
    let path = corpus("midi/krueger/bach_846.mid");
    let score = decode(&fs::read(path).unwrap()).unwrap();
    assert_eq!(notes(&score).len(), 1284);
    // The length that mido, another reader, finds through the 358 changes of tempo.
    assert!(
        (score.seconds() - 296.67).abs() < 0.001,
        "{}",
        score.seconds()
    );
}

/// A file of type 1 whose header and tracks declare these sizes, right or wrong.
fn declaring(count: u8, tracks: &[(u32, &[u8])]) -> Vec<u8> {
    let mut bytes = [b"MThd\0\0\0\x06\0\x01\0", &[count, 0, 100][..]].concat();
    for (length, events) in tracks {
        bytes.extend([b"MTrk", &length.to_be_bytes()[..], events].concat());
    }
    bytes
}

fn decode_channels(name: &str, bytes: &[u8], chosen: &str) -> ScoreFile {
    let (instrument, tuning) = (every_key(), Tuning::default());
    let chosen = chosen.parse().unwrap();
    ScoreFile::decode(
        name.as_ref(),
        bytes,
        instrument.instrument(),
        &tuning,
        chosen,
    )
    .unwrap()
}

#[test]
fn a_file_whose_notes_are_whole_plays_with_a_warning() {
    const C: &[u8] = &[0, 0x90, 60, 127, 100, 60, 0, 0, 0xff, 0x2f, 0];
    const D: &[u8] = &[100, 0x91, 62, 127, 100, 62, 0, 0, 0xff, 0x2f, 0];
    let clocked = [&[40, 0xf8, 60, 0xf2, 1, 2, 0], &D[1..]].concat();
    let good = declaring(2, &[(11, C), (11, D)]);
    for (bytes, warning) in [
        (good.clone(), ""),
        ([&[0; 128], &good[..], b"\x1a\x1a\0"].concat(), ""),
        ([&good[..33], &[0], &good[33..]].concat(), ""),
        (declaring(3, &[(11, C), (11, D)]), "as 3, but it has 2"),
        (declaring(0, &[(11, C), (11, D)]), "as 0, but it has 2"),
        (declaring(2, &[(7, &C[..7]), (11, D)]), "track 1 has no end"),
        (
            declaring(2, &[(11, &C[..7]), (11, D)]),
            "track 1 has no end",
        ),
        (
            declaring(2, &[(11, C), (11, &D[..9])]),
            "track 2 has no end",
        ),
        (declaring(2, &[(11, C), (900, &D[..7])]), "may be cut short"),
        (declaring(2, &[(4, C), (11, D)]), "as 4 bytes, but has 11"),
        (declaring(2, &[(0, C), (11, D)]), "as 0 bytes"),
        (declaring(2, &[(30, C), (11, D)]), "as 30 bytes"),
        (declaring(2, &[(11, C), (u32::MAX, D)]), "track 2 gives"),
        (declaring(2, &[(11, C), (17, &clocked)]), "skipped"),
    ] {
        let file = decode_channels("a.mid", &bytes, "1-16");
        assert_eq!(
            notes(&file.score),
            [(0.0, 60.0, 1.0), (0.5, 62.0, 1.0)],
            "{warning}"
        );
        assert_eq!(file.score.seconds(), 1.0, "{warning}");
        assert_eq!(
            file.warnings.len(),
            warning.len().min(1),
            "{:?}",
            file.warnings
        );
        assert!(
            file.warnings.concat().contains(warning),
            "{:?}",
            file.warnings
        );
    }
    let in_a_note = declaring(2, &[(11, C), (900, &D[..4])]);
    assert!(
        decode(&in_a_note)
            .unwrap_err()
            .cause()
            .contains("track 2: it is cut short")
    );
}

#[test]
fn a_channel_that_is_not_chosen_neither_plays_nor_moves_anything() {
    let bytes = file(
        [0, 100],
        &[
            0, 0x90, 60, 127, 0, 0xb9, 74, 0, 0, 0x99, 36, 127, 100, 0x92, 64, 127,
        ],
    );
    let text = b"0 note C4\n0 note C2 channel=10\n0.5 note E4 channel=3\n";
    for (name, bytes) in [("a.mid", &bytes[..]), ("a.txt", text)] {
        let file = decode_channels(name, bytes, "1,3-5");
        assert_eq!(pitches(&file.score), [60.0, 64.0]);
        assert_eq!(file.channels.to_string(), "1,3,10");
        let mut events = file.score.events().iter();
        assert!(!events.any(|(_, event)| matches!(event, Event::Set { .. })));
    }
}
