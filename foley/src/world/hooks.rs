//! Where the engine lets hollow and smooth shapes alter their contacts.

use rapier3d::pipeline::ModifiableContacts;
use rapier3d::prelude::{
    Collider, ContactModificationContext, PairFilterContext, PhysicsHooks, RigidBody, RigidBodySet,
    SolverFlags, Vector,
};

use super::hollow::{self, Side};
use super::smooth;
use crate::Object;

pub(super) struct Hooks<'a> {
    pub(super) objects: &'a [Object],
}

impl Hooks<'_> {
    fn side(&self, collider: &Collider, bodies: &RigidBodySet) -> Side<'_> {
        let index = collider
            .parent()
            .map_or(0, |body| bodies[body].user_data as usize);
        Side {
            shape: self.objects[index].shape.piece(collider.user_data as usize),
            frame: *collider.position(),
            is_ball: collider.shape().as_ball().is_some(),
        }
    }
}

impl PhysicsHooks for Hooks<'_> {
    fn filter_contact_pair(&self, context: &PairFilterContext) -> Option<SolverFlags> {
        let [a, b] = [context.collider1, context.collider2]
            .map(|handle| self.side(&context.colliders[handle], context.bodies));
        (a.suits(&b) && b.suits(&a)).then(SolverFlags::default)
    }

    fn modify_solver_contacts(&self, context: &mut ContactModificationContext) {
        let colliders = [context.collider1, context.collider2].map(|it| &context.colliders[it]);
        let (bodies, ModifiableContacts::Rigid(manifold)) = (context.bodies, &mut context.contacts)
        else {
            return;
        };
        hollow::correct(
            &colliders.map(|collider| self.side(collider, bodies)),
            manifold,
        );
        let is_faceted =
            |it: &&Collider| it.active_hooks() == smooth::HOOKS && !it.shape().is_convex();
        if let Some(side) = colliders.iter().position(is_faceted) {
            if colliders[1 - side].active_hooks().is_empty() {
                smooth::meet_curve(
                    colliders[side],
                    colliders[1 - side],
                    [1.0, -1.0][side],
                    manifold,
                );
            }
            let [a, b] = colliders.map(|it| {
                it.parent()
                    .map_or(Vector::ZERO, |body| RigidBody::linvel(&bodies[body]))
            });
            if smooth::is_grazing(a - b, *manifold.normal) {
                *manifold.restitution = 0.0;
            }
        }
    }
}
