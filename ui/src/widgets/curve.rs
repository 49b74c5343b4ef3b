//! A curve through a few points, which are dragged on a graph or set with sliders.

use egui::{Sense, Ui, Vec2, pos2, vec2};

use super::{Icon, Scale, icon_button, slider};
use crate::theme;

/// One axis of a curve.
#[derive(Clone, Copy)]
pub(crate) struct Axis<'a> {
    pub(crate) label: &'a str,
    pub(crate) scale: Scale<'a>,
    /// A point that is dragged along it lands on a multiple of this, unless that is 0.
    pub(crate) step: f64,
}

impl Axis<'_> {
    fn value(&self, share: f32) -> f64 {
        let value = self.scale.value(share.clamp(0.0, 1.0).into());
        if self.step > 0.0 {
            (value / self.step).round() / self.step.recip()
        } else {
            value
        }
    }
}

/// Edits points that rise along the first axis. `height` gives the curve between them.
pub(crate) fn curve(
    ui: &mut Ui,
    points: &mut Vec<[f64; 2]>,
    axes: [Axis; 2],
    height: impl Fn(f64) -> f64,
) {
    graph(ui, points, axes, &height);
    let mut removed = None;
    for index in 0..points.len() {
        let mut point = points[index];
        ui.horizontal(|ui| {
            let label = format!("Remove point {}", index + 1);
            if icon_button(ui, Icon::CLOSE, &label, 22.0, false).clicked() && points.len() > 1 {
                removed = Some(index);
            }
            ui.columns(2, |columns| {
                for ((ui, axis), value) in columns.iter_mut().zip(axes).zip(&mut point) {
                    slider(
                        ui,
                        &format!("{} {}", axis.label, index + 1),
                        value,
                        axis.scale,
                    );
                }
            });
        });
        place(points, index, point);
    }
    removed.map(|index| points.remove(index));
    if ui.button("Add a point").clicked() {
        // It goes on the curve, in the middle of the widest gap.
        let [first, last] = axes[0].scale.span;
        let edges = Vec::from_iter(
            [first]
                .into_iter()
                .chain(points.iter().map(|point| point[0]))
                .chain([last]),
        );
        let gaps = edges
            .windows(2)
            .enumerate()
            .map(|(index, ends)| (index, ends[0], ends[1] - ends[0]));
        if let Some((index, start, width)) = gaps.max_by(|a, b| a.2.total_cmp(&b.2)) {
            let middle = axes[0].value(axes[0].scale.share(start + width / 2.0) as f32);
            points.insert(index, [middle, height(middle)]);
        }
    }
}

/// Moves a point, but never past a neighbour.
fn place(points: &mut [[f64; 2]], index: usize, [along, height]: [f64; 2]) {
    let is_after = points
        .get(index.wrapping_sub(1))
        .is_none_or(|before| before[0] < along);
    let is_before = points.get(index + 1).is_none_or(|after| along < after[0]);
    points[index] = [
        if is_after && is_before {
            along
        } else {
            points[index][0]
        },
        height,
    ];
}

fn graph(
    ui: &mut Ui,
    points: &mut [[f64; 2]],
    [across, up]: [Axis; 2],
    height: impl Fn(f64) -> f64,
) {
    let (whole, _) = ui.allocate_exact_size(vec2(ui.available_width(), 110.0), Sense::hover());
    ui.painter().rect_filled(whole, 6, theme::BACKDROP);
    let rect = whole.shrink(10.0);
    let spot = |[along, height]: [f64; 2]| {
        let shares = [across.scale.share(along), 1.0 - up.scale.share(height)];
        rect.lerp_inside(Vec2::from(shares.map(|share| share.clamp(0.0, 1.0) as f32)))
    };
    ui.painter()
        .hline(rect.x_range(), rect.center().y, (1.0, theme::RAISED));
    let line = (0..=96).map(|step| across.scale.value(f64::from(step) / 96.0));
    let line = line.map(|along| spot([along, height(along)])).collect();
    ui.painter().line(line, (1.5, theme::AMBER));
    for index in 0..points.len() {
        let (centre, id) = (spot(points[index]), ui.scope_id().with(("point", index)));
        let handle = ui.interact(
            egui::Rect::from_center_size(centre, Vec2::splat(16.0)),
            id,
            Sense::drag(),
        );
        let radius = if handle.hovered() || handle.dragged() {
            6.0
        } else {
            4.0
        };
        ui.painter().circle_filled(centre, radius, theme::AMBER);
        if let Some(at) = handle
            .interact_pointer_pos()
            .filter(|_| handle.drag_delta() != Vec2::ZERO)
        {
            let shares = (pos2(at.x, rect.bottom()) - pos2(rect.left(), at.y)) / rect.size();
            place(points, index, [across.value(shares.x), up.value(shares.y)]);
        }
        handle.accessible_name(format!("Point {}", index + 1));
    }
}
