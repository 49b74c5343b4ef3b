//! The beat at which live values move, and values that move on it.

/// Frames between updates of the live values. Ticks fall at fixed times, so that the size of the
/// caller's blocks cannot change the sound.
pub(crate) const TICK: usize = 64;

/// One signal, for up to a tick.
pub(crate) type Bus = [f32; TICK];

/// The share of the way that something with this time constant moves in a tick.
pub(crate) fn pace(seconds: f64, rate: f64) -> f64 {
    1.0 - (-(TICK as f64) / (rate * seconds.max(1e-9))).exp()
}

/// Moves a value that share of the way to its target, or all of it once it is within 1e-4.
pub(crate) fn approach(value: &mut f64, target: f64, pace: f64) {
    *value += (target - *value) * pace;
    if (target - *value).abs() < 1e-4 {
        *value = target;
    }
}

/// The last result of a slow function, for an argument that seldom changes from tick to tick.
#[derive(Clone, Copy, Default)]
pub(crate) struct Memo<A, R>(Option<(A, R)>);

impl<A: Copy + PartialEq, R: Copy> Memo<A, R> {
    pub(crate) const EMPTY: Self = Self(None);

    pub(crate) fn get(&mut self, argument: A, function: impl FnOnce(A) -> R) -> R {
        self.0.take_if(|known| known.0 != argument);
        self.0
            .get_or_insert_with(|| (argument, function(argument)))
            .1
    }
}

/// A value that runs in a straight line through each tick.
#[derive(Clone, Copy, Default)]
pub(crate) struct Line {
    from: f32,
    to: f32,
}

impl Line {
    /// Heads for a value by the end of the tick, or goes straight there.
    pub(crate) fn head_for(&mut self, value: f64, at_once: bool) {
        self.from = if at_once { value as f32 } else { self.to };
        self.to = value as f32;
    }

    /// Its value at this frame of the tick.
    #[inline(always)]
    pub(crate) fn at(&self, frame: usize) -> f32 {
        self.from + (self.to - self.from) * ((frame as i32 + 1) as f32 / TICK as f32)
    }

    /// The same for a law, which asks at every step, and mostly of a line that is not moving.
    #[inline(always)]
    pub(crate) fn read(&self, frame: usize) -> f64 {
        if self.from.to_bits() == self.to.to_bits() {
            return self.to.into();
        }
        std::hint::cold_path();
        self.at(frame).into()
    }

    /// Multiplies a signal that begins at this frame of the tick.
    pub(crate) fn apply(&self, signal: &mut [f32], phase: usize) {
        match self.steady() {
            Some(value) => signal.iter_mut().for_each(|sample| *sample *= value),
            None => signal
                .iter_mut()
                .zip(phase..)
                .for_each(|(sample, frame)| *sample *= self.at(frame)),
        }
    }

    /// Adds a signal that begins at this frame of the tick to a sum, times itself.
    pub(crate) fn add_to(&self, sum: &mut [f32], signal: &[f32], phase: usize) {
        let pairs = sum.iter_mut().zip(signal);
        match self.steady() {
            Some(gain) => pairs.for_each(|(sum, sample)| *sum += sample * gain),
            None => pairs
                .zip(phase..)
                .for_each(|((sum, sample), frame)| *sum += sample * self.at(frame)),
        }
    }

    /// Its value, unless it is moving.
    pub(crate) fn steady(&self) -> Option<f32> {
        (self.from == self.to).then_some(self.to)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.from == 0.0 && self.to == 0.0
    }
}
