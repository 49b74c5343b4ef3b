//! One JACK client, whose input, output and MIDI all move in the same cycle.

use std::sync::{Arc, Mutex};
use std::thread::Thread;
use std::time::Duration;

use jack::{
    AsyncClient, AudioIn, AudioOut, Client, ClientOptions, ClientStatus, Control, MidiIn, Port,
    PortFlags, PortSpec, ProcessScope,
};
use rtrb::{Consumer, Producer, RingBuffer};

use super::driver::{Driver, DriverState, Fill, MOST_FRAMES, Wanted};
use super::inlet::{Capture, Inlet};
use super::{Meter, MidiListener, Notice, lock, spawn};
use crate::signal::Layout;

const NAME: &str = "cymatic";
const MIDI_BYTES: usize = 1 << 16;

/// The client's ports, and what they are connected to. Dropping it closes the client.
pub(super) struct Patch {
    client: AsyncClient<Notifications, Cycle>,
    inputs: Vec<String>,
    outputs: Vec<String>,
    capture: Arc<Mutex<Option<Capture>>>,
    is_listening: bool,
    runs_ahead: bool,
    /// Whether it makes connections itself, and those that it made from the card's inputs.
    connects: bool,
    sources: Vec<(String, String)>,
    /// What the outputs were last seen to feed, and whether they feed nothing now.
    destinations: Vec<String>,
    is_unplugged: bool,
    /// Whether what they fed has gone, so that the card may take its place.
    wants_card: bool,
}

/// Reaches the server, or says why it cannot.
pub(super) fn client(name: &str) -> Result<Client, String> {
    match Client::new(name, ClientOptions::NO_START_SERVER) {
        Ok((client, _)) => Ok(client),
        Err(jack::Error::ClientError(status)) if status.contains(ClientStatus::SERVER_FAILED) => {
            Err("its server is not running".into())
        }
        Err(jack::Error::LibraryError(cause)) => {
            Err(format!("its library cannot be loaded: {cause}"))
        }
        Err(error) => Err(error.to_string()),
    }
}

/// Opens the client, and gives its name.
pub(super) fn open(
    wanted: &Wanted,
    inputs: usize,
    connects: bool,
    listener: MidiListener,
) -> Result<(Driver, String), String> {
    let client = client(NAME)?;
    let (name, rate) = (client.name().to_owned(), client.sample_rate());
    let channels = wanted.channels;
    let mut driver = Driver::new(Layout { rate, channels }, client.buffer_size());
    let midi = client.register_port("midi_in", MidiIn::default());
    let (messages, arriving) = RingBuffer::new(MIDI_BYTES);
    let capture = Arc::new(Mutex::new(None));
    let cycle = Cycle {
        inputs: register(&client, "in", inputs)?,
        outputs: register(&client, "out", channels)?,
        midi: midi.map_err(|error| error.to_string())?,
        messages,
        midi_thread: (spawn("JACK MIDI", move || pass_midi(arriving, &listener)).thread()).clone(),
        capture: capture.clone(),
        samples: vec![0.0; MOST_FRAMES * inputs.max(channels)],
        fill: driver.fill(wanted),
        state: driver.state(),
    };
    let notifications = Notifications {
        rate,
        state: driver.state(),
        meter: wanted.meter.clone(),
    };
    let ports = |side, count| Vec::from_iter((0..count).map(|at| format!("{name}:{side}_{at}")));
    let active = client.activate_async(notifications, cycle);
    let patch = driver.patch.insert(Patch {
        client: active.map_err(|error| error.to_string())?,
        inputs: ports("in", inputs),
        outputs: ports("out", channels),
        capture,
        is_listening: false,
        runs_ahead: wanted.run_ahead > 0,
        connects,
        sources: Vec::new(),
        destinations: Vec::new(),
        is_unplugged: false,
        wants_card: connects,
    });
    patch.connect_outputs();
    Ok((driver.await_first_block()?, name))
}

/// Each port also answers to `cymatic_in:in_0` or the like, which saved patches and scripts use.
fn register<S: PortSpec + Default>(
    client: &Client,
    side: &str,
    count: usize,
) -> Result<Vec<Port<S>>, String> {
    let alias = client.name().replacen(NAME, &format!("{NAME}_{side}"), 1);
    let register = |at| {
        let mut port = client.register_port(&format!("{side}_{at}"), S::default())?;
        let _ = port.set_alias(&format!("{alias}:{side}_{at}"));
        Ok(port)
    };
    let ports: Result<_, jack::Error> = (0..count).map(register).collect();
    ports.map_err(|error| error.to_string())
}

/// What stands in for those aliases under PipeWire, with the user's own properties after it.
///
/// There other programs never see an alias that is set once its port exists. They know a port by
/// its node's description and by its node's nick, so each of those gives one side its name.
#[cfg(target_os = "linux")]
pub(super) fn pipewire_properties(own: &str) -> String {
    let own = own.trim();
    let inner = own.strip_prefix('{').and_then(|own| own.strip_suffix('}'));
    let own = inner.unwrap_or(own);
    format!("{{ node.description={NAME}_out node.nick={NAME}_in {own} }}")
}

impl Patch {
    pub(super) fn inputs(&self) -> usize {
        self.inputs.len()
    }

    pub(super) fn is_listening(&self) -> bool {
        self.is_listening
    }

    /// Begins to read the input ports.
    pub(super) fn listen(&mut self, rate: u32) -> Inlet {
        let channels = self.inputs.len();
        let (inlet, capture) = match self.runs_ahead {
            true => Inlet::device(Layout { rate, channels }),
            false => Inlet::in_step(Layout { rate, channels }),
        };
        (*lock(&self.capture), self.is_listening) = (Some(capture), true);
        if self.connects {
            // A mono card feeds every input.
            let card = self.card("system:capture_", PortFlags::IS_OUTPUT);
            let ports = if card.len() == 1 {
                channels
            } else {
                card.len()
            };
            let pairs = card
                .into_iter()
                .cycle()
                .take(ports)
                .zip(self.inputs.clone());
            let client = self.client.as_client();
            let made = pairs.filter(|(from, to)| client.connect_ports_by_name(from, to).is_ok());
            self.sources = made.collect();
        }
        inlet
    }

    /// Stops reading them, and lets go of the card's inputs.
    pub(super) fn stop_listening(&mut self) {
        (*lock(&self.capture), self.is_listening) = (None, false);
        for (from, to) in self.sources.drain(..) {
            let _ = self.client.as_client().disconnect_ports_by_name(&from, &to);
        }
    }

    /// Says when the outputs come to feed nothing. If what they fed has gone, it connects them to
    /// the card; if the user unplugged them, it leaves them so.
    pub(super) fn watch(&mut self) -> Option<Notice> {
        let client = self.client.as_client();
        let ports = (self.outputs.iter()).filter_map(|name| client.port_by_name(name));
        let fed = Vec::from_iter(ports.flat_map(|port| port.get_connections()));
        if let Some(first) = fed.first() {
            let news = Notice::Patched(client_of(first).into());
            (self.destinations, self.wants_card) = (fed, false);
            return std::mem::take(&mut self.is_unplugged).then_some(news);
        }
        let is_gone = |name: &String| client.port_by_name(name).is_none();
        let have_gone = !self.destinations.is_empty() && self.destinations.iter().all(is_gone);
        self.wants_card |= self.connects && have_gone;
        let is_news = !self.is_unplugged && (self.connects || !self.destinations.is_empty());
        self.is_unplugged |= is_news;
        self.connect_outputs();
        is_news.then_some(Notice::Unpatched)
    }

    fn connect_outputs(&mut self) {
        if self.wants_card {
            let card = self.card("system:playback_", PortFlags::IS_INPUT);
            for (from, to) in self.outputs.iter().zip(&card) {
                let _ = self.client.as_client().connect_ports_by_name(from, to);
            }
            self.wants_card = card.is_empty();
            self.destinations = card;
        }
    }

    /// The ports of the default card, or else of the first.
    fn card(&self, pattern: &str, direction: PortFlags) -> Vec<String> {
        let find = |name, flags| self.client.as_client().ports(name, Some("audio"), flags);
        let mut ports = find(Some(pattern), direction);
        if ports.is_empty() {
            ports = find(None, direction | PortFlags::IS_PHYSICAL);
        }
        let first = ports.first().cloned().unwrap_or_default();
        ports.retain(|port| client_of(port) == client_of(&first));
        ports
    }
}

fn client_of(port: &str) -> &str {
    port.split_once(':').map_or(port, |(client, _)| client)
}

/// What JACK's audio thread works with.
struct Cycle {
    inputs: Vec<Port<AudioIn>>,
    outputs: Vec<Port<AudioOut>>,
    midi: Port<MidiIn>,
    /// Each is its length in two bytes, and then its own.
    messages: Producer<u8>,
    midi_thread: Thread,
    capture: Arc<Mutex<Option<Capture>>>,
    samples: Vec<f32>,
    fill: Fill,
    state: Arc<DriverState>,
}

impl jack::ProcessHandler for Cycle {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        self.state.beat();
        for message in self.midi.iter(scope) {
            // Clock and active sensing mean nothing here.
            if let (Some(..0xf8), Ok(length)) =
                (message.bytes.first(), u16::try_from(message.bytes.len()))
                && let Ok(chunk) = self.messages.write_chunk_uninit(2 + message.bytes.len())
            {
                chunk.fill_from_iter(length.to_le_bytes().iter().chain(message.bytes).copied());
                self.midi_thread.unpark();
            }
        }
        let frames = (scope.n_frames() as usize).min(MOST_FRAMES);
        if let Ok(Some(capture)) = self.capture.try_lock().as_deref_mut() {
            let samples = &mut self.samples[..frames * self.inputs.len()];
            for (channel, port) in self.inputs.iter().enumerate() {
                let slots = samples.iter_mut().skip(channel).step_by(self.inputs.len());
                (slots.zip(port.as_slice(scope))).for_each(|(slot, sample)| *slot = *sample);
            }
            capture.write(samples.iter().copied());
        }
        let channels = self.outputs.len();
        let samples = &mut self.samples[..frames * channels];
        (self.fill)(samples);
        for (channel, port) in self.outputs.iter_mut().enumerate() {
            let samples = samples.iter().skip(channel).step_by(channels);
            let slots = port.as_mut_slice(scope).iter_mut();
            slots
                .zip(samples)
                .for_each(|(slot, sample)| *slot = *sample);
        }
        Control::Continue
    }
}

/// Hands messages to the listener until the client goes, and then lets go of what they held.
fn pass_midi(mut ring: Consumer<u8>, listener: &MidiListener) {
    let tell = |message: &[u8]| lock(listener).iter_mut().for_each(|hear| hear(message));
    let mut played = [false; 16];
    while !(ring.is_abandoned() && ring.is_empty()) {
        let mut length = [0; 2];
        if ring.pop_entire_slice(&mut length).is_err() {
            std::thread::park_timeout(Duration::from_millis(100));
            continue;
        }
        let mut message = vec![0; u16::from_le_bytes(length).into()];
        let _ = ring.pop_entire_slice(&mut message);
        if let [status @ 0x90..0xa0, ..] = message[..] {
            played[usize::from(status & 15)] = true;
        }
        tell(&message);
    }
    for channel in (0..16).filter(|&channel| played[usize::from(channel)]) {
        let [pedal, all_notes_off] = [64, 123].map(|control| [0xb0 | channel, control, 0]);
        tell(&pedal);
        tell(&all_notes_off);
    }
}

struct Notifications {
    rate: u32,
    state: Arc<DriverState>,
    meter: Meter,
}

impl jack::NotificationHandler for Notifications {
    unsafe fn shutdown(&mut self, _: ClientStatus, reason: &str) {
        self.state.fail(format!("JACK has shut down: {reason}"));
    }

    fn sample_rate(&mut self, _: &Client, rate: u32) -> Control {
        if rate != self.rate {
            self.state.fail(format!("JACK's rate is now {rate} Hz"));
        }
        Control::Continue
    }

    fn xrun(&mut self, _: &Client) -> Control {
        self.meter.count_xrun();
        Control::Continue
    }
}
