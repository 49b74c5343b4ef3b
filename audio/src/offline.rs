//! Renders as fast as it can, a block at a time, so that memory stays flat with length.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::file::{Coding, WholeFile};
use crate::signal::{BLOCK, Chain, Layout, Pace, Source, peak};
use crate::{Bits, Error, RATES, Renderer, SoundReader};

/// A tail is over when it is this far below the loudest sample: 90 dB.
const QUIET: f32 = 3.16e-5;
/// How long it must stay so, and how long if the renderer says that it still rings.
const QUIET_SECONDS: f64 = 0.1;
const RINGING_SECONDS: f64 = 2.0;
/// A tail that is cut short fades out over this long.
const FADE_SECONDS: f64 = 0.2;

/// When a render ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Length {
    /// After exactly this many seconds.
    Seconds(f64),
    /// When the input is over and the sound has fallen 90 dB below its peak.
    Tail {
        /// Seconds that are rendered however quiet they are.
        after: f64,
        /// The longest tail, in seconds, for a sound that never dies away.
        at_most: f64,
    },
}

/// How to render.
#[non_exhaustive]
pub struct RenderOptions {
    /// When to end.
    pub length: Length,
    /// The output's rate; the renderer's own unless given.
    pub rate: Option<u32>,
    /// Whether the limiter is on. Default: yes.
    pub limited: bool,
    /// What the renderer is fed; silence unless given.
    pub input: Option<SoundReader>,
    /// The size of a sample in a file; the usual one for its kind unless given.
    pub bits: Option<Bits>,
}

impl RenderOptions {
    /// A limited render at the renderer's rate.
    pub fn new(length: Length) -> Self {
        Self {
            length,
            rate: None,
            limited: true,
            input: None,
            bits: None,
        }
    }

    fn layout(&self, renderer: &impl Renderer) -> Result<Layout, Error> {
        let format = renderer.format();
        match self.rate.unwrap_or(format.rate) {
            rate if RATES.contains(&rate) => Ok(Layout {
                rate,
                channels: format.outputs,
            }),
            rate => Err(Error::Option(format!(
                "the rate is {rate} Hz; it must be from {} to {}",
                RATES.start(),
                RATES.end()
            ))),
        }
    }
}

/// What was rendered or recorded.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Frames a second.
    pub rate: u32,
    /// Samples in a frame.
    pub channels: usize,
    /// Its length.
    pub frames: u64,
    /// The largest magnitude.
    pub peak: f32,
    /// Whether it still sounded at the end of the longest tail allowed.
    pub cut_short: bool,
    /// The size of a sample.
    pub bits: Bits,
}

impl Summary {
    pub(crate) fn empty(layout: Layout, bits: Bits) -> Self {
        Self {
            rate: layout.rate,
            channels: layout.channels,
            frames: 0,
            peak: 0.0,
            cut_short: false,
            bits,
        }
    }

    /// Its length in seconds.
    pub fn seconds(&self) -> f64 {
        self.frames as f64 / f64::from(self.rate)
    }
}

/// Renders to a WAV or FLAC file, as its name says, or to a [pipe](crate::is_pipe). A failure leaves
/// any old file as it was.
///
/// `progress` is told the seconds done, and returns `false` to cancel.
pub fn render_to_file(
    renderer: impl Renderer,
    options: RenderOptions,
    path: &Path,
    progress: impl FnMut(f64) -> bool,
) -> Result<Summary, Error> {
    render_with_stems(renderer, options, path, &[], progress)
}

/// Like [`render_to_file`], and in the same pass writes a file for each stem.
///
/// The renderer's channels are those of the mix, and then as many again for each stem in turn. The
/// stems follow the mix's limiter, so they add up to it. No file appears unless the render ends well.
pub fn render_with_stems(
    renderer: impl Renderer,
    options: RenderOptions,
    path: &Path,
    stems: &[PathBuf],
    mut progress: impl FnMut(f64) -> bool,
) -> Result<Summary, Error> {
    let whole = options.layout(&renderer)?;
    let channels = whole.channels / (1 + stems.len());
    assert_eq!(channels * (1 + stems.len()), whole.channels);
    let (layout, bits) = (
        Layout { channels, ..whole },
        Coding::of(path, options.bits)?.bits(),
    );
    let length = match options.length {
        Length::Seconds(seconds) => Some(layout.frames_in(seconds)),
        Length::Tail { .. } => None,
    };
    let paths = std::iter::once(path).chain(stems.iter().map(PathBuf::as_path));
    let files = paths.map(|path| WholeFile::create(path, Some(bits), layout, length));
    let mut files = files.collect::<Result<Vec<_>, _>>()?;
    let (mut frames, mut own) = (0, Vec::new());
    let summary = render_mix(renderer, options, channels, |samples| {
        let block = samples.chunks_exact(whole.channels);
        for (index, file) in files.iter_mut().enumerate() {
            own.clear();
            own.extend(
                block
                    .clone()
                    .flat_map(|frame| &frame[index * channels..][..channels]),
            );
            file.write(&own)?;
        }
        frames += block.len();
        progress(frames as f64 / f64::from(layout.rate))
            .then_some(())
            .ok_or(Error::Cancelled)
    })?;
    files.into_iter().try_for_each(WholeFile::finish)?;
    Ok(Summary { bits, ..summary })
}

/// A file for each stem beside a mix, and of its kind: `song-bass.wav` beside `song.wav`. Names are
/// made safe and, in any letter case, distinct.
pub fn stem_paths(mix: &Path, names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<PathBuf> {
    let base = mix.file_stem().unwrap_or_default().to_string_lossy();
    let is_flac = (mix.extension()).is_some_and(|kind| kind.eq_ignore_ascii_case("flac"));
    let (extension, mut taken) = (if is_flac { "flac" } else { "wav" }, HashSet::new());
    let is_unsafe = |letter: char| !letter.is_alphanumeric() && letter != '_';
    let path = |name: &str| {
        let mut name = name.replace(is_unsafe, "-");
        while !taken.insert(name.to_lowercase()) {
            name.push('_');
        }
        mix.with_file_name(format!("{base}-{name}.{extension}"))
    };
    let names = Vec::from_iter(names);
    names.iter().map(AsRef::as_ref).map(path).collect()
}

/// Renders block by block into `sink`. The first frame is time 0: every delay is taken out.
pub fn render(
    renderer: impl Renderer,
    options: RenderOptions,
    sink: impl FnMut(&[f32]) -> Result<(), Error>,
) -> Result<Summary, Error> {
    let channels = renderer.format().outputs;
    render_mix(renderer, options, channels, sink)
}

/// The first channels are the mix, which alone moves the limiter, sets the length and is summed up.
fn render_mix(
    renderer: impl Renderer,
    options: RenderOptions,
    channels: usize,
    mut sink: impl FnMut(&[f32]) -> Result<(), Error>,
) -> Result<Summary, Error> {
    let layout = options.layout(&renderer)?;
    let frames = |seconds| layout.frames_in(seconds);
    let source = options.input.as_ref().map(|input| Source {
        layout: input.layout(),
        pace: Pace::Stored,
    });
    let mut chain = Chain::new(renderer, source, layout, options.limited);
    chain.limit_by(channels);
    let mut input = options.input;
    let mut summary = Summary::empty(Layout { channels, ..layout }, Bits::ThirtyTwo);
    let mut buffer = vec![0.0; BLOCK * layout.channels];
    // Where the tail starts, which moves on for as long as there is input.
    let (mut tail, longest) = match options.length {
        Length::Seconds(seconds) => (frames(seconds), None),
        Length::Tail { after, at_most } => (frames(after), Some(frames(at_most.max(FADE_SECONDS)))),
    };
    let mut last_sound = 0;
    loop {
        if input.is_some() && longest.is_some() {
            tail = tail.max(summary.frames + BLOCK as u64);
        }
        let left = tail.saturating_add(longest.unwrap_or(0)) - summary.frames;
        if left == 0 {
            summary.cut_short =
                longest.is_some() && last_sound + frames(FADE_SECONDS) >= summary.frames;
            return Ok(summary);
        }
        let block = &mut buffer[..left.min(BLOCK as u64) as usize * layout.channels];
        let mut failure = None;
        chain.process(block, &mut |samples| {
            if let Err(error) = read(&mut input, samples) {
                failure = Some(error);
            }
        });
        if let Some(error) = failure {
            return Err(error);
        }
        if longest.is_some() && options.limited {
            fade_out(block, layout.channels, left, frames(FADE_SECONDS));
        }
        sink(block)?;
        let mix = block
            .chunks_exact(layout.channels)
            .map(|frame| peak(&frame[..channels]));
        let level = mix.fold(0.0, f32::max);
        summary.peak = summary.peak.max(level);
        summary.frames += (block.len() / layout.channels) as u64;
        if level > summary.peak * QUIET {
            last_sound = summary.frames;
        }
        let patience = if chain.renderer().is_ringing() {
            RINGING_SECONDS
        } else {
            QUIET_SECONDS
        };
        if longest.is_some()
            && summary.frames >= last_sound.max(tail).saturating_add(frames(patience))
        {
            return Ok(summary);
        }
    }
}

/// Reads the input, and closes it at its end.
fn read(input: &mut Option<SoundReader>, samples: &mut [f32]) -> Result<(), Error> {
    let Some(reader) = input else {
        samples.fill(0.0);
        return Ok(());
    };
    if reader.read(samples)? * reader.channels() < samples.len() {
        *input = None;
    }
    Ok(())
}

/// Fades the last `fade` frames of a sound, of which `left` remain at the start of `block`.
fn fade_out(block: &mut [f32], channels: usize, left: u64, fade: u64) {
    for (frame, left) in block.chunks_exact_mut(channels).zip((0..left).rev()) {
        if left < fade {
            frame
                .iter_mut()
                .for_each(|sample| *sample *= left as f32 / fade as f32);
        }
    }
}
