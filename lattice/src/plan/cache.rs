//! Remembers meshes, so that an edit redoes only the bodies that it changed.

use std::sync::Arc;

use crate::Body;
use crate::kernel::Layout;
use crate::mesh::Mesh;
use crate::tuning::{self, Fundamental};

#[derive(Clone, Default)]
pub(crate) struct MeshCache {
    known: Vec<Known>,
}

#[derive(Clone)]
struct Known {
    body: Body,
    solved: Solved,
    layout: Option<(Vec<bool>, Arc<Layout>)>,
}

/// A mesh with its lowest mode.
#[derive(Clone)]
pub(super) struct Solved {
    pub(super) mesh: Arc<Mesh>,
    pub(super) fundamental: Option<Fundamental>,
    /// That mode's shape over the moving cells, unless a closed form spared finding it.
    pub(super) shape: Option<Arc<[f32]>>,
}

impl MeshCache {
    pub(super) fn solved(&mut self, body: &Body, rate: u32) -> Solved {
        if let Some(known) = self
            .known
            .iter()
            .find(|known| known.body.is_built_like(body, rate))
        {
            return known.solved.clone();
        }
        let mesh = Arc::new(Mesh::new(body, rate));
        let (fundamental, shape) = tuning::fundamental(&mesh).unzip();
        let solved = Solved {
            mesh,
            fundamental,
            shape: shape.flatten().map(Arc::from),
        };
        self.known.push(Known {
            body: body.clone(),
            solved: solved.clone(),
            layout: None,
        });
        solved
    }

    /// The layout of one of its meshes, with these pieces tied to ground.
    pub(super) fn layout(&mut self, mesh: &Arc<Mesh>, floating: &[bool]) -> Arc<Layout> {
        let known = self
            .known
            .iter_mut()
            .find(|known| Arc::ptr_eq(&known.solved.mesh, mesh));
        let layout = &mut known.expect("the mesh came from here").layout;
        layout.take_if(|(old, _)| old != floating);
        let make = || (floating.into(), Arc::new(Layout::new(mesh, floating)));
        layout.get_or_insert_with(make).1.clone()
    }

    /// Forgets the meshes that no plan uses any more.
    pub(crate) fn tidy(&mut self) {
        self.known
            .retain(|known| Arc::strong_count(&known.solved.mesh) > 1);
    }
}
