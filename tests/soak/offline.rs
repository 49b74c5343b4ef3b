//! Edits, notes and gestures as fast as they render, a fifth of them at absurd values.

use assert_no_alloc::assert_no_alloc;
use cymatic_audio::{CEILING, Error, Format, Length, RenderOptions, Renderer};
use cymatic_lattice::{Connection, Engine, Options};

use crate::abuse::{random_event, with};
use crate::brief_or_full;
use crate::heap::Readings;
use crate::performer::Performer;

const CHANNELS: usize = 8;
/// Frames between actions.
const PACE: usize = 16;
/// Actions between edits, and between presets.
const EDITS: usize = 200;
const PRESETS: usize = 1000;

/// Acts on its own engine as it renders, so that a run is the same every time.
struct Session {
    engine: Engine,
    connection: Connection,
    performer: Performer,
    actions: usize,
    edits: usize,
    heap: Readings,
}

impl Session {
    fn act(&mut self) {
        if self.actions.is_multiple_of(PRESETS) {
            self.go_home();
            self.performer.next_preset();
            self.performer.narrow_keyboard();
            self.connection
                .editor
                .replace(&self.performer.instrument)
                .unwrap();
        } else if self.actions.is_multiple_of(EDITS) {
            // An edit may be too stiff to run, and then the old instrument plays on.
            let edited = self.performer.edited();
            if self.connection.editor.update(&edited).is_ok() {
                self.performer.instrument = edited;
                self.edits += 1;
            }
        } else {
            let performer = &mut self.performer;
            let event = match performer.random.u8(..5) {
                0 => random_event(&mut performer.random, &performer.instrument),
                _ => performer.gesture(),
            };
            assert!(self.connection.sender.send(event));
        }
        self.actions += 1;
    }

    fn go_home(&mut self) {
        Performer::go_home(|home| {
            self.connection.editor.replace(&home).unwrap();
            self.process(&mut [0.0; 1024 * CHANNELS]);
            self.connection.monitor.status();
        });
        self.performer.instrument = Performer::home();
        self.connection.monitor.performed().for_each(drop);
        self.heap.take();
    }

    fn process(&mut self, output: &mut [f32]) {
        let input: [f32; 2 * PACE] = std::array::from_fn(|_| self.performer.random.f32() - 0.5);
        assert_no_alloc(|| self.engine.process(&input, output));
        // The limiter would hide these.
        assert!(
            output.iter().all(|sample| sample.is_finite()),
            "after action {}, on {:?}",
            self.actions,
            self.performer.instrument
        );
    }
}

impl Renderer for Session {
    fn format(&self) -> Format {
        Format {
            rate: self.engine.rate(),
            inputs: 0,
            outputs: CHANNELS,
            latency: 0,
        }
    }

    fn render(&mut self, _: &[f32], output: &mut [f32]) {
        for block in output.chunks_mut(PACE * CHANNELS) {
            self.act();
            self.process(block);
        }
    }
}

#[test]
fn random_playing_stays_finite_and_under_the_ceiling_in_flat_memory() -> Result<(), Error> {
    let actions = brief_or_full(5000, 1_000_000);
    let options = with(Options::default(), |options| {
        (options.inputs, options.outputs) = (2, CHANNELS)
    });
    let mut engine = Engine::new(&Performer::home(), &options).unwrap();
    let length = Length::Seconds((actions * PACE) as f64 / f64::from(engine.rate()));
    let mut session = Session {
        connection: engine.connect(),
        engine,
        performer: Performer::new(1),
        actions: 0,
        edits: 0,
        heap: Readings::default(),
    };
    let (mut blocks, mut heard) = (0, 0);
    let summary = cymatic_audio::render(&mut session, RenderOptions::new(length), |block| {
        blocks += 1;
        heard += usize::from(block.iter().any(|sample| sample.abs() > 1e-3));
        Ok(())
    })?;
    println!(
        "offline: {} actions, with {} edits; peak {}; {heard} of {blocks} blocks over -60 dB",
        session.actions, session.edits, summary.peak
    );
    assert!(session.actions >= actions && session.edits > actions / EDITS / 2);
    assert!(summary.peak <= CEILING && heard > blocks / 2);
    session.heap.assert_flat();
    Ok(())
}
