//! Reduces a sound of any length to what a plot shows, in one pass.

use std::f32::consts::TAU;
use std::path::Path;

use realfft::RealFftPlanner;

use crate::signal::Layout;
use crate::{Error, Sound, SoundReader};

pub(super) const COLUMNS: usize = 960;
pub(super) const ROWS: usize = 440;
const LOWEST_HZ: f32 = 20.0;
const HIGHEST_HZ: f32 = 24_000.0;

/// A sound's waveform and spectrogram, ready to [`plot`](crate::plot).
pub struct Picture {
    pub(super) rate: u32,
    pub(super) seconds: f64,
    /// The lowest and highest sample in each column, of any channel.
    pub(super) envelope: Vec<[f32; 2]>,
    /// For each column, the amplitude of the strongest partial in each row, from low to high.
    pub(super) spectrum: Vec<f32>,
}

impl Picture {
    /// Of a sound in memory.
    pub fn of(sound: &Sound) -> Self {
        let mut samples = sound.samples.iter().copied();
        Self::analyse(sound.layout(), sound.frames() as u64, |buffer| {
            buffer.fill_with(|| samples.next().unwrap_or(0.0))
        })
    }

    /// Of a sound file, which is streamed if its length is known.
    pub fn of_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        let mut reader = SoundReader::open(&path)?;
        let Some(frames) = reader.frames() else {
            return Ok(Self::of(&Sound::read_all(reader, None)?));
        };
        let mut failure = None;
        let picture = Self::analyse(reader.layout(), frames, |buffer| {
            if let Err(error) = reader.read(buffer) {
                failure = Some(error);
            }
        });
        failure.map_or(Ok(picture), Err)
    }

    pub(super) fn peak(&self) -> f32 {
        crate::signal::peak(self.envelope.as_flattened())
    }

    /// The row that shows a frequency, if any does.
    pub(super) fn row_of(&self, hz: f32) -> Option<usize> {
        let row = (hz / LOWEST_HZ).ln() / self.span().ln() * ROWS as f32;
        (0.0..ROWS as f32).contains(&row).then_some(row as usize)
    }

    /// The ratio of the highest frequency shown to the lowest.
    fn span(&self) -> f32 {
        ((self.rate as f32 / 2.0).min(HIGHEST_HZ) / LOWEST_HZ).max(2.0)
    }

    fn analyse(layout: Layout, frames: u64, mut pull: impl FnMut(&mut [f32])) -> Self {
        let Layout { rate, channels } = layout;
        let seconds = frames as f64 / f64::from(rate);
        let mut picture = Self {
            rate,
            seconds,
            envelope: Vec::new(),
            spectrum: vec![0.0; COLUMNS * ROWS],
        };
        // Short sounds get a short window, which shows their timing; long ones a finer pitch.
        let size = (((seconds / 12.0).clamp(0.005, 0.08) * f64::from(rate)) as usize)
            .next_power_of_two()
            .max(16);
        let mut spectrum = Spectrum::new(size);
        let bin_of = |row: usize| {
            LOWEST_HZ * picture.span().powf(row as f32 / ROWS as f32) / rate as f32 * size as f32
        };
        let edges: Vec<f32> = (0..=ROWS).map(bin_of).collect();

        // The frames on both sides of `now`.
        let mut window = vec![0.0; size * channels];
        let middle = size / 2 * channels;
        let mut pull = |buffer: &mut [f32]| {
            pull(buffer);
            buffer
                .iter_mut()
                .filter(|sample| !sample.is_finite())
                .for_each(|sample| *sample = 0.0);
        };
        pull(&mut window[middle..]);
        let mut now = 0;
        for (column, rows) in picture.spectrum.chunks_exact_mut(ROWS).enumerate() {
            let end = (u128::from(frames) * (column as u128 + 1) / COLUMNS as u128) as u64;
            let mut range = [f32::MAX, f32::MIN];
            spectrum.amplitudes.fill(0.0);
            loop {
                let step = (end - now).min(size as u64 / 2 - 1) as usize * channels;
                for &sample in &window[middle..][..step + channels] {
                    range = [range[0].min(sample), range[1].max(sample)];
                }
                (0..channels)
                    .for_each(|channel| spectrum.add(window[channel..].iter().step_by(channels)));
                window.copy_within(step.., 0);
                pull(&mut window[size * channels - step..]);
                now += (step / channels) as u64;
                if now == end {
                    break;
                }
            }
            picture.envelope.push(range);
            for (row, band) in rows.iter_mut().zip(edges.windows(2)) {
                *row = spectrum.strongest(band[0], band[1]);
            }
        }
        picture
    }
}

/// The greatest amplitude seen in each bin.
struct Spectrum {
    transform: std::sync::Arc<dyn realfft::RealToComplex<f32>>,
    taper: Vec<f32>,
    input: Vec<f32>,
    output: Vec<realfft::num_complex::Complex32>,
    amplitudes: Vec<f32>,
}

impl Spectrum {
    fn new(size: usize) -> Self {
        let transform = RealFftPlanner::new().plan_fft_forward(size);
        // A Blackman-Harris window leaks less than the plot's range, scaled so a full sine reads 1.
        let taper = (0..size).map(|index| {
            let cosine = |k: f32| (TAU * k * index as f32 / size as f32).cos();
            (0.35875 - 0.48829 * cosine(1.0) + 0.14128 * cosine(2.0) - 0.01168 * cosine(3.0)) * 2.0
                / (0.35875 * size as f32)
        });
        Self {
            taper: taper.collect(),
            input: transform.make_input_vec(),
            output: transform.make_output_vec(),
            amplitudes: vec![0.0; size / 2 + 1],
            transform,
        }
    }

    fn add<'a>(&mut self, samples: impl Iterator<Item = &'a f32>) {
        for ((input, sample), taper) in self.input.iter_mut().zip(samples).zip(&self.taper) {
            *input = sample * taper;
        }
        self.transform
            .process(&mut self.input, &mut self.output)
            .expect("the transform made these buffers");
        for (amplitude, bin) in self.amplitudes.iter_mut().zip(&self.output) {
            *amplitude = amplitude.max(bin.norm_sqr().sqrt().min(f32::MAX));
        }
    }

    /// The strongest bin in a band, or the level between bins where the band holds none.
    fn strongest(&self, low: f32, high: f32) -> f32 {
        let at = |bin: usize| self.amplitudes.get(bin).copied().unwrap_or(0.0);
        let between =
            at(low as usize).powf(1.0 - low.fract()) * at(low as usize + 1).powf(low.fract());
        (low.ceil() as usize..high.ceil() as usize)
            .map(at)
            .fold(between, f32::max)
    }
}
