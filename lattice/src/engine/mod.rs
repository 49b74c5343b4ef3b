//! The block function that live play, rendering and tests all call.

mod builder;
mod connection;
mod level;
mod mixer;
mod report;
mod stage;
mod view;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub use connection::{Connection, Editor, Monitor, Sender, Status};
pub use report::{BodyReport, Report, expected_load};

use crate::network::{Crew, DELAY, TICK};
use crate::{Error, Event, Id, Instrument, Route, Score, Simd, Sound};
use builder::Builder;
use connection::{Link, Message, Spent};
use stage::{Outcome, Stage};

/// Ticks between pictures: about 94 a second.
const PICTURE: u64 = 8;

/// How an engine is to run an instrument.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// One output for each mic, in metres or m/s, with no gain or DC filter.
    pub raw: bool,
    /// Seeds the noise.
    pub seed: u64,
    /// Channels of input.
    pub inputs: usize,
    /// The fewest outputs. Unless raw, there are at least 2, and as many as the mics' channels need.
    pub outputs: usize,
    /// Prepares voices even if the instrument has no keyboard section.
    pub notes: bool,
    /// Threads to share large bodies and many voices between; the samples are the same with any
    /// number. With more than one, [`Engine::process`] can wait for a worker, so it must not be
    /// called from a sound device's callback.
    pub threads: usize,
    /// The instruction set.
    pub simd: Simd,
    /// Each of [`Instrument::sound_files`], at the instrument's rate unless it is one cycle.
    pub sounds: HashMap<String, Arc<Sound>>,
}

impl Options {
    fn outputs_for(&self, instrument: &Instrument) -> usize {
        let channels = instrument.mics.iter().map(|mic| {
            if let Route::Channel(channel) = mic.route {
                channel
            } else {
                0
            }
        });
        self.outputs.max(if self.raw {
            instrument.mics.len().max(1)
        } else {
            channels.fold(2, usize::max)
        })
    }
}

/// A sounding instrument. It starts at rest: play it [`Score::opening`], or send it events.
///
/// Nothing that renders or takes events allocates, frees or locks.
pub struct Engine {
    stage: Box<Stage>,
    /// The stage before an edit, while it fades out.
    leaving: Option<Leaving>,
    inputs: usize,
    outputs: usize,
    simd: Simd,
    crew: Crew,
    frame: u64,
    score: Score,
    /// The frame at which the score began, and how many of its events have been played.
    score_start: u64,
    played: usize,
    /// One chunk of the leaving stage's output.
    scratch: Vec<f32>,
    builder: Option<Builder>,
    link: Option<Link>,
}

struct Leaving {
    stage: Box<Stage>,
    frames: usize,
    done: usize,
}

/// Some frames within one tick.
#[derive(Clone, Copy)]
struct Frames<'a> {
    phase: usize,
    frames: usize,
    input: &'a [f32],
    inputs: usize,
    simd: Simd,
    crew: &'a Crew,
}

impl Engine {
    /// Frames by which every output is late, raw ones included.
    pub const LATENCY: usize = DELAY;

    /// Tunes and levels an instrument, which may be unfinished.
    pub fn new(instrument: &Instrument, options: &Options) -> Result<Self, Error> {
        let mut builder = Builder::new(instrument, options)?;
        builder.level();
        Ok(Self::from_builder(builder))
    }

    /// An engine that does all the work of playing, but is not heard.
    fn unlevelled(instrument: &Instrument, options: &Options) -> Result<Self, Error> {
        Builder::new(instrument, options).map(Self::from_builder)
    }

    fn from_builder(builder: Builder) -> Self {
        let options = &builder.options;
        let outputs = options.outputs_for(&builder.blueprint.instrument);
        Self {
            stage: builder.stage(),
            leaving: None,
            inputs: options.inputs,
            outputs,
            simd: options.simd,
            crew: Crew::new(options.threads),
            frame: 0,
            score: Score::default(),
            score_start: 0,
            played: 0,
            scratch: vec![0.0; TICK * outputs],
            builder: Some(builder),
            link: None,
        }
    }

    /// Frames a second.
    pub fn rate(&self) -> u32 {
        self.stage.plan.rate as u32
    }

    /// Channels of input.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// Channels of output.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// Facts about the instrument that is sounding.
    pub fn report(&self) -> &Report {
        &self.stage.report
    }

    /// Makes the handles by which other threads play, edit and watch it.
    ///
    /// # Panics
    /// If it is called twice.
    pub fn connect(&mut self) -> Connection {
        let builder = self
            .builder
            .take()
            .expect("an engine is connected only once");
        let (link, connection) = connection::connect(builder, &mut self.stage, self.outputs);
        self.link = Some(link);
        connection
    }

    /// Acts on an event from the next frame.
    pub fn send(&mut self, event: Event) {
        let outcome = self.stage.act(event, self.frame == 0);
        if let Some(link) = &mut self.link {
            link.performed.push((self.frame, event)).ok();
            link.gauges
                .skipped_notes
                .fetch_add(u64::from(matches!(outcome, Outcome::Skipped)), Relaxed);
            link.gauges
                .shed
                .fetch_add(u64::from(matches!(outcome, Outcome::Shed)), Relaxed);
        }
    }

    /// Plays a score from the next frame. This frees any earlier one, so on the audio thread use
    /// [`Sender::play`] instead.
    pub fn play(&mut self, score: Score) {
        self.start(score);
    }

    fn start(&mut self, score: Score) -> Score {
        (self.score_start, self.played) = (self.frame, 0);
        std::mem::replace(&mut self.score, score)
    }

    /// Whether the score and any sound files are over, and everything has died away.
    pub fn is_silent(&self) -> bool {
        self.played == self.score.events().len() && self.stage.is_silent()
    }

    /// Joules in the cells and springs of the instrument and its voices. It is for measurement, and allocates.
    pub fn energy(&self) -> f64 {
        let voices = self.stage.voices.iter().flat_map(|voices| {
            voices
                .in_use()
                .filter_map(|(key, network)| Some(network.energy(&voices.keys.get(key)?.plan)))
        });
        self.stage.resident.energy(&self.stage.plan) + voices.sum::<f64>()
    }

    /// Fills `output` with any number of interleaved frames. Input that is missing counts as silence.
    ///
    /// There is no limiter here, so the output can pass full scale.
    pub fn process(&mut self, input: &[f32], output: &mut [f32]) {
        self.process_and_listen(input, output, |_, _, _| {});
    }

    /// Like [`process`](Self::process), and also hands `listen` each mic's own signal, levelled but
    /// before its gain: the mic's name, the first frame's place in this call, and up to 64 frames.
    pub fn process_and_listen(
        &mut self,
        input: &[f32],
        output: &mut [f32],
        mut listen: impl FnMut(Id, usize, &[f32]),
    ) {
        // SAFETY: only the values of denormal numbers change, and nothing here depends on those.
        // Left on, they would slow every quiet tail many times over.
        unsafe { no_denormals::no_denormals(|| self.render(input, output, &mut listen)) }
    }

    fn render(
        &mut self,
        input: &[f32],
        output: &mut [f32],
        listen: &mut dyn FnMut(Id, usize, &[f32]),
    ) {
        self.take_messages();
        let (total, mut done) = (output.len() / self.outputs, 0);
        while done < total {
            let phase = (self.frame % TICK as u64) as usize;
            if phase == 0 {
                self.change_stage();
            }
            let frames = (total - done).min(TICK - phase).min(self.play_due());
            let input = input.get(done * self.inputs..).unwrap_or_default();
            let input = &input[..input.len().min(frames * self.inputs)];
            let output = &mut output[done * self.outputs..][..frames * self.outputs];
            let chunk = Frames {
                phase,
                frames,
                input,
                inputs: self.inputs,
                simd: self.simd,
                crew: &self.crew,
            };
            self.stage
                .render(chunk, output, |mic, signal| listen(mic, done, signal));
            if let Some(leaving) = &mut self.leaving {
                leaving.fade_under(chunk, output, &mut self.scratch[..frames * self.outputs]);
            }
            if phase == 0 {
                self.publish();
            }
            done += frames;
            self.frame += frames as u64;
        }
        self.set_gauges();
    }

    /// Acts on the score's events that are due, and returns the frames until the next.
    fn play_due(&mut self) -> usize {
        while let Some(&(seconds, event)) = self.score.events().get(self.played) {
            let due = self
                .score_start
                .saturating_add((seconds * self.stage.plan.rate).round() as u64);
            if due > self.frame {
                return (due - self.frame).min(TICK as u64) as usize;
            }
            self.played += 1;
            self.send(event);
        }
        TICK
    }

    fn take_messages(&mut self) {
        // Events sent after a new instrument are meant for it, so they wait until it is on.
        while let Some(link) = self.link.as_mut().filter(|link| link.spent.slots() > 1) {
            if link
                .stages
                .peek()
                .is_ok_and(|stage| stage.handovers.is_none())
            {
                return;
            }
            match link.messages.pop() {
                Ok(Message::Event(event)) => self.send(event),
                Ok(Message::Score(score)) => {
                    let spent = Spent::Score(self.start(score));
                    self.link
                        .as_mut()
                        .map(|link| link.spent.push(spent).map_err(std::mem::forget));
                }
                Err(_) => return,
            }
        }
    }

    /// Sends back a stage that has faded out, and brings on the next if one is waiting.
    fn change_stage(&mut self) {
        let Some(link) = self.link.as_mut().filter(|link| !link.spent.is_full()) else {
            return;
        };
        if let Some(gone) = self
            .leaving
            .take_if(|leaving| leaving.done >= leaving.frames)
        {
            link.spent
                .push(Spent::Stage(gone.stage))
                .map_err(std::mem::forget)
                .ok();
        }
        if self.leaving.is_none()
            && let Ok(mut stage) = link.stages.pop()
        {
            stage.adopt(&self.stage);
            if stage.handovers.is_none() {
                self.played = self.score.events().len();
            }
            // Both stages run during the fade, so a heavy instrument gets a short one.
            let work = self.stage.plan.work()
                * self.stage.plan.substeps
                * (1 + self.stage.voices_in_use());
            let frames = if work < 1500 { 6 * TICK } else { TICK };
            self.leaving = Some(Leaving {
                stage: std::mem::replace(&mut self.stage, stage),
                frames,
                done: 0,
            });
        }
    }

    fn publish(&mut self) {
        self.stage.publish_values();
        if (self.frame / TICK as u64).is_multiple_of(PICTURE)
            && self
                .link
                .as_ref()
                .is_some_and(|link| link.gauges.wants_pictures.load(Relaxed))
        {
            self.stage.publish_picture();
        }
    }

    fn set_gauges(&self) {
        let Some(Link { gauges, .. }) = &self.link else {
            return;
        };
        gauges.frame.store(self.frame, Relaxed);
        gauges
            .voices
            .store(self.stage.voices_in_use() as u64, Relaxed);
        gauges.held_back.store(
            self.stage
                .resident
                .held_back()
                .map_or(0, |body| self.stage.plan.bodies[body].id.0),
            Relaxed,
        );
        gauges.silent.store(self.is_silent(), Relaxed);
    }
}

impl Leaving {
    /// Crossfades from this stage to the one that has written `output`.
    fn fade_under(&mut self, chunk: Frames, output: &mut [f32], scratch: &mut [f32]) {
        if self.done >= self.frames {
            return;
        }
        self.stage.render(chunk, scratch, |_, _| {});
        let channels = output.len() / chunk.frames;
        for (new, old) in output
            .chunks_exact_mut(channels)
            .zip(scratch.chunks_exact(channels))
        {
            // The new mics' first frames are still on their way.
            let t = self.done.saturating_sub(DELAY) as f32 / (self.frames - DELAY) as f32;
            new.iter_mut()
                .zip(old)
                .for_each(|(new, old)| *new = old + (*new - old) * t * t * (3.0 - 2.0 * t));
            self.done += 1;
        }
    }
}
