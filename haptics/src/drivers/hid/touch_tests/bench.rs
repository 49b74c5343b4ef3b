//! A simulated stick and hand, joined to a real engine by the real driver: HID reports in, through
//! the router, the engine, the tap and the pump's shaping, and PID reports out. Only the clock is made up.

use std::cell::Cell;
use std::collections::VecDeque;
use std::f64::consts::TAU;
use std::io;
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver};

use cymatic_lattice::{Engine, Event, Instrument, Options};
use cymatic_test_support::pid::{self, FULL_FORCE, SET_CONSTANT};

use super::super::pid::{Pid, Reports};
use super::super::{Descriptor, Inputs, Wire};
use crate::force::{Motor, Shaper};
use crate::router::{Inlet, Router, SharedRouter};
use crate::{Feel, Hardware, Kind, Rig, Tap};

/// Steps of the simulation in a second.
pub(super) const STEPS: usize = 2000;
const DT: f64 = 1.0 / STEPS as f64;
/// Metres from one end of the stick's travel to the other.
pub(super) const TRAVEL: f64 = 0.1;
/// The share of its speed with which it leaves an end stop.
const REBOUND: f64 = 0.3;
/// A relaxed hand, in kg, N·s/m and N/m.
const HAND: [f64; 3] = [0.15, 5.0, 300.0];

#[derive(Clone, Copy, Debug)]
pub(super) struct Stick {
    /// kg.
    pub(super) mass: f64,
    /// N·s/m, and N.
    pub(super) damping: f64,
    pub(super) friction: f64,
    /// N at full strength.
    pub(super) strength: f64,
    pub(super) bits: u32,
    /// Seconds, half on the way in and half on the way out.
    pub(super) delay: f64,
    /// Steps between its reports, between its motor's updates, and between blocks of audio.
    pub(super) report: usize,
    pub(super) update: usize,
    pub(super) block: usize,
    pub(super) feel: Feel,
}

pub(super) const USUAL: Stick = Stick {
    mass: 0.15,
    damping: 0.2,
    friction: 0.05,
    strength: 5.0,
    bits: 12,
    delay: 0.008,
    report: 4,
    update: 4,
    block: 4,
    feel: Feel::Force,
};

/// What the player does.
#[derive(Clone, Copy)]
pub(super) enum Player {
    LetsGo,
    /// Draws the stick towards a position, which moves by so many travels a second.
    Holds(f64, f64),
    /// Pushes it to the right with so many newtons, and adds no mass or damping.
    Leans(f64),
}

/// How things stand after one step.
#[derive(Clone, Copy, Default)]
pub(super) struct Moment {
    pub(super) position: f64,
    /// What the motor was last asked for, in shares of its strength. The push is to the right.
    pub(super) push: f64,
    pub(super) vibration: f64,
}

/// Decodes what the motor is sent.
struct Coils(Rc<Cell<Moment>>, u8);

impl Wire for Coils {
    fn write(&mut self, report: &[u8]) -> io::Result<()> {
        let mut levels = self.0.get();
        match *report {
            // The effect's direction is where the force comes from, which is the right.
            [SET_CONSTANT, _, low, high] => {
                levels.push = -f64::from(i16::from_le_bytes([low, high])) / f64::from(FULL_FORCE);
            }
            [4, _, magnitude, ..] => levels.vibration = f64::from(magnitude) / 255.0,
            _ => {}
        }
        self.0.set(levels);
        Ok(())
    }

    fn set_feature(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn get_feature(&mut self, report: &mut [u8]) -> io::Result<usize> {
        self.1 += 1;
        report[1..3].copy_from_slice(&[self.1, 1]);
        Ok(report.len())
    }
}

pub(super) struct Bench {
    stick: Stick,
    /// In travels, and travels a second.
    position: f64,
    speed: f64,
    step: usize,
    /// What is on its way in and out.
    wire: VecDeque<Moment>,
    inputs: Inputs,
    inlet: Inlet,
    events: Receiver<Event>,
    engine: Engine,
    tap: Tap,
    shaper: Shaper,
    motor: Pid<Coils>,
    levels: Rc<Cell<Moment>>,
    /// The engine's output so far, which has a channel for each mic.
    pub(super) sound: Vec<f32>,
}

pub(super) fn router(rig: Rig) -> SharedRouter {
    SharedRouter::new(Router::new(rig, true))
}

impl Bench {
    /// Loads an instrument, and then plugs in a stick that is known to be weak.
    pub(super) fn new(
        router: &SharedRouter,
        instrument: &Instrument,
        stick: Stick,
        position: f64,
    ) -> Self {
        let (sender, events) = mpsc::channel();
        router.change(|router, now| {
            router.send = Box::new(move |event| sender.send(event).is_ok());
            router.start_over();
            router.follow(instrument, now);
        });
        let mut hardware = Hardware::new("Stick", Kind::Stick, "test").with_id(0x045e, 0x001b);
        hardware.feel = Some(stick.feel);
        let descriptor = Descriptor::parse(&pid::descriptor((1 << stick.bits) - 1)).unwrap();
        let (levels, mut options) = (Rc::<Cell<Moment>>::default(), Options::default());
        (options.raw, options.notes) = (true, false);
        let still = Moment {
            position,
            ..Moment::default()
        };
        Self {
            stick,
            position,
            speed: 0.0,
            step: 0,
            wire: vec![still; 1 + (stick.delay / DT / 2.0).round() as usize].into(),
            motor: Pid::start(
                Coils(levels.clone(), 0),
                Reports::find(&descriptor).unwrap(),
            )
            .unwrap(),
            inputs: Inputs::new(descriptor, Kind::Stick),
            inlet: router.plug(hardware, true, None),
            events,
            engine: Engine::new(instrument, &options).unwrap(),
            tap: Tap::new(router.lanes().clone(), &[]),
            shaper: Shaper::new(router.lanes(), stick.feel),
            levels,
            sound: Vec::new(),
        }
    }

    /// Runs for some seconds. `player` is given the time since this call.
    pub(super) fn run(&mut self, seconds: f64, player: impl Fn(f64) -> Player) -> Vec<Moment> {
        let steps = 0..(seconds / DT).round() as usize;
        steps
            .map(|step| self.step(player(step as f64 * DT)))
            .collect()
    }

    /// The hand goes from one position to another at a steady speed.
    pub(super) fn sweep(&mut self, [from, to]: [f64; 2], seconds: f64) -> Vec<Moment> {
        let speed = (to - from) / seconds;
        self.run(seconds, |time| Player::Holds(from + speed * time, speed))
    }

    fn step(&mut self, player: Player) -> Moment {
        let (stick, late) = (self.stick, self.wire.pop_front().unwrap());
        if self.step.is_multiple_of(stick.report) {
            self.report(late.position);
        }
        if self.step.is_multiple_of(stick.block) {
            self.render();
        }
        if self.step.is_multiple_of(stick.update) {
            let (feeling, period) = (
                self.inlet.feeling().unwrap(),
                (stick.update as f64 * DT) as f32,
            );
            let force = self.shaper.next(
                self.inlet.lanes(),
                feeling,
                self.inlet.hand(),
                period,
                period,
            );
            self.motor.send(force).unwrap();
        }
        self.step += 1;
        let shaking = late.vibration * (TAU * 100.0 * self.step as f64 * DT).sin();
        self.accelerate(stick.strength * (late.push + shaking), player);
        let now = Moment {
            position: self.position,
            ..self.levels.get()
        };
        self.wire.push_back(now);
        now
    }

    fn report(&mut self, position: f64) {
        let top = f64::from((1 << self.stick.bits) - 1);
        let [x, y] = [position, 0.5].map(|share| ((share * top).round() as u16).to_le_bytes());
        let report = match self.stick.bits {
            8 => &[1, x[0], y[0], 0][..],
            _ => &[1, x[0], x[1], y[0], y[1], 0],
        };
        let read = |name: &str, travel, value| self.inlet.read(name, travel, value);
        self.inputs.decode(report, read).unwrap();
    }

    fn render(&mut self) {
        self.events
            .try_iter()
            .for_each(|event| self.engine.send(event));
        let (start, channels) = (self.sound.len(), self.engine.outputs());
        let frames = self.stick.block * self.engine.rate() as usize / STEPS;
        self.sound.resize(start + frames * channels, 0.0);
        let (output, tap) = (&mut self.sound[start..], &mut self.tap);
        self.engine
            .process_and_listen(&[], output, |id, at, samples| tap.listen(id, at, samples));
        tap.finish(output, channels);
    }

    fn accelerate(&mut self, motor: f64, player: Player) {
        let (mut mass, mut force) = (
            self.stick.mass,
            motor - self.stick.damping * self.speed * TRAVEL,
        );
        match player {
            Player::LetsGo => {}
            Player::Leans(newtons) => force += newtons,
            Player::Holds(position, speed) => {
                mass += HAND[0];
                force += TRAVEL
                    * (HAND[1] * (speed - self.speed) + HAND[2] * (position - self.position));
            }
        }
        let [gained, lost] = [force, self.stick.friction].map(|force| force * DT / (mass * TRAVEL));
        self.speed += gained;
        self.speed -= self.speed.clamp(-lost, lost);
        self.position += self.speed * DT;
        if !(0.0..=1.0).contains(&self.position) {
            (self.position, self.speed) = (self.position.clamp(0.0, 1.0), -REBOUND * self.speed);
        }
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        self.inlet.close();
    }
}
