//! OSC's addresses and patterns, and packets that are malformed.

use rosc::{OscMessage, OscPacket, OscType};

use super::*;
use crate::drivers::osc;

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
