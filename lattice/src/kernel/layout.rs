//! Where a body's cells lie in memory, and the coefficients that each row of sixteen needs.
//!
//! Moving cells lie in one flat array, with axes as strides. Cut and locked cells hold 0 for ever,
//! so they serve as walls. Rows with equal coefficients share one copy of them: a large body
//! usually has only a few dozen, which stay in the cache and are quick to retune.

use std::collections::HashMap;
use std::ops::Range;

use super::{LANES, Row};
use crate::mesh::{Mesh, Springs};

/// Which kernel steps a body. Each later one is more general and slower.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    /// Equal cells that all have every neighbour.
    Even,
    /// Equal springs. Shape rows: tie, number of neighbours.
    Varied,
    /// A stiff, locked rectangle of equal cells. Shape rows: tie, the centre of the bending stencil.
    Plate,
    /// Any string or bar. Shape rows: tie, springs to ground, then to cells -2, -1, +1 and +2.
    Line,
    /// Anything. Shape rows: tie, springs to ground, then one for each offset.
    General,
}

/// The most axes that the kernels for equal springs are compiled for.
pub(super) const FAST_AXES: usize = 5;

pub(crate) struct Layout {
    pub(super) form: Form,
    /// For each axis of the body, the first coordinate stored and the stride.
    axes: Vec<(usize, usize)>,
    /// The strides of the axes after the first that are more than one cell long.
    pub(super) strides: Vec<usize>,
    /// The length of the array, in rows.
    pub(crate) rows: usize,
    /// How many rows away a cell's neighbours can be; 0 where the kernel holds them in registers.
    pub(super) reach: usize,
    /// The rows that have a moving cell.
    pub(super) runs: Vec<Range<usize>>,
    /// For each row, the bytes at which its material and its shape begin.
    pub(super) slots: Vec<[u32; 2]>,
    /// Pairs of rows: 1 / mass scale (0 for a wall), and damping scale / mass scale.
    pub(super) materials: Vec<Row>,
    pub(super) shapes: Vec<Row>,
    /// Beside each shape row of the general form, its offset; beside a shape's first, their number.
    pub(super) offsets: Vec<i32>,
    /// For a plate, the weights of its tension and its bending.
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
            strides: Vec::new(),
            rows: 0,
            reach: 0,
            runs: Vec::new(),
            slots: Vec::new(),
            materials: Vec::new(),
            shapes: Vec::new(),
            offsets: Vec::new(),
            weights: [1.0 - mesh.stiffness as f32, mesh.bending_weight() as f32],
            tied,
        };
        layout.place_axes(mesh);
        layout.fill(mesh, floating);
        let longest = layout.strides.last().copied().unwrap_or(0);
        let farthest = match form {
            Form::Even | Form::Varied | Form::Line => longest,
            Form::Plate => 2 * longest,
            Form::General => layout
                .offsets
                .iter()
                .map(|offset| offset.unsigned_abs() as usize)
                .max()
                .unwrap_or(1),
        };
        layout.reach = if farthest == 0 {
            0
        } else {
            farthest / LANES + 1
        };
        layout
    }

    /// Where a moving cell lies in the array.
    pub(crate) fn offset(&self, mesh: &Mesh, cell: usize) -> usize {
        self.axes
            .iter()
            .enumerate()
            .map(|(axis, (first, stride))| (mesh.cells.along(cell, axis) - first) * stride)
            .sum()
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
            Form::Line | Form::General => 0,
        };
        let mut stride: usize = 1;
        for axis in 0..mesh.cells.size().len() {
            let coordinates = mesh.moving_cells().map(|cell| mesh.cells.along(cell, axis));
            let (first, last) = coordinates.fold((usize::MAX, 0), |(first, last), at| {
                (first.min(at), last.max(at))
            });
            self.axes.push((first, stride));
            if mesh.cells.size()[axis] > 1 {
                self.strides.push(stride);
                stride *= last.saturating_sub(first) + 1 + wall;
                // Neighbours a whole number of rows away load twice as fast, which is worth a little padding.
                if 20 * (stride.next_multiple_of(LANES) - stride) <= stride {
                    stride = stride.next_multiple_of(LANES);
                }
            }
        }
        self.strides = self.strides.iter().skip(1).copied().collect();
    }

    fn fill(&mut self, mesh: &Mesh, floating: &[bool]) {
        let (mut known_materials, mut known_shapes) = (HashMap::new(), HashMap::new());
        let mut springs = Springs::new();
        let mut cells = mesh.moving_cells().peekable();
        while let Some(&first) = cells.peek() {
            let row = self.offset(mesh, first) / LANES;
            let mut material = vec![(0, Row::default()); 2];
            let line: &[i32] = if self.form == Form::Line {
                &[-2, -1, 1, 2]
            } else {
                &[]
            };
            let mut shape: Vec<_> = [0, 0]
                .iter()
                .chain(line)
                .map(|&offset| (offset, Row::default()))
                .collect();
            while let Some((cell, offset)) = cells
                .peek()
                .map(|&cell| (cell, self.offset(mesh, cell)))
                .filter(|next| next.1 / LANES == row)
            {
                cells.next();
                let (lane, painted) = (offset % LANES, mesh.cells.get(cell));
                material[0].1.0[lane] = 1.0 / painted.mass_scale;
                material[1].1.0[lane] = painted.damping_scale / painted.mass_scale;
                shape[0].1.0[lane] = f32::from(floating[mesh.pieces.of(cell)]);
                shape[1].1.0[lane] = -match self.form {
                    Form::Even => 0.0,
                    Form::Varied => mesh.cells.neighbours(cell).count() as f32,
                    Form::Plate => {
                        16.0 + mesh
                            .cells
                            .neighbours(cell)
                            .filter(|&other| mesh.cells.moves(other))
                            .count() as f32
                    }
                    Form::Line | Form::General => {
                        mesh.springs(cell, &mut springs);
                        self.spell_out(mesh, &springs, offset, &mut shape)
                    }
                };
            }
            if self.form == Form::General {
                shape[2..].sort_by_key(|term| term.0);
                shape.resize(shape.len().next_multiple_of(2), (0, Row::default()));
                shape[0].0 = shape.len() as i32 - 2;
            }
            let material = intern(&mut known_materials, &material, &mut self.materials);
            let slot = [
                material,
                intern(&mut known_shapes, &shape, &mut self.shapes),
            ];
            if self.offsets.len() < self.shapes.len() {
                self.offsets.extend(shape.iter().map(|term| term.0));
            }
            self.slots.resize(row + 1, slot);
            match self.runs.last_mut() {
                Some(run) if run.end == row => run.end += 1,
                _ => self.runs.push(row..row + 1),
            }
        }
        self.rows = self.slots.len();
        self.materials.shrink_to_fit();
        self.shapes.shrink_to_fit();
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
            shape[term].1.0[offset % LANES] += tension as f32;
        }
        ground as f32
    }
}

fn choose_form(mesh: &Mesh, tied: bool) -> Form {
    let (cells, axes) = (&mesh.cells, mesh.cells.axes().count());
    let even = cells.is_unpainted() && !mesh.has_free_edge && !tied;
    if cells.axes().any(|axis| cells.wraps(axis)) || !(1..=FAST_AXES).contains(&axes) {
        Form::General
    } else if mesh.stiffness == 0.0 && cells.tension.is_empty() {
        if even { Form::Even } else { Form::Varied }
    } else if axes == 1 {
        Form::Line
    } else if axes == 2 && even && mesh.is_locked_box() {
        Form::Plate
    } else {
        Form::General
    }
}

/// The byte at which `rows` begin in `store`, adding them unless they are there already.
fn intern(known: &mut HashMap<Vec<u32>, u32>, rows: &[(i32, Row)], store: &mut Vec<Row>) -> u32 {
    // Past this many there is little sharing left to find, and the keys would cost more than they save.
    const MOST_KNOWN: usize = 4096;
    let key = rows
        .iter()
        .flat_map(|(offset, row)| row.0.map(f32::to_bits).into_iter().chain([*offset as u32]))
        .collect();
    if let Some(&start) = known.get(&key) {
        return start;
    }
    let start = size_of_val(&store[..]) as u32;
    store.extend(rows.iter().map(|row| row.1));
    if known.len() < MOST_KNOWN {
        known.insert(key, start);
    }
    start
}
