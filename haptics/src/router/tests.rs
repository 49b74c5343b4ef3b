//! Mappings, roles, learning and OSC, with made-up devices and a simulated clock.

use std::sync::mpsc::{self, Receiver};

use cymatic_lattice::midi::Interpreter;
use cymatic_lattice::{
    Body, Curve, Exciter, ExciterKind, Instrument, Macro, MacroTarget, Mapping, Mic, Point, Reads,
    Tension,
};
use rosc::{OscMessage, OscPacket, OscType};

use super::*;
use crate::Travel::{Button, Centred, Endless, OneSided};
use crate::drivers::osc;
use crate::lock;

pub(super) fn instrument(mappings: Vec<Mapping>) -> Instrument {
    let mut instrument = Instrument::default();
    let point = Point::at("string", &[0.2]);
    instrument
        .bodies
        .push(Body::new("string", &[20], Tension::Pitch(110.0)));
    instrument.mics.push(Mic::new("mic", point.clone()));
    for kind in ExciterKind::DEFAULTS {
        if matches!(kind.word(), "pluck" | "bow") {
            (instrument.exciters).push(Exciter::new(kind.word(), point.clone(), kind.clone()));
        }
    }
    instrument.mappings = mappings;
    instrument.check().unwrap();
    instrument
}

fn mapping(from: &str, to: &str, range: [f64; 2], change: impl FnOnce(&mut Mapping)) -> Mapping {
    let mut mapping = Mapping::new(from, to);
    mapping.range = Some(range);
    change(&mut mapping);
    mapping
}

pub(super) fn hardware(kind: Kind, port: &str) -> Hardware {
    Hardware {
        port: port.into(),
        ..Hardware::new("Twin", kind, "test")
    }
}

pub(super) struct Fixture {
    pub(super) router: Router,
    events: Receiver<Event>,
    pub(super) presence: Arc<Presence>,
    pub(super) now: f64,
}

impl Fixture {
    pub(super) fn new(kind: Kind, instrument: &Instrument) -> Self {
        let (sender, events) = mpsc::channel();
        let mut router = Router::new(Rig::default(), true);
        router.send = Box::new(move |event| sender.send(event).is_ok());
        let presence = router.plug(hardware(kind, "1"), true, None);
        router.follow(instrument, 0.0);
        let now = 0.0;
        Self {
            router,
            events,
            presence,
            now,
        }
    }

    pub(super) fn read(&mut self, name: &str, travel: Travel, value: f64) -> Vec<Event> {
        self.router
            .read(&self.presence, name, travel, value, self.now);
        self.events.try_iter().collect()
    }

    pub(super) fn wait(&mut self, milliseconds: usize) -> Vec<Event> {
        for _ in 0..milliseconds {
            self.now += 0.001;
            self.router.tick(self.now);
        }
        self.events.try_iter().collect()
    }
}

/// The last value given to a parameter.
pub(super) fn last(events: &[Event], address: &str) -> Option<f64> {
    events.iter().rev().find_map(|event| match *event {
        Event::Set { parameter, value } if parameter == Id::of(address) => Some(value),
        _ => None,
    })
}

#[track_caller]
pub(super) fn assert_near(value: Option<f64>, expected: f64) {
    let is_near = value.is_some_and(|value| (value - expected).abs() <= 1e-6 * expected.abs());
    assert!(is_near, "{value:?} is not {expected}");
}

#[test]
fn one_axis_drives_several_parameters_each_in_its_own_way() {
    let mappings = vec![
        mapping("stick.x", "string.mass", [1e-6, 1e-2], |_| {}),
        mapping("stick.x", "pluck.force", [0.0, 4.0], |m| m.invert = true),
        mapping("stick.x", "mic.gain", [-16.0, 0.0], |m| {
            m.curve = Curve::Squared
        }),
        mapping("stick.x", "mic.pan", [-1.0, 1.0], |m| m.dead_zone = 0.2),
    ];
    let mut fixture = Fixture::new(Kind::Stick, &instrument(mappings));
    let events = fixture.read("x", Centred, 0.75);
    assert_near(last(&events, "string.mass"), 1e-3);
    assert_near(last(&events, "pluck.force"), 1.0);
    assert_near(last(&events, "mic.gain"), -7.0);
    assert_near(last(&events, "mic.pan"), 0.375);
    assert_eq!(
        last(&fixture.read("x", Centred, 0.42), "mic.pan"),
        Some(0.0)
    );
    assert_near(last(&fixture.read("x", Centred, 0.0), "mic.pan"), -1.0);
}

#[test]
fn smoothing_has_its_time_constant_and_arrives() {
    let smooth = mapping("stick.x", "pluck.force", [0.0, 1.0], |m| m.smoothing = 0.1);
    let mut fixture = Fixture::new(Kind::Stick, &instrument(vec![smooth]));
    fixture.read("x", Centred, 0.0);
    fixture.wait(500);
    fixture.read("x", Centred, 1.0);
    assert_near(last(&fixture.wait(100), "pluck.force"), 1.0 - (-1f64).exp());
    assert_eq!(last(&fixture.wait(2000), "pluck.force"), Some(1.0));
    assert!(!fixture.router.is_busy());
}

#[test]
fn a_held_axis_is_ignored_and_the_value_jumps_on_release() {
    let held = mapping("stick.x", "pluck.force", [0.0, 1.0], |m| {
        (m.hold, m.smoothing) = (Some("stick.button2".into()), 1.0);
    });
    let mut fixture = Fixture::new(Kind::Stick, &instrument(vec![held]));
    fixture.read("x", Centred, 0.25);
    fixture.read("button2", Button, 1.0);
    assert_eq!(fixture.read("x", Centred, 0.875), []);
    assert_eq!(fixture.wait(100), []);
    assert!(fixture.router.mappings()[0].is_held);
    assert_eq!(
        last(&fixture.read("button2", Button, 0.0), "pluck.force"),
        Some(0.875)
    );
}

#[test]
fn a_moving_mouse_bows_at_any_report_rate_and_stopping_stops_it() {
    let bow = mapping("mouse.x", "bow.velocity", [-0.2, 0.4], |m| {
        m.reads = Reads::Speed
    });
    for interval in [1, 8, 16] {
        let mut fixture = Fixture::new(Kind::Mouse, &instrument(vec![bow.clone()]));
        for (travels_a_second, velocity) in [(1.0, 0.2), (-0.5, -0.05)] {
            let mut events = Vec::new();
            // Far enough to run past the end of the mouse's position.
            for _ in 0..1200 / interval {
                events.extend(fixture.read(
                    "x",
                    Endless,
                    travels_a_second * interval as f64 / 1000.0,
                ));
                events.extend(fixture.wait(interval));
            }
            assert_near(last(&events, "bow.velocity"), velocity);
            assert!(events.contains(&Event::Run(true)));
            assert_eq!(last(&fixture.wait(50), "bow.velocity"), Some(0.0));
        }
    }
}

#[test]
fn a_button_plucks_once_for_each_press_but_not_for_being_found_down() {
    let pluck = Mapping::new("stick.button1", "pluck");
    let mut fixture = Fixture::new(Kind::Stick, &instrument(vec![pluck]));
    let counts =
        [1.0, 0.0, 1.0, 1.0, 0.0, 1.0].map(|down| fixture.read("button1", Button, down).len());
    assert_eq!(counts, [0, 0, 1, 0, 0, 1]);
}

#[test]
fn an_unplugged_pedal_lets_go_and_comes_back_the_same_way_round() {
    let mappings = vec![
        mapping("pedals.left", "bow.force", [0.1, 1.1], |_| {}),
        mapping("pedals.left", "string.mass", [1e-5, 1e-4], |_| {}),
    ];
    let mut fixture = Fixture::new(Kind::Pedals, &instrument(mappings));
    assert_near(last(&fixture.read("left", OneSided, 1.0), "bow.force"), 0.1);
    assert_near(
        last(&fixture.read("left", OneSided, 0.25), "bow.force"),
        0.85,
    );
    fixture.router.unplug(&fixture.presence);
    let events = fixture.wait(1);
    assert_eq!((last(&events, "bow.force"), events.len()), (Some(0.0), 1));
    fixture.presence = fixture.router.plug(hardware(Kind::Pedals, "1"), true, None);
    assert_near(
        last(&fixture.read("left", OneSided, 0.25), "bow.force"),
        0.85,
    );
}

#[test]
fn letting_go_is_retried_while_the_queue_is_full() {
    let swell = mapping("pedals.left", "bow.force", [0.0, 1.0], |_| {});
    let mut fixture = Fixture::new(Kind::Pedals, &instrument(vec![swell]));
    fixture.read("left", OneSided, 0.5);
    let open = std::mem::replace(&mut fixture.router.send, Box::new(|_| false));
    fixture.router.unplug(&fixture.presence);
    fixture.router.send = open;
    assert_eq!(last(&fixture.wait(1), "bow.force"), Some(0.0));
}

#[test]
fn identical_sticks_keep_their_roles_in_whatever_order_they_return() {
    let mut router = Router::new(Rig::default(), true);
    let plug = |router: &mut Router, port: usize| {
        router.plug(hardware(Kind::Stick, &port.to_string()), true, None)
    };
    let presences: Vec<_> = (1..=20).map(|port| plug(&mut router, port)).collect();
    presences
        .iter()
        .for_each(|presence| router.unplug(presence));
    for port in (1..=20).rev() {
        plug(&mut router, port);
        let expected = if port == 1 {
            "stick".into()
        } else {
            format!("stick{port}")
        };
        assert_eq!(router.plugged.last().unwrap().role(), Some(&*expected));
    }
}

#[test]
fn an_unmapped_instrument_plays_from_a_stick_and_is_untouched_until_it_moves() {
    let mut plain = instrument(Vec::new());
    let (parameter, min, max) = ("string.mass".into(), 1e-6, 1e-4);
    plain.macros.push(Macro::new(
        "size",
        vec![MacroTarget {
            parameter,
            min,
            max,
        }],
    ));
    plain.macros[0].value = 0.2;
    let mut fixture = Fixture::new(Kind::Stick, &plain);
    for (name, travel) in [("x", Centred), ("y", Centred), ("button1", Button)] {
        assert_eq!(
            fixture.read(name, travel, if travel == Button { 0.0 } else { 0.5 }),
            []
        );
    }
    assert_near(last(&fixture.read("y", Centred, 1.0), "size.value"), 1.0);
    assert_near(last(&fixture.read("y", Centred, 0.5), "size.value"), 0.2);
    assert!(matches!(
        fixture.read("button1", Button, 1.0)[..],
        [Event::Trigger { .. }]
    ));
    let stroke = [fixture.read("x", Centred, 0.6), fixture.wait(400)].concat();
    assert!(stroke.contains(&Event::Run(true)) && stroke.contains(&Event::Run(false)));
    assert_eq!(last(&stroke, "bow.velocity"), Some(0.1), "notes still bow");
}

#[test]
fn an_edit_disturbs_only_the_mappings_that_it_changes() {
    let mut edited = instrument(vec![mapping("stick.x", "pluck.force", [0.0, 4.0], |_| {})]);
    let mut fixture = Fixture::new(Kind::Stick, &edited);
    fixture.read("x", Centred, 1.0);
    let mut follow = |edited: &Instrument| {
        fixture.router.follow(edited, 0.0);
        last(&fixture.wait(1), "pluck.force")
    };
    edited.bodies[0].mass *= 2.0;
    assert_eq!(follow(&edited), None);
    edited.mappings[0].range = Some([0.0, 3.0]);
    assert_eq!(follow(&edited), Some(3.0));
    edited.mappings.clear();
    assert_eq!(follow(&edited), Some(1.0));
}

#[test]
fn a_missing_device_is_one_notice() {
    let swell = instrument(vec![mapping(
        "pedals.left",
        "bow.force",
        [0.0, 1.0],
        |_| {},
    )]);
    let mut fixture = Fixture::new(Kind::Mouse, &swell);
    fixture.router.follow(&swell, 0.0);
    let notices = fixture.router.take_notices();
    assert!(
        matches!(&notices[..], [notice] if notice.contains("`pedals`")),
        "{notices:?}"
    );
}

#[test]
fn learning_ignores_jitter_and_takes_a_real_move() {
    let mut fixture = Fixture::new(Kind::Stick, &instrument(Vec::new()));
    fixture.read("x", Centred, 0.5);
    fixture.router.start_learning();
    fixture.read("throttle", OneSided, 0.9);
    fixture.read("button3", Button, 1.0);
    fixture.read("x", Centred, 0.53);
    assert_eq!(fixture.router.learned(), None);
    fixture.read("throttle", OneSided, 0.6);
    assert_eq!(fixture.router.learned().as_deref(), Some("stick.throttle"));
    assert_eq!(fixture.router.learned(), None);
}

#[test]
fn a_midi_controller_has_seven_bits_or_fourteen() {
    let knob = mapping("midi.cc2", "pluck.force", [0.0, 127.0], |_| {});
    let mut fixture = Fixture::new(Kind::Midi, &instrument(vec![knob]));
    for (message, expected) in [([0xb3, 2, 100], 100.0), ([0xb3, 34, 64], 100.5)] {
        fixture.router.midi(&fixture.presence, &message, 0.0);
        assert_near(last(&fixture.wait(1), "pluck.force"), expected);
    }
}

#[test]
fn a_button_or_knob_from_cc32_up_is_no_fine_half() {
    let knob = mapping("midi.cc16", "pluck.force", [0.0, 127.0], |_| {});
    let button = Mapping::new("midi.cc48", "pluck");
    let mut fixture = Fixture::new(Kind::Midi, &instrument(vec![knob.clone(), button]));
    for message in [[0xb0, 16, 100], [0xb0, 48, 100], [0xb0, 48, 0]] {
        fixture.router.midi(&fixture.presence, &message, 0.0);
    }
    assert!(matches!(
        fixture.wait(1)[..],
        [Event::Set { .. }, Event::Trigger { .. }]
    ));

    // Unmapped: pressed while the knob turns, turned later, and on another channel.
    for (message, time) in [
        ([0xb0, 48, 127], 0.001),
        ([0xb0, 48, 90], 0.5),
        ([0xb1, 48, 90], 0.001),
    ] {
        let mut fixture = Fixture::new(Kind::Midi, &instrument(vec![knob.clone()]));
        fixture
            .router
            .midi(&fixture.presence, &[0xb0, 16, 100], 0.0);
        fixture.router.start_learning();
        fixture.router.midi(&fixture.presence, &message, time);
        fixture
            .router
            .midi(&fixture.presence, &[message[0], 48, 0], time + 0.1);
        assert_near(last(&fixture.wait(1), "pluck.force"), 100.0);
        assert_eq!(fixture.router.learned().as_deref(), Some("midi.cc48"));
    }
}

#[test]
fn fine_halves_may_come_alone_or_between_those_of_another_knob() {
    let knob = mapping("midi.cc2", "pluck.force", [0.0, 127.0], |_| {});
    let mut fixture = Fixture::new(Kind::Midi, &instrument(vec![knob]));
    let mut send = |messages: &[[u8; 2]], time| {
        for &[number, value] in messages {
            fixture
                .router
                .midi(&fixture.presence, &[0xb0, number, value], time);
        }
        last(&fixture.wait(1), "pluck.force")
    };
    assert_near(send(&[[2, 100], [3, 9], [34, 64], [35, 9]], 0.0), 100.5);
    assert_near(send(&[[34, 96]], 5.0), 100.75);
    assert_near(send(&[[2, 99], [34, 127]], 6.0), 99.0 + 127.0 / 128.0);
}

#[test]
fn volume_pan_and_expression_are_left_to_the_interpreter() {
    let mut plain = instrument(Vec::new());
    plain
        .macros
        .extend(["a", "b", "c", "d"].map(|name| Macro::new(name, Vec::new())));
    let mut fixture = Fixture::new(Kind::Midi, &plain);
    let (mut alone, mut expected) = (Interpreter::default(), Vec::new());
    let controllers = [7, 39, 10, 42, 11, 43].map(|number| [0xb2, number, 33]);
    for message in [[0x92, 60, 100]].iter().chain(&controllers) {
        fixture.router.midi(&fixture.presence, message, 0.0);
        alone.receive(message, |event| expected.push(event));
    }
    assert_eq!(fixture.wait(1), expected);
}

#[test]
fn midi_on_a_channel_that_is_not_chosen_neither_plays_nor_moves_anything() {
    let knob = mapping("midi.cc74", "pluck.force", [0.0, 127.0], |_| {});
    let mut fixture = Fixture::new(Kind::Midi, &instrument(vec![knob]));
    fixture.router.channels = "2-3".parse().unwrap();
    for message in [[0x90, 60, 100], [0xb9, 74, 100], [0x92, 62, 100]] {
        fixture.router.midi(&fixture.presence, &message, 0.0);
    }
    assert!(matches!(
        fixture.wait(1)[..],
        [Event::NoteOn { pitch: 62.0, .. }]
    ));
    assert_eq!(fixture.router.channels_played.to_string(), "3");
}

#[test]
fn midi_keys_play_notes_unless_mapped_and_an_unplugged_keyboard_lets_go() {
    let pad = Mapping::new("midi.note36", "pluck");
    let mut fixture = Fixture::new(Kind::Midi, &instrument(vec![pad]));
    for message in [
        [0x90, 36, 100],
        [0xb0, 64, 127],
        [0x90, 60, 100],
        [0x80, 60, 0],
    ] {
        fixture.router.midi(&fixture.presence, &message, 0.0);
    }
    assert!(matches!(
        fixture.wait(1)[..],
        [
            Event::Trigger { .. },
            Event::Control { value: 1.0, .. },
            Event::NoteOn { pitch: 60.0, .. }
        ]
    ));
    fixture.router.unplug(&fixture.presence);
    assert!(matches!(
        fixture.wait(1)[..],
        [Event::NoteOff { .. }, Event::Control { value: 0.0, .. }]
    ));
}

#[test]
fn osc_acts_and_what_is_malformed_is_dropped_and_counted() {
    let fader = mapping("osc.1/fader2", "pluck.force", [0.0, 2.0], |_| {});
    let Fixture { router, events, .. } = Fixture::new(Kind::Mouse, &instrument(vec![fader]));
    let router = SharedRouter::new(router);
    let inlet = router.plug(hardware(Kind::Osc, ""), true, None);
    let packet = |address: &str, args: &[OscType]| {
        let (addr, args) = (address.into(), args.into());
        rosc::encoder::encode(&OscPacket::Message(OscMessage { addr, args })).unwrap()
    };
    let good = [
        packet("/set/bow.force", &[OscType::Int(3)]),
        packet("/1/fader2", &[OscType::Float(0.25)]),
        packet("/trigger/pluck", &[]),
        packet("/note", &[OscType::Float(60.5), OscType::Float(0.5)]),
    ];
    let bad = [
        packet("/set/bow.farce", &[OscType::Int(3)]),
        packet("/set/bow.force", &[OscType::Float(f32::NAN)]),
        packet("/set/bow.force", &[OscType::String("3".into())]),
        packet("/note", &[OscType::Int(600), OscType::Int(1)]),
        good[0][..21].to_vec(),
        Vec::new(),
    ];
    good.iter()
        .chain(&bad)
        .for_each(|bytes| osc::receive(bytes, &inlet));
    let heard: Vec<_> = events.try_iter().collect();
    assert_eq!(last(&heard, "bow.force"), Some(3.0));
    assert_eq!(last(&heard, "pluck.force"), Some(0.5));
    assert!(matches!(
        heard[2..],
        [Event::Trigger { .. }, Event::NoteOn { pitch: 60.5, .. }]
    ));
    assert_eq!(router.lock().plugged[1].dropped, bad.len() as u64);

    let mut random = fastrand::Rng::with_seed(9);
    for round in 0..5000 {
        let mut bytes = good[round % good.len()].clone();
        let place = random.usize(..bytes.len());
        bytes[place] = random.u8(..);
        osc::receive(&bytes, &inlet);
    }
    let is_finite = |event| !matches!(event, Event::Set { value, .. } if !value.is_finite());
    assert!(events.try_iter().all(is_finite));
}

/// What one OSC packet does, and how much of it is dropped.
pub(super) fn hear_osc(packet: &[u8]) -> (Vec<Event>, u64) {
    let mappings = vec![
        mapping("osc.1/fader2", "pluck.force", [0.0, 2.0], |_| {}),
        mapping("osc.xy/2", "mic.pan", [0.0, 1.0], |_| {}),
        mapping("osc.1/fader[2]", "mic.gain", [0.0, 4.0], |_| {}),
        Mapping::new("osc.pad", "pluck"),
    ];
    let Fixture { router, events, .. } = Fixture::new(Kind::Mouse, &instrument(mappings));
    let router = SharedRouter::new(router);
    osc::receive(packet, &router.plug(hardware(Kind::Osc, ""), true, None));
    let dropped = router.lock().plugged[1].dropped;
    (events.try_iter().collect(), dropped)
}

/// A message whose types, if it has any, are among its `words`.
pub(super) fn osc_message(address: &str, words: &[[u8; 4]]) -> Vec<u8> {
    let mut bytes = address.as_bytes().to_vec();
    bytes.resize((bytes.len() + 1).next_multiple_of(4), 0);
    [bytes, words.concat()].concat()
}

#[test]
fn osc_patterns_impulses_and_untyped_messages_act() {
    let set = |address, value| Event::Set {
        parameter: Id::of(address),
        value,
    };
    let fire = |name: Option<&str>| Event::Trigger {
        exciter: name.map(Id::of),
        strength: 1.0,
    };
    let (float, impulse, half) = (*b",f\0\0", *b",I\0\0", 0.5f32.to_be_bytes());
    let forces = [set("bow.force", 0.5), set("pluck.force", 0.5)];
    type Words = [[u8; 4]];
    let cases: &[(&str, &Words, &[Event])] = &[
        ("/set/*.force", &[float, half], &forces),
        ("/set/{bow,pluck}.f?r[a-c]e", &[float, half], &forces),
        ("//bow.force", &[float, half], &forces[..1]),
        ("/trigger/*", &[impulse], &[fire(Some("pluck"))]),
        ("/trig*", &[], &[fire(None)]),
        ("/?/fader*2", &[float, half], &[set("pluck.force", 1.0)]),
        ("/x?", &[*b",ff\0", half, half], &[set("mic.pan", 0.5)]),
        ("/1/fader[2]", &[float, half], &[set("mic.gain", 2.0)]),
        ("/trigger", &[impulse], &[fire(None)]),
        ("/pad", &[impulse], &[fire(Some("pluck"))]),
        ("/pad", &[*b",N\0\0"], &[fire(Some("pluck"))]),
        ("/run", &[impulse], &[Event::Run(true)]),
        (
            "/xy",
            &[*b",[ff", *b"]\0\0\0", half, half],
            &[set("mic.pan", 0.5)],
        ),
        ("/silence", &[], &[Event::Silence]),
        ("/set/bow.force", &[half], &forces[..1]),
        (
            "/set/mic.gain",
            &[(-6i32).to_be_bytes()],
            &[set("mic.gain", -6.0)],
        ),
        ("/1/fader2", &[half], &[set("pluck.force", 1.0)]),
    ];
    for &(address, words, expected) in cases {
        let message = osc_message(address, words);
        let length = (message.len() as u32).to_be_bytes();
        let bundle = [&b"#bundle\0"[..], &[0; 8], &length, &message].concat();
        for packet in [message, bundle] {
            assert_eq!(hear_osc(&packet), (expected.to_vec(), 0), "{address}");
        }
    }
    for address in ["/set/*.farce", "/set/[bow.force", "/trigger/b*"] {
        assert_eq!(
            hear_osc(&osc_message(address, &[float, half])),
            (Vec::new(), 1)
        );
    }
}

fn with_a_pick(mappings: Vec<Mapping>) -> Instrument {
    let mut instrument = instrument(Vec::new());
    let points = vec![Point::at("string", &[0.2])];
    instrument.tools.push(cymatic_lattice::HeldTool::new(
        "pick",
        cymatic_lattice::ToolKind::Pick,
        points,
    ));
    instrument.mappings = mappings;
    instrument
}

/// What it takes to set the pick down at one position, and to move it to another.
fn carried(placed: Option<f64>, value: f64) -> Vec<Event> {
    let parameter = Id::of("pick.position");
    let place = placed.map(|value| Event::Place { parameter, value });
    place
        .into_iter()
        .chain([Event::Set { parameter, value }])
        .collect()
}

#[test]
fn a_tool_is_set_down_where_a_control_takes_it_up_and_the_last_control_to_move_has_it() {
    let mut fixture = Fixture::new(Kind::Stick, &with_a_pick(Vec::new()));
    assert_eq!(fixture.read("x", Centred, 0.5), []);
    assert_eq!(
        fixture.read("x", Centred, 0.625),
        carried(Some(0.625), 0.625)
    );
    assert_eq!(fixture.read("x", Centred, 0.75), carried(None, 0.75));
    // A score may have moved it meanwhile.
    fixture.wait(300);
    assert_eq!(
        fixture.read("x", Centred, 0.875),
        carried(Some(0.75), 0.875)
    );
    fixture.read("y", Centred, 0.5);
    assert_near(last(&fixture.read("y", Centred, 0.75), "pick.depth"), 0.75);

    let stick = fixture.presence.clone();
    fixture.presence = fixture.router.plug(hardware(Kind::Pedals, "2"), true, None);
    fixture.read("left", OneSided, 0.0);
    assert!(lock(&stick.hand).grasp.is_some());
    assert_eq!(
        fixture.read("left", OneSided, 0.25),
        carried(Some(0.25), 0.25)
    );
    assert_eq!(lock(&stick.hand).grasp, None);
    fixture.presence = stick;
    assert_eq!(
        fixture.read("x", Centred, 0.88),
        [],
        "a tremble does not take it back"
    );
    assert_eq!(fixture.read("x", Centred, 0.5), carried(Some(0.5), 0.5));
}

#[test]
fn a_hold_button_lifts_a_tool_and_a_button_that_moves_one_strums() {
    let lifted = mapping("stick.x", "pick.position", [0.0, 1.0], |m| {
        m.hold = Some("stick.button2".into())
    });
    let mut fixture = Fixture::new(Kind::Stick, &with_a_pick(vec![lifted]));
    assert_eq!(fixture.read("x", Centred, 0.75), carried(Some(0.75), 0.75));
    fixture.read("button2", Button, 1.0);
    assert_eq!(fixture.read("x", Centred, 0.25), []);
    assert_eq!(lock(&fixture.presence.hand).grasp, None);
    assert_eq!(
        fixture.read("button2", Button, 0.0),
        carried(Some(0.25), 0.25)
    );

    let by_key = Mapping::new("keys.space", "pick.position");
    let mut fixture = Fixture::new(Kind::Keys, &with_a_pick(vec![by_key]));
    assert_eq!(fixture.read("space", Button, 1.0), carried(None, 1.0));
}
