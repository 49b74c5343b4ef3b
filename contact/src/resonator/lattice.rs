//! A lattice instrument as a resonator, driven where it is touched and heard through its own mics.

use std::f64::consts::{LN_10, TAU};

use cymatic_lattice::{
    Cells, Engine, Event, Exciter, ExciterKind, Id, Instrument, Macro, MacroTarget, Mic, Options,
    Parameter, Place, Point, Senses,
};

use super::Tuning;
use super::aim::Aim;
use crate::block::{BLOCK, Block, SILENCE, peak};
use crate::contact::USUAL_PLACE;
use crate::error::within;
use crate::{Error, ModalTable, Mode};

/// A decay time in seconds, times its decay rate in 1/s.
const LN_1000: f64 = 3.0 * LN_10;

/// N·s on the lattice for a unit of input, so that a firm hit is about as strong as a pluck.
const IMPULSE: f64 = 0.004;

/// The peak that a unit impulse gives, which is about that of the built-in materials.
const PEAK: f32 = 1.5;

/// Frames in which the engine moves a parameter, at the quickest.
const QUICKEST: usize = 64;

/// The share of its level that a block passes to the next, to bridge a wave's way to the mics.
const HOLD: f32 = 0.93;

/// A parameter that follows the tuning.
enum Knob {
    /// It goes as the frequency to this power.
    Pitch(i32),
    Decay,
    /// Drag on cells of this mass.
    Drag(f64),
}

pub(super) struct Lattice {
    pub(super) instrument: Instrument,
    engine: Engine,
    /// The driving point's parameter for each axis.
    axes: Vec<Id>,
    aim: Aim,
    at: [f32; 3],
    /// Frames by which the input waits for that point to reach a new hit, while there is input.
    wait: Option<usize>,
    /// What the wait has pushed into the next block.
    carried: [f32; QUICKEST],
    knobs: Vec<(Id, f64, Knob)>,
    gain: f32,
    level: f32,
    /// It has been dropped, and its motion is being faded unheard.
    stopping: bool,
    /// The engine's interleaved output.
    channels: Vec<f32>,
}

/// A point on the first body.
fn usual_point(instrument: &Instrument) -> Result<Point, Error> {
    instrument.check()?;
    within(
        "the number of bodies",
        instrument.bodies.len() as f32,
        1.0..=f32::INFINITY,
    )?;
    let body = &instrument.bodies[0];
    let size = body.size_at(instrument.rate);
    let at = Vec::from_iter(
        USUAL_PLACE[0]
            .iter()
            .cycle()
            .take(size.len())
            .map(|&at| f64::from(at)),
    );
    Ok(Point::at(&body.name, &at))
}

impl Lattice {
    pub(super) fn new(original: &Instrument, rate: u32) -> Result<Self, Error> {
        let mut instrument = original.clone();
        instrument.rate = rate;
        let point = usual_point(&instrument)?;
        // Only collisions play it.
        (instrument.keyboard, instrument.mix) = (None, None);
        instrument
            .bodies
            .iter_mut()
            .for_each(|body| body.shared = false);
        instrument.exciters.clear();
        instrument.tools.clear();
        instrument.mappings.clear();
        instrument.feedback.clear();
        instrument.demo.clear();
        let parameters = instrument.parameters();
        for part in &mut instrument.macros {
            part.targets.retain(|target| {
                parameters
                    .iter()
                    .any(|it| Id::of(&it.address) == Id::of(&target.parameter))
            });
        }
        instrument.macros.retain(|part| !part.targets.is_empty());
        if instrument.mics.is_empty() {
            instrument
                .mics
                .push(Mic::new(&instrument.free_name("mic"), point.clone()));
        }
        let input = ExciterKind::Audio {
            force: IMPULSE * f64::from(rate),
            channel: None,
            file: None,
        };
        instrument
            .exciters
            .push(Exciter::new(&instrument.free_name("touch"), point, input));

        let mut options = Options::default();
        options.inputs = 1;
        let engine = Engine::new(&instrument, &options)?;
        let positions = instrument.parameters().into_iter();
        let positions =
            positions.filter(|it| it.place == Place::Exciter(0) && it.declaration.key == "at");
        let mut lattice = Self {
            instrument: original.clone(),
            channels: vec![0.0; BLOCK * engine.outputs()],
            engine,
            axes: positions.map(|it| Id::of(&it.address)).collect(),
            aim: Aim::new(Cells::new(&instrument.bodies[0], rate)),
            at: [f32::NAN; 3],
            wait: None,
            carried: [0.0; QUICKEST],
            knobs: knobs(&instrument),
            gain: 1.0,
            level: 0.0,
            stopping: false,
        };
        lattice.set_gain_by_trial(rate);
        lattice.engine = Engine::new(&instrument, &options)?;
        Ok(lattice)
    }

    fn set_gain_by_trial(&mut self, rate: u32) {
        const TAP: f32 = 0.01;
        let (mut input, mut output, mut loudest) = (SILENCE, SILENCE, 0.0_f32);
        input[0] = TAP;
        for _ in 0..rate as usize / 8 / BLOCK {
            self.render(&std::mem::replace(&mut input, SILENCE), &mut output);
            loudest = loudest.max(peak(&output));
        }
        self.gain = if loudest > 0.0 {
            PEAK * TAP / loudest
        } else {
            1.0
        };
    }

    fn render(&mut self, input: &[f32], output: &mut Block) {
        self.engine.process(input, &mut self.channels);
        for (sample, frame) in output
            .iter_mut()
            .zip(self.channels.chunks_exact(self.engine.outputs()))
        {
            *sample = self.gain * frame.iter().sum::<f32>();
        }
    }

    /// The decay rate of its first body, in 1/s.
    pub(super) fn damping(&self) -> f32 {
        let decay = self
            .engine
            .report()
            .bodies
            .first()
            .and_then(|body| body.decay);
        decay.map_or(1.0, |seconds| (LN_1000 / seconds) as f32)
    }

    pub(super) fn cost(&self) -> usize {
        let report = self.engine.report();
        if self.stopping {
            0
        } else {
            report.moving_cells * report.substeps
        }
    }

    pub(super) fn tune(&mut self, tuning: &Tuning) {
        let decay_rate = |own: f64| f64::from(tuning.decay_rate(own as f32));
        for &(parameter, value, ref knob) in &self.knobs {
            let value = match *knob {
                Knob::Pitch(power) => value * f64::from(tuning.frequency).powi(power),
                Knob::Decay => LN_1000 / decay_rate(LN_1000 / value),
                Knob::Drag(mass) => 2.0 * mass * decay_rate(value / (2.0 * mass)),
            };
            self.engine.send(Event::Set { parameter, value });
        }
    }

    /// Writes one block, and returns its squared envelope. `at` is where any input lands.
    pub(super) fn process(
        &mut self,
        input: &Block,
        at: Option<[f32; 3]>,
        output: &mut Block,
    ) -> f32 {
        let has_moved = at.is_some_and(|at| self.move_to(at));
        let start = input.iter().position(|&sample| sample != 0.0);
        let wait = QUICKEST.saturating_sub(start.filter(|_| has_moved).unwrap_or(BLOCK));
        self.wait = at.and(self.wait.or(Some(wait)));
        let mut late = [0.0; BLOCK + QUICKEST];
        late[..QUICKEST].copy_from_slice(&self.carried);
        for (late, sample) in late[self.wait.unwrap_or(0)..].iter_mut().zip(input) {
            *late += sample;
        }
        self.carried.copy_from_slice(&late[BLOCK..]);
        self.render(&late[..BLOCK], output);
        self.level = (HOLD * self.level).max(peak(output)).max(peak(input));
        self.level * self.level
    }

    /// Sends the driving point on its way, and says whether it has to move.
    fn move_to(&mut self, at: [f32; 3]) -> bool {
        let at = self.aim.nearest_to(at);
        let must_move = std::mem::replace(&mut self.at, at) != at;
        let seconds = QUICKEST as f64 / f64::from(self.engine.rate());
        for (&parameter, at) in self.axes.iter().zip(at).filter(|_| must_move) {
            let value = at.into();
            self.engine.send(Event::Ramp {
                parameter,
                value,
                seconds,
            });
        }
        must_move
    }

    /// Starts to bring it to rest. Motion that was too quiet to hear can stay.
    pub(super) fn clear(&mut self) {
        (self.wait, self.carried) = (None, [0.0; QUICKEST]);
        self.stopping = std::mem::take(&mut self.level) > super::ringer::QUIET;
        if self.stopping {
            self.engine.send(Event::Silence);
        }
    }

    pub(super) fn is_stopping(&self) -> bool {
        self.stopping
    }

    /// Runs a block unheard.
    pub(super) fn go_on_stopping(&mut self) {
        self.engine.process(&[], &mut self.channels);
        self.stopping = !self.engine.is_silent();
    }
}

/// The power of the frequency that a parameter goes as, if it sets the pitch.
fn pitch_power(parameter: &Parameter) -> Option<i32> {
    match (parameter.place, parameter.declaration.key) {
        (Place::Body(_), "pitch") => Some(1),
        (Place::Body(_) | Place::Join(_), "tension") => Some(2),
        _ => None,
    }
}

/// The instrument with a macro that reaches this multiple of its pitch. An engine takes enough
/// steps a sample for the end of every macro, and holds back whatever goes higher.
pub(super) fn with_headroom(instrument: &Instrument, highest: f32) -> Instrument {
    let target = |it: Parameter| {
        Some(MacroTarget {
            max: it.value * f64::from(highest).powi(pitch_power(&it)?),
            min: it.value,
            parameter: it.address,
        })
    };
    let targets = instrument.parameters().into_iter().filter_map(target);
    let headroom = Macro::new(&instrument.free_name("headroom"), targets.collect());
    let mut instrument = instrument.clone();
    instrument.macros.push(headroom);
    instrument
}

fn knobs(instrument: &Instrument) -> Vec<(Id, f64, Knob)> {
    let knob = |it: Parameter| {
        let knob = match (it.place, it.declaration.key) {
            (Place::Body(_), "decay" | "treble_decay") => Knob::Decay,
            (Place::Body(body), "damping") => Knob::Drag(instrument.bodies[body].mass),
            _ => Knob::Pitch(pitch_power(&it)?),
        };
        Some((Id::of(&it.address), it.value, knob))
    };
    instrument
        .parameters()
        .into_iter()
        .filter_map(knob)
        .collect()
}

impl ModalTable {
    /// The lowest `count` modes of a lattice instrument, as its first mic hears a hit at its first
    /// exciter. The strongest has amplitude 1, and those that are not heard there are left out.
    pub fn of_lattice(instrument: &Instrument, count: usize) -> Result<Self, Error> {
        within(
            "the number of modes",
            count as f32,
            1.0..=crate::Analysis::MOST_MODES as f32,
        )?;
        let usual = usual_point(instrument)?;
        let struck = instrument
            .exciters
            .first()
            .map_or(&usual, |exciter| &exciter.point);
        let mic = instrument
            .mics
            .first()
            .cloned()
            .unwrap_or_else(|| Mic::new("", usual.clone()));
        let heard = |mode: cymatic_lattice::Mode| {
            let velocity =
                shape_at(instrument, &mode, struck) * shape_at(instrument, &mode, &mic.point);
            let amplitude = if mic.senses == Senses::Velocity {
                velocity
            } else {
                velocity / (TAU * mode.hz)
            };
            Mode {
                frequency: mode.hz as f32,
                damping: (LN_1000 / mode.decay) as f32,
                amplitude: amplitude as f32,
            }
        };
        let mut table: Self = cymatic_lattice::modes(instrument, count)?
            .into_iter()
            .map(heard)
            .collect();
        let strongest = table.strongest();
        table
            .modes
            .retain(|mode| mode.amplitude.abs() > 1e-4 * strongest);
        table
            .modes
            .iter_mut()
            .for_each(|mode| mode.amplitude /= strongest);
        within(
            "the number of modes heard at the mic",
            table.modes.len() as f32,
            1.0..=count as f32,
        )?;
        Ok(table)
    }
}

/// A mode's displacement at a point, blended from the cells around it.
fn shape_at(instrument: &Instrument, mode: &cymatic_lattice::Mode, point: &Point) -> f64 {
    let Some(body) = instrument.body_index(&point.on) else {
        return 0.0;
    };
    let size = instrument.bodies[body].size_at(instrument.rate);
    let (mut corners, mut stride) = (vec![(0, 1.0)], 1);
    for (position, cells) in point.spot.position(&size).into_iter().zip(size) {
        let sides = [
            (position as usize, 1.0 - position.fract()),
            (position as usize + 1, position.fract()),
        ];
        let spread = |(index, weight): (usize, f64)| {
            sides.map(|(cell, share)| (index + cell * stride, weight * share))
        };
        corners = corners
            .into_iter()
            .flat_map(spread)
            .filter(|corner| corner.1 > 0.0)
            .collect();
        stride *= cells;
    }
    corners
        .iter()
        .map(|&(index, weight)| weight * f64::from(mode.shape[body][index]))
        .sum()
}
