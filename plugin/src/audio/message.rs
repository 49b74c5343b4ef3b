//! What a host sends within a block, in no format's words.

use std::cell::Cell;

use crate::instance::Knob;

#[derive(Clone, Copy)]
pub(crate) enum Message<'a> {
    Midi([u8; 3]),
    SystemExclusive(&'a [u8]),
    NoteOn {
        note: Address,
        /// From 0 to 1.
        velocity: f32,
        /// Semitones from the key's own pitch.
        detune: f64,
    },
    NoteOff(Address),
    /// Ends a note with no release.
    Choke(Address),
    Expression(Address, Expression, f32),
    Knob(Knob, f64),
    /// Beats a minute.
    Tempo(f64),
}

/// Which notes are meant. What is left out matches any.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Address {
    pub(super) channel: Option<u8>,
    pub(super) key: Option<u8>,
    pub(super) id: Option<i32>,
}

impl Address {
    /// Both formats leave a part out with -1.
    pub(crate) fn new(channel: i16, key: i16, id: i32) -> Self {
        let given = |number: i16| (number >= 0).then(|| number.min(255) as u8);
        Self {
            channel: given(channel),
            key: given(key),
            id: (id != -1).then_some(id),
        }
    }
}

/// What a host moves for one note.
#[derive(Clone, Copy)]
pub(crate) enum Expression {
    /// An amplitude from 0 to 4.
    Volume,
    /// From 0 on the left to 1 on the right.
    Pan,
    /// In semitones.
    Tuning,
    /// This and the rest are from 0 to 1.
    Vibrato,
    /// Which the formats call expression.
    Swell,
    Brightness,
    Pressure,
}

/// One or two channels of a host's block. An input and an output may be the same memory.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bus<'a>(pub(super) [Option<&'a [Cell<f32>]>; 2]);

impl Bus<'_> {
    /// # Safety
    /// `channels` is null or holds `count` pointers, each null or to `frames` samples, which no other
    /// thread uses while this lasts.
    pub(crate) unsafe fn from_raw(channels: *const *mut f32, count: usize, frames: usize) -> Self {
        Self(std::array::from_fn(|index| {
            // SAFETY: the caller's promise. A cell is laid out as its value, and may be aliased.
            let first =
                (!channels.is_null() && index < count).then(|| unsafe { *channels.add(index) });
            let first = first.filter(|first| !first.is_null())?;
            // SAFETY: as above.
            Some(unsafe { std::slice::from_raw_parts(first.cast(), frames) })
        }))
    }

    /// A single channel feeds both sides.
    pub(super) fn read(&self, frame: usize) -> [f32; 2] {
        let [left, right] = self.0;
        [left, right.or(left)].map(|channel| channel.map_or(0.0, |channel| channel[frame].get()))
    }

    /// A single channel gets the mean.
    pub(super) fn write(&self, frame: usize, [left, right]: [f32; 2]) {
        match self.0 {
            [Some(first), Some(second)] => {
                first[frame].set(left);
                second[frame].set(right);
            }
            [Some(only), None] => only[frame].set((left + right) / 2.0),
            _ => {}
        }
    }

    /// For when there is no engine to hear.
    pub(crate) fn pass(&self, input: &Self, frames: usize) {
        (0..frames).for_each(|frame| self.write(frame, input.read(frame)));
    }
}
