use cymatic_files::{Result, Text};
use cymatic_instruments::InstrumentFile;
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{
    Damping, Edit, Event, ExciterKind, Instrument, Mic, Paint, Part, Place, Point, Score, Shape,
    Tension,
};

use crate::{every_key, mutations, sample, source};

fn parse(text: &str) -> Result<InstrumentFile> {
    InstrumentFile::parse(Text::new("a.toml", text))
}

fn assert_describes(text: &str, instrument: &Instrument) {
    let read = parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(read.instrument(), instrument, "{text}");
}

#[test]
fn the_frozen_samples_load_and_write_back() {
    for name in [
        "bowed-string",
        "plate-effect",
        "reed-pipe",
        "string-sheet-block",
        "every-key",
    ] {
        let file = InstrumentFile::open(sample(&format!("{name}.toml"))).unwrap();
        file.instrument().check_playable().unwrap();
        assert_eq!(
            file.text_for(file.instrument()),
            source(&format!("{name}.toml"))
        );
        assert_describes(
            &InstrumentFile::default().text_for(file.instrument()),
            file.instrument(),
        );
    }
    let file = every_key();
    let Instrument {
        bodies,
        exciters,
        keyboard,
        ..
    } = file.instrument();
    assert_eq!(
        (bodies[0].tension, bodies[0].mass),
        (Tension::Pitch(220.0), 1e-5)
    );
    assert_eq!(
        (bodies[1].shape, bodies[1].damping),
        (Shape::Ring { hole: 0.3 }, Damping::Drag(1e-4))
    );
    assert_eq!(bodies[1].regions[1].to, [5, 1]);
    assert_eq!(
        exciters[6].kind,
        ExciterKind::Bow {
            force: 0.4,
            velocity: -0.2
        }
    );
    assert_eq!(
        (exciters[0].key, keyboard.as_ref().unwrap().lowest),
        (Some(60), 36)
    );
    assert_eq!(file.resolve("cycle.wav"), sample("cycle.wav"));
}

#[test]
fn letter_case_does_not_count() {
    let loud = source("every-key.toml")
        .to_uppercase()
        .replace("TRUE", "true")
        .replace("FALSE", "false");
    let text = |file: InstrumentFile| {
        InstrumentFile::default()
            .text_for(file.instrument())
            .to_lowercase()
    };
    assert_eq!(text(parse(&loud).unwrap()), text(every_key()));
}

#[test]
fn a_fault_names_its_line_and_cause() {
    let good = source("every-key.toml");
    for (old, new, cause) in [
        ("format = 1", "format = 2", "newer"),
        (
            "treble_decay = 0.5",
            "trebel_decay = 0.5",
            "did you mean `treble_decay`?",
        ),
        ("tension = 900", "tenson = 900", "did you mean `tension`?"),
        ("[[finger]]", "[[fingers]]", "did you mean `finger`?"),
        ("kind = \"bow\"", "kind = \"bowed\"", "did you mean `bow`?"),
        ("mass = 2e-5", "mass = -1", "negative"),
        ("mass = 2e-5", "mass = nan", "NaN"),
        ("mass = 2e-5", "mass = 0,5", "decimal comma"),
        ("at = [0.12]", "at = [0,12]", "decimal comma"),
        ("cell = [10, 4]", "cell = [12, 4]", "outside `tube`"),
        ("from = [5, 1]", "from = [5, 9]", "outside `tube`"),
        ("size = [12, 9]", "size = [100000, 100000]", "the limit is"),
        ("pitch = \"A3\"", "pitch = \"H3\"", "not a note"),
        ("stiffen = 20", "damping = 1", "not both"),
        ("name = \"hand\"", "name = \"LEFT\"", "already used"),
        ("voices = 4", "voices = 4000", "from 1 to"),
    ] {
        let line = good.lines().position(|line| line.starts_with(old)).unwrap() + 1;
        let error = parse(&good.replacen(&format!("\n{old}"), &format!("\n{new}"), 1)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert!(error.line() == Some(line) || cause == "not both", "{error}");
    }
    let bad_demo = parse(&good.replace("0 note A3", "0 nite A3")).unwrap();
    assert_eq!(
        bad_demo.demo(&Tuning::default()).unwrap_err().line(),
        Some(7)
    );
}

#[test]
fn with_no_demo_a_keyboard_plays_a_phrase_and_the_rest_just_start() {
    let text = source("bowed-string.toml");
    let demo = |text: &str| parse(text).unwrap().demo(&Tuning::default()).unwrap();
    assert_eq!(demo(&text), Score::opening());
    assert!(demo(&format!("{text}[keyboard]")).has_notes());
    let mapped = text.replace("velocity = 0.1", "velocity = 0")
        + "[[mapping]]\nfrom = 'stick.x'\nto = 'bow.velocity'";
    let moves =
        |(_, event): &(f64, Event)| matches!(event, Event::Set { value, .. } if *value > 0.0);
    assert!(demo(&mapped).events().iter().any(moves));
}

#[test]
fn saving_keeps_comments_beside_what_they_describe() {
    let folder = tempfile::tempdir().unwrap();
    let (file, path) = (every_key(), folder.path().join("a.toml"));
    let mut instrument = file.instrument().clone();
    let mut renamed = instrument.bodies[0].clone();
    renamed.name = "wire".into();
    for edit in [
        Edit::Set {
            address: "tube.pitch".into(),
            value: 70.0,
        },
        Edit::Remove(Place::Exciter(0)),
        Edit::Add(Part::Mic(Mic::new("new", Point::at("tube", &[0.9, 0.5])))),
    ] {
        instrument.apply(edit).unwrap();
    }
    renamed.tension = Tension::Pitch(110.0);
    instrument
        .apply(Edit::Replace(Place::Body(0), Part::Body(renamed)))
        .unwrap();
    let saved = file.save(&path, &instrument).unwrap();
    let text = std::fs::read_to_string(&path).unwrap();
    assert_describes(&text, &instrument);
    for kept in [
        "# The voice\n[[body]]\nname = \"wire\"\npitch = \"A2\"   # open\ndecay = 4\n",
        "from = { on = \"wire\", at = [0.03] }   # near the end\n",
        "# Listening\n[[mic]]\nname = \"left\"\n",
        "{ to = \"wire.treble_decay\", range = [0.1, 2] },   # most of it\n",
        "channel = 3\n\n[[mic]]\nname = \"new\"\n",
    ] {
        assert!(text.contains(kept), "{kept}\nis not in\n{text}");
    }
    std::fs::write(&path, format!("# Typed meanwhile\n{text}")).unwrap();
    saved.save(&path, &instrument).unwrap();
    assert!(
        std::fs::read_to_string(&path)
            .unwrap()
            .starts_with("# Typed meanwhile")
    );
}

#[test]
fn any_run_of_edits_saves_exactly_and_loses_no_comment() {
    let comments = [
        "# The voice",
        "# open",
        "# A notch",
        "# near the end",
        "# Listening",
        "# most of it",
    ];
    for seed in 0..12 {
        let (mut random, mut file) = (fastrand::Rng::with_seed(seed), every_key());
        for step in 0..15 {
            let (mut instrument, index) = (file.instrument().clone(), random.usize(..2));
            let parameters = instrument.parameters();
            let known = &parameters[random.usize(..parameters.len())];
            let mut paint = Paint::default();
            paint.cut = Some(random.bool());
            let edit = match random.u8(..6) {
                0 => Edit::Remove(known.place),
                1 => Edit::Paint {
                    body: 1,
                    cells: vec![vec![random.usize(..12), 3]],
                    paint,
                },
                2 => Edit::Add(Part::Mic(Mic::new(
                    &format!("\"m\\{step}"),
                    Point::at("string", &[0.5]),
                ))),
                _ => Edit::Set {
                    address: known.address.clone(),
                    value: known.value * random.f64(),
                },
            };
            // An edit that is refused changes nothing, which must also save.
            instrument.apply(edit).ok();
            if random.u8(..4) == 0 {
                instrument.exciters.reverse();
                instrument
                    .macros
                    .iter_mut()
                    .for_each(|part| part.targets.truncate(index));
            }
            let text = file.text_for(&instrument);
            assert_describes(&text, &instrument);
            assert!(
                comments
                    .iter()
                    .all(|comment| text.matches(comment).count() == 1),
                "{text}"
            );
            file = parse(&text).unwrap();
        }
        assert_describes(
            &file.text_for(&Instrument::default()),
            &Instrument::default(),
        );
    }
}

#[test]
fn a_damaged_file_is_refused_or_writes_back_the_same() {
    let mut loaded = 0;
    for bytes in mutations(source("every-key.toml").as_bytes(), 600) {
        match Text::decode("a.toml", &bytes).and_then(InstrumentFile::parse) {
            Ok(file) => {
                assert_describes(
                    &InstrumentFile::default().text_for(file.instrument()),
                    file.instrument(),
                );
                loaded += 1;
            }
            Err(error) => assert!(error.to_string().starts_with("a.toml:")),
        }
    }
    assert!((20..580).contains(&loaded), "{loaded}");
}
