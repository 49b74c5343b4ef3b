//! How much of each voice goes to each channel.

use rapier3d::math::Vector;

use super::{Route, amplitude};
use crate::{Listener, Mic};

/// The route of an object at `position`, panned with constant power for each listener.
pub(super) fn through_air(listeners: &[Listener], position: Vector) -> Route {
    let mut route = Route::default();
    for listener in listeners {
        let ear = Vector::from(listener.position);
        let right = (Vector::from(listener.facing) - ear)
            .cross(Vector::Y)
            .normalize_or(Vector::X);
        let distance = ear.distance(position);
        let level = amplitude(listener.gain) / distance.max(1.0);
        // The sides meet smoothly for an object that passes through the listener.
        let pan = (position - ear).dot(right) / distance.max(0.1);
        let shares = match listener.channels.len() {
            1 => [1.0; 2],
            _ => [1.0 - pan, 1.0 + pan].map(|side| (side / 2.0).max(0.0).sqrt()),
        };
        for (&channel, share) in listener.channels.iter().zip(shares) {
            route[usize::from(channel) - 1] += level * share;
        }
    }
    route
}

pub(super) fn of_mic(mic: &Mic) -> Route {
    let mut route = Route::default();
    for (index, &channel) in mic.channels.iter().enumerate() {
        route[usize::from(channel) - 1] +=
            amplitude(mic.gain) * mic.weights.get(index).unwrap_or(&1.0);
    }
    route
}

/// How well a mic hears a touch that is `distance` from it.
pub(super) fn nearness(mic: &Mic, distance: f32) -> f32 {
    1.0 / (1.0 + (distance / mic.reach).powi(2))
}
