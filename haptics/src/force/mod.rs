//! From a mic on the audio thread to a motor in the hand.
//!
//! The [`Tap`] copies each felt mic into a lane. For each device a [`Pump`] follows its lane in
//! real time, splits it into a push and a vibration, and passes them through a guard to the motor.
//! The push of a tool is worked out there too, from the stick's own position.

mod bands;
mod guard;
mod lane;
mod permission;
mod pump;
mod tap;
#[cfg(test)]
mod tests;
mod touch;

use std::io;
use std::time::Duration;

pub(crate) use guard::await_release;
pub(crate) use lane::{Lanes, MOST_PUSHED, Route, Source};
pub use permission::Permission;
pub(crate) use permission::{STRONG_CAP, may_be_strong};
pub(crate) use pump::Pump;
#[cfg(test)]
pub(crate) use pump::Shaper;
pub use tap::Tap;
pub(crate) use touch::{Grasp, Hand};

/// How long a device keeps up an effect by itself, so that a frozen or killed program lets go.
pub(crate) const EFFECT_LIFE: Duration = Duration::from_millis(250);

/// How often a lasting effect is started again.
pub(crate) const RENEW: Duration = Duration::from_millis(80);

/// The period of the sine that stands for everything too fast to follow.
pub(crate) const VIBRATION_PERIOD: Duration = Duration::from_millis(10);

/// The reports a second that a device is sent unless the rig says otherwise: half of what
/// full-speed USB can carry.
pub(crate) const USUAL_RATE: f32 = 500.0;

/// What a motor should do, in shares of its full strength.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Force {
    /// From -1 to 1. It is sent as coming from the right, so above 0 it moves a stick to the left.
    pub(crate) push: f32,
    /// From 0 to 1.
    pub(crate) vibration: f32,
}

/// The output side of a device.
pub(crate) trait Motor {
    /// Returns how many reports that took.
    fn send(&mut self, force: Force) -> io::Result<u32>;

    /// The reports a second that it may be sent, given the rig's wish. A motor whose `send` does
    /// not wait for the device must see to it that they cannot pile up.
    fn rate(&self, wish: Option<f32>) -> f32 {
        wish.unwrap_or(USUAL_RATE)
    }
}

/// Takes charge of a device's motor, which is left alone until there is something to feel.
pub(crate) type OpenMotor = Box<dyn Fn() -> io::Result<Box<dyn Motor>> + Send>;

/// What one device can follow and may do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits {
    /// The most that push and vibration add up to.
    pub(crate) cap: f32,
    /// The fastest change, in full strengths a second.
    pub(crate) slew: f32,
    /// Hz; what is above it becomes vibration.
    pub(crate) bandwidth: f32,
    /// The reports a second that the rig wishes for.
    pub(crate) rate: Option<f32>,
    /// The most seconds between asking for a force and reading the movement that it makes.
    pub(crate) delay: f32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            cap: 0.6,
            slew: 200.0,
            bandwidth: 150.0,
            rate: None,
            delay: 0.02,
        }
    }
}
