//! From what a file asks for (pitch, decay) to what the lattice runs on (tension, drag).

use std::f64::consts::{PI, TAU};

use super::Fundamental;
use crate::{Body, Damping, Tension};

/// A fall of 60 dB, in nepers.
pub(crate) const LN_1000: f64 = 6.907_755_278_982_137;
/// The eigenvalue, in 1/s², of the 1 Hz spring that keeps a floating piece from drifting.
pub(crate) const TIE: f64 = TAU * TAU;
const TREBLE_HZ: f64 = 4000.0;

/// A body's values at one moment.
#[derive(Clone, Copy)]
pub(crate) struct BodyValues {
    pub(crate) mass: f64,
    /// The mass for which a pitch is meant. Playing the mass away from it bends the pitch.
    pub(crate) tuned_mass: f64,
    pub(crate) tension: Tension,
    pub(crate) damping: Damping,
    pub(crate) treble_decay: Option<f64>,
    /// `None` if the body has no mode.
    pub(crate) fundamental: Option<Fundamental>,
    /// Whether the fundamental's piece is tied to ground.
    pub(crate) tied: bool,
    /// How much finer a string has been cut than its file says.
    pub(crate) refinement: f64,
}

/// What the lattice runs on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Material {
    /// kg.
    pub(crate) mass: f64,
    /// N/m.
    pub(crate) tension: f64,
    /// N·s/m.
    pub(crate) drag: f64,
    /// Seconds: the damping inside the springs.
    pub(crate) inner: f64,
}

impl Material {
    /// N·s/m: the force that a wave of unit velocity carries.
    pub(crate) fn impedance(&self) -> f64 {
        (self.tension * self.mass).sqrt()
    }

    /// The reverse of [`BodyValues::material`]: gives a body, whose lowest mode this is, the values
    /// that call for this material. `tie` is the eigenvalue of its spring to ground.
    pub(crate) fn describe(&self, body: &mut Body, mode: &Fundamental, tie: f64, dt: f64) {
        let eigenvalue = mode.eigenvalue * self.tension / self.mass + tie;
        let (medium, slope) = (self.drag / (2.0 * self.mass), self.inner / 2.0);
        let rates = [medium * mode.drag, slope * eigenvalue];
        body.tension = match body.tension {
            Tension::Pitch(_) => Tension::Pitch(sounded(eigenvalue, rates, dt)),
            Tension::Spring(_) => Tension::Spring(self.tension),
        };
        let (damping, base) = match body.damping {
            Damping::Decay(_) => (Damping::Decay(LN_1000 / (rates[0] + rates[1])), rates[0]),
            Damping::Drag(_) => (Damping::Drag(self.drag), medium),
        };
        let treble_rate = base + slope * sounding(TREBLE_HZ, dt);
        body.damping = damping;
        body.treble_decay = (slope > 0.0).then(|| LN_1000 / treble_rate);
    }
}

impl BodyValues {
    fn eigenvalue(&self) -> f64 {
        self.fundamental
            .map_or(1.0, |fundamental| fundamental.eigenvalue)
    }

    /// The tension that would give the pitch if time were continuous.
    pub(crate) fn ideal_tension(&self) -> f64 {
        match self.tension {
            Tension::Spring(tension) => tension,
            Tension::Pitch(hz) => (TAU * hz).powi(2) * self.tuned_mass / self.eigenvalue(),
        }
    }

    /// Hz of the lowest mode with that tension.
    pub(crate) fn ideal_pitch(&self) -> f64 {
        self.fundamental.map_or(0.0, |mode| {
            (self.ideal_tension() * mode.eigenvalue / self.mass).sqrt() / TAU
        })
    }

    /// The material for steps of `dt` seconds. `warp` overrides the body's own [`warp`](Self::warp).
    ///
    /// A voice is transposed by `ratio`, by raising tension and lowering mass alike. Its impedance then stays
    /// the same, and so does the force that a bow or a reed needs.
    pub(crate) fn material(&self, dt: f64, ratio: Option<f64>, warp: Option<f64>) -> Material {
        let tuned = ratio.is_some() || matches!(self.tension, Tension::Pitch(_));
        let ratio = ratio.unwrap_or(1.0);
        let hz = self.ideal_pitch() * ratio;
        let lowest = if tuned {
            sounding(hz, dt)
        } else {
            (TAU * hz).powi(2)
        };
        let (medium, inner) = self.losses(lowest, dt);
        let own_warp = || self.warp_of(hz, lowest, (medium, inner), dt);
        let warp = warp.unwrap_or_else(|| if tuned { own_warp() } else { 1.0 });
        let mass = self.mass / (ratio * self.refinement);
        let tension = self.ideal_tension() * ratio * self.refinement * warp;
        Material {
            mass,
            tension,
            drag: 2.0 * mass * medium,
            inner,
        }
    }

    /// The decay that the medium causes, in nepers a second, and the damping inside the springs.
    ///
    /// A mode with eigenvalue e decays at medium + inner × e / 2. Where `treble_decay` alone
    /// already makes the `lowest` die sooner than `decay` says, it wins.
    fn losses(&self, lowest: f64, dt: f64) -> (f64, f64) {
        let share = self
            .fundamental
            .map_or(1.0, |fundamental| fundamental.drag)
            .max(1e-9);
        let treble = sounding(TREBLE_HZ, dt);
        let treble_rate = self.treble_decay.map_or(0.0, |seconds| LN_1000 / seconds);
        match self.damping {
            Damping::Drag(drag) => {
                let medium = drag / (2.0 * self.mass);
                (medium, 2.0 * (treble_rate - medium).max(0.0) / treble)
            }
            Damping::Decay(seconds) => {
                let rate = LN_1000 / seconds;
                let slope = ((treble_rate - rate).max(0.0) / (treble - lowest).max(1e-9))
                    .min(treble_rate / treble);
                ((rate - slope * lowest).max(0.0) / share, 2.0 * slope)
            }
        }
    }

    /// What an ideal tension must be multiplied by for the stepped, damped lattice to sound `hz`.
    pub(crate) fn warp(&self, hz: f64, dt: f64) -> f64 {
        let lowest = sounding(hz, dt);
        self.warp_of(hz, lowest, self.losses(lowest, dt), dt)
    }

    /// One mode steps by the roots of z² - (1 + d - c e (1 + b)) z + (d - c e b).
    fn warp_of(&self, hz: f64, lowest: f64, (medium, inner): (f64, f64), dt: f64) -> f64 {
        if hz < 2.0 {
            return 1.0;
        }
        let angle = (TAU * hz * dt).min(PI);
        // A mode that dies within a few cycles has no pitch worth correcting.
        let g = (medium * self.fundamental.map_or(1.0, |mode| mode.drag) * dt).min(0.1 * angle);
        let (d, c, b) = (
            (1.0 - g) / (1.0 + g),
            1.0 / (1.0 + g),
            (inner / dt).min(0.2 / angle),
        );
        let (undamped, mut e) = (lowest * dt * dt, lowest * dt * dt);
        for _ in 0..4 {
            let radius = (d - c * b * e).max(0.0).sqrt();
            e = ((1.0 - radius).powi(2) + radius * undamped) * (1.0 + g);
        }
        (e / (dt * dt) - if self.tied { TIE } else { 0.0 }) / (TAU * hz).powi(2)
    }
}

/// Hz of a mode that loses so many nepers a second to the medium and inside the springs, from the
/// roots of its step as in [`BodyValues::warp`].
pub(crate) fn sounded(eigenvalue: f64, [medium, inner]: [f64; 2], dt: f64) -> f64 {
    let (g, inner_loss) = (medium * dt, 2.0 * inner * dt);
    let radius = ((1.0 - g - inner_loss) / (1.0 + g)).max(1e-12).sqrt();
    let sine_squared = (eigenvalue * dt * dt / (1.0 + g) - (1.0 - radius).powi(2)) / (4.0 * radius);
    sine_squared.clamp(0.0, 1.0).sqrt().asin() / (PI * dt)
}

/// The eigenvalue that an undamped lattice sounds at `hz`.
pub(crate) fn sounding(hz: f64, dt: f64) -> f64 {
    (2.0 * (PI * hz * dt).min(PI / 2.0).sin() / dt).powi(2)
}
