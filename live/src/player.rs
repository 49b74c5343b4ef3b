//! An engine as a renderer.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use cymatic_audio::{Format, Renderer};
use cymatic_lattice::{Engine, Event, ExciterKind, Id, Instrument, Options, expected_load, limits};

/// Below this share of one core, more threads cost more than they give.
const LOAD_WORTH_SHARING: f64 = 0.6;
/// An instrument with fewer cells than this, in all its voices, is never that heavy.
const CELLS_WORTH_TIMING: usize = 20_000;
const MOST_THREADS: usize = 8;

/// The block function that every host shares.
pub struct Player {
    pub(crate) engine: Engine,
    pub(crate) threads: usize,
    /// Frames that it has begun to render.
    pub(crate) clock: Arc<AtomicU64>,
}

impl Player {
    /// Plays an engine offline.
    pub fn new(engine: Engine) -> Self {
        Self {
            engine,
            threads: 1,
            clock: Arc::default(),
        }
    }

    pub(crate) fn process(
        &mut self,
        input: &[f32],
        output: &mut [f32],
        listen: impl FnMut(Id, usize, &[f32]),
    ) {
        let frames = output.len() / self.engine.outputs();
        self.clock.fetch_add(frames as u64, Ordering::SeqCst);
        self.engine.process_and_listen(input, output, listen);
    }
}

impl Renderer for Player {
    fn format(&self) -> Format {
        let engine = &self.engine;
        Format {
            rate: engine.rate(),
            inputs: engine.inputs(),
            outputs: engine.outputs(),
            latency: Engine::LATENCY,
        }
    }

    fn render(&mut self, input: &[f32], output: &mut [f32]) {
        self.process(input, output, |_, _, _| {});
    }

    fn is_ringing(&self) -> bool {
        !self.engine.is_silent()
    }

    fn waits_for_workers(&self) -> bool {
        self.threads > 1
    }

    fn keep_time(&mut self, is_live: bool) {
        self.engine.keep_time(is_live.then_some(0.0));
    }

    fn lighten(&mut self) {
        self.engine.send(Event::Shed);
    }
}

/// The input channels to build an engine with, given those of its input file if it has one.
///
/// A mono source feeds every channel. An instrument that takes no input gets none, so that no
/// microphone is opened for it.
pub fn input_channels(instrument: &Instrument, file_channels: Option<usize>) -> usize {
    if !instrument.takes_input() {
        return 0;
    }
    let named = instrument
        .exciters
        .iter()
        .filter_map(|exciter| match exciter.kind {
            ExciterKind::Audio {
                channel,
                file: None,
                ..
            } => channel,
            _ => None,
        });
    named
        .fold(file_channels.unwrap_or(2).max(2), usize::max)
        .min(limits::CHANNELS)
}

/// The cells of an instrument as it is written, without building it.
pub fn cells(instrument: &Instrument) -> usize {
    let sizes = instrument
        .bodies
        .iter()
        .map(|body| body.size_at(instrument.rate));
    sizes
        .map(|size| size.into_iter().fold(1, usize::saturating_mul))
        .fold(0, usize::saturating_add)
}

/// How many threads an instrument is worth: one, unless it would nearly fill a core.
pub fn threads_for(instrument: &Instrument, options: &Options) -> usize {
    let voices = instrument
        .keyboard
        .as_ref()
        .map_or(1, |keyboard| keyboard.voices);
    let is_heavy = cells(instrument).saturating_mul(voices) >= CELLS_WORTH_TIMING
        && expected_load(instrument, options).is_ok_and(|load| load > LOAD_WORTH_SHARING);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    if is_heavy { cores.min(MOST_THREADS) } else { 1 }
}
