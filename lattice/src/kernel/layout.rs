//! Where a body's cells lie in memory, and the coefficients that each row of sixteen needs.
//!
//! Moving cells lie in one flat array, with axes as strides. Cut and locked cells hold 0 for ever,
//! so they serve as walls.

use std::ops::Range;

use super::palette::{Palette, Slot};
use super::{LANES, Row};
use crate::mesh::{Mesh, Springs};

/// A body with this many rows is worth sharing between threads.
const SHARED_ROWS: usize = 1000;
/// The longest run of such a body, since threads take whole runs.
const SHARED_RUN: usize = 48;

/// In place of the first spring to ground, it marks a row of a plate whose cells have plain springs all round.
pub(super) const INLAND: f32 = f32::MAX;

/// Which kernel steps a body. Each later one is more general and slower.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    /// Equal cells that all have every neighbour.
    Even,
    /// Equal springs. Shape rows: tie, number of neighbours.
    Varied,
    /// A stiff, locked rectangle of equal cells. Shape rows: tie, the centre of the bending stencil.
    Plate,
    /// The same with one axis.
    Bar,
    /// Any string or bar. Shape rows: tie, springs to ground, then to cells -2, -1, +1 and +2.
    Line,
    /// Any plate that does not wrap. Shape rows: tie, springs to ground, then to twelve cells around.
    AnyPlate,
    /// Anything. Shape rows: tie, springs to ground, then one for each offset.
    General,
}

/// The most axes that the kernels for equal springs are compiled for.
const FAST_AXES: usize = 5;

pub(crate) struct Layout {
    pub(super) form: Form,
    /// For each axis of the body, the first coordinate stored and the stride.
    axes: Vec<(usize, usize)>,
    /// The offset of the first cell of the box that is stored.
    start: usize,
    /// The strides of the axes after the first that are more than one cell long.
    pub(super) strides: Vec<usize>,
    /// The length of the array, in rows.
    pub(crate) rows: usize,
    /// How many rows away a cell's neighbours can be; 0 for a string, which is stepped in place.
    pub(super) reach: usize,
    /// The rows that are stepped: those with a moving cell, and single rows between them.
    pub(crate) runs: Vec<Range<usize>>,
    /// The other rows that still hold old values after a step up the array, and after a step down.
    pub(super) stale: [Vec<Range<isize>>; 2],
    /// The time that a step takes, in rows of a sheet. It sets how long the trials of an instrument's
    /// levels last, so a change would alter saved instruments.
    pub(crate) cost: usize,
    /// What the rows at the edges of a plate take beyond that.
    pub(crate) surcharge: usize,
    pub(super) slots: Vec<Slot>,
    /// Pairs of rows: 1 / mass scale (0 for a wall), and damping scale / mass scale.
    pub(super) materials: Vec<Row>,
    /// Springs are entered as minus their tension.
    pub(super) shapes: Vec<Row>,
    /// Beside each shape row of the general form, its offset; beside a shape's first, their number.
    pub(super) offsets: Vec<i32>,
    /// The weights of its stretching and its bending. An even plate or bar has the second in its materials.
    pub(super) weights: [f32; 2],
    pub(super) tied: bool,
}

impl Layout {
    /// `floating` says which of the mesh's pieces are tied to ground.
    pub(crate) fn new(mesh: &Mesh, floating: &[bool]) -> Self {
        let tied = floating.contains(&true);
        let form = choose_form(mesh, tied);
        let mut layout = Self {
            form,
            axes: Vec::new(),
            start: 0,
            strides: Vec::new(),
            rows: 0,
            reach: 0,
            runs: Vec::new(),
            stale: Default::default(),
            cost: 0,
            surcharge: 0,
            slots: Vec::new(),
            materials: Vec::new(),
            shapes: Vec::new(),
            offsets: Vec::new(),
            weights: weights(mesh, form),
            tied,
        };
        layout.place_axes(mesh);
        layout.fill(mesh, floating);
        let longest = layout.strides.last().copied().unwrap_or(0);
        let farthest = match form {
            Form::Even | Form::Varied | Form::Bar | Form::Line => longest,
            Form::Plate | Form::AnyPlate => 2 * longest,
            Form::General => layout
                .offsets
                .iter()
                .map(|offset| offset.unsigned_abs() as usize)
                .max()
                .unwrap_or(1),
        };
        layout.cost = layout.find_cost();
        layout.reach = farthest.div_ceil(LANES);
        layout.stale = [1, -1].map(|way| layout.left_behind(way * layout.reach as isize));
        if layout.is_worth_sharing() {
            let pieces = |run: &Range<usize>| {
                let end = run.end;
                run.clone()
                    .step_by(SHARED_RUN)
                    .map(move |start| start..end.min(start + SHARED_RUN))
            };
            layout.runs = layout.runs.iter().flat_map(pieces).collect();
        }
        layout
    }

    /// Strings are stepped in place, so never by two threads.
    pub(crate) fn is_worth_sharing(&self) -> bool {
        self.rows >= SHARED_ROWS && self.reach > 0
    }

    fn find_cost(&self) -> usize {
        let halves = match self.form {
            Form::Even | Form::Varied => 2.max(1 + self.strides.len()),
            Form::Bar | Form::Line => 3,
            Form::Plate | Form::AnyPlate => 5,
            Form::General => 3 + self.offsets.first().map_or(0, |&springs| springs as usize),
        };
        halves * self.runs.iter().map(Range::len).sum::<usize>() / 2
    }

    /// Where a moving cell lies in the array.
    pub(crate) fn offset(&self, mesh: &Mesh, cell: usize) -> usize {
        let along = |(axis, (first, stride))| (mesh.cells.along(cell, axis) - first) * stride;
        self.start
            + self
                .axes
                .iter()
                .copied()
                .enumerate()
                .map(along)
                .sum::<usize>()
    }

    /// Lists every cell's value in the order of their indices, with 0 for those that do not move.
    pub(crate) fn unpack(&self, mesh: &Mesh, values: &[f32], cells: &mut Vec<f32>) {
        cells.clear();
        cells.resize(mesh.cells.count(), 0.0);
        let length = mesh.cells.size()[0];
        for (line, cells) in cells.chunks_mut(length).enumerate() {
            let moves = |along: &usize| mesh.cells.moves(line * length + along);
            if let Some((first, last)) = (0..length).find(moves).zip((0..length).rfind(moves)) {
                cells[first..=last].copy_from_slice(
                    &values[self.offset(mesh, line * length + first)..][..=last - first],
                );
            }
        }
    }

    /// Stores only the box around the moving cells, with a wall between one line and the next.
    fn place_axes(&mut self, mesh: &Mesh) {
        let wall = match self.form {
            Form::Even | Form::Varied => 1,
            Form::Plate => 2,
            Form::Bar | Form::Line | Form::AnyPlate | Form::General => 0,
        };
        // The next axis's stride, and the distance from the first cell to the last along those before it.
        let (mut stride, mut span): (usize, usize) = (1, 0);
        for axis in 0..mesh.cells.size().len() {
            let coordinates = mesh.moving_cells().map(|cell| mesh.cells.along(cell, axis));
            let (first, last) = coordinates.fold((usize::MAX, 0), |(first, last), at| {
                (first.min(at), last.max(at))
            });
            self.axes.push((first, stride));
            if mesh.cells.size()[axis] > 1 {
                self.strides.push(stride);
                span += last.saturating_sub(first) * stride;
                stride = span + 1 + wall * stride;
                // Neighbours a whole number of rows away load twice as fast, which is worth some padding.
                let worth = if self.strides.len() == 1 { 20 } else { 6 };
                if worth * (stride.next_multiple_of(LANES) - stride) <= stride {
                    stride = stride.next_multiple_of(LANES);
                }
            }
        }
        self.strides = self.strides.iter().skip(1).copied().collect();
        // Rows with an edge in them are slow, so the end of one line shares a row with the start of the next.
        if self.form == Form::AnyPlate && self.strides[0].is_multiple_of(LANES) {
            self.start = LANES / 4;
        }
    }

    /// The offsets of the springs that every shape of this form has, in the kernel's order.
    fn fixed_offsets(&self) -> Vec<i32> {
        let mut offsets = vec![-2, -1, 1, 2];
        match (self.form, &self.strides[..]) {
            (Form::Line, _) => {}
            (Form::AnyPlate, &[stride]) => {
                let s = stride as i32;
                offsets.extend([-s - 1, -s, 1 - s, s - 1, s, s + 1, -2 * s, 2 * s]);
            }
            _ => offsets.clear(),
        }
        offsets
    }

    fn fill(&mut self, mesh: &Mesh, floating: &[bool]) {
        let (mut materials, mut shapes) = (Palette::default(), Palette::default());
        let blank: Vec<_> = [0, 0]
            .into_iter()
            .chain(self.fixed_offsets())
            .map(|offset| (offset, Row::default()))
            .collect();
        let unit = unit(mesh, self.form) as f32;
        let (mut springs, mut shape) = (Springs::new(), Vec::new());
        let mut cells = mesh
            .moving_cells()
            .map(|cell| (cell, self.offset(mesh, cell)))
            .peekable();
        let (mut slots, mut runs, mut edges) = (Vec::new(), Vec::<Range<usize>>::new(), 0);
        while let Some(row) = cells.peek().map(|next| next.1 / LANES) {
            let mut material = [(0, Row::default()); 2];
            shape.clone_from(&blank);
            while let Some((cell, offset)) = cells.next_if(|next| next.1 / LANES == row) {
                let (lane, painted) = (offset % LANES, mesh.cells.get(cell));
                material[0].1.0[lane] = unit / painted.mass_scale;
                material[1].1.0[lane] = painted.damping_scale / painted.mass_scale;
                shape[0].1.0[lane] = f32::from(floating[mesh.pieces.of(cell)]);
                let neighbours = mesh.cells.neighbours(cell);
                shape[1].1.0[lane] = -match self.form {
                    Form::Even => 0.0,
                    Form::Varied => neighbours.count() as f32,
                    Form::Plate | Form::Bar => {
                        let moving = neighbours.filter(|&other| mesh.cells.moves(other)).count();
                        -(((2 * mesh.cells.axes().count()).pow(2) + moving) as f32)
                    }
                    Form::Line | Form::AnyPlate | Form::General => {
                        mesh.springs(cell, &mut springs);
                        self.spell_out(mesh, &springs, offset, &mut shape)
                    }
                };
            }
            if self.form == Form::AnyPlate {
                match self.is_inland(&shape) {
                    true => shape[1].1.0[0] = INLAND,
                    false => edges += 1,
                }
            }
            if self.form == Form::General {
                shape[2..].sort_by_key(|term| term.0);
                shape.resize(shape.len().next_multiple_of(2), (0, Row::default()));
                shape[0].0 = shape.len() as i32 - 2;
            }
            let shape = shapes.place(&shape);
            if slots.len() < row {
                slots.resize(
                    row,
                    Slot {
                        material: materials.place(&blank[..2]),
                        shape,
                    },
                );
            }
            slots.push(Slot {
                material: materials.place(&material),
                shape,
            });
            match runs.last_mut() {
                // Stepping one row of wall is quicker than starting another run.
                Some(run) if run.end + 1 >= row => run.end = row + 1,
                _ => runs.push(row..row + 1),
            }
        }
        drop(cells);
        self.surcharge = 2 * edges;
        (self.rows, self.slots, self.runs) = (slots.len(), slots, runs);
        (self.offsets, self.shapes) = shapes.finish();
        (_, self.materials) = materials.finish();
    }

    /// Whether every spring of a plate's row is that of an endless one, to within rounding.
    fn is_inland(&self, shape: &[(i32, Row)]) -> bool {
        let [stretching, bending] = self.weights;
        let (near, diagonal, far) = (-stretching - 8.0 * bending, 2.0 * bending, bending);
        let plain = [
            0.0, far, near, near, far, diagonal, near, diagonal, diagonal, near, diagonal, far, far,
        ];
        shape[1..].iter().zip(plain).all(|((_, row), plain)| {
            row.0
                .iter()
                .all(|spring| (spring - plain).abs() <= 3e-7 * plain.abs())
        })
    }

    /// Enters a cell's springs in its row's shape, and returns their sum to locked cells.
    fn spell_out(
        &self,
        mesh: &Mesh,
        springs: &Springs,
        offset: usize,
        shape: &mut Vec<(i32, Row)>,
    ) -> f32 {
        let mut ground = 0.0;
        for &(other, tension) in springs.iter().filter(|spring| spring.1 != 0.0) {
            if !mesh.cells.moves(other) {
                ground += tension;
                continue;
            }
            let distance = self.offset(mesh, other) as i32 - offset as i32;
            let term = shape
                .iter()
                .position(|term| term.0 == distance)
                .unwrap_or_else(|| {
                    shape.push((distance, Row::default()));
                    shape.len() - 1
                });
            shape[term].1.0[offset % LANES] -= tension as f32;
        }
        ground as f32
    }

    /// The rows outside the runs that lie this far on from a row inside one.
    fn left_behind(&self, shift: isize) -> Vec<Range<isize>> {
        let mut stepped = vec![false; self.rows];
        self.runs
            .iter()
            .for_each(|run| stepped[run.clone()].fill(true));
        let moved = self
            .runs
            .iter()
            .cloned()
            .flatten()
            .map(|row| row as isize + shift);
        let mut stale: Vec<Range<isize>> = Vec::new();
        for row in moved.filter(|&row| stepped.get(row as usize) != Some(&true)) {
            match stale.last_mut() {
                Some(rows) if rows.end == row => rows.end += 1,
                _ => stale.push(row..row + 1),
            }
        }
        stale
    }
}

fn weights(mesh: &Mesh, form: Form) -> [f32; 2] {
    let (stretching, bending) = (1.0 - mesh.stiffness, mesh.bending_weight());
    match form {
        Form::Plate | Form::Bar => [(stretching / bending) as f32, 1.0],
        // Rounded as the springs of the rows at its edges are, so that both ends of each agree.
        _ => [
            (stretching + 8.0 * bending) as f32 - 8.0 * bending as f32,
            bending as f32,
        ],
    }
}

/// What the materials of a form are multiplied by, and its stencil's pull is in units of.
fn unit(mesh: &Mesh, form: Form) -> f64 {
    match form {
        Form::Plate | Form::Bar => -mesh.bending_weight(),
        _ => 1.0,
    }
}

fn choose_form(mesh: &Mesh, tied: bool) -> Form {
    let (cells, axes) = (&mesh.cells, mesh.cells.axes().count());
    let even = cells.is_unpainted() && !mesh.has_free_edge && !tied;
    if cells.axes().any(|axis| cells.wraps(axis)) || !(1..=FAST_AXES).contains(&axes) {
        Form::General
    } else if mesh.stiffness == 0.0 && cells.tension.is_empty() {
        if even { Form::Even } else { Form::Varied }
    } else if axes <= 2 && even && mesh.is_locked_box() && mesh.stiffness > 1e-9 {
        if axes == 1 { Form::Bar } else { Form::Plate }
    } else if axes == 1 {
        Form::Line
    } else if axes == 2 && mesh.stiffness > 0.0 {
        Form::AnyPlate
    } else {
        Form::General
    }
}
