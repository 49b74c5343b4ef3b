//! One thread for each motor, so that a slow device delays no other.

use std::io;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use cymatic_lattice::Id;

use super::bands::Bands;
use super::guard::{Engaged, Guard, is_halted};
use super::lane::{Cursor, Lanes, Source};
use super::touch::Touch;
use super::{Force, Hand, Limits, Motor, OpenMotor};
use crate::Feel;
use crate::router::Inlet;

/// Vibration changes once in so many updates. It shares the wire with the push, which comes first.
const VIBRATION_EVERY: f32 = 10.0;

/// The highest frequency in the push, as a share of the updates a second. More would alias.
const WIDEST_BAND: f32 = 0.3;

/// Hz above which the force on a tool vibrates a motor that also pushes, and one that cannot.
const TOOL_BANDS: [f32; 2] = [40.0, 4.0];

/// Drives a motor until its inlet closes. Dropping it closes the inlet, and waits until the force is off.
pub(crate) struct Pump(Inlet, Option<JoinHandle<()>>);

impl Pump {
    pub(crate) fn start(open: OpenMotor, feel: Feel, inlet: Inlet) -> Self {
        Self(
            inlet.clone(),
            Some(thread::spawn(move || {
                while inlet.is_open() && !is_halted() {
                    let mut rest = Duration::from_millis(20);
                    if source(&inlet).is_some()
                        && let Err(error) = drive(&open, feel, &inlet)
                    {
                        // An unplugged device fails too, and has gone from the router by now.
                        thread::park_timeout(Duration::from_millis(200));
                        inlet
                            .complain(Some(format!("no force: {error}. Try plugging it in again")));
                        rest = Duration::from_secs(1);
                    }
                    if inlet.is_open() {
                        thread::park_timeout(rest);
                    }
                }
            })),
        )
    }
}

impl Drop for Pump {
    fn drop(&mut self) {
        self.0.close();
        if let Some(thread) = self.1.take() {
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}

fn source(inlet: &Inlet) -> Option<(Id, Limits)> {
    let (role, limits) = inlet.feeling().filter(|_| !is_halted())?;
    inlet.lanes().felt_by(role).and(Some((role, limits)))
}

/// A motor that is at zero once this is dropped, by whatever path.
struct Held {
    motor: Box<dyn Motor>,
    _engaged: Engaged,
}

impl Drop for Held {
    fn drop(&mut self) {
        let _ = self.motor.send(Force::default());
    }
}

/// Runs for as long as the device has something to feel.
fn drive(open: &OpenMotor, feel: Feel, inlet: &Inlet) -> io::Result<()> {
    let mut held = Held {
        _engaged: Engaged::new(),
        motor: open()?,
    };
    inlet.complain(None);
    let mut shaper = Shaper::new(inlet.lanes(), feel);
    let (mut last, mut due) = (Instant::now(), Instant::now());
    while let Some(feeling @ (_, limits)) = source(inlet) {
        let now = Instant::now();
        let seconds = (now - std::mem::replace(&mut last, now)).as_secs_f32();
        let rate = held.motor.rate(limits.rate);
        let period = shortest_period(feel).max(1.0 / rate);
        let force = shaper.next(inlet.lanes(), feeling, inlet.hand(), seconds, period);
        // Every report takes its turn on the wire, so an update of several puts off the next.
        let reports = held.motor.send(force)?;
        let wait = Duration::from_secs_f32(period.max(reports as f32 / rate));
        due = (due + wait).max(Instant::now());
        thread::sleep(due.saturating_duration_since(Instant::now()));
    }
    Ok(())
}

/// The seconds between updates below which a kind of motor gains nothing.
fn shortest_period(feel: Feel) -> f32 {
    match feel {
        Feel::Force => 0.001,
        Feel::Rumble => 0.008,
        Feel::Pulses => 0.016,
    }
}

/// Everything between a lane and a motor.
pub(crate) struct Shaper {
    feel: Feel,
    cursor: Cursor,
    bands: Bands,
    touch: Touch,
    guard: Guard,
    vibration: f32,
    since_vibration: f32,
}

impl Shaper {
    pub(crate) fn new(lanes: &Lanes, feel: Feel) -> Self {
        Self {
            feel,
            cursor: Cursor::new(lanes),
            bands: Bands::default(),
            touch: Touch::default(),
            guard: Guard::default(),
            vibration: 0.0,
            since_vibration: 0.0,
        }
    }

    /// The force `seconds` after the last, for a motor that is updated about once a `period`.
    pub(crate) fn next(
        &mut self,
        lanes: &Lanes,
        (role, limits): (Id, Limits),
        hand: Hand,
        seconds: f32,
        period: f32,
    ) -> Force {
        let (pushes, lane) = (self.feel == Feel::Force, lanes.felt_by(role));
        let [is_mic, is_tool] =
            [Source::Mic, Source::Tool].map(|source| lane.is_some_and(|it| it.is(source)));
        let bandwidth = match (is_mic && pushes, is_tool) {
            (true, _) => limits.bandwidth.min(WIDEST_BAND / period),
            (_, true) => TOOL_BANDS[usize::from(!pushes)],
            _ => 0.0,
        };
        self.bands.tune(bandwidth, lanes.rate());
        let due = self.cursor.advance(lanes, seconds);
        let contact = lanes.contact(role, due.end.saturating_sub(1));
        let scale = if is_tool { limits.cap } else { 1.0 };
        for time in due {
            self.bands
                .push(lane.map_or(0.0, |lane| scale * lane.read(time)));
        }
        let Force { push, vibration } = self.bands.force();
        let rightwards = self.touch.push(hand.grasp, contact, limits.delay, seconds);
        let push = if is_mic {
            push
        } else {
            -limits.cap * rightwards
        };
        self.since_vibration += seconds;
        if !pushes || self.since_vibration >= VIBRATION_EVERY * period {
            (self.vibration, self.since_vibration) = (vibration, 0.0);
        }
        let may_vibrate = !pushes || self.touch.may_vibrate(hand.axis, seconds);
        let wanted = Force {
            push: if pushes { push } else { 0.0 },
            vibration: self.vibration * f32::from(may_vibrate),
        };
        let is_flowing = !self.cursor.is_stalled();
        self.guard.pass(wanted, is_flowing, limits, seconds, period)
    }
}
