//! How dark a picture is at each place, and the steps from that to cells.

use super::read::Pixels;

/// A mark fainter than this share of the darkest is the paper's own grain.
const FAINTEST: f32 = 0.06;
/// Lines that cover less than this share of what they enclose are its rim.
const RIM: f32 = 0.25;

/// Row by row, from 0 for nothing to 255 for the darkest.
pub(super) struct Ink {
    pub(super) size: [usize; 2],
    values: Vec<u8>,
}

impl Ink {
    /// The paper is whatever is in the corners: clear, light or black.
    pub(super) fn of(Pixels { size, values }: &Pixels) -> Self {
        let corners =
            [0, size[0] - 1, values.len() - size[0], values.len() - 1].map(|at| values[at]);
        let is_on_black = corners
            .iter()
            .all(|&[light, alpha]| light < 26 && alpha == 255)
            && values.iter().all(|it| it[1] == 255)
            && values.iter().any(|it| it[0] > 64);
        let is_all_white = values
            .iter()
            .all(|&[light, alpha]| light > 240 || alpha < 16);
        let is_cut_out = is_all_white && values.iter().any(|it| it[1] < 128);
        let dark = |&[light, alpha]: &[u8; 2]| {
            let dark = if is_on_black || is_cut_out {
                light
            } else {
                255 - light
            };
            f32::from(dark) * f32::from(alpha) / 255.0
        };
        let darkest = values.iter().map(dark).fold(0.0, f32::max);
        let paper = corners.iter().map(dark).fold(f32::MAX, f32::min);
        let paper = if paper < 0.25 * darkest { paper } else { 0.0 };
        let depth = |pixel| (dark(pixel) - paper) / (darkest - paper).max(16.0);
        let ink = |pixel| {
            if depth(pixel) > FAINTEST {
                (255.0 * depth(pixel)) as u8
            } else {
                0
            }
        };
        Self {
            size: *size,
            values: values.iter().map(ink).collect(),
        }
    }

    /// How many places have any ink.
    pub(super) fn area(&self) -> usize {
        self.values.iter().filter(|&&ink| ink > 0).count()
    }

    /// Without its blank margins; `None` if it is all blank.
    pub(super) fn cropped(&self) -> Option<Self> {
        let rows = Vec::from_iter(self.values.chunks(self.size[0]));
        let is_marked = |row: &&[u8]| row.iter().any(|&ink| ink > 0);
        let rows = &rows[rows.iter().position(is_marked)?..=rows.iter().rposition(is_marked)?];
        let left = rows
            .iter()
            .filter_map(|row| row.iter().position(|&ink| ink > 0))
            .min()?;
        let right = rows
            .iter()
            .filter_map(|row| row.iter().rposition(|&ink| ink > 0))
            .max()?;
        Some(Self {
            size: [right + 1 - left, rows.len()],
            values: rows
                .iter()
                .flat_map(|row| &row[left..=right])
                .copied()
                .collect(),
        })
    }

    /// With its inside filled, if it is a line drawing.
    pub(super) fn filled(mut self) -> Self {
        let [width, height] = self.size;
        let is_edge = |at: &usize| {
            [0, width - 1].contains(&(at % width)) || [0, height - 1].contains(&(at / width))
        };
        let mut is_unseen = Vec::from_iter(self.values.iter().map(|&ink| ink == 0));
        for start in (0..self.values.len()).filter(is_edge) {
            self.flood(start, &mut is_unseen, |_| {});
        }
        let inside = is_unseen.iter().filter(|&&it| it).count();
        if (self.area() as f32) < RIM * (self.area() + inside) as f32 {
            for (ink, is_inside) in self.values.iter_mut().zip(is_unseen) {
                *ink = if is_inside || *ink > 0 { 255 } else { 0 };
            }
        }
        self
    }

    /// With so many places along its longer side. One that is mostly covered gets its middle darkness.
    pub(super) fn shrunk(&self, longer: usize) -> Self {
        let scale = longer as f64 / self.size[0].max(self.size[1]) as f64;
        let size = self
            .size
            .map(|pixels| ((pixels as f64 * scale).round() as usize).max(1));
        let span = |axis: usize, at: usize| {
            let [start, end] = [at, at + 1].map(|at| at * self.size[axis] / size[axis]);
            start..end.max(start + 1)
        };
        let place = |at: usize| {
            let rows = span(1, at / size[0]).map(|row| &self.values[row * self.size[0]..]);
            let mut inks =
                Vec::from_iter(rows.flat_map(|row| &row[span(0, at % size[0])]).copied());
            inks.sort_unstable();
            let blank = inks.partition_point(|&ink| ink == 0);
            if 2 * blank > inks.len() {
                0
            } else {
                inks[(blank + inks.len()) / 2]
            }
        };
        Self {
            size,
            values: (0..size[0] * size[1]).map(place).collect(),
        }
    }

    /// Its largest piece alone, and how many others there were.
    pub(super) fn largest_piece(&self) -> (Self, usize) {
        let (mut is_unseen, mut pieces) = (
            Vec::from_iter(self.values.iter().map(|&ink| ink > 0)),
            Vec::new(),
        );
        for start in 0..self.values.len() {
            let mut piece = Vec::new();
            self.flood(start, &mut is_unseen, |at| piece.push(at));
            pieces.extend((!piece.is_empty()).then_some(piece));
        }
        let mut values = vec![0; self.values.len()];
        for &at in pieces
            .iter()
            .max_by_key(|piece| piece.len())
            .into_iter()
            .flatten()
        {
            values[at] = self.values[at];
        }
        (
            Self {
                size: self.size,
                values,
            },
            pieces.len().saturating_sub(1),
        )
    }

    /// Visits the unseen places that can be reached from one, and marks them as seen.
    fn flood(&self, start: usize, is_unseen: &mut [bool], mut visit: impl FnMut(usize)) {
        let (width, mut waiting) = (self.size[0], std::collections::VecDeque::new());
        waiting.extend(std::mem::take(&mut is_unseen[start]).then_some(start));
        while let Some(at) = waiting.pop_front() {
            visit(at);
            let beside = [
                (at % width > 0).then(|| at - 1),
                (at % width + 1 < width).then_some(at + 1),
            ];
            for next in beside
                .into_iter()
                .chain([at.checked_sub(width), Some(at + width)])
                .flatten()
            {
                waiting.extend(
                    is_unseen
                        .get_mut(next)
                        .is_some_and(std::mem::take)
                        .then_some(next),
                );
            }
        }
    }

    /// Each place's thickness, in the tenths that a file can hold.
    pub(super) fn tenths(&self) -> Vec<f64> {
        let darkest = f64::from(self.values.iter().copied().max().unwrap_or(1));
        let tenths = |&ink: &u8| {
            (10.0 * f64::from(ink) / darkest)
                .round()
                .max(f64::from(ink > 0))
                / 10.0
        };
        self.values.iter().map(tenths).collect()
    }
}
