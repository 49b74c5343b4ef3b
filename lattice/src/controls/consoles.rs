//! The pedals, wheels and faders of every channel.

use std::ops::Index;

use crate::Control;
use crate::event::Console;

#[derive(Clone)]
pub(crate) struct Consoles {
    all: [Console; 256],
    /// The channel that last played a note or moved a control. Shared bodies follow it.
    pub(crate) latest: u8,
}

impl Default for Consoles {
    fn default() -> Self {
        Self {
            all: [Console::default(); _],
            latest: 0,
        }
    }
}

impl Index<u8> for Consoles {
    type Output = Console;

    fn index(&self, channel: u8) -> &Console {
        &self.all[usize::from(channel)]
    }
}

impl Consoles {
    pub(crate) fn set(&mut self, channel: u8, control: Control, value: f32) {
        let [low, high] = control.limits();
        if !value.is_nan() {
            self.all[usize::from(channel)][control] = value.clamp(low, high);
            self.latest = channel;
        }
    }

    pub(crate) fn lift_pedals(&mut self) {
        self.all
            .iter_mut()
            .for_each(|console| console[Control::Pedal] = 0.0);
    }
}
