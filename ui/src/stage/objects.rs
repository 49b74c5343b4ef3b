//! The left panel: the list of objects, new ones, and the laws that they share.

use cymatic_foley::{Command, Edit, Object, Shape};
use egui::{ScrollArea, Ui};
use glam::Vec3;

use super::scenery::colour;
use super::{Workspace, pointer, slider};
use crate::widgets::{self, Scale};

/// The height of a line of the list, in points.
const ROW: f32 = 24.0;

/// What can be added, with its material.
pub(super) const NEW: [(&str, Shape, &str); 6] = [
    (
        "Box",
        Shape::Box {
            size: [0.12, 0.08, 0.1],
        },
        "wood",
    ),
    ("Sphere", Shape::Sphere { radius: 0.04 }, "glass"),
    (
        "Cylinder",
        Shape::Cylinder {
            radius: 0.04,
            height: 0.11,
        },
        "tin",
    ),
    (
        "Capsule",
        Shape::Capsule {
            radius: 0.02,
            height: 0.12,
        },
        "steel",
    ),
    (
        "Shell",
        Shape::Shell {
            radius: 0.1,
            wall: 0.005,
        },
        "plastic",
    ),
    (
        "Bowl",
        Shape::Bowl {
            radius: 0.1,
            wall: 0.006,
        },
        "ceramic",
    ),
];

pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let scene = workspace.view.scene.clone();
    widgets::section(ui, "Add");
    for row in NEW.chunks(3) {
        ui.columns(3, |columns| {
            for (ui, (label, shape, material)) in columns.iter_mut().zip(row) {
                if ui
                    .add_sized(
                        [ui.available_width(), 24.0],
                        egui::Button::new(egui::RichText::new(*label).size(12.0)).truncate(),
                    )
                    .clicked()
                {
                    add(
                        workspace,
                        Object::made_of(shape.name(), shape.clone(), &scene.material(material)),
                    );
                }
            }
        });
    }
    widgets::section(ui, "World");
    let (mut down, mut time_scale) = (-scene.gravity[1], scene.time_scale);
    if slider(ui, "Gravity", &mut down, Scale::linear(0.0, 30.0, "m/s²"))
        | slider(
            ui,
            "Time scale",
            &mut time_scale,
            Scale::ratios(0.05, 2.0, ""),
        )
    {
        workspace.edit(Edit::Physics(
            [scene.gravity[0], -down, scene.gravity[2]],
            time_scale,
        ));
    }
    if ui
        .button("Start from here")
        .on_hover_text("Makes where everything is now the start of the scene")
        .clicked()
    {
        workspace.send(Command::Become(workspace.view.as_start().into()));
    }
    widgets::section(ui, "Objects");
    let chosen = workspace.chosen();
    let mut list = ScrollArea::vertical();
    // New objects go last, so the list follows them there.
    let (id, count) = (ui.scope_id().with("count"), scene.objects.len());
    if ui
        .data(|data| data.get_temp::<usize>(id))
        .is_some_and(|before| before < count)
    {
        list = list.vertical_scroll_offset(count as f32 * (ROW + ui.spacing().item_spacing.y));
    }
    ui.data_mut(|data| data.insert_temp(id, count));
    list.show_rows(ui, ROW, scene.objects.len(), |ui, rows| {
        for index in rows {
            let Object { name, sound, .. } = &scene.objects[index];
            if widgets::row(
                ui,
                colour(&scene, &sound.material),
                name,
                &sound.material,
                chosen == Some(index),
            )
            .clicked()
            {
                workspace.player.choose(Some(name));
            }
        }
    });
}

/// Drops an object in near the middle, from above whatever is there.
pub(super) fn add(workspace: &mut Workspace, mut object: Object) {
    let (scene, size) = (&workspace.view.scene, object.shape.size());
    // The golden angle keeps successive objects apart.
    let (sin, cos) = (2.4 * scene.objects.len() as f32).sin_cos();
    let mut place = Vec3::new(0.25 * cos, 0.15 + size, 0.2 * sin);
    for (other, pose) in scene.objects.iter().zip(&workspace.view.poses) {
        // It must be clear of them both now and when the scene restarts.
        for position in [other.position, pose.position] {
            let [low, high] = other
                .shape
                .bounds()
                .map(|corner| Vec3::from(corner) + Vec3::from(position));
            if place.clamp(low, high).with_y(place.y).distance(place) < size / 2.0 {
                place.y = place.y.max(high.y + size);
            }
        }
    }
    (object.name, object.position) = (scene.free_name(&object.name), pointer::tidy(place));
    workspace.player.choose(Some(&object.name));
    workspace.edit(Edit::Add(usize::MAX, object));
}
