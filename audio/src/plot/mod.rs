//! Pictures of sounds: a waveform above a spectrogram, with labelled axes.

mod canvas;
mod picture;

use std::io::{self, Write};
use std::path::Path;

use canvas::{Align, Canvas, Colour};
pub use picture::Picture;
use picture::{COLUMNS, ROWS};

use crate::{Error, decibels};

const LEFT: usize = 84;
const PANEL_WIDTH: usize = LEFT + COLUMNS + 24;
const WAVE_TOP: usize = 48;
const WAVE_HEIGHT: usize = 170;
const SPECTRUM_TOP: usize = WAVE_TOP + WAVE_HEIGHT + 26;
const BOTTOM: usize = SPECTRUM_TOP + ROWS;
const KEY_WIDTH: usize = 76;
/// The spectrogram shows this many dB below its strongest partial.
const RANGE: f32 = 90.0;

const PAPER: Colour = [18, 19, 24];
const PANEL: Colour = [28, 30, 38];
const GRID: Colour = [58, 62, 74];
const INK: Colour = [214, 218, 226];
const WAVE: Colour = [96, 180, 230];

/// Draws titled sounds side by side in a PNG file, on one scale of amplitude and one of colour.
///
/// A failure leaves any old file as it was.
pub fn plot(path: impl AsRef<Path>, sounds: &[(&str, &Picture)]) -> Result<(), Error> {
    let mut canvas = Canvas::new(PANEL_WIDTH * sounds.len() + KEY_WIDTH, BOTTOM + 52, PAPER);
    let strongest = sounds
        .iter()
        .flat_map(|(_, picture)| &picture.spectrum)
        .fold(1e-30f32, |a, &b| a.max(b));
    let top = decibels(strongest);
    let peak = sounds
        .iter()
        .map(|(_, picture)| picture.peak())
        .fold(0.0, f32::max);
    for (index, (title, picture)) in sounds.iter().enumerate() {
        let left = index * PANEL_WIDTH + LEFT;
        canvas.text(title, left, 24, Align::Left, INK);
        let facts = format!(
            "{:.2} s, {} Hz, peak {:.1} dB",
            picture.seconds,
            picture.rate,
            decibels(picture.peak())
        );
        canvas.text(&facts, left + COLUMNS, 24, Align::Right, INK);
        canvas.fill(left, WAVE_TOP, COLUMNS, WAVE_HEIGHT, PANEL);
        draw_time_axis(&mut canvas, left, picture.seconds);
        draw_waveform(&mut canvas, left, picture, peak);
        draw_spectrogram(&mut canvas, left, picture, top);
    }
    draw_key(&mut canvas, PANEL_WIDTH * sounds.len(), top);
    let save = || -> io::Result<()> {
        let mut file = cymatic_files::AtomicFile::create(path.as_ref())?;
        file.write_all(&canvas.png()?)?;
        file.commit()
    };
    save().map_err(|cause| Error::write(path.as_ref(), cause))
}

fn draw_time_axis(canvas: &mut Canvas, left: usize, seconds: f64) {
    let seconds = seconds.max(1e-3);
    let step = round_up(seconds / 10.0);
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    for time in (0..=(seconds / step + 1e-9) as usize).map(|tick| tick as f64 * step) {
        let x = left + (time / seconds * (COLUMNS - 1) as f64) as usize;
        canvas.fill(x, WAVE_TOP, 1, WAVE_HEIGHT, GRID);
        canvas.fill(x, BOTTOM, 1, 5, INK);
        canvas.text(
            &format!("{time:.decimals$}"),
            x,
            BOTTOM + 16,
            Align::Centre,
            INK,
        );
    }
    canvas.text(
        "Time (s)",
        left + COLUMNS / 2,
        BOTTOM + 37,
        Align::Centre,
        INK,
    );
}

fn draw_waveform(canvas: &mut Canvas, left: usize, picture: &Picture, peak: f32) {
    let full = if peak > 0.0 {
        round_up(peak.into()) as f32
    } else {
        1.0
    };
    let y = |value: f32| {
        WAVE_TOP + ((1.0 - value / full) / 2.0 * (WAVE_HEIGHT - 1) as f32).round() as usize
    };
    for value in [-full, 0.0, full] {
        let plain = value == 0.0 || (1e-3..1e4).contains(&full);
        let label = if plain {
            format!("{value}")
        } else {
            format!("{value:.0e}")
        };
        canvas.fill(left - 5, y(value), COLUMNS + 5, 1, GRID);
        canvas.text(&label, left - 9, y(value), Align::Right, INK);
    }
    for (x, &[low, high]) in picture.envelope.iter().enumerate() {
        canvas.fill(left + x, y(high), 1, y(low) - y(high) + 1, WAVE);
    }
    canvas.text(
        "Amplitude",
        16,
        WAVE_TOP + WAVE_HEIGHT / 2,
        Align::Upward,
        INK,
    );
}

fn draw_spectrogram(canvas: &mut Canvas, left: usize, picture: &Picture, top: f32) {
    for (x, column) in picture.spectrum.chunks_exact(ROWS).enumerate() {
        for (row, &amplitude) in column.iter().enumerate() {
            canvas.fill(
                left + x,
                BOTTOM - 1 - row,
                1,
                1,
                heat(1.0 + (decibels(amplitude) - top) / RANGE),
            );
        }
    }
    for hz in [20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000] {
        let Some(row) = picture.row_of(hz as f32) else {
            continue;
        };
        let label = if hz < 1000 {
            format!("{hz}")
        } else {
            format!("{}k", hz / 1000)
        };
        canvas.fill(left - 5, BOTTOM - 1 - row, 5, 1, INK);
        canvas.text(&label, left - 9, BOTTOM - 1 - row, Align::Right, INK);
    }
    canvas.text(
        "Frequency (Hz)",
        16,
        SPECTRUM_TOP + ROWS / 2,
        Align::Upward,
        INK,
    );
}

fn draw_key(canvas: &mut Canvas, left: usize, top: f32) {
    for row in 0..ROWS {
        canvas.fill(
            left,
            SPECTRUM_TOP + row,
            14,
            1,
            heat(1.0 - row as f32 / ROWS as f32),
        );
    }
    let ticks = (0..).map(|tick| (top / 10.0).floor() as i32 * 10 - tick * 10);
    for level in ticks.take_while(|&level| level as f32 > top - RANGE) {
        let y = SPECTRUM_TOP + ((top - level as f32) / RANGE * ROWS as f32) as usize;
        canvas.text(&format!("{level}"), left + 20, y, Align::Left, INK);
    }
    canvas.text("dB", left, SPECTRUM_TOP - 16, Align::Left, INK);
}

/// The next number up that is 1, 2 or 5 times a power of ten.
fn round_up(value: f64) -> f64 {
    let power = 10f64.powf(value.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|&round| round >= value)
        .unwrap_or(10.0 * power)
}

/// From black at 0, through purple and orange, to pale yellow at 1.
fn heat(share: f32) -> Colour {
    const STOPS: [Colour; 6] = [
        [2, 2, 8],
        [50, 16, 100],
        [140, 40, 120],
        [220, 76, 76],
        [250, 160, 50],
        [252, 250, 190],
    ];
    let place = share.clamp(0.0, 0.9999) * (STOPS.len() - 1) as f32;
    canvas::blend(
        STOPS[place as usize],
        STOPS[place as usize + 1],
        place.fract(),
    )
}
