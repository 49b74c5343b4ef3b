//! The rig file, and what it does to devices.

use cymatic_files::Text;
use cymatic_lattice::{Feedback, Instrument, Mic, Point};

use super::*;
use crate::router::{Inlet, Router, SharedRouter};
use crate::{Feel, Travel};

const SAMPLE: &str = include_str!("sample-1.toml");

fn parse(text: &str) -> cymatic_files::Result<Rig> {
    Rig::parse(&Text::new("rig.toml", text))
}

fn plug(router: &SharedRouter, port: &str) -> Inlet {
    let hardware = Hardware {
        port: port.into(),
        ..Hardware::new("Twin Stick", Kind::Stick, "test")
    };
    router.plug(hardware, true, None)
}

fn controls(router: &SharedRouter, device: usize) -> Vec<(String, f64)> {
    let controls = router.lock().plugged[device]
        .describe()
        .controls
        .into_iter();
    let round = |value: f64| (value * 1e3).round() / 1e3;
    controls
        .map(|control| (control.address, round(control.value)))
        .collect()
}

#[test]
fn a_rig_gives_roles_calibration_and_limits() {
    let rig = parse(SAMPLE).unwrap();
    assert_eq!(rig.outputs(), 4);
    let router = SharedRouter::new(Router::new(rig, true));
    let [_, _, left] = ["a", "b", "left"].map(|port| plug(&router, port));
    let roles: Vec<_> = router
        .lock()
        .plugged
        .iter()
        .flat_map(|device| device.describe().role)
        .collect();
    assert_eq!(roles, ["stick", "stick3", "stick2"]);
    left.read("x", Travel::Centred, 0.25);
    left.read("throttle", Travel::OneSided, 0.9);
    let expected = [("stick2.x".into(), 0.25), ("pedals.left".into(), 0.1)];
    assert_eq!(controls(&router, 2), expected);
    let (cap, slew, bandwidth) = (0.4, 100.0, 60.0);
    assert_eq!(
        left.feeling().unwrap().1,
        Limits {
            cap,
            slew,
            bandwidth,
            rate: None,
            ..Limits::default()
        }
    );
}

#[test]
fn calibration_tells_twins_apart_and_keeps_the_rest_of_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rig.toml");
    // A comment in Windows-1251, which only the same bytes keep.
    let comment = b"# \xef\xe5\xe4\xe0\xeb\xfc\n";
    std::fs::write(&path, [comment, SAMPLE.as_bytes()].concat()).unwrap();
    let router = SharedRouter::new(Router::new(Rig::load(Some(&path)).unwrap(), true));
    for (port, lowest) in [("left", 0.2), ("a", 0.0), ("b", 0.3)] {
        let port = plug(&router, port);
        for reading in [lowest, 0.8, 0.5] {
            port.read("x", Travel::Centred, reading);
        }
    }
    let calibrate = |rig: &mut Rig| rig.calibrate(router.lock().calibrated());
    Rig::default().amend(Some(&path), calibrate).unwrap();
    let saved = std::fs::read(&path).unwrap();
    let saved = str::from_utf8(saved.strip_prefix(comment).unwrap()).unwrap();
    assert!(saved.contains("# the socket by the window") && saved.contains("[[shaker]]"));

    let router = SharedRouter::new(Router::new(Rig::load(Some(&path)).unwrap(), true));
    for (device, (port, expected)) in [("b", 0.0), ("a", 0.3), ("left", 0.167)]
        .into_iter()
        .enumerate()
    {
        plug(&router, port).read("x", Travel::Centred, 0.3);
        assert_eq!(
            controls(&router, device)[0].1,
            expected,
            "{port} in\n{saved}"
        );
    }
}

#[test]
fn a_fault_names_its_line_and_cause() {
    let faults = [
        ("force_cap = 0.4", "force_cap = 4", 8, "from 0 to 1"),
        ("force_cap = 0.4", "force_cop = 0.4", 8, "force_cap"),
        ("force_cap = 0.4", "force_rate = 5", 8, "from 25 to 1000"),
        ("\"stick2\"", "\"second stick\"", 5, "not a role"),
        ("centre = 0.4", "centre = 0.95", 15, "between"),
        ("[3, 4]", "[0]", 24, "from 1 to"),
        ("name = \"Twin\"", "id = \"45e\"", 6, "vendor"),
        ("format = 1\n", "format = 2\n", 2, "newer"),
    ];
    for (old, new, line, words) in faults {
        let error = parse(&SAMPLE.replace(old, new)).unwrap_err();
        assert_eq!(error.line(), Some(line), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_damaged_rig_is_refused_or_keeps_its_controls_in_range() {
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..2000 {
        let (mut text, at) = (SAMPLE.to_owned(), random.usize(..SAMPLE.len()));
        let patches = ["", "0", "9", "-", "e308", "nan", "\n", "\"", ",", "."];
        text.replace_range(at..=at, random.choice(patches).unwrap());
        let Ok(rig) = parse(&text) else { continue };
        let router = SharedRouter::new(Router::new(rig, true));
        plug(&router, "left").read("x", Travel::Centred, random.f64());
        assert!((0.0..=1.0).contains(&controls(&router, 0)[0].1), "{text}");
        accepted += 1;
    }
    assert!((100..1900).contains(&accepted), "{accepted}");
}

/// The cap of a motor while an instrument plays; none if it is kept still. `weak_only` is that of
/// the instrument's feedback, if it has any.
fn cap(hardware: &Hardware, rig: &str, weak_only: Option<bool>) -> Option<f32> {
    let mut instrument = Instrument::default();
    instrument
        .mics
        .push(Mic::new("mic", Point::at("body", &[0.5])));
    instrument.feedback.extend(weak_only.map(|weak_only| {
        let mut feedback = Feedback::new("mic", "stick");
        feedback.weak_only = weak_only;
        feedback
    }));
    let rig = parse(&format!("[[device]]\nname = 'base'\n{rig}")).unwrap();
    let router = SharedRouter::new(Router::new(rig, true));
    let inlet = router.plug(hardware.clone(), true, None);
    router.lock().follow(&instrument, 0.0);
    inlet.feeling().map(|(_, limits)| limits.cap)
}

fn motor(kind: Kind, feel: Feel, id: &str) -> Hardware {
    Hardware {
        feel: Some(feel),
        id: id.into(),
        ..Hardware::new("R9 Base", kind, "test")
    }
}

#[test]
fn only_motors_known_to_be_weak_move_unasked() {
    let weak = [
        motor(Kind::Stick, Feel::Force, "045e:001b"),
        motor(Kind::Gamepad, Feel::Rumble, "1209:0001"),
        motor(Kind::Mouse, Feel::Pulses, "046d:c030"),
    ];
    for hardware in &weak {
        for weak_only in [None, Some(true), Some(false)] {
            assert_eq!(cap(hardware, "", weak_only), Some(0.6));
            assert_eq!(cap(hardware, "force = false", weak_only), None);
        }
    }
    let strong = [
        motor(Kind::Stick, Feel::Force, "1209:0001"),
        motor(Kind::Stick, Feel::Force, ""),
        motor(Kind::Wheel, Feel::Force, "045e:001b"),
        motor(Kind::Wheel, Feel::Rumble, "1209:0001"),
    ];
    for hardware in &strong {
        for (rig, weak_only, expected) in [
            ("", None, None),
            ("", Some(true), None),
            ("force_rate = 100\nrole = 'stick'", None, None),
            ("", Some(false), Some(0.2)),
            ("force = true", None, Some(0.2)),
            ("force = true", Some(true), Some(0.2)),
            ("force = true\nforce_cap = 0.5", None, Some(0.5)),
            ("force = true\nforce_cap = 0", Some(false), None),
            ("force = false", Some(false), None),
            (
                "[[device]]\nname = 'R9'\nforce = true\nforce_cap = 0.1",
                None,
                Some(0.1),
            ),
            ("[[device]]\nname = 'other'\nforce = true", None, None),
        ] {
            assert_eq!(
                cap(hardware, rig, weak_only),
                expected,
                "{hardware:?} with {rig}"
            );
        }
    }
    assert_eq!(cap(&strong[0], "force_cap = 0.4", None), Some(0.4));
    assert_eq!(cap(&strong[2], "force_cap = 0.4", None), None);
}
