//! Force and rumble through evdev. The kernel erases these effects if the process dies.
//!
//! No update waits for the device. The kernel queues them, so that force comes late, and drops
//! what does not fit. They must therefore be sent no faster than the device takes them.

use std::io;
use std::time::Instant;

use evdev::{
    Device, FFEffect, FFEffectCode, FFEffectData, FFEffectKind, FFEnvelope, FFReplay, FFTrigger,
    FFWaveform,
};

use crate::force::{EFFECT_LIFE, Force, Motor, RENEW, USUAL_RATE, VIBRATION_PERIOD};

const FLAT: FFEnvelope = FFEnvelope {
    attack_length: 0,
    attack_level: 0,
    fade_length: 0,
    fade_level: 0,
};

/// Along the x axis.
const SIDEWAYS: u16 = 0x4000;

/// The reports a second for a device that cannot be timed: one for each poll of a slow endpoint.
const UNTIMED_RATE: f32 = 250.0;

/// How many reports a device is timed over. The kernel's queue holds more.
const TIMED_REPORTS: u8 = 24;

/// The share of its timed rate that a device is sent, so that a backlog soon clears.
const HEADROOM: f32 = 0.7;

struct Effects {
    push: Option<Effect>,
    vibration: Option<Effect>,
    /// The reports a second that the device was seen to take.
    timed_rate: Option<f32>,
}

/// `is_pid` says that the device is of USB's Physical Interface Device class, and so can be timed.
pub(super) fn open(path: &str, is_pid: bool) -> io::Result<Box<dyn Motor>> {
    let mut device = Device::open(path)?;
    let has = |device: &Device, code| device.supported_ff().is_some_and(|all| all.contains(code));
    // Another program may have left any gain, and a centring spring that no cap would hold.
    if has(&device, FFEffectCode::FF_AUTOCENTER) {
        device.set_ff_autocenter(0)?;
    }
    if has(&device, FFEffectCode::FF_GAIN) {
        device.set_ff_gain(u16::MAX)?;
    }
    let can_be_timed = is_pid && has(&device, FFEffectCode::FF_CONSTANT);
    let timed_rate = can_be_timed.then(|| time(&mut device)).transpose()?;
    let mut upload = |code, kind| has(&device, code).then(|| Effect::upload(&mut device, kind));
    let push = upload(FFEffectCode::FF_CONSTANT, constant).transpose()?;
    let vibration = match push {
        Some(_) => upload(FFEffectCode::FF_SINE, sine)
            .or_else(|| upload(FFEffectCode::FF_RUMBLE, rumble))
            // A device with room for one effect still pushes.
            .and_then(Result::ok),
        None => upload(FFEffectCode::FF_RUMBLE, rumble).transpose()?,
    };
    Ok(Box::new(Effects {
        push,
        vibration,
        timed_rate,
    }))
}

/// The reports a second that a PID device takes. Its driver waits for the queue to empty before it
/// erases an effect, so this queues reports that do nothing and times that wait.
fn time(device: &mut Device) -> io::Result<f32> {
    let mut best = 0f32;
    // A busy computer can only make the device seem slower, so a slow one is tried again.
    for _ in 0..2 {
        let mut idle = device.upload_ff_effect(data(constant(0)))?;
        let start = Instant::now();
        (0..TIMED_REPORTS).try_for_each(|_| idle.stop())?;
        drop(idle);
        best = best.max(f32::from(TIMED_REPORTS) / start.elapsed().as_secs_f32());
        if HEADROOM * best >= USUAL_RATE {
            break;
        }
    }
    Ok(best)
}

impl Motor for Effects {
    fn send(&mut self, force: Force) -> io::Result<u32> {
        let mut sent = 0;
        let levels = [
            (&mut self.push, force.push),
            (&mut self.vibration, force.vibration),
        ];
        for (effect, level) in levels {
            if let Some(effect) = effect {
                sent += effect.set((level * f32::from(i16::MAX)) as i16)?;
            }
        }
        Ok(sent)
    }

    fn rate(&self, wish: Option<f32>) -> f32 {
        match self.timed_rate {
            Some(timed) => wish.unwrap_or(USUAL_RATE).min(HEADROOM * timed),
            None => wish.unwrap_or(UNTIMED_RATE),
        }
    }
}

/// Dropping it stops and erases it.
struct Effect {
    handle: FFEffect,
    kind: fn(i16) -> FFEffectKind,
    level: i16,
    played: Option<Instant>,
}

impl Effect {
    fn upload(device: &mut Device, kind: fn(i16) -> FFEffectKind) -> io::Result<Self> {
        Ok(Self {
            handle: device.upload_ff_effect(data(kind(0)))?,
            kind,
            level: 0,
            played: None,
        })
    }

    /// Returns how many reports that took.
    fn set(&mut self, level: i16) -> io::Result<u32> {
        let mut sent = 0;
        if level != self.level {
            match self.handle.update(data((self.kind)(level))) {
                // An I-Force device refuses an update until it has taken the last.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Ok(0),
                result => result?,
            }
            self.level = level;
            sent += 1;
        }
        if level != 0 && self.played.is_none_or(|time| time.elapsed() >= RENEW) {
            self.handle.play(1)?;
            self.played = Some(Instant::now());
            sent += 1;
        }
        Ok(sent)
    }
}

fn data(kind: FFEffectKind) -> FFEffectData {
    FFEffectData {
        direction: SIDEWAYS,
        trigger: FFTrigger::default(),
        replay: FFReplay {
            length: EFFECT_LIFE.as_millis() as u16,
            delay: 0,
        },
        kind,
    }
}

fn constant(level: i16) -> FFEffectKind {
    FFEffectKind::Constant {
        level,
        envelope: FLAT,
    }
}

fn sine(magnitude: i16) -> FFEffectKind {
    FFEffectKind::Periodic {
        waveform: FFWaveform::Sine,
        period: VIBRATION_PERIOD.as_millis() as u16,
        magnitude,
        offset: 0,
        phase: 0,
        envelope: FLAT,
    }
}

fn rumble(level: i16) -> FFEffectKind {
    let magnitude = 2 * level.unsigned_abs();
    FFEffectKind::Rumble {
        strong_magnitude: magnitude,
        weak_magnitude: magnitude,
    }
}
