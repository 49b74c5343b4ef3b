//! The block function that live play, rendering and tests all call.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::connection::{self, Connection, Mailbox, Message};
use super::deadline::Deadline;
use super::leaving::Leaving;
use super::options::Options;
use super::report::Report;
use super::reviser::Reviser;
use super::version::{Outcome, Version};
use crate::controls::Consoles;
use crate::crew::Crew;
use crate::network::{Chunk, DELAY};
use crate::tick::TICK;
use crate::{Error, Event, Id, Instrument, Score, Simd};

/// Ticks between pictures: about 94 a second.
const PICTURE: u64 = 8;

/// A sounding instrument. It starts at rest: play it [`Score::opening`], or send it events.
///
/// Nothing that renders or takes events allocates, frees or locks.
pub struct Engine {
    version: Box<Version>,
    /// The version before an edit, while it fades out.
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
    score_moved_controls: bool,
    /// One chunk of the leaving version's output.
    scratch: Vec<f32>,
    reviser: Option<Reviser>,
    mailbox: Option<Mailbox>,
    deadline: Deadline,
    keeps_time: bool,
}

impl Engine {
    /// Frames by which every output is late, raw ones included.
    pub const LATENCY: usize = DELAY;

    /// Tunes and levels an instrument, which may be unfinished.
    pub fn new(instrument: &Instrument, options: &Options) -> Result<Self, Error> {
        let mut reviser = Reviser::new(instrument, options)?;
        reviser.level();
        Ok(Self::from_reviser(reviser))
    }

    /// An engine that does all the work of playing, but is not heard.
    pub(super) fn unlevelled(instrument: &Instrument, options: &Options) -> Result<Self, Error> {
        Reviser::new(instrument, options).map(Self::from_reviser)
    }

    /// Another engine of the same instrument, at rest, which is far quicker than tuning it again.
    /// There is none once it has been [connected](Self::connect).
    pub fn twin(&self) -> Option<Self> {
        self.reviser.clone().map(Self::from_reviser)
    }

    fn from_reviser(reviser: Reviser) -> Self {
        let options = &reviser.options;
        let outputs = options.outputs_for(&reviser.prepared.instrument);
        Self {
            version: reviser.version(),
            leaving: None,
            inputs: options.inputs,
            outputs,
            simd: options.simd,
            crew: Crew::new(options.threads),
            frame: 0,
            score: Score::default(),
            score_start: 0,
            played: 0,
            score_moved_controls: false,
            scratch: vec![0.0; TICK * outputs],
            deadline: Deadline::new(reviser.prepared.plan.rate),
            reviser: Some(reviser),
            mailbox: None,
            keeps_time: false,
        }
    }

    /// Frames a second.
    pub fn rate(&self) -> u32 {
        self.version.plan().rate as u32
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
        &self.version.report
    }

    /// Makes the handles by which other threads play, edit and watch it.
    ///
    /// # Panics
    /// If it is called twice.
    pub fn connect(&mut self) -> Connection {
        let reviser = self
            .reviser
            .take()
            .expect("an engine is connected only once");
        let (mailbox, connection) = connection::connect(reviser, &mut self.version, self.outputs);
        self.mailbox = Some(mailbox);
        connection
    }

    /// Acts on an event from the next frame.
    pub fn send(&mut self, event: Event) {
        let outcome = self.version.act(event, self.frame == 0);
        if let Some(mailbox) = &mut self.mailbox {
            mailbox.performed.push((self.frame, event)).ok();
            let count = match outcome {
                Outcome::Done => return,
                Outcome::Skipped => &mailbox.gauges.skipped_notes,
                Outcome::Shed => &mailbox.gauges.shed,
                Outcome::Refused => &mailbox.gauges.refused,
            };
            count.fetch_add(1, Relaxed);
        }
    }

    /// For live play: from now on it foresees what notes, bends and knobs will cost. It sheds voices,
    /// or holds one below its pitch, rather than let a block be late. `others` is the share of each
    /// block's time that other work takes; `None` goes back to playing everything, as at first.
    ///
    /// Returns the share that it expects to take itself.
    pub fn keep_time(&mut self, others: Option<f64>) -> f64 {
        if std::mem::replace(&mut self.keeps_time, others.is_some()) && others.is_none() {
            self.version.ration(None);
        }
        self.deadline.others = others.unwrap_or(0.0).max(0.0);
        let work = self.ration();
        self.deadline.share(work)
    }

    /// Returns what a frame will cost once all that is fading has gone, or 0 if it does not keep time.
    fn ration(&mut self) -> usize {
        if !self.keeps_time {
            return 0;
        }
        let [fixed, _] = self.version.work();
        let rationed =
            (self.version).ration(Some(self.deadline.allowance(fixed, self.leaving_work())));
        if let Some(Mailbox {
            performed, gauges, ..
        }) = &mut self.mailbox
        {
            (0..rationed.shed).for_each(|_| _ = performed.push((self.frame, Event::Shed)));
            gauges.shed.fetch_add(rationed.shed as u64, Relaxed);
            gauges.refused.fetch_add(rationed.refused as u64, Relaxed);
            gauges.limited.fetch_add(rationed.limited as u64, Relaxed);
        }
        fixed + rationed.work
    }

    fn leaving_work(&self) -> usize {
        self.leaving.as_ref().map_or(0, Leaving::work)
    }

    /// Plays a score from the next frame. This frees any earlier one, so on the audio thread use
    /// [`Sender::play`](crate::Sender::play) instead.
    pub fn play(&mut self, score: Score) {
        self.start(score);
    }

    fn start(&mut self, score: Score) -> Score {
        // A fade-out at the end of one score must not silence the next.
        if std::mem::take(&mut self.score_moved_controls) {
            self.version.consoles = Consoles::default();
        }
        (self.score_start, self.played) = (self.frame, 0);
        std::mem::replace(&mut self.score, score)
    }

    /// Whether the score and any sound files are over, and everything has died away.
    pub fn is_silent(&self) -> bool {
        self.played == self.score.events().len() && self.version.is_silent()
    }

    /// Joules in the cells and springs of the instrument and its voices. It is for measurement, and allocates.
    pub fn energy(&self) -> f64 {
        self.version.energy()
    }

    /// Fills `output` with any number of interleaved frames. Input that is missing counts as silence.
    ///
    /// There is no limiter here, so the output can pass full scale.
    pub fn process(&mut self, input: &[f32], output: &mut [f32]) {
        self.process_and_listen(input, output, |_, _, _| {});
    }

    /// Like [`process`](Self::process), and also hands `listen` each mic's own signal, levelled but
    /// before its gain: the mic's name, the first frame's place in this call, and up to 64 frames.
    /// The [signals of tools](crate::ToolSignal) come the same way.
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
        let start = self.keeps_time.then(Instant::now);
        self.take_messages();
        let (total, mut done) = (output.len() / self.outputs, 0);
        while done < total {
            let phase = (self.frame % TICK as u64) as usize;
            if phase == 0 {
                self.change_version();
            }
            let frames = (total - done).min(TICK - phase).min(self.play_due());
            let fading = self.leaving.as_ref().and_then(Leaving::frames_left);
            let frames = frames.min(fading.unwrap_or(TICK));
            self.ration();
            let input = input.get(done * self.inputs..).unwrap_or_default();
            let input = &input[..input.len().min(frames * self.inputs)];
            let output = &mut output[done * self.outputs..][..frames * self.outputs];
            let chunk = &Chunk {
                phase,
                frames,
                input,
                inputs: self.inputs,
                buses: &[],
                simd: self.simd,
                crew: &self.crew,
            };
            self.version
                .render(chunk, output, |mic, signal| listen(mic, done, signal));
            if let Some(leaving) = &mut self.leaving {
                leaving.fade_under(chunk, output, &mut self.scratch[..frames * self.outputs]);
            }
            if phase == 0 {
                self.publish();
            }
            if self.keeps_time {
                let work = self.version.work().iter().sum::<usize>() + self.leaving_work();
                self.deadline.count(work, frames);
            }
            done += frames;
            self.frame += frames as u64;
        }
        self.set_gauges();
        start.inspect(|start| self.deadline.learn(start.elapsed()));
    }

    /// Acts on the score's events that are due, and returns the frames until the next.
    fn play_due(&mut self) -> usize {
        while let Some(&(seconds, event)) = self.score.events().get(self.played) {
            let due = self
                .score_start
                .saturating_add((seconds * self.version.plan().rate).round() as u64);
            if due > self.frame {
                return (due - self.frame).min(TICK as u64) as usize;
            }
            self.played += 1;
            self.score_moved_controls |= matches!(event, Event::Control { .. });
            self.send(event);
        }
        TICK
    }

    fn take_messages(&mut self) {
        // Events sent after a new instrument are meant for it, so they wait until it is on.
        while let Some(mailbox) = &mut self.mailbox {
            if mailbox
                .versions
                .peek()
                .is_ok_and(|version| version.handovers.is_none())
            {
                return;
            }
            match mailbox.messages.pop() {
                Ok(Message::Event(event)) => self.send(event),
                Ok(Message::Score(score)) => {
                    let spent = self.start(score);
                    self.mailbox
                        .as_mut()
                        .map(|mailbox| mailbox.spent_scores.push(spent).map_err(std::mem::forget));
                }
                Err(_) => return,
            }
        }
    }

    /// Sends back a version that has faded out, and brings on the next if one is waiting.
    fn change_version(&mut self) {
        let Some(mailbox) = self
            .mailbox
            .as_mut()
            .filter(|mailbox| !mailbox.spent_versions.is_full())
        else {
            return;
        };
        if let Some(gone) = self
            .leaving
            .take_if(|leaving| leaving.frames_left().is_none())
        {
            mailbox
                .spent_versions
                .push(gone.version)
                .map_err(std::mem::forget)
                .ok();
        }
        if self.leaving.is_none()
            && let Ok(mut version) = mailbox.versions.pop()
        {
            version.adopt(&self.version);
            if version.handovers.is_none() {
                self.played = self.score.events().len();
                self.deadline.start_afresh();
            }
            let both = self.version.work().iter().chain(&version.work()).sum();
            let is_hurried = self.keeps_time && !self.deadline.has_time_for(both);
            let old = std::mem::replace(&mut self.version, version);
            self.leaving = Some(Leaving::new(old, is_hurried));
        }
    }

    fn publish(&mut self) {
        let is_due = (self.frame / TICK as u64).is_multiple_of(PICTURE);
        let is_wanted = self
            .mailbox
            .as_ref()
            .is_some_and(|it| it.gauges.wants_pictures.load(Relaxed));
        self.version.publish(is_due && is_wanted);
    }

    fn set_gauges(&self) {
        let Some(Mailbox { gauges, .. }) = &self.mailbox else {
            return;
        };
        gauges.frame.store(self.frame, Relaxed);
        gauges
            .voices
            .store(self.version.voices_in_use() as u64, Relaxed);
        gauges.held_back.store(
            self.version
                .resident
                .network
                .held_back()
                .map_or(0, |body| self.version.plan().bodies[body].id.0),
            Relaxed,
        );
        gauges.silent.store(self.is_silent(), Relaxed);
    }
}
