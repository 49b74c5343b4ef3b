//! Gives the axes of any joystick, wheel or pedals the names that instruments use.

use crate::{Kind, Travel};

/// An axis as evdev and HID know it, in the order that pedals are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Axis {
    X,
    Y,
    Z,
    Rx,
    Ry,
    Rz,
    Throttle,
    Rudder,
    Wheel,
    Gas,
    Brake,
    /// Hats and extras are counted from 0.
    #[cfg_attr(
        not(target_os = "linux"),
        expect(dead_code, reason = "HID has one field for a hat")
    )]
    HatX(usize),
    #[cfg_attr(
        not(target_os = "linux"),
        expect(dead_code, reason = "HID has one field for a hat")
    )]
    HatY(usize),
    /// One that has no name of its own, such as a second slider.
    Extra(usize),
}

/// What an axis is to a player.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Named {
    pub(super) name: String,
    pub(super) travel: Travel,
    /// Hardware counts towards the player; to an instrument, forward is more.
    reversed: bool,
}

impl Named {
    /// A raw value as a share of the travel.
    pub(super) fn share(&self, value: i64, min: i64, max: i64) -> f64 {
        let share = ((value - min) as f64 / (max - min).max(1) as f64).clamp(0.0, 1.0);
        if self.reversed { 1.0 - share } else { share }
    }
}

/// Names one of `all` the axes of a device.
pub(super) fn name(axis: Axis, all: &[Axis], kind: Kind) -> Named {
    use {Axis::*, Travel::*};
    let place = all.iter().filter(|&&other| other < axis).count();
    let lacks = |other| !all.contains(&other);
    let (name, travel, reversed) = match axis {
        HatX(index) => (&*hat(index, 'x'), Centred, false),
        HatY(index) => (&*hat(index, 'y'), Centred, true),
        Extra(index) => (&*extra(index), OneSided, false),
        _ if kind == Kind::Pedals && place < 3 => {
            (["left", "right", "middle"][place], OneSided, false)
        }
        X => ("x", Centred, false),
        Y => ("y", Centred, true),
        Wheel if lacks(X) => ("x", Centred, false),
        Wheel => ("wheel", Centred, false),
        Rz => ("twist", Centred, false),
        Rudder if lacks(Rz) => ("twist", Centred, false),
        Rudder => ("rudder", Centred, false),
        Throttle => ("throttle", OneSided, true),
        Z if lacks(Throttle) => ("throttle", OneSided, true),
        Z => ("z", OneSided, false),
        Rx => ("rx", Centred, false),
        Ry => ("ry", Centred, true),
        Gas => ("gas", OneSided, false),
        Brake => ("brake", OneSided, false),
    };
    Named {
        name: name.into(),
        travel,
        reversed,
    }
}

/// Tells sticks, wheels and pedals apart, which their descriptors do not.
pub(super) fn kind(name: &str, axes: &[Axis], has_buttons_or_force: bool) -> Kind {
    let name = name.to_lowercase();
    let says = |words: &[&str]| words.iter().any(|word| name.contains(word));
    match () {
        () if axes.is_empty() => Kind::Buttons,
        () if says(&["wheel"]) => Kind::Wheel,
        () if says(&["pedal", "rudder"]) => Kind::Pedals,
        () if says(&["racing", "driving", "steering"]) => Kind::Wheel,
        () if has_buttons_or_force || says(&["stick"]) => Kind::Stick,
        () => Kind::Pedals,
    }
}

/// The name of one axis of a hat, counted from 0: `hat_x`, `hat2_x` and so on.
pub(super) fn hat(index: usize, axis: char) -> String {
    match index {
        0 => format!("hat_{axis}"),
        _ => format!("hat{}_{axis}", index + 1),
    }
}

/// The name of an axis that has none of its own, counted from 0.
pub(super) fn extra(index: usize) -> String {
    format!("extra{}", index + 1)
}

/// The name of a button, counted from 0.
pub(crate) fn button(index: usize) -> String {
    format!("button{}", index + 1)
}

/// The counts of a mouse that make one full travel: some 3 cm at 1000 counts an inch.
pub(crate) const MOUSE_TRAVEL: f64 = 1200.0;

/// The clicks of a mouse's wheel that make one full travel.
pub(crate) const WHEEL_TRAVEL: f64 = 48.0;

#[cfg(test)]
mod tests {
    use super::{Axis::*, *};

    fn names(axes: &[Axis], kind: Kind) -> Vec<String> {
        let named = axes.iter().map(|&axis| name(axis, axes, kind).name);
        named.collect()
    }

    #[test]
    fn sticks_have_a_twist_and_a_throttle_wherever_they_keep_them() {
        for axes in [[X, Y, Rz, Throttle], [X, Y, Rudder, Z]] {
            assert_eq!(names(&axes, Kind::Stick), ["x", "y", "twist", "throttle"]);
        }
    }

    #[test]
    fn axes_with_no_buttons_are_pedals() {
        assert_eq!(kind("Sim Coaches P1", &[X, Y, Z], false), Kind::Pedals);
        assert_eq!(kind("T-Rudder", &[X, Y, Z], true), Kind::Pedals);
        assert_eq!(kind("G29 Racing Wheel", &[X, Z], true), Kind::Wheel);
        let found = names(&[Rx, Ry, Rz], Kind::Pedals);
        assert_eq!(found, ["left", "right", "middle"]);
    }
}
