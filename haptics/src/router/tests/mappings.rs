//! Mappings, roles and learning.

use cymatic_lattice::{Curve, Macro, MacroTarget, Reads};

use super::*;
use crate::Travel::{Button, Centred, Endless, OneSided};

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
