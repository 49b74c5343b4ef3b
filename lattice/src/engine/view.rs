//! Pictures and live values on their way from the audio thread to a display.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::stage::Stage;
use crate::Id;
use crate::kernel::LANES;
use crate::network::Plan;
use crate::voices::Keys;

/// For each body, the key of the voice that it is drawn from, and its cells as they lie in memory.
type Picture = Vec<(Option<u8>, Vec<f32>)>;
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
    /// Gives a stage its publisher, and returns the other end.
    pub(super) fn of(stage: &mut Stage) -> Self {
        let (plan, keys) = (
            stage.plan.clone(),
            stage.voices.as_ref().map(|voices| voices.keys.clone()),
        );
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
        let values: Values = stage
            .controls
            .values()
            .map(|(id, value)| (id, AtomicU64::new(value.to_bits())))
            .collect();
        stage.publisher = Some(Publisher {
            pictures: input,
            values: values.clone(),
        });
        Self {
            pictures,
            values,
            plan,
            keys,
        }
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
        let (key, values) = &self.pictures.read()[index];
        let plan = key
            .and_then(|key| self.keys.as_ref()?.get(key))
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

impl Stage {
    pub(super) fn publish_values(&self) {
        for publisher in self.publisher.iter().filter(|_| self.controls.moved) {
            publisher
                .values
                .iter()
                .zip(self.controls.values())
                .for_each(|(shared, (_, value))| shared.1.store(value.to_bits(), Relaxed));
        }
    }

    pub(super) fn publish_picture(&mut self) {
        let Some(publisher) = &mut self.publisher else {
            return;
        };
        let voices = self.voices.as_ref().filter(|_| self.shows_voice);
        let voice = voices.and_then(|voices| {
            voices
                .newest()
                .and_then(|(key, network)| Some((key, network, &voices.keys.get(key)?.plan)))
        });
        for (index, (key, values)) in publisher.pictures.input_buffer_mut().iter_mut().enumerate() {
            let drawn = voice.and_then(|(key, network, plan)| {
                Some((
                    key,
                    network.grid(body_in(plan, self.plan.bodies[index].id)?),
                ))
            });
            let [_, cells] = drawn
                .map_or(self.resident.grid(index), |drawn| drawn.1)
                .state();
            values[..cells.len()].copy_from_slice(cells);
            *key = drawn.map(|drawn| drawn.0);
        }
        publisher.pictures.publish();
    }
}
