//! One voice, and the note that it is playing.

use super::ear::Ear;
use super::keys::{Key, Keys, Zone};
use super::regulation::{Adjustment, Regulation};
use super::touch::{breath_effort, effort, strength};
use crate::controls::{Consoles, EVERY_KEY, Expression, Values};
use crate::network::{Chunk, Cost, Handovers, Makings, Network, Which};
use crate::tick::{Memo, TICK, approach, pace};
use crate::{Control, Note, pitch};

/// The time constants, in seconds, of a bend, and of a change of breath or of a slur's velocity.
const BEND: f64 = 0.006;
const PHRASE: f64 = 0.015;
/// On an even keyboard a softer blow is struck at this velocity, so that every note is heard.
const SOFTEST: f32 = 0.08;

/// What every voice of an instrument plays by.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) keys: &'a Keys,
    pub(crate) regulation: &'a Regulation,
    pub(crate) controls: &'a Values,
    pub(crate) consoles: &'a Consoles,
    /// That of the buses.
    pub(crate) lean: f64,
}

/// A key going down.
#[derive(Clone, Copy)]
pub(crate) struct Press {
    pub(crate) note: Note,
    /// Semitones.
    pub(crate) pitch: f64,
    pub(crate) velocity: f32,
}

/// Threads write to neighbouring voices, so no two share a cache line.
#[repr(align(128))]
pub(crate) struct Voice {
    pub(crate) network: Network,
    expression: Expression,
    pub(super) playing: Option<Playing>,
    /// The share of the way that a bend, and a phrase, move in a tick.
    paces: [f64; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Playing {
    pub(super) note: Note,
    /// Whose plan it has.
    pub(super) zone: Zone,
    /// Semitones: where each is, and where it is heading.
    pub(super) pitch: [f64; 2],
    bend: [f64; 2],
    /// Semitones a tick.
    glide: f64,
    pub(super) velocity: f32,
    pressure: f32,
    /// What its scalings take for its velocity, which phrasing moves.
    dynamic: f64,
    ear: Ear,
    pub(super) released: bool,
    /// Its number among all the notes started.
    pub(super) serial: u64,
    pub(super) sounded: bool,
    /// There is no time to begin it until another has faded out.
    pub(super) must_wait: bool,
    /// It has been denied substeps, and that has been counted.
    pub(super) is_limited: bool,
    adjustment: Memo<(f64, f64), Adjustment>,
    strength: Memo<(f64, f64), f64>,
}

impl Playing {
    /// The breath that it is played with, if a breath controller has taken velocity's place.
    fn breath(&self, context: Context) -> Option<f64> {
        let breath = context.consoles[self.note.channel][Control::Breath];
        (context.keys.keyboard.phrasing && breath >= 0.0).then_some(breath.into())
    }
}

impl Voice {
    pub(crate) fn new(keys: &Keys, makings: Makings) -> Self {
        let makings = Makings {
            instrument: &keys.voice,
            threads: 1,
            is_voice: true,
            has_ear: keys.keyboard.intonation > 0.0,
            ..makings
        };
        Self {
            network: Network::new(makings, &keys.plans()),
            expression: Expression::new(&keys.shaping, makings.controls),
            playing: None,
            paces: [BEND, PHRASE].map(|seconds| pace(seconds, keys.voice.rate.into())),
        }
    }

    /// Drops whatever it was playing, and starts a note.
    pub(crate) fn start(
        &mut self,
        context: Context,
        zone: Zone,
        press: Press,
        serial: u64,
        seed: u64,
    ) {
        let Some(key) = context.keys.get(zone) else {
            return;
        };
        let mut playing = Playing {
            note: press.note,
            zone,
            pitch: [press.pitch; 2],
            bend: [0.0; 2],
            glide: 0.0,
            velocity: press.velocity,
            pressure: 0.0,
            dynamic: press.velocity.into(),
            ear: Ear::default(),
            released: false,
            serial,
            sounded: false,
            must_wait: false,
            is_limited: false,
            adjustment: Memo::EMPTY,
            strength: Memo::EMPTY,
        };
        playing.dynamic = playing.breath(context).unwrap_or(playing.dynamic);
        self.playing = Some(playing);
        self.network.reset(&key.plan, seed);
        self.network.assign(press.note.channel);
        self.network.lean = context.lean;
        self.expression.begin(EVERY_KEY, seed);
        self.expression
            .place_hands(&context.consoles[press.note.channel], 0.0);
        self.fire(context, key, press);
        self.lean(context, true);
    }

    /// Strikes its string again while that still rings.
    pub(super) fn strike_again(&mut self, context: Context, press: Press, serial: u64, seed: u64) {
        let Some((key, playing)) = self
            .playing
            .as_mut()
            .and_then(|it| Some((context.keys.get(it.zone)?, it)))
        else {
            return;
        };
        (playing.pitch, playing.bend) = ([press.pitch; 2], [0.0; 2]);
        (playing.released, playing.serial) = (false, serial);
        // What is still ringing keeps the tone of the harder blow.
        playing.velocity = playing.velocity.max(press.velocity);
        playing.dynamic = playing.velocity.into();
        self.network.damp(false);
        self.expression.begin(EVERY_KEY, seed);
        self.fire(context, key, press);
    }

    fn fire(&mut self, context: Context, key: &Key, press: Press) {
        self.expression
            .scale(EVERY_KEY, press.pitch, press.velocity.into());
        self.expression.refresh(context.controls);
        self.tune(context, key);
        let values = self.expression.values(context.controls);
        let is_lifted = context.keys.keyboard.even && press.velocity > 0.0;
        let velocity = press.velocity.max(if is_lifted { SOFTEST } else { 0.0 });
        let strength = strength(velocity.into(), values[context.keys.knobs[2]]);
        self.network.fire(&key.plan, values, Which::All, strength);
    }

    /// Glides to another note.
    pub(super) fn slur(&mut self, context: Context, press: Press) {
        let Some(playing) = &mut self.playing else {
            return;
        };
        let seconds = self.expression.values(context.controls)[context.keys.knobs[0]];
        let ticks = (seconds * f64::from(context.keys.voice.rate) / TICK as f64).max(1.0);
        (playing.note, playing.pitch[1]) = (press.note, press.pitch);
        playing.glide = (press.pitch - playing.pitch[0]).abs() / ticks;
        if context.keys.keyboard.phrasing {
            playing.velocity = press.velocity;
        }
        self.network.assign(press.note.channel);
    }

    pub(super) fn release(&mut self) {
        self.playing
            .iter_mut()
            .for_each(|playing| playing.released = true);
        self.network.sustain(Which::All, 0.0, false);
        self.network.damp(true);
        self.expression.release(EVERY_KEY);
    }

    pub(super) fn bend(&mut self, semitones: f64) {
        if let Some(playing) = &mut self.playing {
            // A note that begins bent does not slide there.
            playing.bend = [
                if playing.sounded {
                    playing.bend[0]
                } else {
                    semitones
                },
                semitones,
            ];
        }
    }

    pub(super) fn press_on(&mut self, context: Context, pressure: f32) {
        self.playing
            .iter_mut()
            .for_each(|playing| playing.pressure = pressure);
        self.lean(context, false);
    }

    /// Sets how hard it is bowed or blown.
    fn lean(&mut self, context: Context, at_once: bool) {
        let is_held = |playing: &&mut Playing| !playing.released && !self.network.is_fading();
        let Some(playing) = self.playing.as_mut().filter(is_held) else {
            return;
        };
        let sensitivity = self.expression.values(context.controls)[context.keys.knobs[2]];
        let level = match playing.breath(context) {
            Some(_) => breath_effort(playing.dynamic),
            None => {
                let touch = (playing.dynamic, sensitivity);
                effort(
                    playing.strength.get(touch, |it| strength(it.0, it.1)),
                    playing.pressure,
                )
            }
        };
        self.network.sustain(Which::All, level, at_once);
    }

    /// Transposes its network, and returns the gain that it should have and its pitch in semitones.
    fn tune(&mut self, context: Context, key: &Key) -> (f64, f64) {
        let Some(playing) = &mut self.playing else {
            return (0.0, 0.0);
        };
        let bent = playing.pitch[0] + playing.bend[0];
        // A string that is left to ring keeps its swing as it is bent, and so needs no other gain.
        let adjusted = match context.keys.keyboard.even {
            true if self.network.can_sustain() => bent,
            true => playing.pitch[0],
            false => (playing.pitch[0] + 0.5).floor(),
        };
        let adjustment = (playing.adjustment).get((adjusted, playing.dynamic), |it| {
            context.regulation.at(it.0, it.1)
        });
        let wanted = bent + self.expression.values(context.controls)[context.keys.knobs[1]] / 100.0;
        self.network
            .transpose(key.transposition(wanted + adjustment.semitones + playing.ear.correction));
        (adjustment.gain, wanted)
    }

    /// Moves its pitch, touch and gain on, and frees it once it is silent.
    fn tick(&mut self, context: Context, key: &Key) {
        let Some(playing) = &mut self.playing else {
            return;
        };
        let ([bend_pace, phrase_pace], keyboard) = (self.paces, &context.keys.keyboard);
        let [pitch, bend] = [playing.pitch, playing.bend].map(|[now, target]| target - now);
        let is_gliding = pitch.abs() > playing.glide;
        playing.pitch[0] = if is_gliding {
            playing.pitch[0] + playing.glide.copysign(pitch)
        } else {
            playing.pitch[1]
        };
        playing.bend[0] = if bend.abs() > 1e-4 {
            playing.bend[0] + bend * bend_pace
        } else {
            playing.bend[1]
        };
        let breath = playing.breath(context);
        if keyboard.phrasing && !playing.released {
            let wanted = breath.unwrap_or(playing.velocity.into());
            approach(&mut playing.dynamic, wanted, phrase_pace);
        }
        let is_steady = !playing.released && !is_gliding && bend.abs() < 0.5;
        self.expression
            .scale(EVERY_KEY, playing.pitch[0], playing.dynamic);
        let moved = self.expression.tick(
            context.controls,
            &context.consoles[playing.note.channel],
            playing.pressure,
        );
        if keyboard.phrasing {
            self.lean(context, false);
        }
        let (gain, wanted) = self.tune(context, key);
        if let Some(playing) = self.playing.as_mut().filter(|_| keyboard.intonation > 0.0) {
            let cycles = pitch::to_hz(wanted) / key.plan.rate;
            playing
                .ear
                .tick(cycles, keyboard.intonation * key.plan.rate, is_steady);
        }
        self.network.gain += (gain - self.network.gain) * bend_pace;
        self.network.follow(context.consoles);
        self.network
            .tick(&key.plan, self.expression.values(context.controls), moved);
        // A bow or an input that is still held may yet wake a silent voice.
        self.playing
            .take_if(|_| self.network.is_silent() && !self.network.is_sustained());
    }

    /// Steps some voices of one instrument through a chunk.
    pub(crate) fn render(voices: &mut [Self], context: Context, chunk: &Chunk) {
        voices
            .iter_mut()
            .for_each(|voice| voice.begin(context, chunk));
        let plan =
            |playing: &Option<Playing>| Some(&context.keys.get(playing.as_ref()?.zone)?.plan);
        let networks = (voices.iter_mut())
            .filter_map(|voice| Some((&mut voice.network, plan(&voice.playing)?)));
        Network::step_all(networks, chunk);
        for voice in voices {
            if let Some((plan, playing)) = plan(&voice.playing).zip(voice.playing.as_mut()) {
                voice.network.finish(plan, chunk);
                (voice.network.heard_by_ear())
                    .inspect(|heard| playing.ear.listen(&heard[..chunk.frames]));
            }
        }
    }

    fn begin(&mut self, context: Context, chunk: &Chunk) {
        let Some((playing, key)) =
            (self.playing.as_ref()).and_then(|it| Some((it, context.keys.get(it.zone)?)))
        else {
            return;
        };
        if playing.must_wait {
            return;
        } else if !playing.sounded {
            // Events on its first frame count from the start.
            self.expression
                .place_hands(&context.consoles[playing.note.channel], playing.pressure);
            self.expression.refresh(context.controls);
            self.network.gain = self.tune(context, key).0;
            self.network.follow(context.consoles);
        } else if chunk.phase == 0 {
            self.tick(context, key);
        }
        if let Some(playing) = &mut self.playing {
            playing.sounded = true;
            self.network
                .begin(&key.plan, self.expression.values(context.controls), chunk);
        }
    }

    /// What its frames cost, and the substeps that it wants.
    pub(super) fn demand(&mut self, context: Context) -> Option<(Cost, usize)> {
        let playing = self.playing.as_ref()?;
        let key = context.keys.get(playing.zone)?;
        if !playing.sounded {
            self.tune(context, key);
            self.network
                .foresee(&key.plan, self.expression.values(context.controls));
        }
        Some((self.network.cost(&key.plan), self.network.wanted_substeps()))
    }

    /// Semitones by which its player thinks that it must be tuned up.
    pub(crate) fn verdict(&self) -> f64 {
        self.playing.map_or(0.0, |playing| playing.ear.verdict)
    }

    /// Carries on a note from before an edit, if its key still sounds.
    pub(super) fn adopt(
        &mut self,
        context: Context,
        (old, old_keys): (&Self, &Keys),
        handovers: &Handovers,
    ) {
        let Some(zone) = old.playing.map(|playing| playing.zone) else {
            return;
        };
        let Some((old_key, key)) = old_keys.get(zone).zip(context.keys.get(zone)) else {
            return;
        };
        self.network.reset(&key.plan, 0);
        self.network
            .adopt(&key.plan, (&old.network, &old_key.plan), handovers);
        (self.network.gain, self.network.lean) = (old.network.gain, context.lean);
        self.playing = old.playing;
        self.expression.adopt(&old.expression);
        if let Some(playing) = &mut self.playing {
            self.network.assign(playing.note.channel);
            self.expression
                .scale(EVERY_KEY, playing.pitch[0], playing.dynamic);
            playing.adjustment = Memo::EMPTY;
            playing.ear.correction *= f64::from(context.keys.keyboard.intonation > 0.0);
        }
        self.expression.refresh(context.controls);
        self.tune(context, key);
    }
}
