//! A router with made-up devices and a simulated clock.

mod mappings;
mod midi;
mod osc;
mod rig;
mod tools;

use std::sync::mpsc::{self, Receiver};

use cymatic_lattice::{Body, Exciter, ExciterKind, Mapping, Mic, Point, Tension};

use super::*;

fn instrument(mappings: Vec<Mapping>) -> Instrument {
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

fn hardware(kind: Kind, port: &str) -> Hardware {
    Hardware {
        port: port.into(),
        ..Hardware::new("Twin", kind, "test")
    }
}

struct Fixture {
    router: Router,
    events: Receiver<Event>,
    presence: Arc<Presence>,
    now: f64,
}

impl Fixture {
    fn new(kind: Kind, instrument: &Instrument) -> Self {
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

    fn read(&mut self, name: &str, travel: Travel, value: f64) -> Vec<Event> {
        self.router
            .read(&self.presence, name, travel, value, self.now);
        self.events.try_iter().collect()
    }

    fn wait(&mut self, milliseconds: usize) -> Vec<Event> {
        for _ in 0..milliseconds {
            self.now += 0.001;
            self.router.tick(self.now);
        }
        self.events.try_iter().collect()
    }
}

/// The last value given to a parameter.
fn last(events: &[Event], address: &str) -> Option<f64> {
    events.iter().rev().find_map(|event| match *event {
        Event::Set { parameter, value } if parameter == Id::of(address) => Some(value),
        _ => None,
    })
}

#[track_caller]
fn assert_near(value: Option<f64>, expected: f64) {
    let is_near = value.is_some_and(|value| (value - expected).abs() <= 1e-6 * expected.abs());
    assert!(is_near, "{value:?} is not {expected}");
}
