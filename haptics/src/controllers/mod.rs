//! The one handle to every controller.

mod rig;

use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::thread::{self, JoinHandle};

use cymatic_lattice::midi::{ChannelSet, Tuning};
use cymatic_lattice::{Event, Instrument};

use crate::drivers::{ReaderThread, Scanner, names, osc};
use crate::force::{self, Force, Motor, Pump};
use crate::rig::midi::{MidiChoice, SERVER_MIDI};
use crate::router::{Inlet, Router, SharedRouter};
use crate::{Change, Device, Feel, Hardware, Kind, MappingState, Rig, Tap, Travel, lock};

/// How controllers are opened.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Roles, calibration, force limits and mappings.
    pub rig: Rig,
    /// Where changes to the rig are saved. With none, the default, they last for this run.
    pub rig_file: Option<PathBuf>,
    /// The MIDI inputs to open, by any part of their names, in the place of the rig's choice.
    pub midi_inputs: Option<Vec<String>>,
    /// Whether to look for hardware at all. Default true.
    pub hardware: bool,
    /// Whether to read mice directly. A window that passes on its own mouse turns this off.
    /// Default true.
    pub mice: bool,
    /// Whether to offer other programs a MIDI port named `Cymatic`. Default true.
    pub virtual_port: bool,
    /// Whether devices may push, rumble and shake. Default true.
    pub force: bool,
    /// The pitches of MIDI keys.
    pub tuning: Tuning,
    /// The MIDI channels that are listened to. Default all.
    pub channels: ChannelSet,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            rig: Rig::default(),
            rig_file: None,
            midi_inputs: None,
            hardware: true,
            mice: true,
            virtual_port: true,
            force: true,
            tuning: Tuning::default(),
            channels: ChannelSet::ALL,
        }
    }
}

/// Every controller, MIDI port and OSC sender, as they come and go.
///
/// Clones share one set of devices. Dropping the last takes all force off and closes them.
#[derive(Clone)]
pub struct Controllers(Arc<Inner>);

struct Inner {
    router: SharedRouter,
    keys: OnceLock<Inlet>,
    mouse: OnceLock<Inlet>,
    midi: Mutex<Option<Inlet>>,
    /// It is locked for the whole of a change, so that two cannot cross.
    rig_file: Mutex<Option<PathBuf>>,
    osc: Mutex<Option<ReaderThread>>,
    is_stopping: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl Controllers {
    /// Opens what is plugged in, and goes on looking in the background.
    pub fn start(options: Options) -> Self {
        let mut router = Router::new(options.rig.clone(), options.force);
        router.tuning = options.tuning.clone();
        router.channels = options.channels;
        router.asked_inputs = options.midi_inputs.clone().map(|names| MidiChoice {
            only: Some(names),
            ..MidiChoice::default()
        });
        let (router, rig_file) = (SharedRouter::new(router), options.rig_file.clone());
        let is_stopping = Arc::new(AtomicBool::new(false));
        let (shared, stop) = (router.clone(), is_stopping.clone());
        let mut threads = vec![thread::spawn(move || {
            while !stop.load(SeqCst) {
                shared.tick();
            }
        })];
        if options.hardware {
            let (shared, stop) = (router.clone(), is_stopping.clone());
            let (scanning, first_scan) = mpsc::channel::<()>();
            threads.push(thread::spawn(move || {
                let mut scanner = Scanner::new(shared, &options);
                scanner.scan();
                drop(scanning);
                while {
                    thread::park_timeout(Scanner::PERIOD);
                    !stop.load(SeqCst)
                } {
                    scanner.scan();
                }
            }));
            let _ = first_scan.recv();
            router.lock().report_missing_inputs();
        }
        Self(Arc::new(Inner {
            router,
            keys: OnceLock::new(),
            mouse: OnceLock::new(),
            midi: Mutex::new(None),
            rig_file: Mutex::new(rig_file),
            osc: Mutex::new(None),
            is_stopping,
            threads,
        }))
    }

    /// Plays an instrument that has just been loaded. `send` takes each event to its engine, and
    /// returns false if the queue is full.
    pub fn play(&self, instrument: &Instrument, send: impl FnMut(Event) -> bool + Send + 'static) {
        self.0.router.change(|router, now| {
            router.send = Box::new(send);
            router.start_over();
            router.follow(instrument, now);
        });
    }

    /// Follows an edit to the instrument. Unchanged mappings carry on undisturbed.
    pub fn follow(&self, instrument: &Instrument) {
        self.0
            .router
            .change(|router, now| router.follow(instrument, now));
    }

    /// Goes on to a preset that this instrument stands for. A bow or breath that a control holds
    /// stops, and each knob leaves the preset's values alone until it is moved.
    pub fn change_preset(&self, instrument: &Instrument) {
        (self.0.router).change(|router, now| router.change_preset(instrument, now));
    }

    /// Changes the pitches of MIDI keys. Keys that are down are still let go.
    pub fn set_tuning(&self, tuning: Tuning) {
        self.0.router.lock().set_tuning(tuning);
    }

    /// Takes all force off and waits until it is, for an instrument that is about to stop.
    pub fn rest(&self) {
        self.0.router.lanes().clear();
        force::await_release();
    }

    /// What the audio thread needs to send force. Use one at a time.
    pub fn tap(&self) -> Tap {
        let router = &self.0.router;
        Tap::new(router.lanes().clone(), &router.lock().rig.shakers)
    }

    /// How many output channels the rig's shakers need; 0 if it has none.
    pub fn outputs(&self) -> usize {
        self.0.router.lock().rig.outputs()
    }

    /// Opens a UDP port for OSC in place of any other, and says which it is.
    pub fn listen_for_osc(&self, address: SocketAddr) -> io::Result<SocketAddr> {
        let mut open = lock(&self.0.osc);
        *open = None;
        let (reading, address) = osc::listen(address, &self.0.router)?;
        *open = Some(reading);
        Ok(address)
    }

    /// Every device, those that cannot be used included, with its controls as they are now.
    pub fn devices(&self) -> Vec<Device> {
        self.0.router.lock().devices()
    }

    /// What each mapping is doing: the instrument's own in their order, then the defaults, then
    /// those of the rig whose targets the instrument has.
    pub fn mappings(&self) -> Vec<MappingState> {
        self.0.router.lock().mappings()
    }

    /// What has happened since the last call: devices that came, went or are missing.
    pub fn take_notices(&self) -> Vec<String> {
        self.0.router.lock().take_notices()
    }

    /// The MIDI channels on which notes have been played, other than by an MPE controller.
    pub fn channels_played(&self) -> ChannelSet {
        self.0.router.lock().channels_played
    }

    /// Every control as it is now and then each change, for one watcher that keeps up.
    pub fn watch(&self) -> mpsc::Receiver<Change> {
        let (sender, changes) = mpsc::sync_channel(1 << 14);
        self.0.router.lock().watch(sender);
        changes
    }

    /// Waits for a control to be moved or pressed; [`learned`](Self::learned) then names it.
    pub fn start_learning(&self) {
        self.0.router.lock().start_learning();
    }

    /// Gives up waiting.
    pub fn stop_learning(&self) {
        self.0.router.lock().stop_learning();
    }

    /// The address of the control that was moved, once.
    pub fn learned(&self) -> Option<String> {
        self.0.router.lock().learned()
    }

    /// Passes on a computer key, named like `a`, `7`, `space` or `left`. Returns whether the
    /// instrument or the rig maps it, in which case it should do nothing else.
    pub fn key(&self, name: &str, is_down: bool) -> bool {
        let name = name.to_lowercase();
        let keys = self.host(&self.0.keys, "Computer keys", Kind::Keys);
        keys.read(&name, Travel::Button, is_down.into());
        self.0.router.lock().maps(&format!("keys.{name}"))
    }

    /// Passes on the motion of a window's or terminal's mouse, in pixels rightwards and downwards.
    pub fn mouse_motion(&self, right: f64, down: f64) {
        for (axis, pixels) in [("x", right), ("y", -down)] {
            if pixels != 0.0 && pixels.is_finite() {
                (self.mouse()).read(axis, Travel::Endless, pixels / names::MOUSE_TRAVEL);
            }
        }
    }

    /// Passes on a turn of that mouse's wheel, in clicks away from the hand.
    pub fn mouse_wheel(&self, clicks: f64) {
        if clicks != 0.0 && clicks.is_finite() {
            (self.mouse()).read("wheel", Travel::Endless, clicks / names::WHEEL_TRAVEL);
        }
    }

    /// Passes on a button of that mouse: 0 is the left, 1 the right and 2 the middle.
    pub fn mouse_button(&self, index: usize, is_down: bool) {
        (self.mouse()).read(&names::button(index), Travel::Button, is_down.into());
    }

    /// Passes on a message from the sound server's MIDI port, which is listed from its first.
    pub fn midi(&self, message: &[u8]) {
        (lock(&self.0.midi).get_or_insert_with(|| self.plug_server_midi())).midi(message);
    }

    /// For the benchmark: plugs in a stick that hands each push to a function, until it is dropped.
    #[doc(hidden)]
    pub fn probe(&self, feel: impl Fn(f32) + Clone + Send + 'static) -> impl Sized {
        let inlet = (self.0.router).plug(Hardware::new("Probe", Kind::Stick, "none"), true, None);
        Pump::start(
            Box::new(move || Ok(Box::new(Probe(feel.clone())))),
            Feel::Force,
            inlet,
        )
    }

    fn plug_server_midi(&self) -> Inlet {
        let refusal = self.0.router.lock().midi_refusal(SERVER_MIDI, &[]);
        let hardware = Hardware::new(SERVER_MIDI, Kind::Midi, "system");
        self.0.router.plug(hardware, refusal.is_none(), refusal)
    }

    fn mouse(&self) -> &Inlet {
        self.host(&self.0.mouse, "Pointer", Kind::Mouse)
    }

    fn host<'a>(&self, inlet: &'a OnceLock<Inlet>, name: &str, kind: Kind) -> &'a Inlet {
        inlet.get_or_init(|| (self.0.router).plug(Hardware::new(name, kind, "system"), true, None))
    }
}

struct Probe<F>(F);

impl<F: Fn(f32)> Motor for Probe<F> {
    fn send(&mut self, force: Force) -> io::Result<u32> {
        self.0(force.push);
        Ok(1)
    }

    /// It has no wire to fill.
    fn rate(&self, wish: Option<f32>) -> f32 {
        wish.unwrap_or(1000.0)
    }
}

impl Drop for Inner {
    fn drop(&mut self) {
        self.is_stopping.store(true, SeqCst);
        for thread in self.threads.drain(..).rev() {
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}
