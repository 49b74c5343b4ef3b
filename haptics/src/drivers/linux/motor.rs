//! Force and rumble through evdev. The kernel erases these effects if the process dies.

use std::io;
use std::time::Instant;

use evdev::{
    Device, FFEffect, FFEffectCode, FFEffectData, FFEffectKind, FFEnvelope, FFReplay, FFTrigger,
    FFWaveform,
};

use crate::force::{EFFECT_LIFE, Force, Motor, RENEW, VIBRATION_PERIOD};

const FLAT: FFEnvelope = FFEnvelope {
    attack_length: 0,
    attack_level: 0,
    fade_length: 0,
    fade_level: 0,
};

/// Along the x axis.
const SIDEWAYS: u16 = 0x4000;

struct Effects {
    push: Option<Effect>,
    vibration: Option<Effect>,
}

pub(super) fn open(path: &str) -> io::Result<Box<dyn Motor>> {
    let mut device = Device::open(path)?;
    let mut upload = |code, kind| {
        let supported = device.supported_ff().is_some_and(|all| all.contains(code));
        supported.then(|| Effect::upload(&mut device, kind))
    };
    let push = upload(FFEffectCode::FF_CONSTANT, constant).transpose()?;
    let vibration = match push {
        Some(_) => upload(FFEffectCode::FF_SINE, sine)
            .or_else(|| upload(FFEffectCode::FF_RUMBLE, rumble))
            // A device with room for one effect still pushes.
            .and_then(Result::ok),
        None => upload(FFEffectCode::FF_RUMBLE, rumble).transpose()?,
    };
    Ok(Box::new(Effects { push, vibration }))
}

impl Motor for Effects {
    fn send(&mut self, force: Force) -> io::Result<()> {
        let levels = [
            (&mut self.push, force.push),
            (&mut self.vibration, force.vibration),
        ];
        for (effect, level) in levels {
            if let Some(effect) = effect {
                effect.set((level * f32::from(i16::MAX)) as i16)?;
            }
        }
        Ok(())
    }
}

struct Effect {
    handle: FFEffect,
    kind: fn(i16) -> FFEffectKind,
    level: i16,
    played: Instant,
}

impl Effect {
    fn upload(device: &mut Device, kind: fn(i16) -> FFEffectKind) -> io::Result<Self> {
        Ok(Self {
            handle: device.upload_ff_effect(data(kind(0)))?,
            kind,
            level: 0,
            played: Instant::now(),
        })
    }

    fn set(&mut self, level: i16) -> io::Result<()> {
        if level != self.level {
            self.handle.update(data((self.kind)(level)))?;
        } else if level == 0 || self.played.elapsed() < RENEW {
            return Ok(());
        }
        (self.level, self.played) = (level, Instant::now());
        // Logitech's drivers take only 250 updates a second unless each is played.
        self.handle.play(1)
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
