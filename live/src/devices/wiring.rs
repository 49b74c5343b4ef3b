//! A sound stream, and the force that goes out beside it.

use cymatic_audio::{Error, Format, Renderer, Stream, StreamOptions};
use cymatic_haptics::{Controllers, Rig, Tap};
use cymatic_lattice::{Event, Id, Instrument};

/// A renderer that also makes signals for the hands.
pub trait Tactile: Renderer + Send + 'static {
    /// Renders, and hands `feel` each signal's name, its first frame in the block, and its samples.
    fn render_and_feel(
        &mut self,
        input: &[f32],
        output: &mut [f32],
        feel: impl FnMut(Id, usize, &[f32]),
    );
}

/// Joins a renderer to a sound device and to the motors of controllers. Dropping it takes all
/// force off, and stops the sound.
pub struct Wiring {
    stream: Stream,
    controllers: Option<Controllers>,
}

impl Wiring {
    /// Opens a device, which holds the renderer at time 0 until [`Stream::play`].
    ///
    /// The renderer should have at least [`Controllers::outputs`] channels, for the shakers.
    pub fn open(
        renderer: impl Tactile,
        options: StreamOptions,
        controllers: Option<Controllers>,
    ) -> Result<Self, Error> {
        let stream = Stream::open(Felt::new(renderer, controllers.as_ref()), options)?;
        if let Some(controllers) = controllers.clone() {
            stream.listen_for_midi(move |message| controllers.midi(message));
        }
        Ok(Self {
            stream,
            controllers,
        })
    }

    /// For starting, meters, muting and recording.
    pub fn stream(&self) -> &Stream {
        &self.stream
    }

    /// Those that it was opened with.
    pub fn controllers(&self) -> Option<&Controllers> {
        self.controllers.as_ref()
    }

    /// Has the controllers play an instrument that has just been loaded, and the master volume.
    /// `send` is as for [`Controllers::play`].
    pub fn play(&self, instrument: &Instrument, send: impl Fn(Event) -> bool + Send + 'static) {
        let Some(controllers) = &self.controllers else {
            return;
        };
        let (master, set_volume) = (Id::of(Rig::VOLUME), self.stream.volume_fader());
        controllers.play(instrument, move |event| match event {
            // As its square, like a MIDI channel's.
            Event::Set { parameter, value } if parameter == master => {
                set_volume(value.clamp(0.0, 1.0).powi(2) as f32);
                true
            }
            event => send(event),
        });
    }

    pub(super) fn replace(&self, renderer: impl Tactile) {
        self.stream.replace(Felt::new(renderer, self.controllers()));
    }
}

impl Drop for Wiring {
    fn drop(&mut self) {
        // Other threads may hold the controllers until after the program has ended.
        self.controllers.iter().for_each(Controllers::rest);
    }
}

/// Passes a renderer's signals to the controllers.
struct Felt<R> {
    renderer: R,
    tap: Option<Tap>,
}

impl<R> Felt<R> {
    fn new(renderer: R, controllers: Option<&Controllers>) -> Self {
        let tap = controllers.map(Controllers::tap);
        Self { renderer, tap }
    }
}

impl<R: Tactile> Renderer for Felt<R> {
    fn format(&self) -> Format {
        self.renderer.format()
    }

    fn render(&mut self, input: &[f32], output: &mut [f32]) {
        let Some(tap) = &mut self.tap else {
            return self.renderer.render(input, output);
        };
        let feel = |name, offset, samples: &[f32]| tap.listen(name, offset, samples);
        self.renderer.render_and_feel(input, output, feel);
        tap.finish(output, self.renderer.format().outputs);
    }

    fn is_ringing(&self) -> bool {
        self.renderer.is_ringing()
    }

    fn waits_for_workers(&self) -> bool {
        self.renderer.waits_for_workers()
    }

    fn keep_time(&mut self, is_live: bool) {
        self.renderer.keep_time(is_live);
    }

    fn lighten(&mut self) {
        self.renderer.lighten();
    }
}
