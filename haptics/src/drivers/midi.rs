//! MIDI ports through midir: those that are there and are wanted, and one of our own for other programs.

use midir::{Ignore, MidiInput, MidiInputPort};

use super::{Found, Opened, Reader, Refused, refuse};
use crate::router::{Inlet, SharedRouter};
use crate::{Hardware, Kind};

/// The name of our client and of its virtual port.
const NAME: &str = "Cymatic";

pub(super) struct Ports {
    virtual_port: bool,
    lister: Option<MidiInput>,
    departures: Departures,
}

impl Ports {
    pub(super) fn new(virtual_port: bool) -> Self {
        Self {
            virtual_port: virtual_port && cfg!(unix),
            lister: None,
            departures: Departures::default(),
        }
    }

    pub(super) fn scan(&mut self, router: &SharedRouter) -> Vec<Found> {
        let lister = match self.lister.take().map_or_else(client, Ok) {
            Ok(lister) => self.lister.insert(lister),
            Err(problem) => {
                return vec![unopened("midi", input("MIDI"), problem)];
            }
        };
        let ports = lister.ports().into_iter();
        let named = ports.filter_map(|port| Some((lister.port_name(&port).ok()?, port)));
        let mut inputs = Vec::from_iter(named.map(|(name, port)| {
            let id = port.id();
            let key = format!("{name} {id} {}", self.departures.count(&id));
            // ALSA ends each name with numbers that change from one plugging to the next.
            let hardware = input(name.strip_suffix(&id).unwrap_or(&name));
            (key, hardware, Some(port))
        }));
        if self.virtual_port {
            inputs.push((NAME.into(), input(&format!("{NAME} (virtual port)")), None));
        }
        let present = Vec::from_iter(inputs.iter().map(|(_, hardware, _)| hardware.name.clone()));
        let router = router.lock();
        let find = |(key, hardware, source): (String, Hardware, _)| match router
            .midi_refusal(&hardware.name, &present)
        {
            Some(cause) => unopened(&key, hardware, cause),
            None => Found {
                key,
                open: opener(hardware, source),
            },
        };
        inputs.into_iter().map(find).collect()
    }
}

fn input(name: &str) -> Hardware {
    Hardware::new(name, Kind::Midi, "midir")
}

/// An input that is only listed. It has a key of its own, so that an open one is closed.
fn unopened(key: &str, hardware: Hardware, cause: String) -> Found {
    Found {
        key: format!("{key} unopened"),
        open: Box::new(move || Err(refuse(&hardware, cause))),
    }
}

fn client() -> Result<MidiInput, String> {
    // Asking ALSA when it has no sequencer makes it print to the terminal.
    if cfg!(target_os = "linux")
        && let Err(error) = std::fs::File::open("/dev/snd/seq")
    {
        return Err(format!(
            "cannot open /dev/snd/seq: {error}. Run `sudo modprobe snd-seq`, or join the `audio` group"
        ));
    }
    let mut client = MidiInput::new(NAME).map_err(|error| error.to_string())?;
    client.ignore(Ignore::TimeAndActiveSense);
    Ok(client)
}

/// Connects to a source, or with none makes the virtual port.
fn opener(
    hardware: Hardware,
    source: Option<MidiInputPort>,
) -> Box<dyn FnOnce() -> Result<Opened, Box<Refused>>> {
    Box::new(move || {
        let slot = std::sync::Arc::new(std::sync::OnceLock::<Inlet>::new());
        let shared = slot.clone();
        let receive = move |_, bytes: &[u8], (): &mut ()| {
            if let Some(inlet) = shared.get() {
                inlet.midi(bytes);
            }
        };
        let client = client().map_err(|problem| refuse(&hardware, problem))?;
        let connection = match &source {
            Some(source) => client.connect(source, "listener", receive, ()),
            #[cfg(unix)]
            None => midir::os::unix::VirtualInput::create_virtual(client, NAME, receive, ()),
            #[cfg(not(unix))]
            None => return Err(refuse(&hardware, "this system has no virtual ports")),
        };
        let connection = connection.map_err(|error| {
            let problem = format!("{error}. Close any other program that uses it");
            refuse(&hardware, problem)
        })?;
        let start = move |inlet| -> Box<dyn Reader> {
            let _ = slot.set(inlet);
            Box::new(connection)
        };
        Ok(Opened {
            hardware,
            problem: None,
            motor: None,
            start: Box::new(start),
        })
    })
}

/// Counts how often each port has gone. One that comes back between two scans looks the same,
/// but its old connection stays silent.
#[derive(Default)]
struct Departures {
    #[cfg(target_os = "linux")]
    announcements: Option<alsa::Seq>,
    counts: std::collections::HashMap<String, u32>,
}

impl Departures {
    fn count(&mut self, id: &str) -> u32 {
        #[cfg(target_os = "linux")]
        let _ = self.listen();
        self.counts.get(id).copied().unwrap_or(0)
    }

    #[cfg(target_os = "linux")]
    fn listen(&mut self) -> alsa::Result<()> {
        use alsa::seq::{Addr, EventType, PortCap, PortSubscribe, PortType};
        let Some(seq) = &self.announcements else {
            let seq = alsa::Seq::open(None, Some(alsa::Direction::Capture), true)?;
            let private = PortCap::WRITE | PortCap::NO_EXPORT;
            let port = seq.create_simple_port(c"hot-plug", private, PortType::APPLICATION)?;
            let subscription = PortSubscribe::empty()?;
            subscription.set_sender(Addr::system_announce());
            let client = seq.client_id()?;
            subscription.set_dest(Addr { client, port });
            seq.subscribe_port(&subscription)?;
            self.announcements = Some(seq);
            return Ok(());
        };
        let mut input = seq.input();
        loop {
            let event = input.event_input()?;
            if event.get_type() == EventType::PortExit
                && let Some(Addr { client, port }) = event.get_data()
            {
                *self.counts.entry(format!("{client}:{port}")).or_default() += 1;
            }
        }
    }
}
