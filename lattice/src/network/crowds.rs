//! Finds the solvers that share cells, which must be solved together.

use super::parts::Solver;

/// The most turns that a crowd takes in a step.
pub(super) const MOST_TURNS: usize = 24;
/// With more solvers in crowds than this, they share the turns that so many would have had.
const FEW: usize = 32;

pub(super) struct Crowds {
    /// Each cell that a solver touches: the body, the cell and the solver.
    touches: Vec<[u32; 3]>,
    /// The most turns that a crowd of bows, winds and fingers takes, or 0 if there is no crowd.
    pub(super) turns: usize,
}

impl Crowds {
    pub(super) fn with_room_for(solvers: &[Solver]) -> Self {
        let probes = solvers.iter().flat_map(Solver::probes);
        Self {
            touches: Vec::with_capacity(probes.map(|probe| probe.room()).sum()),
            turns: 0,
        }
    }

    /// Tells each solver the first of its crowd, if it has one.
    pub(super) fn find(&mut self, solvers: &mut [Solver]) {
        self.touches.clear();
        for (index, solver) in solvers.iter_mut().enumerate() {
            solver.crowd = None;
            // Most joins never stiffen.
            for probe in solver
                .probes()
                .filter(|_| solver.to.is_none() || solver.law.is_active())
            {
                let cells = probe.touches.iter();
                (self.touches)
                    .extend(cells.map(|touch| [probe.body as u32, touch.cell, index as u32]));
            }
        }
        self.touches.sort_unstable();
        let meetings = self
            .touches
            .array_windows()
            .filter(|[a, b]| a[..2] == b[..2] && a != b);
        // Each points to an earlier one of its crowd, or to itself.
        for [a, b] in meetings {
            let [a, b] = [a, b].map(|touch| first_of(solvers, touch[2] as usize));
            (solvers[a].crowd, solvers[b].crowd) = (Some(a.min(b)), Some(a.min(b)));
        }
        let mut count = 0;
        for index in 0..solvers.len() {
            solvers[index].crowd = solvers[index]
                .crowd
                .and_then(|earlier| solvers[earlier].crowd);
            count += usize::from(solvers[index].crowd.is_some());
        }
        self.turns = (MOST_TURNS * FEW)
            .checked_div(count)
            .map_or(0, |turns| turns.clamp(2, MOST_TURNS));
    }
}

fn first_of(solvers: &mut [Solver], mut index: usize) -> usize {
    while let Some(earlier) = solvers[index].crowd.filter(|&earlier| earlier != index) {
        // Halving the path keeps later searches short.
        (solvers[index].crowd, index) = (solvers[earlier].crowd, earlier);
    }
    index
}
