//! What a physics engine tells a scene.

use super::{BodyId, ContactId, Scene};
use crate::contact::ContactVoice;
use crate::impact::ImpactVoice;
use crate::{Contact, Error, Impact};

impl Scene {
    /// Sounds a hit between two bodies, which ends by itself. When the pool is full, the least
    /// audible hit gives way.
    pub fn impact(&mut self, bodies: [BodyId; 2], impact: Impact) {
        let parts = &mut self.parts;
        if !parts.can_sound(bodies) || !impact.normal_speed.is_normal() {
            return;
        }
        let meeting = parts.meeting(bodies);
        let (surfaces, mass) = (parts.surfaces_of(&meeting), meeting.mass);
        let new = (
            bodies,
            ImpactVoice::new(
                impact,
                surfaces,
                meeting.pitches,
                mass,
                self.played,
                parts.rate,
                &mut self.random,
            ),
        );
        if self.impacts.len() < self.settings.impacts {
            self.impacts.push(new);
        } else {
            let audibility = |(pair, voice): &([BodyId; 2], ImpactVoice)| {
                voice.impulse * parts.audibility_of(*pair)
            };
            let weakest = self
                .impacts
                .iter_mut()
                .min_by(|a, b| audibility(a).total_cmp(&audibility(b)));
            let Some(weakest) = weakest.filter(|weakest| audibility(weakest) < audibility(&new))
            else {
                return;
            };
            let (pair, _) = std::mem::replace(weakest, new);
            pair.iter().for_each(|&id| parts.bodies.stop_using(id));
        }
        bodies.iter().for_each(|&id| parts.bodies.start_using(id));
    }

    /// Starts a lasting contact, which sounds and damps until it is released.
    pub fn begin_contact(
        &mut self,
        bodies: [BodyId; 2],
        contact: Contact,
    ) -> Result<ContactId, Error> {
        if bodies.iter().any(|&id| self.body(id).is_none()) {
            return Err(Error::Gone("body"));
        }
        if self.contacts.len() == self.settings.contacts {
            return Err(Error::Full("contacts"));
        }
        bodies
            .iter()
            .for_each(|&id| self.parts.bodies.start_using(id));
        Ok(self
            .contacts
            .insert((bodies, ContactVoice::new(contact, &mut self.random))))
    }

    /// Gives a contact new values, which it moves to smoothly.
    pub fn update_contact(&mut self, id: ContactId, contact: Contact) {
        if let Some((_, voice)) = self.contacts.get_mut(id) {
            voice.target = contact;
        }
    }

    /// Ends a contact. It fades, or settles, and then leaves its pool.
    pub fn release_contact(&mut self, id: ContactId) {
        if let Some((_, voice)) = self.contacts.get_mut(id) {
            voice.released = true;
        }
    }
}
