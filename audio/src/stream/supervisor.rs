//! The thread that opens devices, watches them, and opens them again when they fail.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use cpal::HostId;
use rtrb::{Consumer, Producer, PushError, RingBuffer};

use super::devices::{Host, hosts_named, usual_buffer};
use super::driver::{Driver, SharedPump, Wanted};
use super::howl::{self, Judge};
use super::inlet::Inlet;
use super::jack::{self, Patch};
use super::pump::{LiveRenderer, Part, Pump};
use super::recording::Tap;
use super::{Connected, Input, Meter, MidiListener, Notice, State, StreamOptions, lock};
use crate::signal::{Chain, Layout, Source};
use crate::{Error, Format, SoundReader};

const WATCH_INTERVAL: Duration = Duration::from_millis(20);
const RETRY_INTERVAL: Duration = Duration::from_millis(700);
const BUFFERS: std::ops::RangeInclusive<u32> = 16..=16_384;
const RUN_AHEAD_BLOCKS: usize = 2;
const PARTS_IN_FLIGHT: usize = 8;

pub(super) enum Request {
    Play,
    Configure(StreamOptions, Sender<Result<(), Error>>),
    Replace(LiveRenderer),
    Record(Tap),
    Stop,
}

pub(super) struct Supervisor {
    options: StreamOptions,
    /// The newest renderer's.
    format: Format,
    /// Blocks. It never goes back to 0, since that would mean reopening the device again.
    run_ahead: usize,
    playing: bool,
    pump: SharedPump,
    /// A device, or else a clock.
    output: Driver,
    /// The host that last played. Only it is tried after a loss, so that sound never strays.
    host: Option<HostId>,
    /// Under JACK there is none, as the output brings the input.
    input: Option<Driver>,
    input_is_missed: bool,
    judge: Option<Judge>,
    source: Option<Source>,
    last_try: Instant,
    waiting: VecDeque<Part>,
    parts: Producer<Part>,
    spent: Consumer<Part>,
    meter: Meter,
    state: Arc<Mutex<State>>,
    notices: Sender<Notice>,
    midi: MidiListener,
    #[cfg(target_os = "linux")]
    priority: super::priority::Keeper,
}

impl Supervisor {
    pub(super) fn new(renderer: LiveRenderer, notices: Sender<Notice>, midi: MidiListener) -> Self {
        let (format, run_ahead) = (renderer.format(), run_ahead(&renderer));
        let layout = Layout {
            rate: format.rate,
            channels: format.outputs.max(2),
        };
        let (parts, arriving) = RingBuffer::new(PARTS_IN_FLIGHT);
        let (leaving, spent) = RingBuffer::new(PARTS_IN_FLIGHT);
        let meter = Meter::new(layout.rate);
        let pump = Arc::new(Mutex::new(Pump::new(
            renderer,
            layout,
            arriving,
            leaving,
            meter.clone(),
        )));
        Self {
            options: StreamOptions::default(),
            format,
            run_ahead,
            playing: false,
            output: Driver::clock(layout, pump.clone()),
            pump,
            host: None,
            input: None,
            input_is_missed: false,
            judge: None,
            source: None,
            last_try: Instant::now(),
            waiting: VecDeque::new(),
            parts,
            spent,
            #[cfg(target_os = "linux")]
            priority: super::priority::Keeper::start(meter.clone(), notices.clone()),
            meter,
            state: Arc::new(Mutex::new(State {
                connected: None,
                recorded: layout,
                bits: None,
                tape: None,
            })),
            notices,
            midi,
        }
    }

    pub(super) fn state(&self) -> Arc<Mutex<State>> {
        self.state.clone()
    }

    pub(super) fn meter(&self) -> Meter {
        self.meter.clone()
    }

    pub(super) fn run(mut self, requests: Receiver<Request>) {
        loop {
            match requests.recv_timeout(WATCH_INTERVAL) {
                Ok(Request::Play) => {
                    self.playing = true;
                    self.output.set_pumping(true);
                }
                Ok(Request::Configure(options, reply)) => drop(reply.send(self.configure(options))),
                Ok(Request::Replace(renderer)) => self.replace(renderer),
                Ok(Request::Record(tap)) => self.waiting.push_back(Part::Tap(Some(tap))),
                Ok(Request::Stop) | Err(RecvTimeoutError::Disconnected) => return self.fade_out(),
                Err(RecvTimeoutError::Timeout) => self.watch(),
            }
            self.exchange_parts();
        }
    }

    fn configure(&mut self, options: StreamOptions) -> Result<(), Error> {
        hosts_named(options.host.as_deref())?;
        if let Some(frames) = options.buffer.filter(|frames| !BUFFERS.contains(frames)) {
            let (least, most) = BUFFERS.into_inner();
            return Err(Error::Option(format!(
                "the buffer is {frames} frames; it must be from {least} to {most}"
            )));
        }
        let file = match &options.input {
            Input::File(path) => Some(SoundReader::open(path)?),
            _ => None,
        };
        let same_output = options
            == StreamOptions {
                input: options.input.clone(),
                bits: options.bits,
                ..self.options.clone()
            };
        // A file keeps its place through a change of output.
        let keeps_file = file.is_some() && !same_output && options.input == self.options.input;
        let old = (std::mem::replace(&mut self.options, options), self.host);
        let was_connected = self.is_connected();
        if !(same_output && was_connected) {
            self.host = None;
            self.disconnect();
            match self.connect() {
                Err(error) if self.options.require_device || was_connected => {
                    (self.options, self.host) = old;
                    if was_connected && self.connect().is_ok() {
                        self.open_input();
                    }
                    return Err(error);
                }
                Err(error) => self.tell(Notice::NoDevice(error)),
                Ok(_) => {}
            }
        }
        lock(&self.state).bits = self.options.bits;
        self.close_input();
        self.input_is_missed = false;
        if !keeps_file {
            self.set_inlet(file.map(|reader| Inlet::file(reader, self.notices.clone())));
        }
        self.open_input();
        Ok(())
    }

    fn replace(&mut self, renderer: LiveRenderer) {
        let old = std::mem::replace(&mut self.format, renderer.format());
        let needs_channels = self.format.outputs > old.outputs.max(self.output.layout.channels);
        let needs_ports = self.patch().map(|patch| patch.inputs());
        let needs_ports = needs_ports.is_some_and(|ports| self.format.inputs > ports);
        let needs_thread = run_ahead(&renderer) > self.run_ahead;
        self.run_ahead = self.run_ahead.max(run_ahead(&renderer));
        if (needs_channels || needs_ports || needs_thread) && self.is_connected() {
            self.disconnect();
            if let Err(error) = self.connect() {
                self.tell(Notice::Lost(error.to_string()));
            }
        }
        let chain = Chain::new(renderer, self.source, self.output.layout, true);
        self.waiting.push_back(Part::Chain(Box::new(chain)));
        if self.format.inputs != old.inputs && self.has_input() {
            // The inlet goes first, or it would run dry while the device closes, and count a dropout.
            self.set_inlet(None);
            self.close_input();
        }
        self.open_input();
        self.show_layout();
    }

    fn watch(&mut self) {
        if let Some(judge) = &mut self.judge
            && let Some(decibels) = judge.watch(self.meter.read().limiter_gain)
        {
            self.tell(Notice::Howl(decibels));
        }
        if let Some(cause) = self.output.failure() {
            self.tell(Notice::Lost(cause));
            self.disconnect();
        }
        if self.input.as_mut().and_then(Driver::failure).is_some() {
            // If the whole server is going, the output is about to say so.
            (self.input, self.last_try) = (None, Instant::now());
        }
        if self.last_try.elapsed() > RETRY_INTERVAL {
            if !self.is_connected()
                && let Ok(connected) = self.connect()
            {
                self.tell(Notice::Restored(connected));
            }
            self.open_input();
            if let Some(notice) = self.patch().and_then(Patch::watch) {
                self.tell(notice);
            }
            self.last_try = Instant::now();
        }
    }

    fn connect(&mut self) -> Result<Connected, Error> {
        let hosts = self.host.map_or_else(
            || hosts_named(self.options.host.as_deref()),
            |host| Ok(vec![host]),
        )?;
        let mut reasons = Vec::new();
        for host in hosts {
            match self.open_output(host) {
                Ok((output, device)) => {
                    let Layout { rate, channels } = output.layout;
                    let connected = Connected {
                        host: host.name().into(),
                        device,
                        rate,
                        channels,
                        buffer: output.buffer,
                    };
                    self.drive(output);
                    self.host = Some(host);
                    lock(&self.state).connected = Some(connected.clone());
                    return Ok(connected);
                }
                Err(reason) => reasons.push(format!("{}: {reason}", host.name())),
            }
        }
        Err(Error::NoDevice(reasons))
    }

    fn open_output(&self, host: HostId) -> Result<(Driver, String), String> {
        let (opened, name) = (Host::open(host)?, self.options.device.as_deref());
        let wanted = Wanted {
            channels: self.format.outputs.max(2),
            buffer: self.options.buffer.unwrap_or(usual_buffer(host)),
            run_ahead: self.run_ahead,
            pump: &self.pump,
            meter: &self.meter,
        };
        if host == HostId::Jack {
            opened.check(name, false)?;
            let (inputs, connects) = (self.format.inputs.max(2), !self.options.no_connect);
            return jack::open(&wanted, inputs, connects, self.midi.clone());
        }
        opened.output(name, &wanted)
    }

    /// Closes the devices, and lets a clock run the pump.
    fn disconnect(&mut self) {
        lock(&self.state).connected = None;
        self.drive(Driver::clock(self.output.layout, self.pump.clone()));
        (self.input, self.last_try) = (None, Instant::now());
    }

    fn drive(&mut self, output: Driver) {
        let old = std::mem::replace(&mut self.output, output);
        old.set_pumping(false);
        self.refit(|_| ());
        self.output.set_pumping(self.playing);
        #[cfg(target_os = "linux")]
        self.priority.look_now();
        self.show_layout();
    }

    /// Opens the input device, if one is wanted and none is open.
    fn open_input(&mut self) {
        let name = match &self.options.input {
            Input::Default => None,
            Input::Device(name) => Some(name.clone()),
            Input::File(_) | Input::Silence => return,
        };
        let wanted = self.format.inputs > 0 && !self.has_input() && self.is_connected();
        let Some(host) = self.host.filter(|_| wanted) else {
            return;
        };
        let opened = self.listen(host, name.as_deref());
        let was_missed = std::mem::replace(&mut self.input_is_missed, opened.is_err());
        match opened {
            Ok(inlet) => {
                self.set_inlet(Some(inlet));
                if was_missed {
                    self.tell(Notice::InputRestored);
                }
            }
            Err(cause) if !was_missed => {
                self.tell(Notice::NoInput(format!("{}: {cause}", host.name())))
            }
            Err(_) => {}
        }
    }

    fn listen(&mut self, host: HostId, name: Option<&str>) -> Result<Inlet, String> {
        let rate = self.output.layout.rate;
        if let Some(patch) = self.patch() {
            if name.is_some() {
                Host::open(host)?.check(name, true)?;
            }
            return Ok(patch.listen(rate));
        }
        let (channels, buffer) = (self.format.inputs, self.output.buffer);
        let (input, inlet) = Host::open(host)?.input(name, channels, buffer, &self.meter)?;
        self.input = Some(input);
        Ok(inlet)
    }

    fn has_input(&self) -> bool {
        self.input.is_some() || self.output.patch.as_ref().is_some_and(Patch::is_listening)
    }

    fn close_input(&mut self) {
        self.input = None;
        if let Some(patch) = self.patch() {
            patch.stop_listening();
        }
    }

    fn patch(&mut self) -> Option<&mut Patch> {
        self.output.patch.as_mut()
    }

    fn set_inlet(&mut self, inlet: Option<Inlet>) {
        self.source = inlet.as_ref().map(Inlet::source).or(self.source);
        self.meter
            .set_reading_file(inlet.as_ref().is_some_and(Inlet::is_reading_file));
        lock(&self.state).tape = inlet.as_ref().and_then(Inlet::tape).cloned();
        let live = inlet.as_ref().filter(|inlet| inlet.is_live());
        let guard = live.map(|inlet| howl::guard(inlet.source().layout, self.output.layout.rate));
        // With no input a duck stays, or a howl that still rings would come back at once.
        if inlet.is_some() || !self.judge.as_ref().is_some_and(Judge::is_ducking) {
            let marker;
            (marker, self.judge) = guard.unzip();
            self.refit(|pump| std::mem::replace(&mut pump.marker, marker));
        } else if let Some(judge) = &mut self.judge {
            judge.is_deaf = true;
        }
        self.refit(|pump| std::mem::replace(&mut pump.inlet, inlet));
    }

    /// Changes the pump, and fits it and every chain on its way to the present output and input.
    fn refit<T>(&mut self, change: impl FnOnce(&mut Pump) -> T) -> T {
        let (layout, source) = (self.output.layout, self.source);
        let rebuild = |part| match part {
            Part::Chain(chain) => Part::Chain(Box::new(Chain::new(
                chain.into_renderer(),
                source,
                layout,
                true,
            ))),
            tap => tap,
        };
        self.waiting = self.waiting.drain(..).map(rebuild).collect();
        let mut pump = lock(&self.pump);
        pump.refit(layout, source);
        change(&mut pump)
    }

    fn exchange_parts(&mut self) {
        while self.spent.pop().is_ok() {}
        while let Some(part) = self.waiting.pop_front() {
            if let Err(PushError::Full(part)) = self.parts.push(part) {
                return self.waiting.push_front(part);
            }
        }
    }

    /// Ends without a click, once the device has played what it holds.
    fn fade_out(self) {
        if self.playing && self.is_connected() {
            self.meter.faders().muted.store(true, Relaxed);
            let blocks = (3 + self.run_ahead) as f64 * f64::from(self.output.buffer);
            std::thread::sleep(Duration::from_secs_f64(
                0.02 + blocks / f64::from(self.output.layout.rate),
            ));
        }
    }

    fn show_layout(&self) {
        let Layout { rate, channels } = self.output.layout;
        lock(&self.state).recorded = Layout {
            rate,
            channels: channels.min(self.format.outputs.max(2)),
        };
    }

    fn is_connected(&self) -> bool {
        lock(&self.state).connected.is_some()
    }

    fn tell(&self, notice: Notice) {
        let _ = self.notices.send(notice);
    }
}

fn run_ahead(renderer: &LiveRenderer) -> usize {
    if renderer.waits_for_workers() {
        RUN_AHEAD_BLOCKS
    } else {
        0
    }
}
