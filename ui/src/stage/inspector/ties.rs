//! What ties the chosen object to others: its joint, and the links that its ringing drives.

use cymatic_foley::{Joint, JointKind, Link, Object, Scene};
use egui::Ui;

use super::{button, object_menu, sliders};
use crate::stage::slider;
use crate::widgets::{self, Scale};

pub(super) fn show(ui: &mut Ui, scene: &Scene, object: &mut Object) {
    let names = || scene.objects.iter().map(|it| &it.name);
    let others = || names().filter(|name| **name != object.name);
    widgets::section(ui, "Ties");
    let mut kind = object.joint.as_ref().map(|joint| joint.kind);
    let kinds = [
        ("None", None),
        ("Hinge", Some(JointKind::Hinge)),
        ("Slider", Some(JointKind::Slider)),
    ];
    if widgets::menu(ui, "Joint", &mut kind, &kinds) {
        let to = object
            .joint
            .as_ref()
            .map(|joint| &joint.to)
            .or(others().next());
        object.joint = kind.zip(to).map(|(kind, to)| {
            let mut joint = Joint::new(kind, to);
            // About what a hand would notice.
            joint.friction = object.mass * if kind == JointKind::Hinge { 0.1 } else { 10.0 };
            joint
        });
    }
    if let Some(held) = &mut object.joint {
        object_menu(ui, "Held by", &mut held.to, others());
        widgets::steady(ui, "joint", |ui| {
            joint(ui, held, object.shape.size().into())
        });
    }

    let mut number = 0;
    object.sound.links.retain_mut(|link| {
        number += 1;
        widgets::steady(ui, &format!("link {number}"), |ui| {
            object_menu(ui, "Drives", &mut link.to, names());
            slider(
                ui,
                "Amount",
                &mut link.amount,
                Scale::ratios(0.01, 10.0, ""),
            );
            let mut buzzes = link.buzz.is_some();
            if ui.checkbox(&mut buzzes, "Buzzes").changed() {
                link.buzz = buzzes.then_some(0.03);
            }
            if let Some(level) = &mut link.buzz {
                slider(ui, "Above", level, Scale::ratios(0.001, 1.0, ""));
            }
            !button(ui, "Remove the link")
        })
    });
    if button(ui, "Add a link") {
        object
            .sound
            .links
            .push(Link::new(others().next_back().unwrap_or(&object.name)));
    }
}

fn joint(ui: &mut Ui, joint: &mut Joint, size: f64) {
    let axes = [
        ("Across", [1.0, 0.0, 0.0]),
        ("Upright", [0.0, 1.0, 0.0]),
        ("Deep", [0.0, 0.0, 1.0]),
    ];
    widgets::choice(ui, &mut joint.axis, &axes);
    let within = Scale::linear(-size / 2.0, size / 2.0, "m");
    sliders(
        ui,
        ["Joint right", "Joint up", "Joint front"],
        &mut joint.at,
        within,
    );
    let (reach, unit, force) = match joint.kind {
        JointKind::Hinge => (180.0, "°", "N·m"),
        _ => (size, "m", "N"),
    };
    slider(
        ui,
        "Stiff",
        &mut joint.friction,
        Scale::ratios(0.001, 200.0, force),
    );
    slider(ui, "Creak", &mut joint.creak, Scale::linear(0.0, 10.0, ""));
    slider(
        ui,
        "Creak gain",
        &mut joint.gain,
        Scale::linear(-24.0, 24.0, "dB"),
    );
    let mut has_stops = joint.limits.is_some();
    if ui.checkbox(&mut has_stops, "Stops").changed() {
        joint.limits = has_stops.then_some([0.0, reach as f32 / 2.0]);
    }
    if let Some([low, high]) = &mut joint.limits {
        slider(ui, "First stop", low, Scale::linear(-reach, 0.0, unit));
        slider(ui, "Last stop", high, Scale::linear(0.0, reach, unit));
    }
}
