//! The audio thread's state, and its one block function.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use rtrb::{Consumer, Producer};

use super::howl::Marker;
use super::inlet::Inlet;
use super::load::Stopwatch;
use super::recording::Tap;
use super::{Load, Meter};
use crate::Renderer;
use crate::signal::{Chain, Layout, Source, approach, peak};

pub(super) type LiveRenderer = Box<dyn Renderer + Send>;

/// Sent to the pump, which sends back what it displaces to be freed.
pub(super) enum Part {
    Chain(Box<Chain<LiveRenderer>>),
    Tap(Option<Tap>),
}

pub(super) struct Pump {
    /// Absent only while it is being refitted.
    chain: Option<Box<Chain<LiveRenderer>>>,
    layout: Layout,
    source: Option<Source>,
    pub(super) inlet: Option<Inlet>,
    pub(super) marker: Option<Marker>,
    tap: Option<Tap>,
    arriving: Consumer<Part>,
    spent: Producer<Part>,
    meter: Meter,
    /// The gain of a chain that is making way for another, and of the output for its volume.
    chain_gain: f32,
    output_gain: f32,
    input_gain: f32,
    load: Load,
}

impl Pump {
    pub(super) fn new(
        renderer: LiveRenderer,
        layout: Layout,
        arriving: Consumer<Part>,
        spent: Producer<Part>,
        meter: Meter,
    ) -> Self {
        Self {
            chain: Some(Box::new(Chain::new(renderer, None, layout, true))),
            layout,
            source: None,
            inlet: None,
            marker: None,
            tap: None,
            arriving,
            spent,
            meter,
            chain_gain: 1.0,
            output_gain: 1.0,
            input_gain: 1.0,
            load: Load::default(),
        }
    }

    /// Builds a chain that fits a new device or input, off the audio thread.
    pub(super) fn refit(&mut self, layout: Layout, source: Option<Source>) {
        if (layout, source) == (self.layout, self.source) {
            return;
        }
        while let Ok(part) = self.arriving.pop() {
            self.install(part);
        }
        (self.layout, self.source) = (layout, source);
        self.chain = self
            .chain
            .take()
            .map(|chain| Box::new(Chain::new(chain.into_renderer(), source, layout, true)));
    }

    /// Renders one block of any length, and says whether that took longer than the block lasts.
    pub(super) fn process(&mut self, output: &mut [f32]) -> bool {
        let (start, stopwatch) = (Instant::now(), Stopwatch::start());
        assert_no_alloc::assert_no_alloc(|| {
            let seconds = (output.len() / self.layout.channels) as f32 / self.layout.rate as f32;
            self.render(output, seconds);
            self.meter.count_block(stopwatch.seconds() / seconds);
            let load = start.elapsed().as_secs_f32() / seconds;
            if self.load.weigh(load, seconds, &self.meter)
                && let Some(chain) = &mut self.chain
            {
                chain.renderer().lighten();
            }
            load > 1.0
        })
    }

    fn render(&mut self, output: &mut [f32], seconds: f32) {
        let leaving = self.receive();
        let Some(chain) = &mut self.chain else {
            return output.fill(0.0);
        };
        if let Some(inlet) = &mut self.inlet {
            chain.set_input_speed(inlet.begin(seconds));
            self.meter.set_reading_file(inlet.is_reading_file());
        }
        let (faders, mut input_peak) = (self.meter.faders(), 0f32);
        chain.renderer().keep_time(true);
        chain.set_bypassed(faders.bypassed.load(Relaxed));
        chain.process(output, &mut |samples| {
            match &mut self.inlet {
                Some(inlet) => inlet.read(samples, &self.meter),
                None => samples.fill(0.0),
            }
            if let Some(marker) = &mut self.marker {
                marker.hear(samples);
            }
            if let Some(Source { layout, .. }) = self.source {
                fade(
                    samples,
                    layout,
                    &mut self.input_gain,
                    faders.input_gain.get(),
                );
            }
            input_peak = input_peak.max(peak(samples));
        });
        if let Some(marker) = &mut self.marker {
            marker.pass(output, self.layout);
        }
        fade(output, self.layout, &mut self.chain_gain, (!leaving).into());
        if let Some(tap) = &mut self.tap {
            tap.write(output, self.layout);
        }
        self.meter
            .show(output, self.layout, input_peak, chain.least_gain());
        let volume = match faders.muted.load(Relaxed) {
            true => 0.0,
            false => faders.volume.get(),
        };
        fade(output, self.layout, &mut self.output_gain, volume);
    }

    /// Takes in new parts, and says whether a new chain is waiting for the old one to fade.
    fn receive(&mut self) -> bool {
        while !self.spent.is_full() {
            if matches!(self.arriving.peek(), Ok(Part::Chain(_))) && self.chain_gain > 0.0 {
                return true;
            }
            let Ok(part) = self.arriving.pop() else { break };
            let spent = self.install(part);
            // There is room, so nothing is dropped here.
            let _ = self.spent.push(spent);
        }
        false
    }

    fn install(&mut self, mut part: Part) -> Part {
        match (&mut part, &mut self.chain) {
            (Part::Chain(new), Some(chain)) => {
                std::mem::swap(new, chain);
                (self.chain_gain, self.load) = (1.0, Load::default());
            }
            (Part::Chain(_), None) => {}
            (Part::Tap(new), _) => std::mem::swap(new, &mut self.tap),
        }
        part
    }
}

/// Moves `gain` toward a target, and applies it.
fn fade(samples: &mut [f32], layout: Layout, gain: &mut f32, target: f32) {
    if (*gain, target) == (1.0, 1.0) {
        return;
    }
    for frame in samples.chunks_exact_mut(layout.channels) {
        *gain = approach(*gain, target, layout.rate);
        frame.iter_mut().for_each(|sample| *sample *= *gain);
    }
}
