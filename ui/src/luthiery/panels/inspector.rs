//! The list of parts, and everything about the chosen one.

use cymatic_lattice::parameter::{DAMPING_SCALE, MASS_SCALE, TENSION_SCALE};
use cymatic_lattice::{Edit, Keyboard, KeyboardMode, Macro, Part, Place, limits};
use egui::{Align, Layout, Ui};

use super::mappings::Learning;
use super::{body, ends, expression, parameters, settings};
use crate::luthiery::bench::Bench;
use crate::luthiery::parts;
use crate::theme;
use crate::widgets::{self, Icon};

/// One row for the instrument, and one for each part.
pub(in crate::luthiery) fn list(ui: &mut Ui, bench: &mut Bench) -> bool {
    let places = Vec::from_iter(
        [Place::Top]
            .into_iter()
            .chain(parts::all(bench.instrument())),
    );
    let area = egui::ScrollArea::vertical()
        .id_salt("parts")
        .auto_shrink(false);
    let (mut is_clicked, idle) = (false, bench.idle());
    ui.spacing_mut().item_spacing.y = 0.0;
    area.show_rows(ui, 24.0, places.len(), |ui, rows| {
        for &place in &places[rows] {
            let (name, detail, colour) = parts::describe(bench.instrument(), place);
            let (detail, colour) = match idle.iter().any(|fault| fault.place == place) {
                true => ("does nothing", theme::RED),
                false => (&*detail, colour),
            };
            if widgets::row(ui, colour, &name, detail, bench.chosen == place).clicked() {
                bench.choose(place);
                is_clicked = true;
            }
        }
    });
    is_clicked
}

pub(in crate::luthiery) fn show(ui: &mut Ui, bench: &mut Bench, learning: &mut Learning) {
    if !bench.cells.is_empty() {
        cells(ui, bench);
    }
    let place = bench.chosen;
    let Some(before) = parts::get(bench.instrument(), place) else {
        return instrument(ui, bench, learning);
    };
    if heading(ui, bench) {
        return;
    }
    ui.push_id(place, |ui| {
        let mut part = before.clone();
        if let Some(name) = parts::name_mut(&mut part)
            && let Some(new) = widgets::field(ui, "Name", name)
        {
            *name = new;
        }
        if let Some(name) = parts::name_mut(&mut part).filter(|name| name.is_empty())
            && ui.button("Name it, so that it can be mapped").clicked()
        {
            *name = bench
                .instrument()
                .free_name(&parts::describe(bench.instrument(), place).1);
        }
        match &mut part {
            Part::Exciter(exciter) => settings::exciter(ui, exciter, bench.instrument()),
            Part::Tool(held) => settings::held(ui, held),
            Part::Mic(mic) => settings::mic(ui, mic),
            Part::Macro(part) => settings::targets(ui, part, bench),
            Part::Scaling(part) => expression::scaling(ui, part, bench.instrument()),
            Part::Modulator(part) => expression::modulator(ui, part, bench.instrument()),
            Part::Join(part) => {
                let tip = "Its first end drives the second, and feels nothing back.";
                ui.checkbox(&mut part.one_way, "One way").on_hover_text(tip);
            }
            _ => {}
        }
        ends::show(ui, &mut part, bench.instrument());
        if part != before {
            bench.edit(Edit::Replace(place, part));
        }
        if !matches!(place, Place::Scaling(_)) {
            widgets::section(ui, "Parameters");
        }
        parameters::sliders(ui, bench, learning, place);
        if let Place::Body(index) = place {
            body::show(ui, bench, index);
        }
    });
    // It comes last, as it may come or go in the middle of a drag.
    for fault in bench.idle().iter().filter(|fault| fault.place == place) {
        ui.colored_label(theme::RED, fault.to_string());
    }
}

/// Returns whether the part was copied or deleted.
fn heading(ui: &mut Ui, bench: &mut Bench) -> bool {
    let (_, detail, colour) = parts::describe(bench.instrument(), bench.chosen);
    let revision = bench.revision;
    ui.horizontal(|ui| {
        let title = match bench.chosen {
            Place::Body(_) => "Body".into(),
            _ => parameters::label(&detail),
        };
        ui.label(egui::RichText::new(title).heading().color(colour));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let delete = widgets::icon_button(ui, Icon::BIN, "Delete", 26.0, false);
            if delete.on_hover_text("Delete this part  (Delete)").clicked() {
                bench.choose(bench.chosen);
                bench.delete();
            }
            let copy = widgets::icon_button(ui, Icon::COPY, "Duplicate", 26.0, false);
            if copy
                .on_hover_text("Duplicate this part  (Ctrl+D)")
                .clicked()
            {
                bench.duplicate();
            }
        });
    });
    bench.revision != revision
}

fn cells(ui: &mut Ui, bench: &mut Bench) {
    let (count, Some(first)) = (bench.cells.len(), bench.cells.first()) else {
        return;
    };
    let cell = bench.layout.bodies[first.body].cells.get(first.index);
    ui.heading(format!("{count} cell{}", if count == 1 { "" } else { "s" }));
    ui.horizontal(|ui| {
        for (label, cut) in [("Cut", true), ("Put back", false)] {
            if ui.button(label).clicked() {
                bench.paint_selection(|paint| paint.cut = Some(cut));
            }
        }
        for (label, locked) in [("Hold still", true), ("Free", false)] {
            if ui.button(label).clicked() {
                bench.paint_selection(|paint| paint.locked = Some(locked));
            }
        }
    });
    let scales = [
        (&MASS_SCALE, cell.mass_scale),
        (&TENSION_SCALE, cell.tension_scale),
        (&DAMPING_SCALE, cell.damping_scale),
    ];
    for (which, (declaration, value)) in scales.into_iter().enumerate() {
        let (label, mut value) = (parameters::label(declaration.key), f64::from(value));
        let slider = parameters::declared(ui, &label, declaration, &mut value);
        if slider.on_hover_text(declaration.about).changed() {
            bench.paint_selection(|paint| {
                let scales = [
                    &mut paint.mass_scale,
                    &mut paint.tension_scale,
                    &mut paint.damping_scale,
                ];
                *scales[which] = Some(value);
            });
        }
    }
    ui.separator();
}

/// The instrument as a whole.
fn instrument(ui: &mut Ui, bench: &mut Bench, learning: &mut Learning) {
    ui.heading(bench.document().title());
    if !bench.instrument().about.is_empty() {
        widgets::note(ui, &bench.instrument().about);
    }
    if !bench.instrument().macros.is_empty() {
        widgets::section(ui, "Macros");
        ui.horizontal_wrapped(|ui| parameters::macro_knobs(ui, bench, learning, 60.0));
    }
    let mut next = bench.instrument().clone();
    widgets::section(ui, "Settings");
    if let Some(new) = widgets::field(ui, "Title", &next.name) {
        next.name = new;
    }
    if let Some(new) = widgets::paragraph(ui, "About", &next.about, false) {
        next.about = new;
    }
    let demo = widgets::paragraph(ui, "Demo", &next.demo, true);
    next.demo = demo.clone().unwrap_or(next.demo);
    let rates = [44_100, 48_000, 88_200, 96_000, 192_000].into_iter();
    let rates = std::collections::BTreeSet::from_iter(rates.chain([next.rate]));
    let rates = Vec::from_iter(rates.into_iter().map(|rate| (format!("{rate} Hz"), rate)));
    widgets::menu(ui, "Rate", &mut next.rate, &rates);
    let mut mode = next.keyboard.as_ref().map(|keyboard| keyboard.mode);
    let modes = [
        ("Not set", None),
        ("A voice for each note", Some(KeyboardMode::Poly)),
        ("One gliding voice", Some(KeyboardMode::Mono)),
        ("Keys play exciters", Some(KeyboardMode::Keys)),
    ];
    if widgets::menu(ui, "Keyboard", &mut mode, &modes) {
        match mode {
            Some(mode) => next.keyboard.get_or_insert_with(Keyboard::default).mode = mode,
            None => _ = next.apply(Edit::Remove(Place::Keyboard)),
        }
    }
    if let Some(keyboard) = &mut next.keyboard {
        settings::count(ui, "Voices", &mut keyboard.voices, 1..=limits::VOICES);
        settings::key_range(ui, keyboard);
        ui.horizontal_wrapped(|ui| {
            let tip = "Level every key as the ear hears it, soft and loud.";
            ui.checkbox(&mut keyboard.even, "Even").on_hover_text(tip);
            let tip = "Slurs take their new velocity, and a breath controller plays from silence to full.";
            ui.checkbox(&mut keyboard.phrasing, "Phrasing").on_hover_text(tip);
        });
    }
    let mut is_effect = next.mix.is_some();
    if (is_effect || next.takes_input())
        && ui
            .checkbox(&mut is_effect, "Mix in the dry input")
            .changed()
    {
        match is_effect {
            true => next.mix = Some(0.5),
            false => _ = next.apply(Edit::Remove(Place::Effect)),
        }
    }
    if next != *bench.instrument() {
        bench.set(next);
    }
    // To hear it is also to learn of any mistake in it.
    if demo.is_some() {
        bench.play_phrase();
    }
    parameters::sliders(ui, bench, learning, Place::Keyboard);
    parameters::sliders(ui, bench, learning, Place::Effect);
    if ui.button("Add a macro").clicked() {
        let name = bench.instrument().free_name("macro");
        bench.add(Part::Macro(Macro::new(&name, Vec::new())));
    }
    let report = bench.live.report();
    if bench.audition.is_none() && report.cells > 0 {
        widgets::section(ui, "As built");
        let (cells, moving, steps) = (report.cells, report.moving_cells, report.substeps);
        let steps = if steps > 1 {
            format!(", at {steps} steps a sample")
        } else {
            String::new()
        };
        widgets::note(
            ui,
            &format!("{cells} cells, of which {moving} move{steps}."),
        );
        report
            .remarks
            .iter()
            .for_each(|remark| widgets::note(ui, remark));
    }
}
