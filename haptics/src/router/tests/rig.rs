//! The rig's mappings and MIDI inputs, and what a change of preset does to controls.

use cymatic_files::Text;
use cymatic_lattice::{Control, Macro, Mapping};

use super::osc::{hear_osc, osc_message};
use super::*;
use crate::Travel::{Button, Centred, OneSided};
use crate::{Controllers, Options};

const SAMPLE: &str = include_str!("../../rig/sample-1-mappings.toml");

fn parse(text: &str) -> cymatic_files::Result<Rig> {
    Rig::parse(&Text::new("rig.toml", text))
}

fn preset(name: &str, macros: &[&str], own: &[(&str, &str)]) -> Instrument {
    let mut preset = instrument(Vec::new());
    preset.name = name.into();
    preset.macros = Vec::from_iter(macros.iter().map(|name| Macro::new(name, Vec::new())));
    preset.mappings = mappings(own);
    preset
}

fn mappings(pairs: &[(&str, &str)]) -> Vec<Mapping> {
    Vec::from_iter(pairs.iter().map(|(from, to)| Mapping::new(from, to)))
}

fn press(target: &str) -> Event {
    Event::Trigger {
        exciter: Some(Id::of(target)),
        strength: 1.0,
    }
}

impl Fixture {
    fn with_rig(kind: Kind, instrument: &Instrument, rig: &[(&str, &str)]) -> Self {
        let mut fixture = Self::new(kind, instrument);
        fixture.router.set_rig_mappings(mappings(rig), 0.0);
        fixture
    }

    fn midi(&mut self, message: &[u8]) -> Vec<Event> {
        self.router.midi(&self.presence, message, self.now);
        self.wait(1)
    }

    fn change_to(&mut self, preset: &Instrument) -> Vec<Event> {
        self.router.change_preset(preset, self.now);
        self.wait(100)
    }
}

#[test]
fn the_frozen_rig_plays_each_kind_of_target() {
    let rig = parse(SAMPLE).unwrap();
    assert_eq!(rig.mappings[4].hold.as_deref(), Some("stick.button2"));
    let mut fixture = Fixture::new(Kind::Midi, &preset("a", &["size", "tone"], &[]));
    fixture.router.set_rig_mappings(rig.mappings, 0.0);
    assert_eq!(fixture.midi(&[0xb0, 80, 127]), [press("setlist.next")]);
    let volume = fixture.midi(&[0xb0, 7, 127]);
    assert_eq!(
        (last(&volume, "master.volume"), volume.len()),
        (Some(0.8), 1)
    );
    assert_eq!(last(&fixture.midi(&[0xb0, 74, 0]), "tone.value"), Some(1.0));

    fixture.change_to(&preset("b", &["bite", "ring"], &[]));
    let ring = fixture.midi(&[0xb0, 74, 127]);
    assert_eq!(last(&ring, "ring.value"), Some(0.0));

    // With no second macro, the controller has its usual meaning, and nothing is said.
    fixture.router.take_notices();
    fixture.change_to(&preset("c", &["bite"], &[]));
    let timbre = fixture.midi(&[0xb0, 74, 0]);
    assert!(matches!(
        timbre[..],
        [Event::Control {
            control: Control::Timbre,
            ..
        }]
    ));
    assert_eq!(fixture.router.take_notices(), [""; 0]);
    let (channel, program) = (3, 41);
    assert_eq!(
        fixture.midi(&[0xc3, 41]),
        [Event::Program { channel, program }]
    );
}

#[test]
fn a_fault_in_a_rigs_mapping_names_its_line_and_cause() {
    for (old, new, line, words) in [
        ("setlist.next", "setlist.nxet", 11, "setlist.next"),
        ("macro2", "macro9", 24, "macro1 to macro8"),
        ("0.8]", "80]", 20, "from 0 to 1"),
        ("\"keys.left\"", "\"left\"", 14, "not a control"),
        ("1e-5,", "0,", 31, "cannot reach"),
        ("dead_zone = 0.1", "dead_zone = 1", 32, "from 0 to 0.9"),
        ("\"FCB\"", "\" \"", 5, "empty"),
    ] {
        let error = parse(&SAMPLE.replace(old, new)).unwrap_err();
        assert_eq!(error.line(), Some(line), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn the_rig_takes_a_control_from_the_instrument_and_the_defaults() {
    let own = preset("a", &["size"], &[("stick.x", "pluck.force")]);
    let rig = [("stick.x", "size"), ("pedals.right", "setlist.next")];
    let mut fixture = Fixture::with_rig(Kind::Stick, &own, &rig);
    assert_eq!(fixture.read("x", Centred, 0.5), []);
    let moved = fixture.read("x", Centred, 1.0);
    assert_eq!((last(&moved, "size.value"), moved.len()), (Some(1.0), 1));
    assert!(fixture.router.mappings()[0].is_overridden);
    fixture.router.set_rig_mappings(mappings(&rig[1..]), 0.0);
    let handed_back = fixture.wait(1);
    assert_near(last(&handed_back, "size.value"), 0.5);
    assert_near(last(&handed_back, "pluck.force"), 2.0);

    fixture.presence = fixture.router.plug(hardware(Kind::Pedals, ""), true, None);
    fixture.read("right", OneSided, 0.0);
    assert_eq!(
        fixture.read("right", OneSided, 1.0),
        [press("setlist.next")]
    );
}

#[test]
fn a_shaky_foot_steps_once_a_press_though_each_step_changes_the_preset() {
    let presets = [preset("a", &[], &[]), preset("b", &["size"], &[])];
    let rig = [("stick.throttle", "setlist.next")];
    let mut fixture = Fixture::with_rig(Kind::Stick, &presets[0], &rig);
    // It is found down, and is down again when it is plugged back in.
    for _ in 0..2 {
        let mut steps = Vec::new();
        let travel = [0.9, 1.0, 0.0, 0.49, 0.51, 0.45, 0.55, 1.0, 0.3, 0.504];
        for (index, value) in travel.into_iter().enumerate() {
            let mut events = fixture.read("throttle", OneSided, value);
            if index == 7 {
                fixture.router.start_over();
            }
            events.extend(fixture.change_to(&presets[index % 2]));
            steps.extend(events.into_iter().map(|event| (index, event)));
        }
        assert_eq!(steps, [4, 9].map(|index| (index, press("setlist.next"))));
        fixture.router.unplug(&fixture.presence);
        fixture.presence = fixture.router.plug(hardware(Kind::Stick, "1"), true, None);
    }
}

#[test]
fn a_hat_steps_both_ways_and_a_pad_plays_no_note() {
    let mut fixture = Fixture::new(Kind::Stick, &preset("a", &[], &[]));
    let mut rig = mappings(&[
        ("stick.hat_x", "setlist.previous"),
        ("stick.hat_x", "setlist.next"),
        ("midi.note21", "Setlist.Next"),
        ("stick.button1", "setlist.next"),
    ]);
    rig[0].invert = true;
    fixture.router.set_rig_mappings(rig, 0.0);
    let steps = [0.5, 1.0, 0.5, 1.0, 0.5, 0.0, 0.5].map(|at| fixture.read("hat_x", Centred, at));
    let (next, previous) = (press("setlist.next"), press("setlist.previous"));
    assert_eq!(steps.concat(), [next, next, previous]);
    let steps = [0.0, 1.0, 0.0].map(|at| fixture.read("button1", Button, at));
    assert_eq!(steps.concat(), [next]);

    fixture.presence = fixture.router.plug(hardware(Kind::Midi, ""), true, None);
    let steps = [[0x90, 21, 1], [0x90, 21, 0]].map(|message| fixture.midi(&message));
    assert_eq!(steps.concat(), [next]);
}

#[test]
fn a_fader_leaves_a_new_preset_alone_until_it_moves() {
    let own = [("stick.throttle", "tone.value")];
    let first = preset("a", &["size", "tone"], &own);
    let mut darker = first.clone();
    darker.macros[0].position = Some(0.1);
    let other = preset("b", &["tone", "size"], &[("stick.throttle", "size.value")]);
    let mut fixture = Fixture::with_rig(Kind::Stick, &first, &[("stick.z", "macro1")]);
    let move_both = |fixture: &mut Fixture, value| {
        (["z", "throttle"].map(|name| fixture.read(name, OneSided, value))).concat()
    };
    move_both(&mut fixture, 0.5);
    move_both(&mut fixture, 0.9);
    for next in [&darker, &darker, &other, &first] {
        assert_eq!(fixture.change_to(next), []);
        assert_eq!(move_both(&mut fixture, 0.89), [], "jitter");
        let moved = move_both(&mut fixture, 0.8);
        assert_near(last(&moved, "size.value"), 0.8);
        assert_near(last(&moved, "tone.value"), 0.8);
        move_both(&mut fixture, 0.9);
    }
}

#[test]
fn a_swell_that_is_held_stops_at_a_change_and_starts_again_as_the_foot_moves() {
    let first = preset("a", &[], &[]);
    let mut fixture = Fixture::with_rig(Kind::Pedals, &first, &[("pedals.left", "bow.force")]);
    fixture.read("left", OneSided, 0.0);
    for (next, foot) in [
        (&first, 0.5),
        (&preset("b", &["size"], &[]), 0.6),
        (&first, 0.5),
    ] {
        assert!(
            fixture
                .read("left", OneSided, foot)
                .contains(&Event::Run(true))
        );
        assert_eq!(fixture.change_to(next), [Event::Run(false)]);
    }
}

#[test]
fn a_pedal_or_fader_that_becomes_mapped_undoes_what_it_had_done() {
    let mut fixture = Fixture::new(Kind::Midi, &preset("a", &[], &[]));
    for message in [
        [0xb0, 64, 127],
        [0x90, 60, 99],
        [0x80, 60, 0],
        [0xb0, 11, 9],
    ] {
        fixture.midi(&message);
    }
    let rig = [
        ("midi.cc64", "setlist.next"),
        ("midi.cc11", "master.volume"),
    ];
    fixture.router.set_rig_mappings(mappings(&rig), 0.0);
    assert_near(last(&fixture.wait(1), "master.volume"), 9.0 / 127.0);
    assert_eq!(fixture.midi(&[0xb0, 64, 120]), []);
    let lifted = fixture.midi(&[0xb0, 64, 0]);
    assert!(
        lifted
            .iter()
            .any(|event| matches!(event, Event::NoteOff { .. }))
    );
    assert!(matches!(
        fixture.midi(&[0xb0, 11, 10])[..],
        [
            Event::Set { .. },
            Event::Control {
                control: Control::Volume,
                value: 1.0,
                ..
            }
        ]
    ));
    assert_eq!(fixture.midi(&[0xb0, 64, 127]), [press("setlist.next")]);
}

#[test]
fn osc_steps_the_setlist_and_sets_the_volume() {
    let number = |value: f32| vec![*b",f\0\0", value.to_be_bytes()];
    let program = |program| Event::Program {
        channel: 0,
        program,
    };
    let parameter = Id::of("master.volume");
    let volume = |value| Event::Set { parameter, value };
    for (address, words, expected, dropped) in [
        (
            "/cymatic/setlist/next",
            vec![],
            Some(press("setlist.next")),
            0,
        ),
        ("/cymatic/setlist/next", number(0.0), None, 0),
        (
            "/cymatic/*/prev*",
            number(1.0),
            Some(press("setlist.previous")),
            0,
        ),
        ("//next", number(1.0), None, 1),
        ("/cymatic/setlist/preset", number(1.0), Some(program(0)), 0),
        (
            "/cymatic/setlist/preset",
            number(128.0),
            Some(program(127)),
            0,
        ),
        ("/cymatic/setlist/preset", number(0.0), None, 0),
        ("/cymatic/setlist/preset", number(129.0), None, 1),
        ("/cymatic/master/volume", number(0.0), Some(volume(0.0)), 0),
        (
            "/cymatic/master/volume",
            number(0.25),
            Some(volume(0.25)),
            0,
        ),
        // Full volume is no safe guess at what a fader from 0 to 127 meant.
        ("/cymatic/master/volume", number(64.0), None, 1),
    ] {
        let heard = hear_osc(&osc_message(address, &words));
        assert_eq!(heard, (Vec::from_iter(expected), dropped), "{address}");
    }
}

#[test]
fn changes_are_saved_with_the_comments_and_with_edits_made_meanwhile() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rig.toml");
    let read = || std::fs::read_to_string(&path).unwrap();
    let controllers = Controllers::start(Options {
        rig: parse(SAMPLE).unwrap(),
        rig_file: Some(path.clone()),
        hardware: false,
        ..Options::default()
    });
    let (engine, events) = std::sync::mpsc::channel();
    controllers.play(&preset("a", &[], &[]), move |event| {
        engine.send(event).is_ok()
    });
    let edited = format!("{SAMPLE}\n[[mapping]] # by hand\nfrom = 'keys.p'\nto = 'pluck'\n");
    std::fs::write(&path, &edited).unwrap();

    let error = controllers.add_rig_mapping(Mapping::new("keys.n", "setlist.last"));
    assert!(error.unwrap_err().to_string().contains("not a target"));
    assert_eq!(read(), edited);
    let before = controllers.rig_mappings();
    let learned = Mapping::new("keys.left", "setlist.next");
    controllers.add_rig_mapping(learned.clone()).unwrap();
    controllers.remove_rig_mapping(&before[0]).unwrap();
    let mut quieter = before[2].clone();
    quieter.range = Some([0.0, 0.5]);
    controllers
        .replace_rig_mapping(&before[2], quieter.clone())
        .unwrap();

    let saved = Rig::load(Some(&path)).unwrap().mappings;
    assert_eq!(saved, controllers.rig_mappings());
    assert_eq!((&saved[..2], saved.len()), (&[learned, quieter][..], 5));
    for comment in [
        "0.5] # never full",
        "# by hand",
        "# The right foot",
        "# the transport",
    ] {
        assert!(read().contains(comment), "{comment} in {}", read());
    }
    assert!(controllers.key("left", true));
    assert_eq!(Vec::from_iter(events.try_iter()), [press("setlist.next")]);

    // The sample leaves the server's port out.
    let heard = |is_open| {
        controllers.switch_midi_input("JACK MIDI", is_open).unwrap();
        controllers.midi(&[0x90, 60, 100]);
        assert_eq!(controllers.devices()[1].is_left_unopened, !is_open);
        let saved = Rig::load(Some(&path)).unwrap().midi;
        assert_eq!(saved.opens("JACK MIDI", &[]), is_open);
        Vec::from_iter(events.try_iter())
    };
    assert_eq!(heard(false), []);
    assert!(matches!(heard(true)[..], [Event::NoteOn { .. }]));
    assert!(matches!(heard(false)[..], [Event::NoteOff { .. }]));
}

#[test]
fn switching_one_input_leaves_those_with_like_names_as_they_were() {
    let present = ["MPK mini", "MIDIIN2 (MPK mini)", "Keystation 49", "FCB1010"].map(String::from);
    for rig in [
        "",
        "only = []",
        "only = 'mpk'",
        "except = ['MPK', 'fcb']",
        "only = ['MPK mini']",
    ] {
        let mut choice = parse(&format!("[midi]\n{rig}")).unwrap().midi;
        let open = |choice: &MidiChoice| present.each_ref().map(|one| choice.opens(one, &present));
        let (mut expected, mut random) = (open(&choice), fastrand::Rng::with_seed(1));
        for _ in 0..50 {
            let (index, is_open) = (random.usize(..4), random.bool());
            choice.switch(&present[index], is_open, &present);
            expected[index] = is_open;
            assert_eq!(open(&choice), expected, "{choice:?}");
        }
    }
    let sample = parse(SAMPLE).unwrap().midi;
    let open = present.each_ref().map(|one| sample.opens(one, &present));
    assert_eq!(open, [false, false, true, true]);
}

#[test]
fn where_an_open_input_is_locked_only_those_that_are_named_are_opened() {
    let present = ["MPK mini", "MIDIIN2 (MPK mini)", "JACK MIDI"].map(String::from);
    let start = |text| {
        let mut rig = parse(text).unwrap();
        rig.midi.locks = true;
        Router::new(rig, false)
    };
    let open = |router: &Router| {
        (present.each_ref()).map(|input| router.midi_refusal(input, &present).is_none())
    };
    assert_eq!(open(&start("midi.only = 'mpk'")), [true, true, false]);
    assert_eq!(open(&start("midi.except = 'jack'")), [false; 3]);

    let mut router = start("");
    assert_eq!(open(&router), [false, false, true]);
    let cause = router.midi_refusal(&present[0], &present);
    router.plug(Hardware::new(&present[0], Kind::Midi, "test"), false, cause);
    assert!(router.devices()[0].is_left_unopened);
    let notice = router.take_notices().concat();
    assert!(notice.starts_with("MPK mini is left unopened") && notice.contains("--midi"));

    router.midi_choice().switch(&present[0], true, &present);
    assert_eq!(open(&router), [true, false, true]);
    router.midi_choice().switch(&present[0], false, &present);
    assert_eq!(open(&router), [false, false, true]);
}
