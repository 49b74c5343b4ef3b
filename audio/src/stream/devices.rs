//! Finds hosts and devices, and chooses how to open one.

use std::sync::{Mutex, mpsc};
use std::thread::JoinHandle;

use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{BufferSize, Device, HostId, SampleFormat, StreamConfig, SupportedBufferSize};

use super::driver::{Driver, Wanted};
use super::inlet::Inlet;
use super::{Meter, PATIENCE, lock, spawn};
use crate::Error;

/// The formats that are converted, the best first.
const FORMATS: [SampleFormat; 5] = [
    SampleFormat::F32,
    SampleFormat::I32,
    SampleFormat::I24,
    SampleFormat::I16,
    SampleFormat::U8,
];

/// A sound system, such as ALSA or JACK.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct HostInfo {
    /// What it is called.
    pub name: String,
    /// Why it cannot be used.
    pub problem: Option<String>,
    /// What it offers.
    pub devices: Vec<DeviceInfo>,
}

/// One direction of a sound device.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// Stays the same from run to run.
    pub id: String,
    /// For people.
    pub name: String,
    /// Whether it captures sound; otherwise it plays.
    pub input: bool,
    /// Whether it is its host's default.
    pub default: bool,
    /// Its usual rate.
    pub rate: Option<u32>,
    /// Its usual number of channels.
    pub channels: Option<usize>,
    /// Why it cannot be used.
    pub problem: Option<String>,
}

/// Every host with its devices, in the order in which they are tried.
pub fn hosts() -> Vec<HostInfo> {
    let describe = |id: HostId| {
        let listed = Host::open(id)
            .and_then(|host| Ok([host.describe(false)?, host.describe(true)?].concat()));
        let (devices, problem) = match listed {
            Ok(devices) if devices.is_empty() => (devices, Some("it has no sound card".into())),
            Ok(devices) => (devices, None),
            Err(problem) => (Vec::new(), Some(problem)),
        };
        HostInfo {
            name: id.name().into(),
            problem,
            devices,
        }
    };
    all_hosts().into_iter().map(describe).collect()
}

/// Sound servers come first: whoever runs one wants it used, and it holds the card.
fn all_hosts() -> Vec<HostId> {
    let mut hosts = cpal::ALL_HOSTS.to_vec();
    hosts.sort_by_key(|host| match host {
        HostId::Jack => 0,
        #[cfg(target_os = "linux")]
        HostId::PulseAudio => 1,
        _ => 2,
    });
    hosts
}

/// Frames in a block, unless the user chooses.
pub(super) fn usual_buffer(host: HostId) -> u32 {
    match host {
        #[cfg(target_os = "linux")]
        HostId::PulseAudio => 1024,
        _ => 256,
    }
}

/// The hosts that a name, or its start, stands for; all of them with none.
pub(super) fn hosts_named(name: Option<&str>) -> Result<Vec<HostId>, Error> {
    let start = name.unwrap_or_default().to_lowercase();
    let named = |host: &HostId| host.name().to_lowercase().starts_with(&start);
    let hosts: Vec<_> = all_hosts().into_iter().filter(named).collect();
    if hosts.is_empty() {
        let names: Vec<_> = all_hosts().iter().map(HostId::name).collect();
        return Err(Error::Option(format!(
            "there is no sound host `{start}`; the hosts are {}",
            names.join(", ")
        )));
    }
    Ok(hosts)
}

pub(super) enum Host {
    Cpal(CpalHost),
    #[cfg(target_os = "linux")]
    Pulse(super::pulse::Server),
}

pub(super) struct CpalHost(cpal::Host);

impl Host {
    /// Gives up on a host that hangs, so that the next can be tried.
    pub(super) fn open(id: HostId) -> Result<Self, String> {
        /// Attempts that were given up, and may still hang.
        static LATE: Mutex<Vec<(HostId, JoinHandle<()>)>> = Mutex::new(Vec::new());
        quieten_alsa();
        lock(&LATE).retain(|(_, attempt)| !attempt.is_finished());
        if lock(&LATE).iter().all(|(late, _)| *late != id) {
            let (reply, answer) = mpsc::channel();
            let attempt = spawn("sound opener", move || drop(reply.send(Self::reach(id))));
            match answer.recv_timeout(PATIENCE) {
                Ok(opened) => return opened,
                Err(_) => lock(&LATE).push((id, attempt)),
            }
        }
        Err("its server does not answer".into())
    }

    fn reach(id: HostId) -> Result<Self, String> {
        #[cfg(target_os = "linux")]
        if id == HostId::PulseAudio {
            return super::pulse::Server::reach().map(Self::Pulse);
        }
        quieten_alsa();
        #[cfg(windows)]
        keep_wasapi_loaded();
        let host = cpal::host_from_id(id).map_err(|error| error.to_string())?;
        if id == HostId::Jack && host.default_output_device().is_none() {
            // The list of devices keeps no reason for being empty.
            super::jack::client("cymatic_probe")?;
        }
        Ok(Self::Cpal(CpalHost(host)))
    }

    fn describe(&self, input: bool) -> Result<Vec<DeviceInfo>, String> {
        match self {
            Self::Cpal(host) => Ok(host.describe(input)),
            #[cfg(target_os = "linux")]
            Self::Pulse(server) => server.devices(input),
        }
    }

    /// Fails unless there is such a device.
    pub(super) fn check(&self, name: Option<&str>, input: bool) -> Result<(), String> {
        name.map_or(Ok(()), |_| self.find(name, input).map(drop))
    }

    /// Opens an output, and gives its name.
    pub(super) fn output(
        &self,
        name: Option<&str>,
        wanted: &Wanted,
    ) -> Result<(Driver, String), String> {
        match self {
            Self::Cpal(host) => {
                let device = host.find(name, false)?;
                Ok((Driver::output(&device, wanted)?, name_of(&device)))
            }
            #[cfg(target_os = "linux")]
            Self::Pulse(server) => {
                let device = self.find(name, false)?;
                Ok((server.output(&device, wanted)?, device.name))
            }
        }
    }

    pub(super) fn input(
        &self,
        name: Option<&str>,
        channels: usize,
        buffer: u32,
        meter: &Meter,
    ) -> Result<(Driver, Inlet), String> {
        match self {
            Self::Cpal(host) => Driver::input(&host.find(name, true)?, channels, buffer, meter),
            #[cfg(target_os = "linux")]
            Self::Pulse(server) => server.input(&self.find(name, true)?, channels, buffer),
        }
    }

    fn find(&self, name: Option<&str>, input: bool) -> Result<DeviceInfo, String> {
        let mut devices = self.describe(input)?;
        let found = match name {
            Some(name) => named(devices, name, |device| {
                [device.id.clone(), device.name.clone()]
            }),
            None => devices.drain(..).find(|device| device.default),
        };
        found.ok_or_else(|| no_device(name, input))
    }
}

/// The device with this id or name, or else with this in its name.
fn named<T>(mut devices: Vec<T>, name: &str, id_and_name: impl Fn(&T) -> [String; 2]) -> Option<T> {
    let (names, wanted) = (
        Vec::from_iter(devices.iter().map(id_and_name)),
        name.to_lowercase(),
    );
    let exact = |[id, own]: &[String; 2]| id == name || own.to_lowercase() == wanted;
    let partial = |[_, own]: &[String; 2]| own.to_lowercase().contains(&wanted);
    let found = (names.iter().position(exact)).or_else(|| names.iter().position(partial))?;
    Some(devices.swap_remove(found))
}

fn no_device(name: Option<&str>, input: bool) -> String {
    let kind = if input { "input" } else { "output" };
    let name = name.map(|name| format!(" `{name}`")).unwrap_or_default();
    format!("it has no {kind} device{name}")
}

impl CpalHost {
    fn find(&self, name: Option<&str>, input: bool) -> Result<Device, String> {
        let found = match name {
            Some(name) => named(self.devices(input), name, |device| {
                [id_of(device), name_of(device)]
            }),
            None => self.default(input),
        };
        found.ok_or_else(|| no_device(name, input))
    }

    fn default(&self, input: bool) -> Option<Device> {
        if input {
            self.0.default_input_device()
        } else {
            self.0.default_output_device()
        }
    }

    fn devices(&self, input: bool) -> Vec<Device> {
        let fits = |device: &Device| {
            device.description().is_ok_and(|about| {
                if input {
                    about.supports_input()
                } else {
                    about.supports_output()
                }
            })
        };
        self.0
            .devices()
            .into_iter()
            .flatten()
            .filter(fits)
            .collect()
    }

    fn describe(&self, input: bool) -> Vec<DeviceInfo> {
        let default = self.default(input).map(|device| id_of(&device));
        let describe = |device: &Device| {
            let config = usual_config(device, input);
            DeviceInfo {
                id: id_of(device),
                name: name_of(device),
                input,
                default: default == Some(id_of(device)),
                rate: config.as_ref().ok().map(|config| config.sample_rate()),
                channels: config.as_ref().ok().map(|config| config.channels().into()),
                problem: config.err(),
            }
        };
        #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
        let is_real = |device: &DeviceInfo| match self.0.id() {
            // ALSA lists each of its plug-ins as a device, though few of them lead anywhere.
            #[cfg(target_os = "linux")]
            HostId::Alsa => {
                device.id.contains("CARD=") || (device.problem.is_none() && device.id != "null")
            }
            _ => true,
        };
        self.devices(input)
            .iter()
            .map(describe)
            .filter(is_real)
            .collect()
    }
}

fn id_of(device: &Device) -> String {
    device.id().map(|id| id.id().to_owned()).unwrap_or_default()
}

fn name_of(device: &Device) -> String {
    device
        .description()
        .map_or_else(|_| id_of(device), |about| about.name().to_owned())
}

fn usual_config(device: &Device, input: bool) -> Result<cpal::SupportedStreamConfig, String> {
    let config = if input {
        device.default_input_config()
    } else {
        device.default_output_config()
    };
    config.map_err(|error| match error.kind() {
        cpal::ErrorKind::DeviceBusy => "another program is using it".into(),
        cpal::ErrorKind::PermissionDenied => "permission is denied".into(),
        cpal::ErrorKind::DeviceNotAvailable => "there is no sound card behind it".into(),
        _ => error.to_string(),
    })
}

/// The device's usual rate, with the channels and block size nearest to those wanted.
pub(super) fn choose_config(
    device: &Device,
    input: bool,
    channels: usize,
    buffer: u32,
) -> Result<(StreamConfig, SampleFormat), String> {
    let sample_rate = usual_config(device, input)?.sample_rate();
    let ranges: Vec<_> = if input {
        device
            .supported_input_configs()
            .into_iter()
            .flatten()
            .collect()
    } else {
        device
            .supported_output_configs()
            .into_iter()
            .flatten()
            .collect()
    };
    let ranked = ranges
        .iter()
        .filter(|range| range.contains_rate(sample_rate))
        .filter_map(|range| {
            let offered = usize::from(range.channels());
            let format = FORMATS
                .iter()
                .position(|&format| format == range.sample_format())?;
            Some((
                (offered < channels, offered.abs_diff(channels), format),
                range,
            ))
        });
    let (_, range) = ranked
        .min_by_key(|(rank, _)| *rank)
        .ok_or("its sample formats are not supported")?;
    let buffer_size = match *range.buffer_size() {
        SupportedBufferSize::Range { min, max } => BufferSize::Fixed(buffer.max(min).min(max)),
        SupportedBufferSize::Unknown => BufferSize::Default,
    };
    Ok((
        StreamConfig {
            channels: range.channels(),
            sample_rate,
            buffer_size,
        },
        range.sample_format(),
    ))
}

/// cpal lists devices through one object for the whole process, which Windows unloads when the thread
/// that first asked ends. So a thread that never ends asks first.
#[cfg(windows)]
fn keep_wasapi_loaded() {
    static KEEPER: std::sync::Once = std::sync::Once::new();
    KEEPER.call_once(|| {
        let (asking, asked) = mpsc::channel::<()>();
        spawn("sound keeper", move || {
            drop((cpal::default_host().devices(), asking));
            loop {
                std::thread::park();
            }
        });
        let _ = asked.recv();
    });
}

/// Keeps ALSA from printing pages about missing cards from this thread; its errors say enough.
fn quieten_alsa() {
    #[cfg(target_os = "linux")]
    drop(alsa::Output::local_error_handler());
}
