//! What runs on the host's audio thread. In real time it never allocates, frees, locks or waits.

mod fader;
mod message;
mod notes;
mod setup;

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::time::Instant;

use cymatic_audio::Load;
use cymatic_lattice::{Event, Id};
use cymatic_live::Output;
use fader::Fader;
pub(crate) use message::{Address, Bus, Expression, Message};
use notes::Notes;
pub(crate) use setup::Setup;

use crate::guard::caught_in_real_time;
use crate::instance::{Instance, Knob, Shared, knob};

/// Frames that are rendered at a time, whatever a host sends.
const PIECE: usize = 512;

pub(crate) struct Processor {
    shared: Arc<Shared>,
    output: Output,
    setups: triple_buffer::Output<Setup>,
    rate: u32,
    notes: Notes,
    fader: Fader,
    load: Load,
    /// What each knob last told this engine.
    sent: [Option<(Id, f64)>; Knob::COUNT],
    tempo: Option<f64>,
    /// The count of returns to time 0 that it has followed, and whether it has played since.
    resets: u32,
    has_played: bool,
    input: Vec<[f32; 2]>,
    sound: Vec<[f32; 2]>,
}

impl Processor {
    pub(crate) fn new(
        shared: Arc<Shared>,
        output: Output,
        setups: triple_buffer::Output<Setup>,
        rate: u32,
    ) -> Self {
        Self {
            resets: shared.resets.load(SeqCst),
            shared,
            output,
            setups,
            rate,
            notes: Notes::new(),
            fader: Fader::new(rate),
            load: Load::default(),
            sent: Default::default(),
            tempo: None,
            has_played: false,
            input: vec![[0.0; 2]; PIECE],
            sound: vec![[0.0; 2]; PIECE],
        }
    }

    /// Renders a block. Each message comes with its frame, in order. After a panic, the input passes.
    pub(crate) fn process<'a>(
        &mut self,
        [input, output]: [Bus; 2],
        frames: usize,
        messages: impl Iterator<Item = (usize, Message<'a>)>,
    ) {
        let has_failed = self.shared.has_failed.load(Relaxed)
            || caught_in_real_time(|| self.play([input, output], frames, messages)).is_none();
        if has_failed {
            self.shared.has_failed.store(true, Relaxed);
            output.pass(&input, frames);
        }
    }

    /// Ends all sound. Offline it waits for a new engine, so that what follows is exactly the same each time.
    pub(crate) fn reset(&mut self, instance: &Instance) {
        if self.shared.is_offline.load(Relaxed) {
            if self.has_played && self.resets == self.shared.resets.load(SeqCst) {
                instance.work().rewind();
            }
        } else if self.has_played {
            caught_in_real_time(|| {
                self.notes.reset(&mut |event| self.output.send(event));
                self.output.send(Event::Silence);
                self.fader.reset();
            });
        }
    }

    fn play<'a>(
        &mut self,
        buses: [Bus; 2],
        frames: usize,
        messages: impl Iterator<Item = (usize, Message<'a>)>,
    ) {
        let (start, mut done) = (Instant::now(), 0);
        let is_live = !self.shared.is_offline.load(Relaxed);
        self.output.keep_time(is_live);
        self.begin();
        for (frame, message) in messages {
            let frame = frame.clamp(done, frames);
            self.render(buses, done..frame);
            done = frame;
            self.take(message);
        }
        self.render(buses, done..frames);
        let seconds = frames as f32 / self.rate as f32;
        if frames > 0 && is_live {
            let share = start.elapsed().as_secs_f32() / seconds;
            if self.load.weigh(share, seconds, &self.shared.meter) {
                self.output.send(Event::Shed);
            }
        }
    }

    /// Takes in what has changed on other threads.
    fn begin(&mut self) {
        let resets = self.shared.resets.load(SeqCst);
        if std::mem::replace(&mut self.resets, resets) != resets {
            self.notes.reset(&mut |_| {});
            self.fader.reset();
            self.tempo = None;
        }
        self.has_played = true;
        if self.setups.update() {
            self.notes.tune(&self.setups.output_buffer().tuning);
        }
        if self.output.has_restarted() {
            self.sent = Default::default();
            let send = &mut |event| self.output.send(event);
            self.notes.restate(send);
            self.tempo.map(Event::Tempo).into_iter().for_each(send);
        }
    }

    fn take(&mut self, message: Message) {
        if !matches!(message, Message::Knob(..) | Message::Tempo(_)) {
            self.follow_knobs();
        }
        // The others choose banks, set registered parameters or change a channel's mode.
        if let Message::Midi([0xb0..0xc0, number @ (1..=5 | 7..32 | 64..96 | 102..120), _]) =
            message
        {
            self.shared.moved_controller.store(number, Relaxed);
        }
        let (notes, send) = (&mut self.notes, &mut |event| self.output.send(event));
        match message {
            Message::Knob(knob, share) => self.shared.knobs.set(knob, share),
            Message::Tempo(tempo) => {
                if self.tempo.replace(tempo) != Some(tempo) {
                    send(Event::Tempo(tempo));
                }
            }
            Message::Midi(bytes) if self.setups.output_buffer().map(bytes, &mut *send) => {}
            Message::Midi([status @ 0xc0..0xe0, only, _]) => notes.midi(&[status, only], send),
            Message::Midi([status @ 0xf8..=0xff, ..]) => notes.midi(&[status], send),
            Message::Midi(bytes) => notes.midi(&bytes, send),
            Message::SystemExclusive(bytes) => notes.system_exclusive(bytes, send),
            Message::NoteOn {
                note,
                velocity,
                detune,
            } => notes.press(note, velocity, detune, send),
            Message::NoteOff(note) => notes.lift(note, send),
            Message::Choke(note) => {
                notes.express(note, Expression::Volume, 0.0, send);
                notes.lift(note, send);
            }
            Message::Expression(note, kind, value) => notes.express(note, kind, value, send),
        }
    }

    /// Knobs speak in the order in which they moved, so that a new engine ends up as the last one was.
    /// One that has never moved says nothing at its home, so that it does not undo another's move.
    fn follow_knobs(&mut self) {
        let (knobs, bindings) = (&self.shared.knobs, &self.setups.output_buffer().bindings);
        let (mut moves, mut count) = ([(0, 0, Event::Shed); Knob::COUNT], 0);
        for ((knob, binding), sent) in Knob::all().zip(bindings).zip(&mut self.sent) {
            let Some(binding) = binding else {
                *sent = None;
                continue;
            };
            let (parameter, value) = (binding.parameter, binding.value(knobs.share(knob)));
            let (turn, last) = (knobs.turn_of(knob), sent.filter(|sent| sent.0 == parameter));
            if last.map_or(turn > 0 || value != binding.written, |last| value != last.1) {
                moves[count] = (turn, count, Event::Set { parameter, value });
                (*sent, count) = (Some((parameter, value)), count + 1);
            }
        }
        moves[..count].sort_unstable_by_key(|&(turn, place, _)| (turn, place));
        (moves[..count].iter()).for_each(|&(.., event)| self.output.send(event));
        (self.notes).set_mpe(knobs.is_on(Knob::Mpe), &mut |event| self.output.send(event));
    }

    fn render(&mut self, [input, output]: [Bus; 2], frames: std::ops::Range<usize>) {
        if frames.is_empty() {
            return;
        }
        self.follow_knobs();
        let (gains, latency) = (self.gains(), self.output.latency());
        for start in frames.clone().step_by(PIECE) {
            let piece = start..frames.end.min(start + PIECE);
            let (dry, sound) = (
                &mut self.input[..piece.len()],
                &mut self.sound[..piece.len()],
            );
            (dry.iter_mut().zip(piece.clone())).for_each(|(dry, frame)| *dry = input.read(frame));
            // A bounce runs at no speed that a hand should feel.
            let tap = match self.shared.is_offline.load(Relaxed) {
                true => &mut None,
                false => &mut self.setups.output_buffer_mut().tap,
            };
            (self.output).process_and_feel(dry.as_flattened(), sound.as_flattened_mut(), tap);
            self.fader.mix(dry, sound, gains, latency);
            self.shared.meter.hear(sound.as_flattened(), self.rate);
            (sound.iter().zip(piece)).for_each(|(sound, frame)| output.write(frame, *sound));
        }
    }

    /// Of the engine's sound and of the input. An instrument with a mix of its own does that itself.
    fn gains(&self) -> [f32; 2] {
        let knobs = &self.shared.knobs;
        let gain = knob::amplitude(knobs.share(Knob::Gain));
        let mix = match self.setups.output_buffer().bindings[Knob::Mix.index()] {
            Some(_) => 1.0,
            None => knobs.share(Knob::Mix),
        };
        match knobs.is_on(Knob::Bypass) {
            true => [0.0, 1.0],
            false => [mix, 1.0 - mix].map(|share| (gain * share) as f32),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::kind::KINDS;

    #[test]
    fn after_a_panic_the_input_passes_and_the_next_activation_sounds() {
        let (instance, samples) = (
            Instance::new(&KINDS[0]).unwrap(),
            vec![Cell::new(0.0); 2000],
        );
        let (input, output) = (vec![Cell::new(0.25); 2000], Bus([Some(&samples), None]));
        let buses = [Bus([Some(&input), None]), output];
        let note = [(0, Message::Midi([0x90, 60, 100]))];
        let mut processor = instance.activate(48_000.0).unwrap();
        let fault = std::iter::from_fn(|| panic!("at frame {}", samples.len()));
        processor.process(buses, 2000, note.into_iter().chain(fault));
        processor.process(buses, 2000, note.into_iter());
        assert!(samples == input && !instance.work().save().is_empty());

        let mut processor = instance.activate(48_000.0).unwrap();
        processor.process(buses, 2000, note.into_iter());
        assert!(samples[0].get() == 0.0 && samples.iter().any(|it| it.get().abs() > 0.01));
    }
}
