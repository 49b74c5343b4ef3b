//! PulseAudio, and PipeWire as it stands in for that.
//!
//! cpal's own client has a name that means nothing in a mixer, and PipeWire refuses it when there
//! is no cookie, so this one takes its place.

use std::ffi::{CStr, CString};
use std::io::ErrorKind;
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::task::{Context, Poll, Wake, Waker};
use std::time::{Duration, Instant};

use pulseaudio::protocol::stream::{BufferAttr, StreamFlags};
use pulseaudio::protocol::{self, ChannelMap, ChannelPosition, Prop, Props, SampleSpec};
use pulseaudio::{AsPlaybackSource, Client, ClientError};

use super::driver::{Driver, MOST_FRAMES, Wanted};
use super::inlet::Inlet;
use super::{DeviceInfo, PATIENCE, lock, spawn};
use crate::signal::Layout;

const NAME: &CStr = c"Cymatic";
/// The server says nothing when a stream dies, so it is asked this often.
const ASK_INTERVAL: Duration = Duration::from_millis(100);
const MOST_CHANNELS: usize = 31;
const SAMPLE_BYTES: usize = size_of::<f32>();

pub(super) struct Server(Client);

impl Server {
    pub(super) fn reach() -> Result<Self, String> {
        // A client keeps a thread and a connection for good, so one is reused.
        static KEPT: Mutex<Option<Client>> = Mutex::new(None);
        let mut kept = lock(&KEPT);
        let client = match kept.take() {
            Some(client) if wait(client.server_info()).is_ok() => client,
            _ => connect()?,
        };
        Ok(Self(kept.insert(client).clone()))
    }

    pub(super) fn devices(&self, input: bool) -> Result<Vec<DeviceInfo>, String> {
        let server = wait(self.0.server_info())?;
        let default = match input {
            true => server.default_source_name,
            false => server.default_sink_name,
        };
        let describe = |id: CString, name: Option<CString>, spec: SampleSpec| DeviceInfo {
            default: default.as_ref() == Some(&id),
            name: name.as_ref().unwrap_or(&id).to_string_lossy().into(),
            id: id.to_string_lossy().into(),
            input,
            rate: Some(spec.sample_rate),
            channels: Some(spec.channels.into()),
            problem: None,
        };
        Ok(if input {
            let sources = wait(self.0.list_sources())?.into_iter();
            Vec::from_iter(sources.map(|it| describe(it.name, it.description, it.sample_spec)))
        } else {
            let sinks = wait(self.0.list_sinks())?.into_iter();
            Vec::from_iter(sinks.map(|it| describe(it.name, it.description, it.sample_spec)))
        })
    }

    pub(super) fn output(&self, device: &DeviceInfo, wanted: &Wanted) -> Result<Driver, String> {
        // Streams that share a number are tied together, and the server refuses to tie one to a
        // stream that is playing, as the last may still be.
        static OPENED: AtomicU32 = AtomicU32::new(0);
        let layout = layout(device, wanted.channels);
        let block = bytes(layout, wanted.buffer);
        let parameters = protocol::PlaybackStreamParams {
            sync_id: OPENED.fetch_add(1, Relaxed),
            sink_name: CString::new(&*device.id).ok(),
            sample_spec: spec(layout),
            channel_map: channel_map(layout.channels),
            buffer_attr: BufferAttr {
                max_length: 2 * block,
                target_length: 2 * block,
                minimum_request_length: block,
                ..BufferAttr::default()
            },
            flags: flags(),
            props: props(c"Output"),
            ..Default::default()
        };
        let mut driver = Driver::new(layout, wanted.buffer);
        let (mut fill, state) = (driver.fill(wanted), driver.state());
        let mut samples = vec![0.0f32; MOST_FRAMES * layout.channels];
        let write = move |data: &mut [u8]| {
            state.beat();
            for data in data.as_chunks_mut().0.chunks_mut(samples.len()) {
                fill(&mut samples[..data.len()]);
                for (bytes, sample) in data.iter_mut().zip(&samples) {
                    *bytes = sample.to_le_bytes();
                }
            }
            data.len()
        };
        let stream = wait((self.0).create_playback_stream(parameters, write.as_playback_source()))?;
        driver.buffer = stream.buffer_attr().minimum_request_length / bytes(layout, 1);
        wait(stream.uncork())?;
        keep(driver, move || wait(stream.timing_info()).map(drop))
    }

    pub(super) fn input(
        &self,
        device: &DeviceInfo,
        channels: usize,
        buffer: u32,
    ) -> Result<(Driver, Inlet), String> {
        let layout = layout(device, channels);
        let parameters = protocol::RecordStreamParams {
            source_name: CString::new(&*device.id).ok(),
            sample_spec: spec(layout),
            channel_map: channel_map(layout.channels),
            buffer_attr: BufferAttr {
                fragment_size: bytes(layout, buffer),
                ..BufferAttr::default()
            },
            flags: flags(),
            props: props(c"Input"),
            ..Default::default()
        };
        let (driver, (inlet, mut capture)) = (Driver::new(layout, buffer), Inlet::device(layout));
        let state = driver.state();
        let read = move |data: &[u8]| {
            state.beat();
            capture.write(data.as_chunks().0.iter().copied().map(f32::from_le_bytes));
        };
        let stream = wait(self.0.create_record_stream(parameters, read))?;
        wait(stream.uncork())?;
        let driver = keep(driver, move || wait(stream.timing_info()).map(drop))?;
        Ok((driver, inlet))
    }
}

fn connect() -> Result<Client, String> {
    let absent = || "its server is not running".to_owned();
    let path = pulseaudio::socket_path_from_env().ok_or_else(absent)?;
    let socket = UnixStream::connect(&path).map_err(|error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::ConnectionRefused => absent(),
        _ => format!("cannot connect to {}: {error}", path.display()),
    })?;
    // PipeWire has no cookie, but wants one of the right length.
    let cookie = pulseaudio::cookie_path_from_env().and_then(|path| std::fs::read(path).ok());
    let cookie = cookie.filter(|cookie| cookie.len() == 256);
    Client::new_unix(NAME, socket, Some(cookie.unwrap_or(vec![0; 256])))
        .map_err(|error| format!("its server refuses the connection: {}", explain(error)))
}

/// Keeps a stream, which `ask` holds, for as long as its driver lasts, and reports its death.
fn keep(
    mut driver: Driver,
    ask: impl Fn() -> Result<(), String> + Send + 'static,
) -> Result<Driver, String> {
    let ((open, closed), state) = (mpsc::channel::<()>(), driver.state());
    driver.stream = Some(Box::new(open));
    spawn("sound stream keeper", move || {
        while closed.recv_timeout(ASK_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
            if let Err(cause) = ask() {
                return state.fail(cause);
            }
        }
    });
    driver.await_first_block()
}

/// The server's answer, unless it takes too long.
fn wait<T>(answer: impl Future<Output = Result<T, ClientError>>) -> Result<T, String> {
    struct Unpark(std::thread::Thread);
    impl Wake for Unpark {
        fn wake(self: Arc<Self>) {
            self.0.unpark();
        }
    }
    let waker = Waker::from(Arc::new(Unpark(std::thread::current())));
    let (mut answer, start) = (std::pin::pin!(answer), Instant::now());
    loop {
        if let Poll::Ready(answer) = answer.as_mut().poll(&mut Context::from_waker(&waker)) {
            return answer.map_err(explain);
        }
        let left = PATIENCE.checked_sub(start.elapsed());
        std::thread::park_timeout(left.ok_or("its server does not answer")?);
    }
}

fn explain(error: ClientError) -> String {
    match error {
        ClientError::Protocol(cause) => cause.to_string(),
        ClientError::Io(cause) => cause.to_string(),
        error => error.to_string(),
    }
}

fn layout(device: &DeviceInfo, channels: usize) -> Layout {
    Layout {
        rate: device.rate.unwrap_or(48_000),
        channels: channels.min(MOST_CHANNELS),
    }
}

fn bytes(layout: Layout, frames: u32) -> u32 {
    frames * (layout.channels * SAMPLE_BYTES) as u32
}

fn spec(layout: Layout) -> SampleSpec {
    SampleSpec {
        format: protocol::SampleFormat::Float32Le,
        sample_rate: layout.rate,
        channels: layout.channels as u8,
    }
}

fn flags() -> StreamFlags {
    StreamFlags {
        start_corked: true,
        adjust_latency: true,
        ..StreamFlags::default()
    }
}

fn props(name: &CStr) -> Props {
    let mut props = Props::new();
    props.set(Prop::MediaName, name);
    props.set(Prop::ApplicationName, NAME);
    props
}

/// The usual speakers for this many channels, or else numbered ones.
fn channel_map(channels: usize) -> ChannelMap {
    use ChannelPosition::*;
    let after_front: &[_] = match channels {
        1 => return ChannelMap::new([Mono]),
        2 => &[],
        3 => &[FrontCenter],
        4 => &[RearLeft, RearRight],
        5 => &[FrontCenter, RearLeft, RearRight],
        6 => &[FrontCenter, Lfe, RearLeft, RearRight],
        7 => &[FrontCenter, Lfe, RearLeft, RearRight, RearCenter],
        8 => &[FrontCenter, Lfe, RearLeft, RearRight, SideLeft, SideRight],
        10 => &[
            FrontCenter,
            Lfe,
            RearLeft,
            RearRight,
            SideLeft,
            SideRight,
            TopFrontLeft,
            TopFrontRight,
        ],
        12 => &[
            FrontCenter,
            Lfe,
            RearLeft,
            RearRight,
            SideLeft,
            SideRight,
            TopFrontLeft,
            TopFrontRight,
            TopRearLeft,
            TopRearRight,
        ],
        _ => return ChannelMap::new(NUMBERED.into_iter().take(channels)),
    };
    ChannelMap::new([FrontLeft, FrontRight].iter().chain(after_front).copied())
}

#[rustfmt::skip]
const NUMBERED: [ChannelPosition; MOST_CHANNELS] = {
    use ChannelPosition::*;
    [
        Aux0, Aux1, Aux2, Aux3, Aux4, Aux5, Aux6, Aux7, Aux8, Aux9, Aux10, Aux11, Aux12, Aux13, Aux14, Aux15,
        Aux16, Aux17, Aux18, Aux19, Aux20, Aux21, Aux22, Aux23, Aux24, Aux25, Aux26, Aux27, Aux28, Aux29, Aux30,
    ]
};
