//! Whatever is declared, scaled or modulated is saved, and released files sound as they did.

use cymatic_files::Text;
use cymatic_instruments::InstrumentFile;
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::*;

use crate::library::built_in;
use crate::{every_key, render, sample};

fn reopened(instrument: &Instrument) -> Instrument {
    let text = Text::new("saved", &InstrumentFile::default().text_for(instrument));
    InstrumentFile::parse(text).unwrap().instrument().clone()
}

/// It has every kind of part.
fn everything() -> Instrument {
    let mut all = every_key().instrument().clone();
    all.bodies
        .push(Body::new("bore", &[], Tension::Pitch(200.0)));
    let point = Point::at("bore", &[0.3]);
    for kind in ExciterKind::DEFAULTS {
        all.exciters.push(Exciter::new(
            &format!("new {}", kind.word()),
            point.clone(),
            kind.clone(),
        ));
    }
    for &(word, kind) in ToolKind::WORDS {
        let points = vec![point.clone(); 1 + usize::from(kind == ToolKind::Pick)];
        all.tools
            .push(HeldTool::new(&format!("held {word}"), kind, points));
    }
    for senses in [Senses::Air, Senses::Magnet] {
        let mut mic = Mic::new(&format!("{senses:?}"), point.clone());
        mic.senses = senses;
        all.mics.push(mic);
    }
    for &(word, kind) in ModulatorKind::WORDS {
        all.modulators
            .push(Modulator::new(word, kind, "bore.decay"));
    }
    all
}

#[test]
fn every_declared_value_survives_a_save() {
    let mut all = everything();
    for Parameter {
        address,
        declaration,
        ..
    } in all.parameters()
    {
        let value = declaration.between(declaration.usual[0], declaration.usual[1], 0.637);
        all.apply(Edit::Set {
            address: address.clone(),
            value,
        })
        .unwrap();
        assert_eq!(
            reopened(&all).parameter(&address).unwrap().value,
            value,
            "{address}"
        );
    }
    assert_eq!(reopened(&all), all);
}

#[test]
fn every_declared_key_is_in_the_manual() {
    let manual = include_str!("../../../docs/instrument-file.md");
    for Parameter { declaration, .. } in everything().parameters() {
        assert!(
            manual.contains(&format!("`{}`", declaration.key)),
            "{}",
            declaration.key
        );
    }
}

#[test]
fn a_built_in_instrument_saves_whole_and_a_small_edit_changes_one_line() {
    for (name, file) in built_in() {
        assert_eq!(&reopened(file.instrument()), file.instrument(), "{name}");
        let mut edited = file.instrument().clone();
        edited.mics[0].gain += 0.25;
        edited
            .scalings
            .iter_mut()
            .take(1)
            .for_each(|it| it.points[0][1] += 0.25);
        let (before, after) = (file.text_for(file.instrument()), file.text_for(&edited));
        let changed = after
            .lines()
            .filter(|line| !before.lines().any(|old| old == *line));
        assert!((1..=2).contains(&changed.count()), "{name}");
    }
}

#[test]
fn a_scaling_of_nothing_is_a_slip_in_a_file_and_is_not_saved_from_a_program() {
    let fault = |tail: &str| {
        let text = format!("[[body]]\nname = \"s\"\npitch = 99\n[[scaling]]\n{tail}");
        InstrumentFile::parse(Text::new("x.toml", &text)).unwrap_err()
    };
    for (tail, line, cause) in [
        (
            "to = \"s.decoy\"\nkeys = [60]\ntimes = [1]",
            5,
            "no parameter `s.decoy`",
        ),
        (
            "to = \"s.decay\"\nkeys = [\"H4\"]\ntimes = [1]",
            6,
            "not a note",
        ),
        (
            "to = \"s.decay\"\nkeys = [70, 60]\ntimes = [1, 2]",
            6,
            "must rise",
        ),
        (
            "to = \"s.decay\"\nkeys = [60, 70]\ntimes = [1]",
            7,
            "it needs 2",
        ),
        (
            "to = \"s.decay\"\nvelocities = [1, 127]\ntimes = [1, 2]",
            6,
            "from 0 to 1",
        ),
    ] {
        let error = fault(tail);
        assert!(
            error.line() == Some(line) && error.cause().contains(cause),
            "{error}"
        );
    }
    let mut bare = everything();
    bare.modulators[0].to = "gone.force".into();
    assert_eq!(reopened(&bare).modulators, bare.modulators[1..]);
}

#[test]
fn the_frozen_samples_sound_as_they_did_when_released() {
    // The left channel at 0.1, 0.2, 0.3 and 0.4 s, from the release that first opened each.
    for (name, expected) in [
        ("bowed-string.toml", [-0.4358, -0.3969, -0.4111, -0.3462]),
        ("reed-pipe.toml", [-0.4633, 0.4199, 0.4861, -0.4419]),
        ("tools.toml", [0.1382, 0.1451, -0.1074, 0.0745]),
        (
            "string-sheet-block.toml",
            [0.0738, -0.2288, 0.0361, -0.1574],
        ),
    ] {
        let file = InstrumentFile::open(sample(name)).unwrap();
        let sound = render(
            file.instrument(),
            file.demo(&Tuning::default()).unwrap(),
            0.5,
        );
        for (tenth, expected) in (1..).zip::<[f32; 4]>(expected) {
            let found = sound[2 * (4800 * tenth + Engine::LATENCY)];
            assert!(
                (found - expected).abs() < 2e-3,
                "{name}: {found}, not {expected}"
            );
        }
    }
}
