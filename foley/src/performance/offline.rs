//! Physics and sound in turn on one thread, as fast as they go.

use std::thread::sleep;
use std::time::{Duration, Instant};

use cymatic_audio::{Format, Length, Renderer};

use super::{Command, Performance};
use crate::Error;
use crate::clock::{TICK_SECONDS, ticks};
use crate::sound::{Output, TickCues};

/// Seconds after the last gesture for which a scene that never settles is rendered.
const LONGEST_TAIL: f64 = 20.0;

/// A performance as a [`Renderer`] for files. It allocates, so it is not for live use.
pub struct Render {
    performance: Performance,
    output: Output,
    spare: Option<TickCues>,
    length: Length,
    /// The ticks at which a trimmed take starts and ends, and the next to be made.
    trim: (u64, Option<u64>),
    tick: u64,
    /// When the next tick is due, on a network.
    due: Option<Instant>,
}

impl Performance {
    /// Renders what has been [cued](Self::cue), or else the objects as they fall.
    pub fn render(self) -> Render {
        let take = self.playback.as_ref().map(|playback| &playback.take);
        let (start, end) = take.map_or((0.0, None), |take| (take.start, take.end));
        let last = take.map_or(0.0, |take| take.last_time());
        Render {
            output: Output::new(self.scene().channels(), 0),
            performance: self,
            spare: None,
            length: match end {
                Some(end) => Length::Seconds(end - start),
                None => Length::Tail {
                    after: last - start,
                    at_most: LONGEST_TAIL,
                },
            },
            trim: (ticks(start), end.map(ticks)),
            tick: 0,
            due: None,
        }
    }
}

impl Render {
    /// Leaves only one object, and the mics on it, to be heard. A scene's stems add up to its mix.
    pub fn stem(mut self, object: &str) -> Self {
        self.performance.conductor.solo = Some(object.into());
        self
    }

    /// Adds as many channels again for each of these objects, with its share of the mix.
    pub(crate) fn with_stems(mut self, objects: &[String]) -> Self {
        self.output = Output::new(self.performance.scene().channels(), objects.len());
        self.performance.conductor.stems = objects.into();
        self
    }

    /// How long the take is.
    pub fn length(&self) -> Length {
        self.length
    }

    /// Does something at the next tick, as a performer would on a stage.
    pub fn command(&mut self, command: Command) -> Result<(), Error> {
        self.performance.command(command)
    }

    /// The performance, as far as it has been rendered.
    pub fn performance(&self) -> &Performance {
        &self.performance
    }

    /// Waits until all the guests that a host was told to wait for have joined, and returns the
    /// notices so far. Rendering would wait as well.
    pub fn wait_for_guests(&mut self) -> Vec<String> {
        let Performance {
            peers,
            world,
            tick,
            outbox,
            notices,
            ..
        } = &mut self.performance;
        while peers
            .as_mut()
            .is_some_and(|peers| !peers.gather(world, *tick, outbox, notices))
        {
            sleep(Duration::from_millis(5));
        }
        self.take_notices()
    }

    /// What the user should be told, since the last call.
    pub fn take_notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.performance.notices)
    }
}

impl Renderer for Render {
    fn format(&self) -> Format {
        self.output.format()
    }

    fn render(&mut self, _: &[f32], output: &mut [f32]) {
        let Self {
            performance,
            spare,
            trim: (start, end),
            tick,
            due,
            ..
        } = self;
        self.output.fill(output, &mut [], |output| {
            loop {
                if performance.peers.is_some() {
                    keep_time(due);
                }
                while !performance.step(true) {
                    sleep(Duration::from_millis(1));
                }
                let mut frame = performance.hand_over(spare.take().unwrap_or_else(TickCues::new));
                output.tick(Some(&mut frame));
                *spare = Some(frame);
                *tick += 1;
                if *tick > *start {
                    break;
                }
            }
            // The sound is a little over a tick late, so these fades fall just inside the trim.
            let gain = |tick: u64| {
                let is_in = (*start == 0 || tick > *start + 1) && end.is_none_or(|end| tick <= end);
                f32::from(is_in)
            };
            if (gain(*tick - 1), gain(*tick)) != (1.0, 1.0) {
                output.fade([gain(*tick - 1), gain(*tick)]);
            }
        });
    }

    fn is_ringing(&self) -> bool {
        self.output.awake() > 0
            || self
                .performance
                .world
                .bodies()
                .iter()
                .any(|body| !body.asleep)
    }
}

/// Waits for the next tick's time, since other performers play in real time.
fn keep_time(due: &mut Option<Instant>) {
    const MOST_HURRY: Duration = Duration::from_millis(100);
    let now = Instant::now();
    let time = due.filter(|&due| due + MOST_HURRY > now).unwrap_or(now);
    sleep(time.saturating_duration_since(now));
    *due = Some(time + Duration::from_secs_f64(TICK_SECONDS));
}
