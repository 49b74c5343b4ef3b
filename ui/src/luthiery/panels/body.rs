//! What the inspector shows of a body, beyond its parameters.

use cymatic_lattice::{Damping, Edges, Edit, Instrument, Part, Place, Shape, limits, pitch};
use egui::Ui;

use super::settings::count;
use crate::luthiery::bench::Bench;
use crate::luthiery::layout::Slice;
use crate::luthiery::tools::{keep_pitch, resized};
use crate::widgets::{self, Axis, Scale, quantity};

pub(super) fn show(ui: &mut Ui, bench: &mut Bench, index: usize) {
    widgets::steady(ui, "sound", |ui| sound(ui, bench, index));
    widgets::section(ui, "Form");
    size(ui, bench, index);
    widgets::steady(ui, "form", |ui| form(ui, bench, index));
    if bench.layout.bodies[index].steps.len() == 1 {
        widgets::steady(ui, "bore", |ui| bore(ui, bench, index));
    }
    if bench.layout.bodies[index].is_block() {
        widgets::section(ui, "Slice");
        slice(ui, bench, index);
    }
    if bench.instrument().bodies.len() > 1 {
        widgets::steady(ui, "order", |ui| order(ui, bench, index));
    }
}

fn order(ui: &mut Ui, bench: &mut Bench, index: usize) {
    widgets::section(ui, "Order");
    widgets::note(ui, "A keyboard tunes the first body to each note.");
    let count = bench.instrument().bodies.len();
    ui.horizontal(|ui| {
        for (label, other) in [("Earlier", index.wrapping_sub(1)), ("Later", index + 1)] {
            let swap = |instrument: &mut Instrument| {
                instrument.bodies.swap(index, other);
                Ok(())
            };
            if ui
                .add_enabled(other < count, egui::Button::new(label))
                .clicked()
                && bench.change(swap)
            {
                bench.choose(Place::Body(other));
            }
        }
    });
}

fn sound(ui: &mut Ui, bench: &mut Bench, index: usize) {
    ui.horizontal_wrapped(|ui| {
        keep_pitch(ui, bench, index);
        let body = &bench.instrument().bodies[index];
        let mut keeps = matches!(body.damping, Damping::Decay(_));
        let tip = "Hold the time for which it rings. Off, its damping stays as it is.";
        if ui
            .checkbox(&mut keeps, "Keep decay")
            .on_hover_text(tip)
            .changed()
        {
            bench.describe_by(index, if keeps { "decay" } else { "damping" });
        }
    });
    // After an edit this comes when the engine is ready, which may be in the middle of a click.
    let rings = bench.report(index).and_then(|report| {
        let hz = report.pitch.filter(|&hz| hz > 0.0)?;
        let decay = report
            .decay
            .map(|seconds| format!(", for {}", quantity(seconds, "s")));
        let (hz, note, decay) = (quantity(hz, "Hz"), note(hz), decay.unwrap_or_default());
        Some(format!("Alone it rings at {hz} ({note}){decay}."))
    });
    widgets::readout(ui, rings.as_deref().unwrap_or(" "));
}

/// The nearest note to a frequency, and the cents from it.
pub(super) fn note(hz: f64) -> String {
    let semitones = pitch::from_hz(hz);
    let key = semitones.round();
    match ((semitones - key) * 100.0).round() {
        _ if !(0.0..128.0).contains(&key) => String::new(),
        0.0 => pitch::name(key as u8),
        cents => format!("{} {cents:+}", pitch::name(key as u8)),
    }
}

fn size(ui: &mut Ui, bench: &mut Bench, index: usize) {
    let before = bench.layout.bodies[index].cells.size().to_vec();
    let (mut size, mut axes) = (before.clone(), before.len());
    count(ui, "Axes", &mut axes, 1..=limits::AXES);
    let most = [512, 128, 32][axes.min(3) - 1];
    for (axis, cells) in size.iter_mut().enumerate() {
        let name = ["Length", "Width", "Height"]
            .get(axis)
            .map(|&name| name.into());
        count(
            ui,
            &name.unwrap_or(format!("Axis {}", axis + 1)),
            cells,
            1..=most,
        );
    }
    size.resize(axes.min(limits::AXES), 4);
    if size != before {
        bench.change(|instrument| resized(instrument, index, size));
    }
}

fn form(ui: &mut Ui, bench: &mut Bench, index: usize) {
    let mut body = bench.instrument().bodies[index].clone();
    let axes = bench.layout.bodies[index].steps.len();
    let ring = match body.shape {
        ring @ Shape::Ring { .. } => ring,
        _ => Shape::Ring { hole: 0.4 },
    };
    if axes > 1 {
        let shapes = [
            ("Box", Shape::Box),
            ("Disc", Shape::Ellipse),
            ("Ring", ring),
            ("Triangle", Shape::Triangle),
        ];
        widgets::choice(ui, &mut body.shape, &shapes);
    }
    let edges = [("Locked edges", Edges::Locked), ("Free edges", Edges::Free)];
    widgets::choice(ui, &mut body.edges, &edges);
    ui.horizontal_wrapped(|ui| {
        for axis in 0..axes {
            let mut wraps = body.wrap.get(axis) == Some(&true);
            let wrap = ui.checkbox(&mut wraps, format!("Wrap {}", axis + 1));
            if wrap
                .on_hover_text("Join this axis's two ends, as in a tube.")
                .changed()
            {
                body.wrap.resize(axes, false);
                body.wrap[axis] = wraps;
            }
        }
        let mut is_dulled = body.treble_decay.is_some();
        let dull = ui.checkbox(&mut is_dulled, "Damp treble");
        if dull
            .on_hover_text("Let high partials die sooner than low ones.")
            .changed()
        {
            body.treble_decay = is_dulled.then_some(0.5);
        }
        if index > 0 {
            let tip =
                "On a keyboard, every voice feeds this one body, as strings feed a soundboard.";
            ui.checkbox(&mut body.shared, "Shared").on_hover_text(tip);
        }
    });
    let is_plain = body.regions.is_empty() && body.maps.is_empty();
    if !is_plain && ui.button("Clear cuts, locks and paint").clicked() {
        (body.regions, body.maps) = Default::default();
    }
    if body != bench.instrument().bodies[index] {
        bench.edit(Edit::Replace(Place::Body(index), Part::Body(body)));
    }
}

fn bore(ui: &mut Ui, bench: &mut Bench, index: usize) {
    let mut body = bench.instrument().bodies[index].clone();
    let mut has_profile = !body.profile.is_empty();
    let tip = "Let its width change along its length, as a wind instrument's bore does.";
    if ui
        .checkbox(&mut has_profile, "Bore profile")
        .on_hover_text(tip)
        .changed()
    {
        body.profile = [[0.0, 1.0], [1.0, 1.0]]
            .into_iter()
            .filter(|_| has_profile)
            .collect();
    }
    if has_profile {
        let axis = |label, scale, step| Axis { label, scale, step };
        let axes = [
            axis("At", Scale::linear(0.0, 1.0, ""), 0.01),
            axis("Width", Scale::ratios(0.1, 10.0, ""), 0.0),
        ];
        let drawn = &bench.instrument().bodies[index];
        widgets::curve(ui, &mut body.profile, axes, |place| drawn.width_at(place));
    }
    if body != bench.instrument().bodies[index] {
        bench.edit(Edit::Replace(Place::Body(index), Part::Body(body)));
    }
}

fn slice(ui: &mut Ui, bench: &mut Bench, index: usize) {
    let placed = &bench.layout.bodies[index];
    let size = placed.cells.size();
    let whole = |axis: usize| Slice {
        axis,
        last: size[axis] - 1,
    };
    let before = placed.slice.unwrap_or(whole(2));
    let (mut axis, mut layers) = (before.axis, before.last + 1);
    if widgets::choice(
        ui,
        &mut axis,
        &[("From the top", 2), ("Front", 1), ("Side", 0)],
    ) {
        layers = size[axis].div_ceil(2);
    }
    count(ui, "Layers shown", &mut layers, 1..=size[axis]);
    let slice = Slice {
        axis,
        last: layers.min(size[axis]) - 1,
    };
    if slice != before {
        bench.slice(index, slice);
    }
}
