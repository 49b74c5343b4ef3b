//! How hard a key plays.

/// The least that a held note is blown, so that its voice waits for more breath.
const FAINTEST: f64 = 1e-6;

/// How hard a velocity plucks or strikes.
pub(crate) fn strength(velocity: f64, sensitivity: f64) -> f64 {
    velocity.powf(1.6 * sensitivity)
}

/// How hard that strength bows or blows. The softest touch still makes the note speak.
pub(crate) fn effort(strength: f64, pressure: f32) -> f64 {
    0.15 + 0.85 * strength + 0.6 * f64::from(pressure)
}

/// How hard a breath controller bows or blows: from silence to full.
pub(super) fn breath_effort(breath: f64) -> f64 {
    breath.powf(1.5).max(FAINTEST)
}
