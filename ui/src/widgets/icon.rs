//! Line icons, drawn on a grid of 20 by 20.

use egui::{Color32, Painter, Rect, Response, Sense, Stroke, Ui, Vec2, vec2};

/// Polylines as x, y pairs, and circles as x, y and radius. A negative radius fills the circle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Icon(&'static [&'static [i8]], &'static [[i8; 3]]);

#[rustfmt::skip]
impl Icon {
    pub(crate) const PLAY: Self = Self(&[&[6, 3, 17, 10, 6, 17, 6, 3]], &[]);
    pub(crate) const STOP: Self = Self(&[&[5, 5, 15, 5, 15, 15, 5, 15, 5, 5]], &[]);
    pub(crate) const PAUSE: Self = Self(&[&[7, 4, 7, 16], &[13, 4, 13, 16]], &[]);
    pub(crate) const LOOP: Self = Self(&[&[2, 11, 2, 8, 5, 5, 17, 5], &[14, 2, 17, 5, 14, 8], &[18, 9, 18, 12, 15, 15, 3, 15], &[6, 12, 3, 15, 6, 18]], &[]);
    pub(crate) const STAR: Self = Self(&[&[10, 1, 13, 7, 19, 8, 14, 12, 16, 19, 10, 15, 4, 19, 6, 12, 1, 8, 7, 7, 10, 1]], &[]);
    pub(crate) const UP: Self = Self(&[&[3, 13, 10, 6, 17, 13]], &[]);
    pub(crate) const DOWN: Self = Self(&[&[3, 7, 10, 14, 17, 7]], &[]);
    pub(crate) const MORPH: Self = Self(&[&[1, 16, 6, 16, 14, 4, 19, 4]], &[]);
    pub(crate) const RECORD: Self = Self(&[], &[[10, 10, 8], [10, 10, -4]]);
    pub(crate) const MUTE: Self = Self(&[&[1, 7, 5, 7, 10, 3, 10, 17, 5, 13, 1, 13, 1, 7], &[13, 7, 19, 13], &[19, 7, 13, 13]], &[]);
    pub(crate) const UNDO: Self = Self(&[&[7, 3, 3, 7, 7, 11], &[3, 7, 13, 7, 16, 9, 17, 12, 16, 15, 13, 17, 8, 17]], &[]);
    pub(crate) const REDO: Self = Self(&[&[13, 3, 17, 7, 13, 11], &[17, 7, 7, 7, 4, 9, 3, 12, 4, 15, 7, 17, 12, 17]], &[]);
    pub(crate) const RESTART: Self = Self(&[&[4, 4, 4, 16], &[16, 4, 7, 10, 16, 16, 16, 4]], &[]);
    pub(crate) const ADD: Self = Self(&[&[10, 3, 10, 17], &[3, 10, 17, 10]], &[]);
    pub(crate) const CLOSE: Self = Self(&[&[5, 5, 15, 15], &[15, 5, 5, 15]], &[]);
    pub(crate) const TICK: Self = Self(&[&[3, 11, 8, 16, 17, 4]], &[]);
    pub(crate) const FINGER: Self = Self(&[&[7, 1, 7, 11, 8, 13, 10, 14, 12, 13, 13, 11, 13, 1], &[1, 16, 10, 18, 19, 16]], &[]);
    pub(crate) const COPY: Self = Self(&[&[7, 7, 18, 7, 18, 18, 7, 18, 7, 7], &[4, 13, 2, 13, 2, 2, 13, 2, 13, 4]], &[]);
    pub(crate) const BIN: Self = Self(&[&[2, 5, 18, 5], &[7, 5, 8, 2, 12, 2, 13, 5], &[4, 5, 5, 18, 15, 18, 16, 5], &[10, 9, 10, 14]], &[]);
    pub(crate) const WAVE: Self = Self(&[&[1, 10, 3, 10, 5, 2, 8, 18, 11, 5, 14, 14, 16, 10, 19, 10]], &[]);
    pub(crate) const POINTER: Self = Self(&[&[4, 2, 16, 11, 10, 12, 7, 18, 4, 2]], &[]);
    pub(crate) const MOVE: Self = Self(&[&[10, 1, 10, 19], &[1, 10, 19, 10], &[7, 4, 10, 1, 13, 4], &[7, 16, 10, 19, 13, 16], &[4, 7, 1, 10, 4, 13], &[16, 7, 19, 10, 16, 13]], &[]);
    pub(crate) const SCISSORS: Self = Self(&[&[7, 13, 15, 1], &[13, 13, 5, 1]], &[[5, 16, 3], [15, 16, 3]]);
    pub(crate) const RESTORE: Self = Self(&[&[10, 6, 10, 14], &[6, 10, 14, 10]], &[[3, 3, -2], [17, 3, -2], [3, 17, -2], [17, 17, -2]]);
    pub(crate) const LOCK: Self = Self(&[&[4, 9, 16, 9, 16, 18, 4, 18, 4, 9], &[6, 9, 6, 5, 8, 2, 12, 2, 14, 5, 14, 9], &[10, 12, 10, 15]], &[]);
    pub(crate) const JOIN: Self = Self(&[&[4, 16, 5, 11, 11, 14, 8, 6, 15, 9, 16, 4]], &[[3, 17, -3], [17, 3, -3]]);
    pub(crate) const BRUSH: Self = Self(&[&[8, 11, 16, 1, 19, 4, 10, 13], &[8, 11, 10, 13, 9, 17, 6, 19, 1, 19, 4, 16, 5, 12, 8, 11]], &[]);
    pub(crate) const RING: Self = Self(&[], &[[10, 10, 8], [10, 10, -2]]);
    pub(crate) const PICK: Self = Self(&[&[10, 19, 4, 10, 3, 5, 6, 2, 14, 2, 17, 5, 16, 10, 10, 19]], &[]);
    pub(crate) const MIC: Self = Self(&[&[10, 8, 10, 18], &[5, 18, 15, 18]], &[[10, 5, 3]]);
}

impl Icon {
    /// Draws it to fill a square.
    fn paint(&self, painter: &Painter, square: Rect, colour: Color32) {
        let (unit, stroke) = (square.width() / 20.0, Stroke::new(1.4, colour));
        let point = |xy: &[i8]| square.min + vec2(xy[0].into(), xy[1].into()) * unit;
        for line in self.0 {
            painter.line(line.chunks(2).map(point).collect(), stroke);
        }
        for circle in self.1 {
            match f32::from(circle[2]) * unit {
                radius if radius < 0.0 => painter.circle_filled(point(circle), -radius, colour),
                radius => painter.circle_stroke(point(circle), radius, stroke),
            };
        }
    }
}

/// A square button, `size` points wide, that shows an icon and is lit while `is_on`.
pub(crate) fn icon_button(
    ui: &mut Ui,
    icon: Icon,
    label: &str,
    size: f32,
    is_on: bool,
) -> Response {
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(size), Sense::click());
    let colour = super::highlight(ui, &response, label, is_on);
    icon.paint(ui.painter(), rect.shrink(size * 0.22), colour);
    response
}
