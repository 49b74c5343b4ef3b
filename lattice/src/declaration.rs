//! What each number means and which values it takes. A part may declare more in its own file.

/// What a parameter means and which values it takes.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Declaration {
    /// Its key in a file.
    pub key: &'static str,
    /// Its unit; empty for a plain number.
    pub unit: &'static str,
    /// What it does, in a few words.
    pub about: &'static str,
    /// The lowest and highest value allowed.
    pub limits: [f64; 2],
    /// The span that suits a knob.
    pub usual: [f64; 2],
    /// Whether a knob should move it by ratios.
    pub logarithmic: bool,
    /// The time constant of a live change, in seconds; `None` if only an edit can change it.
    pub smoothing: Option<f64>,
}

impl Declaration {
    /// The value at `share` of the way from one value to another, by ratios where that suits.
    pub fn between(&self, from: f64, to: f64, share: f64) -> f64 {
        if self.logarithmic && from > 0.0 && to > 0.0 {
            from * (to / from).powf(share)
        } else {
            from + (to - from) * share
        }
    }

    /// A value moved by `amount`: in doublings where a knob moves it by ratios, else in its unit.
    pub(crate) fn shifted(&self, value: f64, amount: f64) -> f64 {
        if self.logarithmic {
            value * amount.exp2()
        } else {
            value + amount
        }
    }

    /// The nearest value that is allowed.
    pub(crate) fn clamp(&self, value: f64) -> f64 {
        value.max(self.limits[0]).min(self.limits[1])
    }

    /// Says why a value is not allowed.
    pub fn check(&self, value: f64) -> Result<(), String> {
        let (key, [min, max]) = (self.key, self.limits);
        if (min..=max).contains(&value) {
            return Ok(());
        }
        let short = |x: f64| {
            if x == 0.0 || (1e-3..1e6).contains(&x.abs()) {
                format!("{x}")
            } else {
                format!("{x:e}")
            }
        };
        let range = format!("from {} to {} {}", short(min), short(max), self.unit);
        let fault = match value {
            _ if value.is_nan() => "is not a number (NaN)".into(),
            _ if value < 0.0 && min >= 0.0 => format!("is negative ({})", short(value)),
            _ => format!("is {}", short(value)),
        };
        Err(format!("`{key}` {fault}; it must be {}", range.trim_end()))
    }
}

pub(crate) const AT_ONCE: Option<f64> = Some(0.0);
pub(crate) const QUICK: Option<f64> = Some(0.003);
pub(crate) const SMOOTH: Option<f64> = Some(0.008);
pub(crate) const FIXED: Option<f64> = None;
pub(crate) const LOG: bool = true;
pub(crate) const LINEAR: bool = false;

/// Declares parameters: key, unit, limits, a knob's span, its scale, smoothing and meaning.
macro_rules! declare {
    ($($vis:vis $name:ident = $key:literal, $unit:literal, $limits:expr, $usual:expr, $scale:ident, $smoothing:ident, $about:literal;)*) => {$(
        #[doc = $about]
        $vis static $name: $crate::declaration::Declaration = $crate::declaration::Declaration {
            key: $key, unit: $unit, about: $about, limits: $limits, usual: $usual,
            logarithmic: $crate::declaration::$scale, smoothing: $crate::declaration::$smoothing,
        };
    )*};
}
pub(crate) use declare;

declare! {
    pub MASS = "mass", "kg", [1e-12, 1e6], [1e-6, 1e-3], LOG, SMOOTH, "Mass of each cell.";
    pub TENSION = "tension", "N/m", [0.0, 1e15], [10.0, 1e5], LOG, SMOOTH, "Strength of each spring.";
    pub PITCH = "pitch", "Hz", [4.0, 20_000.0], [20.0, 4000.0], LOG, SMOOTH, "Frequency of the lowest mode.";
    pub DAMPING = "damping", "N·s/m", [0.0, 1e9], [1e-6, 1e-2], LOG, SMOOTH, "Drag of the medium on each cell.";
    pub DECAY = "decay", "s", [1e-3, 1e9], [0.05, 30.0], LOG, SMOOTH, "Time for the lowest mode to fall 60 dB.";
    pub TREBLE_DECAY = "treble_decay", "s", [1e-3, 1e9], [0.01, 10.0], LOG, SMOOTH, "Time to fall 60 dB at 4 kHz.";
    pub STIFFNESS = "stiffness", "", [0.0, 1.0], [0.0, 1.0], LINEAR, FIXED, "Share of bending: 0 for a string, 1 for a bar.";
    pub STIFFEN = "stiffen", "1/m", [0.0, 1e9], [1.0, 1e5], LOG, SMOOTH, "How soon the springs stiffen as they stretch.";
    pub HOLE = "hole", "", [0.0, 0.99], [0.1, 0.9], LINEAR, FIXED, "Width of a ring's hole, as a fraction of the whole.";
    pub MASS_SCALE = "mass_scale", "", [1e-6, 1e6], [0.1, 10.0], LOG, FIXED, "Multiple of the body's mass.";
    pub TENSION_SCALE = "tension_scale", "", [0.0, 1e6], [0.1, 10.0], LOG, FIXED, "Multiple of the body's tension.";
    pub DAMPING_SCALE = "damping_scale", "", [0.0, 1e6], [0.1, 100.0], LOG, FIXED, "Multiple of the body's damping.";
    pub AT = "at", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "Position along an axis.";
    pub GAP = "gap", "m", [0.0, 1e3], [1e-6, 1e-2], LOG, SMOOTH, "Distance to the barrier at rest.";
    pub CONTACT_HARDNESS = "hardness", "N/m", [0.0, 1e12], [1e2, 1e7], LOG, SMOOTH, "How hard the barrier pushes back.";
    pub PRESS = "press", "", [0.0, 1.0], [0.0, 1.0], LINEAR, QUICK, "From lifted, through damping, to stopping.";
    pub FORCE = "force", "N", [0.0, 1e6], [0.0, 2.0], LINEAR, QUICK, "How hard it pushes.";
    pub DURATION = "duration", "s", [0.0, 60.0], [1e-4, 0.05], LOG, QUICK, "How long the force rises before it lets go.";
    pub HAMMER_MASS = "mass", "kg", [1e-9, 1e3], [1e-5, 1e-2], LOG, QUICK, "Mass of the hammer.";
    pub SPEED = "speed", "m/s", [0.0, 1e3], [0.1, 8.0], LOG, QUICK, "Speed of the hammer as it lands.";
    pub FELT_HARDNESS = "hardness", "N", [1e-3, 1e9], [1.0, 1e5], LOG, QUICK, "Force of the felt when squeezed by 1 mm.";
    pub FREQUENCY = "frequency", "Hz", [0.0, 192_000.0], [20.0, 4000.0], LOG, SMOOTH, "Cycles of the wave a second.";
    pub VELOCITY = "velocity", "m/s", [-100.0, 100.0], [-0.5, 0.5], LINEAR, QUICK, "Speed and direction of the bow.";
    pub PRESSURE = "pressure", "", [0.0, 10.0], [0.0, 1.0], LINEAR, QUICK, "Breath, as a fraction of what closes the reed.";
    pub PAN = "pan", "", [-1.0, 1.0], [-1.0, 1.0], LINEAR, SMOOTH, "Position from left to right.";
    pub GAIN = "gain", "dB", [-200.0, 120.0], [-36.0, 12.0], LINEAR, SMOOTH, "Added to the automatic level.";
    pub RELEASE = "release", "s", [5e-3, 1e9], [0.02, 30.0], LOG, SMOOTH, "Time for a released note to fall 60 dB.";
    pub GLIDE = "glide", "s", [0.0, 60.0], [0.0, 1.0], LINEAR, SMOOTH, "Time for a legato note to reach its pitch.";
    pub MIX = "mix", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "From the input alone to the mics alone.";
    pub VALUE = "value", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "Position of the macro.";
}
