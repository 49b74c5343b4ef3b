//! Live sound.
//!
//! A [`Stream`] is a handle on a supervisor thread, which opens devices and reopens them when
//! they fail. The renderer lives in a pump that outlasts any device: a device's callback drives
//! it, or a clock does while there is none.

mod devices;
mod driver;
mod howl;
mod inlet;
mod jack;
mod load;
mod meter;
#[cfg(target_os = "linux")]
mod priority;
#[cfg(target_os = "linux")]
mod pulse;
mod pump;
mod recording;
mod supervisor;
mod tape;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

pub use devices::{DeviceInfo, HostInfo, hosts};
pub use load::Load;
pub use meter::{Meter, Reading};
pub use recording::Recording;
use supervisor::{Request, Supervisor};
pub use tape::Tape;

use crate::signal::Layout;
use crate::{Bits, Error, Renderer, lock};

/// How long to wait for a sound server that has stopped answering.
const PATIENCE: Duration = Duration::from_secs(5);

/// Lets live sound change settings of the whole process. It is for a program's `main`, never for
/// a plug-in.
///
/// On Linux, streams may then raise an engine's workers and ask rtkit, which takes a limit on `RLIMIT_RTTIME` and a handler for
/// `SIGXCPU`. And `PIPEWIRE_PROPS` gives JACK ports their second names under PipeWire too.
/// On Windows, a wait of 1 ms, as between a scene's steps, is no longer stretched to 16.
///
/// # Safety
///
/// It sets an environment variable, so no other thread may have started.
pub unsafe fn claim_process() {
    #[cfg(target_os = "linux")]
    {
        priority::claim_process();
        let own = std::env::var("PIPEWIRE_PROPS").unwrap_or_default();
        // SAFETY: the caller has no other threads.
        unsafe { std::env::set_var("PIPEWIRE_PROPS", jack::pipewire_properties(&own)) };
    }
    #[cfg(windows)]
    // SAFETY: it takes only a number, and is undone when the process ends.
    unsafe {
        windows_sys::Win32::Media::timeBeginPeriod(1);
    }
}

/// Where and how to play. The default is the first device that works.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StreamOptions {
    /// A [host's name](HostInfo::name), in any letter case.
    pub host: Option<String>,
    /// The output device's id or name, or a part of its name.
    pub device: Option<String>,
    /// Frames in a block. A device that cannot do this takes the nearest size.
    pub buffer: Option<u32>,
    /// What a renderer that has inputs is fed.
    pub input: Input,
    /// Whether to fail with no device. Otherwise a clock runs the renderer until one appears,
    /// unless another device is playing already.
    pub require_device: bool,
    /// The size of a sample in recordings; the usual one for their kind unless given.
    pub bits: Option<Bits>,
    /// Under JACK, whether to leave every connection to the user.
    pub no_connect: bool,
}

/// What a live renderer is fed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The default input of the output's host.
    #[default]
    Default,
    /// Another of its inputs, by id or name.
    Device(String),
    /// A sound file or a pipe, played once unless its [`Tape`] says otherwise.
    File(PathBuf),
    /// Nothing.
    Silence,
}

/// The device that is playing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connected {
    /// Its host's name.
    pub host: String,
    /// Its name.
    pub device: String,
    /// Frames a second.
    pub rate: u32,
    /// Output channels.
    pub channels: usize,
    /// Frames in a block.
    pub buffer: u32,
}

impl fmt::Display for Connected {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{} ({}, {} Hz, {} frames)",
            self.device, self.host, self.rate, self.buffer
        )
    }
}

/// Something that the user should be told, once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Notice {
    /// No device could be opened, so a clock runs the renderer unheard.
    NoDevice(Error),
    /// The device or its server went away, for this reason. It is tried until it comes back.
    Lost(String),
    /// Sound is back.
    Restored(Connected),
    /// The input cannot be used, for this reason. A device is tried until it can.
    NoInput(String),
    /// The input device is back.
    InputRestored,
    /// The output was howling through the input, and is turned down by this many dB for a while.
    Howl(f32),
    /// The JACK outputs are connected to nothing.
    Unpatched,
    /// They are connected again, to the client with this name.
    Patched(String),
    /// The system refuses real-time priority, for this reason.
    NoPriority(String),
    /// Rendering never rested, so it has given up real-time priority until the load falls.
    PriorityDropped,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoDevice(error) => write!(f, "Playing unheard: {error}"),
            Self::Lost(cause) => write!(f, "Sound lost ({cause}); waiting for it to come back."),
            Self::Restored(device) => write!(f, "Reconnected to {device}."),
            Self::NoInput(cause) => write!(f, "No sound input: {cause}"),
            Self::InputRestored => write!(f, "The sound input is back."),
            Self::Unpatched => write!(
                f,
                "Sound unheard: the JACK outputs are connected to nothing."
            ),
            Self::Patched(client) => write!(f, "The JACK outputs are now connected to {client}."),
            Self::NoPriority(cause) => write!(
                f,
                "Sound may drop out, as it has no real-time priority ({cause}). Install rtkit, or \
                 join a group that has an `rtprio` limit, often `audio`; or choose a larger buffer."
            ),
            Self::PriorityDropped => write!(
                f,
                "The instrument is too heavy for this computer, so the sound has given up its \
                 real-time priority until the load falls."
            ),
            Self::Howl(decibels) => write!(
                f,
                "Feedback howl: the sound is ducked by {decibels:.0} dB, and will come back slowly. \
                 Turn the speakers down, or move the microphone."
            ),
        }
    }
}

/// What is given the messages that come to a host's MIDI port.
type MidiListener = Arc<Mutex<Option<Box<dyn FnMut(&[u8]) + Send>>>>;

/// What the supervisor shows to the handle.
struct State {
    connected: Option<Connected>,
    /// What a recording that starts now gets.
    recorded: Layout,
    bits: Option<Bits>,
    tape: Option<Tape>,
}

/// A renderer playing live. Dropping it stops the sound.
pub struct Stream {
    requests: Sender<Request>,
    /// It closes when the supervisor ends.
    notices: Mutex<Receiver<Notice>>,
    state: Arc<Mutex<State>>,
    meter: Meter,
    midi: MidiListener,
}

impl Stream {
    /// Opens a device and plays.
    pub fn start(
        renderer: impl Renderer + Send + 'static,
        options: StreamOptions,
    ) -> Result<Self, Error> {
        let stream = Self::open(renderer, options)?;
        stream.play();
        Ok(stream)
    }

    /// Opens a device but holds the renderer at time 0, so that a recording can miss nothing.
    pub fn open(
        renderer: impl Renderer + Send + 'static,
        options: StreamOptions,
    ) -> Result<Self, Error> {
        let (requests, inbox) = mpsc::channel();
        let (outbox, notices) = mpsc::channel();
        let midi = MidiListener::default();
        let supervisor = Supervisor::new(Box::new(renderer), outbox, midi.clone());
        let (state, meter) = (supervisor.state(), supervisor.meter());
        spawn("sound supervisor", move || supervisor.run(inbox));
        let stream = Self {
            requests,
            notices: Mutex::new(notices),
            state,
            meter,
            midi,
        };
        stream.configure(options)?;
        Ok(stream)
    }

    /// Lets the renderer run, after [`open`](Self::open).
    pub fn play(&self) {
        self.ask(Request::Play);
    }

    /// Moves to another device, block size or input. On failure the old ones go on.
    pub fn configure(&self, options: StreamOptions) -> Result<(), Error> {
        let (reply, answer) = mpsc::channel();
        self.ask(Request::Configure(options, reply));
        let silent = || {
            Err(Error::NoDevice(vec![
                "the sound server does not answer".into(),
            ]))
        };
        answer
            .recv_timeout(6 * PATIENCE)
            .unwrap_or_else(|_| silent())
    }

    /// Fades the renderer out and starts another, which may have another format.
    pub fn replace(&self, renderer: impl Renderer + Send + 'static) {
        self.ask(Request::Replace(Box::new(renderer)));
    }

    /// Records what is played to a WAV or FLAC file or a pipe, for at most `seconds`, in place of
    /// any other recording.
    pub fn record(&self, path: &Path, seconds: Option<f64>) -> Result<Recording, Error> {
        let State { recorded, bits, .. } = *lock(&self.state);
        let (recording, tap) = Recording::start(path, recorded, bits, seconds)?;
        self.ask(Request::Record(tap));
        Ok(recording)
    }

    /// Silences the device, with a short fade. The renderer, meters and recording go on.
    pub fn set_muted(&self, muted: bool) {
        self.meter.faders().muted.store(muted, Relaxed);
    }

    /// Scales what the device plays by a gain from 0 to 1. Meters and recordings are not scaled.
    pub fn set_volume(&self, gain: f32) {
        self.volume_fader()(gain);
    }

    /// The same, for other threads.
    pub fn volume_fader(&self) -> impl Fn(f32) + Send + use<> {
        let meter = self.meter.clone();
        move |gain| meter.faders().volume.set(within(gain, 1.0))
    }

    /// The gain that was last set.
    pub fn volume(&self) -> f32 {
        self.meter.faders().volume.get()
    }

    /// Scales the input by a gain from 0 to 100.
    pub fn set_input_gain(&self, gain: f32) {
        self.meter.faders().input_gain.set(within(gain, 100.0));
    }

    /// Plays the input in place of a renderer that has inputs, which goes on unheard.
    pub fn set_bypassed(&self, bypassed: bool) {
        self.meter.faders().bypassed.store(bypassed, Relaxed);
    }

    /// Has each message that comes to the JACK MIDI port handed over, off the audio thread.
    pub fn listen_for_midi(&self, listener: impl FnMut(&[u8]) + Send + 'static) {
        *lock(&self.midi) = Some(Box::new(listener));
    }

    /// The device that is playing, if any is.
    pub fn connected(&self) -> Option<Connected> {
        lock(&self.state).connected.clone()
    }

    /// The controls of the input, if that is a file.
    pub fn tape(&self) -> Option<Tape> {
        lock(&self.state).tape.clone()
    }

    /// Levels, load and the scope.
    pub fn meter(&self) -> &Meter {
        &self.meter
    }

    /// What has happened since the last call.
    pub fn notices(&self) -> Vec<Notice> {
        lock(&self.notices).try_iter().collect()
    }

    fn ask(&self, request: Request) {
        // The supervisor outlives this handle.
        let _ = self.requests.send(request);
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        *lock(&self.midi) = None;
        self.ask(Request::Stop);
        while lock(&self.notices).recv_timeout(PATIENCE).is_ok() {}
    }
}

/// What is not a number counts as 0.
fn within(gain: f32, most: f32) -> f32 {
    if gain > 0.0 { gain.min(most) } else { 0.0 }
}

fn spawn<T: Send + 'static>(
    name: &str,
    job: impl FnOnce() -> T + Send + 'static,
) -> std::thread::JoinHandle<T> {
    std::thread::Builder::new()
        .name(name.into())
        .spawn(job)
        .expect("the system can start a thread")
}
