//! What calls the pump: a device's callback, a thread that runs ahead of one, or a clock.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{BufferSize, Device, ErrorKind, FromSample, SampleFormat, SizedSample, StreamConfig};
use rtrb::RingBuffer;

use super::devices::choose_config;
use super::inlet::{Capture, Inlet};
use super::jack::Patch;
use super::pump::Pump;
use super::{Meter, PATIENCE, spawn};
use crate::signal::Layout;

/// The most frames that the pump is given at once.
pub(super) const MOST_FRAMES: usize = 16_384;
/// The name of the thread that runs ahead of a device.
pub(super) const RENDERER: &str = "sound renderer";
const CLOCK_FRAMES: usize = 256;
/// An error that may pass is a failure once it has gone on this long with no block played.
const GRACE: Duration = Duration::from_secs(2);

/// The pump, for one driver at a time. Drivers only ever try the lock, so they never wait; the
/// supervisor takes it to change devices.
pub(super) type SharedPump = Arc<Mutex<Pump>>;

/// What an output is opened for.
pub(super) struct Wanted<'a> {
    pub(super) channels: usize,
    pub(super) buffer: u32,
    /// Blocks by which a thread of its own pumps ahead; 0 for none.
    pub(super) run_ahead: usize,
    pub(super) pump: &'a SharedPump,
    pub(super) meter: &'a Meter,
}

/// An open device or a running clock. Dropping it stops it.
pub(super) struct Driver {
    pub(super) layout: Layout,
    pub(super) buffer: u32,
    state: Arc<DriverState>,
    /// Dropping either closes the device.
    pub(super) stream: Option<Box<dyn Send>>,
    pub(super) patch: Option<Patch>,
    /// The count of callbacks when it last changed, and when that was.
    last_beat: (u64, Instant),
}

/// What a driver shares with its threads.
#[derive(Default)]
pub(super) struct DriverState {
    pumping: AtomicBool,
    closed: AtomicBool,
    beats: AtomicU64,
    failure: OnceLock<String>,
}

impl DriverState {
    /// Counts a callback of the device's.
    pub(super) fn beat(&self) {
        if self.beats.fetch_add(1, Relaxed) == 0 {
            #[cfg(target_os = "linux")]
            super::priority::enlist_callback();
        }
    }

    /// Only the first cause is kept.
    pub(super) fn fail(&self, cause: impl ToString) {
        self.failure.get_or_init(|| cause.to_string());
    }

    /// Fills a block from the pump or with silence, and says whether the pump was late.
    fn pump(&self, pump: &SharedPump, output: &mut [f32]) -> bool {
        if self.pumping.load(Acquire)
            && !output.is_empty()
            && let Ok(mut pump) = pump.try_lock()
            // It may have been stopped, and the pump refitted, since the first look.
            && self.pumping.load(Acquire)
        {
            return pump.process(output);
        }
        output.fill(0.0);
        false
    }
}

/// Calls a generic function for the sample type of a format.
macro_rules! for_format {
    ($format:expr, $function:ident $arguments:tt) => {
        match $format {
            SampleFormat::I32 => $function::<i32> $arguments,
            SampleFormat::I24 => $function::<cpal::I24> $arguments,
            SampleFormat::I16 => $function::<i16> $arguments,
            SampleFormat::U8 => $function::<u8> $arguments,
            _ => $function::<f32> $arguments,
        }
    };
}

impl Driver {
    /// Runs the pump in real time, unheard.
    pub(super) fn clock(layout: Layout, pump: SharedPump) -> Self {
        let driver = Self::new(layout, CLOCK_FRAMES as u32);
        let state = driver.state.clone();
        spawn("sound clock", move || {
            let period = Duration::from_secs_f64(CLOCK_FRAMES as f64 / f64::from(layout.rate));
            let (mut block, mut due) = (vec![0.0; CLOCK_FRAMES * layout.channels], Instant::now());
            while !state.closed.load(Relaxed) {
                state.pump(&pump, &mut block);
                // It catches up after a short stall, and forgives a long one.
                due = if due.elapsed() > 20 * period {
                    Instant::now()
                } else {
                    due + period
                };
                std::thread::sleep(due.saturating_duration_since(Instant::now()));
            }
        });
        driver
    }

    /// Opens an output device, which plays silence until [`set_pumping`](Self::set_pumping).
    pub(super) fn output(device: &Device, wanted: &Wanted) -> Result<Self, String> {
        let Wanted {
            channels,
            buffer,
            meter,
            ..
        } = *wanted;
        Self::open(device, false, channels, buffer, |driver, config, format| {
            for_format!(
                format,
                build_output(
                    device,
                    config,
                    driver.fill(wanted),
                    driver.state(),
                    meter.clone()
                )
            )
        })
    }

    /// What an output's callback calls for its samples.
    pub(super) fn fill(&self, wanted: &Wanted) -> Fill {
        let (state, pump, meter) = (self.state(), wanted.pump.clone(), wanted.meter.clone());
        match wanted.run_ahead {
            0 => Box::new(move |output| {
                if state.pump(&pump, output) {
                    meter.count_dropout();
                }
            }),
            blocks => self.run_ahead(blocks, pump, meter),
        }
    }

    pub(super) fn state(&self) -> Arc<DriverState> {
        self.state.clone()
    }

    pub(super) fn input(
        device: &Device,
        channels: usize,
        buffer: u32,
        meter: &Meter,
    ) -> Result<(Self, Inlet), String> {
        let mut opened = None;
        let driver = Self::open(device, true, channels, buffer, |driver, config, format| {
            let (inlet, capture) = Inlet::device(driver.layout);
            opened = Some(inlet);
            for_format!(
                format,
                build_input(device, config, capture, driver.state.clone(), meter.clone())
            )
        })?;
        Ok((driver, opened.expect("a stream was built")))
    }

    pub(super) fn set_pumping(&self, pumping: bool) {
        self.state.pumping.store(pumping, Release);
    }

    /// Why its device has stopped, if it has. Not every host says so, so silence counts too.
    pub(super) fn failure(&mut self) -> Option<String> {
        let beats = self.state.beats.load(Relaxed);
        if beats != self.last_beat.0 {
            self.last_beat = (beats, Instant::now());
        }
        let stalled = self.is_device() && self.last_beat.1.elapsed() > PATIENCE;
        self.state
            .failure
            .get()
            .cloned()
            .or(stalled.then(|| "the device does not answer".into()))
    }

    fn is_device(&self) -> bool {
        self.stream.is_some() || self.patch.is_some()
    }

    pub(super) fn new(layout: Layout, buffer: u32) -> Self {
        Self {
            layout,
            buffer,
            state: Arc::default(),
            stream: None,
            patch: None,
            last_beat: (0, Instant::now()),
        }
    }

    fn open(
        device: &Device,
        input: bool,
        channels: usize,
        buffer: u32,
        mut build: impl FnMut(&Self, StreamConfig, SampleFormat) -> Result<cpal::Stream, cpal::Error>,
    ) -> Result<Self, String> {
        let (config, format) = choose_config(device, input, channels, buffer)?;
        let layout = Layout {
            rate: config.sample_rate,
            channels: config.channels.into(),
        };
        let mut driver = Self::new(
            layout,
            if let BufferSize::Fixed(frames) = config.buffer_size {
                frames
            } else {
                buffer
            },
        );
        let stream = build(&driver, config, format)
            .or_else(|_| {
                build(
                    &driver,
                    StreamConfig {
                        buffer_size: BufferSize::Default,
                        ..config
                    },
                    format,
                )
            })
            .map_err(|error| error.to_string())?;
        driver.buffer = stream.buffer_size().unwrap_or(driver.buffer);
        stream.play().map_err(|error| error.to_string())?;
        driver.stream = Some(Box::new(stream));
        driver.await_first_block()
    }

    /// Some devices open and then fail.
    pub(super) fn await_first_block(mut self) -> Result<Self, String> {
        self.last_beat.1 = Instant::now();
        loop {
            match self.failure() {
                Some(cause) => return Err(cause),
                None if self.last_beat.0 > 0 => return Ok(self),
                None => std::thread::sleep(Duration::from_millis(2)),
            }
        }
    }

    /// Pumps on a thread of its own into a ring, and returns the callback that empties the ring.
    fn run_ahead(&self, blocks: usize, pump: SharedPump, meter: Meter) -> Fill {
        let block = (self.buffer as usize).min(MOST_FRAMES) * self.layout.channels;
        let (mut producer, mut ring) =
            RingBuffer::new(MOST_FRAMES * self.layout.channels + blocks * block);
        // Some hosts ask for several blocks at once.
        let largest = Arc::new(AtomicUsize::new(block));
        let (state, asked) = (self.state.clone(), largest.clone());
        let worker = spawn(RENDERER, move || {
            // As cpal does for the callback. Windows has no use for the block's size or its rate.
            #[cfg(windows)]
            let _priority = audio_thread_priority::promote_current_thread_to_real_time(0, 48_000);
            let mut samples = vec![0.0; block];
            while !state.closed.load(Relaxed) && !producer.is_abandoned() {
                let waiting = producer.buffer().capacity() - producer.slots();
                if waiting < asked.load(Relaxed) + (blocks - 1) * block {
                    state.pump(&pump, &mut samples);
                    let _ = producer.push_entire_slice(&samples);
                } else {
                    std::thread::park_timeout(Duration::from_millis(100));
                }
            }
        });
        let (worker, state) = (worker.thread().clone(), self.state.clone());
        Box::new(move |output| {
            largest.fetch_max(output.len(), Relaxed);
            let (_, missing) = ring.pop_partial_slice(output);
            missing.fill(0.0);
            if !missing.is_empty() && state.pumping.load(Relaxed) {
                meter.count_dropout();
            }
            worker.unpark();
        })
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        self.set_pumping(false);
        self.state.closed.store(true, Relaxed);
        // Closing a stream can hang once its server has.
        if self.is_device() {
            let stream = (self.stream.take(), self.patch.take());
            let (closing, closed) = mpsc::channel::<()>();
            spawn("sound closer", move || drop((stream, closing)));
            let _ = closed.recv_timeout(PATIENCE / 2);
        }
    }
}

pub(super) type Fill = Box<dyn FnMut(&mut [f32]) + Send>;

fn build_output<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    mut fill: Fill,
    state: Arc<DriverState>,
    meter: Meter,
) -> Result<cpal::Stream, cpal::Error> {
    let mut samples = vec![0.0; MOST_FRAMES * usize::from(config.channels)];
    let on_error = on_error(state.clone(), meter);
    let on_data = move |data: &mut [T], _: &_| {
        state.beat();
        for data in data.chunks_mut(samples.len()) {
            fill(&mut samples[..data.len()]);
            for (converted, &sample) in data.iter_mut().zip(&samples) {
                *converted = T::from_sample(sample);
            }
        }
    };
    device.build_output_stream(config, on_data, on_error, Some(PATIENCE))
}

fn build_input<T: SizedSample + cpal::Sample>(
    device: &Device,
    config: StreamConfig,
    mut capture: Capture,
    state: Arc<DriverState>,
    meter: Meter,
) -> Result<cpal::Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let on_error = on_error(state.clone(), meter);
    let on_data = move |data: &[T], _: &_| {
        state.beat();
        capture.write(data.iter().map(|sample| sample.to_sample()));
    };
    device.build_input_stream(config, on_data, on_error, Some(PATIENCE))
}

/// Keeps the first failure, and lets pass an error that the stream gets over.
///
/// ALSA's PulseAudio plug-in, for one, gives I/O errors from each start until its server has sent
/// the first timing, and the same errors for good once that server is dead.
fn on_error(state: Arc<DriverState>, meter: Meter) -> impl FnMut(cpal::Error) + Send + 'static {
    // The count of callbacks at which the latest run of errors began, and when it did.
    let mut trouble: Option<(u64, Instant)> = None;
    move |error| match error.kind() {
        ErrorKind::Xrun => meter.count_xrun(),
        ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied => {}
        ErrorKind::BackendError | ErrorKind::DeviceBusy => {
            let beats = state.beats.load(Relaxed);
            let Some((_, since)) = trouble.filter(|&(began, _)| began == beats) else {
                trouble = Some((beats, Instant::now()));
                return;
            };
            if since.elapsed() > GRACE {
                state.fail(error);
            }
            // No sound flows, and the host retries at once: spinning would starve its server.
            std::thread::sleep(Duration::from_millis(1));
        }
        _ => state.fail(error),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backend_error_is_a_failure_only_while_no_block_plays() {
        let state = Arc::new(DriverState::default());
        let mut report = on_error(state.clone(), Meter::new(48_000));
        let start = Instant::now();
        while start.elapsed() < GRACE + GRACE / 10 {
            report(ErrorKind::BackendError.into());
            state.beats.fetch_add(1, Relaxed);
            std::thread::sleep(Duration::from_millis(5));
        }
        assert!(state.failure.get().is_none());

        let stall = Instant::now();
        while state.failure.get().is_none() {
            assert!(stall.elapsed() < 30 * GRACE);
            report(ErrorKind::BackendError.into());
        }
        assert!(stall.elapsed() >= GRACE);
    }
}
