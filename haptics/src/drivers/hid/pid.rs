//! Force through USB's Physical Interface Device class: one constant effect and one sine.
//!
//! Every id, offset and range comes from the device's descriptor.

use std::io;
use std::time::{Duration, Instant};

use super::Wire;
use super::descriptor::{Descriptor, Report, Usage};
use crate::force::{EFFECT_LIFE, Force, Motor, RENEW, VIBRATION_PERIOD};

const PAGE: Usage = 0x0f_0000;
const SET_EFFECT: Usage = PAGE | 0x21;
const BLOCK: Usage = PAGE | 0x22;
const CONSTANT: Usage = PAGE | 0x26;
const SINE: Usage = PAGE | 0x31;
const DURATION: Usage = PAGE | 0x50;
const GAIN: Usage = PAGE | 0x52;
const DIRECTION_ENABLE: Usage = PAGE | 0x56;
const DIRECTION: Usage = PAGE | 0x57;
const SET_PERIODIC: Usage = PAGE | 0x6e;
const MAGNITUDE: Usage = PAGE | 0x70;
const PERIOD: Usage = PAGE | 0x72;
const SET_CONSTANT: Usage = PAGE | 0x73;
const OPERATION: Usage = PAGE | 0x77;
const START: Usage = PAGE | 0x79;
const STOP: Usage = PAGE | 0x7b;
const LOOP_COUNT: Usage = PAGE | 0x7c;
const SET_DEVICE_GAIN: Usage = PAGE | 0x7d;
const DEVICE_GAIN: Usage = PAGE | 0x7e;
const BLOCK_LOAD: Usage = PAGE | 0x89;
const LOADED: Usage = PAGE | 0x8c;
const BLOCK_FREE: Usage = PAGE | 0x90;
const DEVICE_CONTROL: Usage = PAGE | 0x96;
const ENABLE_ACTUATORS: Usage = PAGE | 0x97;
const RESET: Usage = PAGE | 0x9a;
const CREATE_EFFECT: Usage = PAGE | 0xab;
const X: Usage = 0x01_0030;

/// The reports that a device must have, and two that it may.
#[derive(Clone)]
pub(super) struct Reports {
    control: Report,
    create: Report,
    load: Report,
    effect: Report,
    constant: Report,
    operation: Report,
    free: Report,
    gain: Option<Report>,
    periodic: Option<Report>,
}

impl Reports {
    pub(super) fn find(descriptor: &Descriptor) -> Option<Self> {
        let find = |reports: &[Report], usage| {
            let is_it = |report: &&Report| {
                let mut fields = report.fields.iter();
                report.id.is_some() && fields.any(|field| field.within.contains(&usage))
            };
            reports.iter().find(is_it).cloned()
        };
        let output = |usage| find(&descriptor.outputs, usage);
        let reports = Self {
            control: output(DEVICE_CONTROL)?,
            create: find(&descriptor.features, CREATE_EFFECT)?,
            load: find(&descriptor.features, BLOCK_LOAD)?,
            effect: output(SET_EFFECT)?,
            constant: output(SET_CONSTANT)?,
            operation: output(OPERATION)?,
            free: output(BLOCK_FREE)?,
            gain: output(SET_DEVICE_GAIN),
            periodic: output(SET_PERIODIC),
        };
        reports.create.field(CONSTANT)?;
        Some(reports)
    }
}

/// What goes in a field. A field that the device lacks is left out.
#[derive(Clone, Copy)]
enum Fill {
    Choose(Usage),
    Number(Usage, i64),
    /// A share of the field's largest value.
    Share(Usage, f32),
    Time(Usage, Duration),
    /// A quarter turn, which is along the x axis.
    Sideways,
}

fn build(report: &Report, fills: &[Fill]) -> Vec<u8> {
    let mut bytes = vec![0; report.length];
    bytes[0] = report.id.unwrap_or(0);
    for &fill in fills {
        let field = match fill {
            Fill::Choose(usage)
            | Fill::Number(usage, _)
            | Fill::Share(usage, _)
            | Fill::Time(usage, _) => report.field(usage),
            Fill::Sideways => {
                (report.fields.iter()).find(|field| field.within.contains(&DIRECTION))
            }
        };
        let Some(field) = field else { continue };
        let value = match fill {
            Fill::Choose(usage) => field.choice(usage).unwrap_or(0),
            Fill::Number(_, number) => number,
            Fill::Share(_, share) => {
                ((f64::from(share) * field.max as f64) as i64).max(field.min.min(0))
            }
            Fill::Time(_, time) => {
                // Devices that state no unit count milliseconds.
                let exponent = if field.exponent < 0 {
                    field.exponent
                } else {
                    -3
                };
                let ticks = time.as_secs_f64() / 10f64.powi(exponent.into());
                (ticks.round() as i64).min(field.max)
            }
            Fill::Sideways => field.max / 4,
        };
        field.write(&mut bytes, value);
    }
    bytes
}

/// An effect in the device's memory.
struct Effect {
    block: i64,
    /// The report that set its level last.
    level: Vec<u8>,
    started: Option<Instant>,
}

pub(super) struct Pid<W: Wire> {
    wire: W,
    reports: Reports,
    /// The constant effect, then the sine if there is one.
    effects: Vec<Effect>,
}

impl<W: Wire> Pid<W> {
    pub(super) fn start(wire: W, reports: Reports) -> io::Result<Self> {
        let mut pid = Self {
            wire,
            reports,
            effects: Vec::new(),
        };
        for command in [RESET, ENABLE_ACTUATORS] {
            let report = build(&pid.reports.control, &[Fill::Choose(command)]);
            pid.wire.write(&report)?;
        }
        if let Some(gain) = &pid.reports.gain {
            let report = build(gain, &[Fill::Share(DEVICE_GAIN, 1.0)]);
            pid.wire.write(&report)?;
        }
        pid.create(CONSTANT)?;
        pid.stop_centring()?;
        if pid.reports.periodic.is_some() && pid.reports.create.field(SINE).is_some() {
            // A device with room for one effect still pushes.
            let _ = pid.create(SINE);
        }
        pid.send(Force::default())?;
        Ok(pid)
    }

    fn create(&mut self, kind: Usage) -> io::Result<()> {
        let Reports {
            create,
            load,
            effect,
            ..
        } = &self.reports;
        self.wire
            .set_feature(&build(create, &[Fill::Choose(kind)]))?;
        let mut answer = build(load, &[]);
        let length = self.wire.get_feature(&mut answer)?;
        answer.truncate(length);
        let read = |usage| load.field(usage)?.read(&answer);
        let success = load.field(LOADED).and_then(|field| field.choice(LOADED));
        let block = read(BLOCK).filter(|&block| read(LOADED) == success && self.is_free(block));
        let block = block.ok_or_else(|| io::Error::other("it has no room for an effect"))?;
        let aim = match effect.field(DIRECTION_ENABLE) {
            Some(_) => DIRECTION_ENABLE,
            None => X,
        };
        let settings = [
            Fill::Number(BLOCK, block),
            Fill::Choose(kind),
            Fill::Time(DURATION, EFFECT_LIFE),
            Fill::Share(GAIN, 1.0),
            Fill::Number(aim, 1),
            Fill::Sideways,
        ];
        self.effects.push(Effect {
            block,
            level: Vec::new(),
            started: None,
        });
        self.wire.write(&build(effect, &settings))
    }

    /// A device that gives out its second block first keeps a centring spring in the first. That
    /// would fight the push, and no cap would hold it.
    fn stop_centring(&mut self) -> io::Result<()> {
        let spring = self.effects[0].block - 1;
        match self.reports.load.field(BLOCK) {
            Some(blocks) if blocks.min == spring => {
                let stop = [Fill::Number(BLOCK, spring), Fill::Choose(STOP)];
                self.wire.write(&build(&self.reports.operation, &stop))
            }
            _ => Ok(()),
        }
    }

    fn is_free(&self, block: i64) -> bool {
        self.effects.iter().all(|effect| effect.block != block)
    }
}

impl<W: Wire> Motor for Pid<W> {
    fn send(&mut self, force: Force) -> io::Result<u32> {
        let (reports, mut sent) = (&self.reports, 0);
        let levels = [
            (Some(&reports.constant), force.push),
            (reports.periodic.as_ref(), force.vibration),
        ];
        for (effect, (report, level)) in self.effects.iter_mut().zip(levels) {
            let Some(report) = report else { continue };
            let block = Fill::Number(BLOCK, effect.block);
            let period = Fill::Time(PERIOD, VIBRATION_PERIOD);
            let report = build(report, &[block, Fill::Share(MAGNITUDE, level), period]);
            if report != effect.level {
                self.wire.write(&report)?;
                effect.level = report;
                sent += 1;
            }
            if level != 0.0 && effect.started.is_none_or(|time| time.elapsed() >= RENEW) {
                let start = [block, Fill::Choose(START), Fill::Number(LOOP_COUNT, 1)];
                self.wire.write(&build(&reports.operation, &start))?;
                effect.started = Some(Instant::now());
                sent += 1;
            }
        }
        Ok(sent)
    }
}

impl<W: Wire> Drop for Pid<W> {
    fn drop(&mut self) {
        for effect in &self.effects {
            let block = Fill::Number(BLOCK, effect.block);
            let stop = build(&self.reports.operation, &[block, Fill::Choose(STOP)]);
            let _ = self.wire.write(&stop);
            let _ = self.wire.write(&build(&self.reports.free, &[block]));
        }
    }
}
