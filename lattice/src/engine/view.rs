//! Pictures and live values on their way from the audio thread to a display.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::Id;
use crate::controls::Controls;
use crate::kernel::LANES;
use crate::network::Network;
use crate::plan::Plan;
use crate::voices::{Keys, Zone};

/// For each body, the zone of the voice that it is drawn from, and its cells as they lie in memory.
type Picture = Vec<(Option<Zone>, Vec<f32>)>;
/// In order of id.
type Values = Arc<[(Id, AtomicU64)]>;

/// The audio thread's end.
pub(super) struct Publisher {
    pictures: triple_buffer::Input<Picture>,
    values: Values,
}

/// The display's end.
pub(super) struct View {
    pictures: triple_buffer::Output<Picture>,
    values: Values,
    plan: Arc<Plan>,
    keys: Option<Arc<Keys>>,
}

fn body_in(plan: &Plan, id: Id) -> Option<usize> {
    plan.bodies.iter().position(|body| body.id == id)
}

impl View {
    /// Both ends, for one version of an instrument.
    pub(super) fn new(
        plan: Arc<Plan>,
        keys: Option<Arc<Keys>>,
        controls: &Controls,
    ) -> (Self, Publisher) {
        let plans: Vec<&Plan> = keys
            .iter()
            .flat_map(|keys| keys.plans())
            .chain([&*plan])
            .collect();
        let room = |id: Id| {
            plans
                .iter()
                .filter_map(|plan| Some(plan.bodies[body_in(plan, id)?].layout.rows * LANES))
                .max()
        };
        let blank: Picture = plan
            .bodies
            .iter()
            .map(|body| (None, vec![0.0; room(body.id).unwrap_or(0)]))
            .collect();
        let (input, pictures) = triple_buffer::triple_buffer(&blank);
        let values: Values = controls
            .by_id()
            .map(|(id, value)| (id, AtomicU64::new(value.to_bits())))
            .collect();
        let publisher = Publisher {
            pictures: input,
            values: values.clone(),
        };
        (
            Self {
                pictures,
                values,
                plan,
                keys,
            },
            publisher,
        )
    }

    pub(super) fn value(&self, id: Id) -> Option<f64> {
        let index = self
            .values
            .binary_search_by_key(&id, |value| value.0)
            .ok()?;
        Some(f64::from_bits(self.values[index].1.load(Relaxed)))
    }

    pub(super) fn displacement(&mut self, id: Id, cells: &mut Vec<f32>) -> Option<()> {
        let index = body_in(&self.plan, id)?;
        let (zone, values) = &self.pictures.read()[index];
        let plan = zone
            .and_then(|zone| self.keys.as_ref()?.get(zone))
            .map_or(&*self.plan, |key| &key.plan);
        let drawn = &plan.bodies[body_in(plan, id)?];
        drawn.layout.unpack(&drawn.mesh, values, cells);
        // A voice's string has its own number of cells.
        let count = self.plan.bodies[index].mesh.cells.count();
        if cells.len() != count {
            let at = |cell: usize| {
                let place = cell as f32 * (cells.len() - 1) as f32 / (count - 1) as f32;
                let below = (place as usize).min(cells.len() - 2);
                cells[below] + (place - below as f32) * (cells[below + 1] - cells[below])
            };
            *cells = (0..count).map(at).collect();
        }
        Some(())
    }
}

impl Publisher {
    pub(super) fn values(&self, controls: &Controls) {
        for (shared, (_, value)) in self.values.iter().zip(controls.by_id()) {
            shared.1.store(value.to_bits(), Relaxed);
        }
    }

    /// Draws each body from a voice if that has it, and else from the instrument as written.
    pub(super) fn picture(
        &mut self,
        (whole, plan): (&Network, &Plan),
        voice: Option<(Zone, &Network, &Plan)>,
    ) {
        for (index, (zone, values)) in self.pictures.input_buffer_mut().iter_mut().enumerate() {
            let drawn = voice.and_then(|(zone, network, own)| {
                Some((zone, network.grid(body_in(own, plan.bodies[index].id)?)))
            });
            let [_, cells] = drawn.map_or(whole.grid(index), |drawn| drawn.1).state();
            values[..cells.len()].copy_from_slice(cells);
            *zone = drawn.map(|drawn| drawn.0);
        }
        self.pictures.publish();
    }
}
