//! A fit goes from loose to tight, since tight demands at the start would trap it.

/// How much each kind of miss counts, for a difference of 1 in its logarithm.
#[derive(Clone, Copy)]
pub(crate) struct Stage {
    pub(super) pitch: f64,
    pub(super) decay: f64,
    pub(super) level: f64,
    /// For a mode that is not wanted, and is above the floor.
    pub(super) quiet: f64,
    /// The share of those that counts for an aim that is not a main one.
    pub(super) minor: f64,
    /// Cents that aims are kept apart. Close modes trade shapes at a touch, so they meet last.
    pub(super) gap: f64,
    /// The most steps.
    pub(super) turns: usize,
}

const fn stage(
    [pitch, decay, level, quiet]: [f64; 4],
    minor: f64,
    gap: f64,
    turns: usize,
) -> Stage {
    Stage {
        pitch,
        decay,
        level,
        quiet,
        minor,
        gap,
        turns,
    }
}

impl Stage {
    /// Before the strike and the mic have their places.
    pub(crate) const ROUGH: Self = stage([20.0, 3.0, 0.0, 0.0], 0.5, 100.0, 25);

    /// For a whole sound.
    pub(crate) const SOUND: [Self; 5] = [
        stage([20.0, 5.0, 3.0, 3.0], 0.5, 100.0, 40),
        stage([40.0, 8.0, 6.0, 4.0], 0.4, 50.0, 40),
        stage([100.0, 12.0, 9.0, 6.0], 0.3, 20.0, 35),
        stage([300.0, 18.0, 12.0, 6.0], 0.2, 7.0, 35),
        Self::FINAL,
    ];
    pub(crate) const FINAL: Self = stage([1000.0, 25.0, 20.0, 6.0], 0.15, 0.0, 30);

    /// For pitches alone.
    pub(crate) const PITCHES: [Self; 3] = [
        stage([30.0, 0.0, 2.0, 0.0], 0.3, 0.0, 20),
        stage([300.0, 0.0, 4.0, 0.0], 0.1, 0.0, 20),
        stage([3000.0, 0.0, 6.0, 0.0], 0.03, 0.0, 20),
    ];
}
