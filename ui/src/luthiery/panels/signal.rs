//! The scope, the spectrum, and the level and load meters.

use std::f32::consts::TAU;
use std::sync::Arc;

use cymatic_audio::decibels;
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Sense, Ui, pos2, vec2};
use egui::{WidgetInfo, accesskit::Role};
use realfft::{RealFftPlanner, RealToComplex};

use crate::luthiery::bench::Bench;
use crate::theme;
use crate::widgets;

/// Frames that are analysed, and frames that the scope shows.
const WINDOW: usize = 4096;
const SWEEP: usize = 1024;
/// The spectrum's edges, in Hz and dB.
const LOWEST: f32 = 30.0;
const HIGHEST: f32 = 16_000.0;
const FLOOR: f32 = -90.0;

pub(in crate::luthiery) struct Signal {
    transform: Arc<dyn RealToComplex<f32>>,
    /// A Hann window, scaled so that a full sine reads 0 dB.
    taper: Vec<f32>,
    /// The latest sound, or nothing if that is silence.
    mono: Vec<f32>,
}

impl Default for Signal {
    fn default() -> Self {
        let hann =
            |at: usize| 2.0 * (1.0 - (TAU * at as f32 / WINDOW as f32).cos()) / WINDOW as f32;
        Self {
            taper: (0..WINDOW).map(hann).collect(),
            transform: RealFftPlanner::new().plan_fft_forward(WINDOW),
            mono: Vec::new(),
        }
    }
}

impl Signal {
    pub(in crate::luthiery) fn show(&mut self, ui: &mut Ui, bench: &Bench) {
        let meter = bench.live.meter();
        let mut frames = vec![[0.0; 2]; WINDOW];
        meter.scope(&mut frames);
        self.mono.clear();
        if frames.as_flattened().iter().any(|sample| *sample != 0.0) {
            self.mono
                .extend(frames.iter().map(|[left, right]| (left + right) / 2.0));
        }
        let size = vec2(ui.available_width() - 176.0, ui.available_height());
        ui.horizontal_top(|ui| {
            self.scope(ui, size * vec2(0.42, 1.0));
            self.spectrum(ui, size * vec2(0.58, 1.0), meter.read().rate as f32);
            ui.add_space(4.0);
            ui.vertical(|ui| meters(ui, bench));
        });
    }

    /// Starts each sweep at the steepest rise through zero, so that a steady tone stands still.
    fn scope(&self, ui: &mut Ui, size: egui::Vec2) {
        let peak = self
            .mono
            .iter()
            .fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
        let (painter, rect) = plot(ui, "Scope", size, peak);
        painter.hline(rect.x_range(), rect.center().y, (1.0, theme::RAISED));
        if self.mono.is_empty() {
            return;
        }
        let rise = |&at: &usize| self.mono[at + 8] - self.mono[at - 8];
        let start = (WINDOW - 2 * SWEEP..WINDOW - SWEEP)
            .filter(|&at| self.mono[at] <= 0.0 && self.mono[at + 1] > 0.0)
            .max_by(|a, b| rise(a).total_cmp(&rise(b)));
        let sweep = &self.mono[start.unwrap_or(WINDOW - SWEEP)..][..SWEEP];
        let gain = rect.height() * 0.4 / peak.max(1e-3).powf(0.8);
        let point = |(at, sample): (usize, &f32)| {
            pos2(
                rect.left() + rect.width() * at as f32 / SWEEP as f32,
                rect.center().y - sample * gain,
            )
        };
        let line = Vec::from_iter(sweep.iter().enumerate().step_by(2).map(point));
        painter.line(line, (1.4, theme::AMBER));
    }

    /// The level of each frequency. Silence has none.
    fn levels(&self) -> Vec<f32> {
        if self.mono.is_empty() {
            return Vec::new();
        }
        let samples = self.mono.iter().zip(&self.taper);
        let mut tapered = Vec::from_iter(samples.map(|(sample, taper)| sample * taper));
        let mut bins = self.transform.make_output_vec();
        let _ = self.transform.process(&mut tapered, &mut bins);
        bins.iter().map(|bin| bin.norm()).collect()
    }

    fn spectrum(&self, ui: &mut Ui, size: egui::Vec2, rate: f32) {
        let levels = self.levels();
        let strongest = (0..levels.len()).max_by(|&a, &b| levels[a].total_cmp(&levels[b]));
        let hz_per_bin = rate / WINDOW as f32;
        let (painter, rect) = plot(
            ui,
            "Spectrum",
            size,
            strongest.unwrap_or(0) as f32 * hz_per_bin,
        );
        let x = |hz: f32| rect.left() + rect.width() * (hz / LOWEST).ln() / (HIGHEST / LOWEST).ln();
        let mut line: Vec<Pos2> = Vec::new();
        for (bin, &level) in levels.iter().enumerate().skip(1) {
            let height = (1.0 - decibels(level.max(1e-9)) / FLOOR).clamp(0.0, 1.0);
            let point = pos2(
                x(bin as f32 * hz_per_bin),
                rect.bottom() - rect.height() * height,
            );
            match line.last_mut() {
                Some(last) if point.x - last.x < 1.5 => last.y = last.y.min(point.y),
                _ => line.push(point),
            }
        }
        let mut fill = egui::Mesh::default();
        for (index, point) in (0..).zip(&line) {
            let glow = theme::CYAN.gamma_multiply(0.6 * (rect.bottom() - point.y) / rect.height());
            fill.colored_vertex(*point, glow);
            fill.colored_vertex(pos2(point.x, rect.bottom()), Color32::TRANSPARENT);
            if index > 0 {
                fill.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
                fill.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
            }
        }
        for (hz, text) in [(1e2, "100 Hz"), (1e3, "1k"), (1e4, "10k")] {
            painter.vline(x(hz), rect.y_range(), (1.0, theme::RAISED));
            let (at, font) = (
                pos2(x(hz) - 4.0, rect.top() + 5.0),
                FontId::proportional(10.0),
            );
            painter.text(at, Align2::RIGHT_TOP, text, font, theme::DIM);
        }
        painter.add(fill);
        painter.line(line, (1.2, theme::CYAN));
    }
}

/// An empty plot. Its `value` is what a screen reader is told: a peak, or a frequency.
fn plot(ui: &mut Ui, label: &str, size: egui::Vec2, value: f32) -> (Painter, Rect) {
    let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
    response.widget_info(|| WidgetInfo {
        value: Some(value.into()),
        ..WidgetInfo::labeled(Role::Image, true, label)
    });
    response.on_hover_text(label);
    ui.painter().rect_filled(rect, 6, theme::BACKDROP);
    (ui.painter_at(rect.shrink(2.0)), rect)
}

fn meters(ui: &mut Ui, bench: &Bench) {
    let (reading, size) = (bench.live.meter().read(), vec2(ui.available_width(), 5.0));
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.spacing_mut().interact_size.y = 18.0;
    let caption = |ui: &mut Ui, name: &str, value: String| {
        egui::Sides::new().show(ui, |ui| widgets::note(ui, name), |ui| ui.small(value));
    };
    let level = match decibels(reading.peaks[0].max(reading.peaks[1])) {
        _ if reading.limiter_gain < 0.9 => "limiting".into(),
        level if level > -80.0 => format!("{level:.0} dB"),
        _ => "silent".into(),
    };
    caption(ui, "Level", level);
    widgets::level(ui, "Left level", reading.peaks[0], size);
    widgets::level(ui, "Right level", reading.peaks[1], size);
    ui.add_space(3.0);
    caption(ui, "Load", format!("{:.0}%", reading.load * 100.0));
    let colour = if reading.load > 0.8 {
        theme::RED
    } else {
        theme::CYAN
    };
    widgets::bar(ui, "Processor load", reading.load, size, colour);
    ui.add_space(3.0);
    let dropouts = match reading.dropouts {
        0 => String::new(),
        count => format!("{count} late"),
    };
    caption(
        ui,
        &format!("Voices  {}", bench.live.status().voices),
        dropouts,
    );
}
