//! A stick or a gamepad as a hand.

use rapier3d::math::Vector;

use super::PERIOD;
use crate::{Gesture, View};

/// Metres that the hand moves for the stick's full travel, unless the object is larger than that.
const REACH: f32 = 0.5;
/// Radians a second at full twist.
const TWIST: f32 = 8.0;
/// The share of the twist that does nothing.
const DEAD_ZONE: f32 = 0.15;

#[derive(Default)]
pub(super) struct Joystick {
    /// Right, up and towards the player, each from -1 to 1.
    lean: Vector,
    spin: f32,
    /// Where the hand would be with no lean, and its reach, while it holds something.
    hold: Option<(Vector, f32)>,
}

impl Joystick {
    /// The gestures for some controls' new values, which are from 0 to 1.
    pub(super) fn follow(
        &mut self,
        changes: &[(String, f32)],
        view: &View,
        chosen: &mut Option<String>,
    ) -> Vec<Gesture> {
        let (objects, before) = (&view.scene.objects, (self.lean, self.spin));
        let loose_from = |first: usize| {
            (0..objects.len())
                .map(|step| (first + step) % objects.len())
                .find(|&index| !objects[index].fixed)
        };
        let mut gestures = Vec::new();
        for (control, value) in changes {
            let (centred, is_down) = (2.0 * value - 1.0, *value > 0.5);
            let current = chosen.as_ref().and_then(|name| view.scene.index_of(name));
            match (control.as_str(), loose_from(current.unwrap_or(0))) {
                ("stick.x", _) => self.lean.x = centred,
                ("stick.y", _) => self.lean.z = -centred,
                ("stick.throttle", _) => self.lean.y = *value,
                ("stick.twist", _) => {
                    self.spin = -TWIST * (centred - centred.clamp(-DEAD_ZONE, DEAD_ZONE))
                }
                ("stick.button1", Some(index)) if is_down => {
                    let (object, reach) = (&objects[index], REACH.max(objects[index].shape.size()));
                    // The hand starts on the object, wherever the stick is.
                    self.hold = Some((
                        Vector::from(view.poses[index].position) - self.lean * reach,
                        reach,
                    ));
                    *chosen = Some(object.name.clone());
                    gestures.push(Gesture::Grab {
                        object: object.name.clone(),
                        at: [0.0; 3],
                    });
                }
                ("stick.button1", _) => gestures.extend(self.hold.take().map(|_| Gesture::Release)),
                ("stick.button2", Some(_)) if is_down => {
                    *chosen = loose_from(current.map_or(0, |index| index + 1))
                        .map(|index| objects[index].name.clone());
                }
                ("stick.button3", Some(index)) if is_down => {
                    gestures.push(Gesture::toss(
                        &objects[index].name,
                        (2.0 * self.lean.with_y(0.0)).into(),
                    ));
                }
                _ => {}
            }
        }
        if let Some((origin, reach)) = self.hold {
            let to = (origin + self.lean * reach).into();
            gestures.extend((self.lean != before.0).then_some(Gesture::Move {
                to,
                over: PERIOD.as_secs_f32(),
            }));
            gestures.extend((self.spin != before.1).then_some(Gesture::Turn {
                spin: [0.0, self.spin, 0.0],
            }));
        }
        gestures
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Document, Performance};

    #[test]
    fn a_stick_chooses_lifts_turns_and_drops() {
        let document = Document::open("teapot".as_ref()).unwrap();
        let view = Performance::new(document.scene().clone(), document.folder())
            .unwrap()
            .view();
        let (mut joystick, mut chosen) = (Joystick::default(), Some("teapot".to_owned()));
        let mut play = |control: &str, value| {
            joystick.follow(&[(format!("stick.{control}"), value)], &view, &mut chosen)
        };

        assert_eq!(play("x", 0.75), [], "an empty hand makes no gesture");
        assert_eq!(play("button2", 1.0), []);
        assert_eq!(
            play("button1", 1.0),
            [Gesture::Grab {
                object: "spoon".into(),
                at: [0.0; 3]
            }]
        );
        let [Gesture::Move { to, .. }] = play("throttle", 0.5)[..] else {
            panic!("the throttle lifts")
        };
        assert!(
            Vector::from(to).abs_diff_eq(Vector::new(0.4, 0.262, 0.1), 1e-5),
            "{to:?}"
        );
        assert_eq!(play("twist", 0.55), []);
        assert!(matches!(
            play("twist", 1.0)[..],
            [Gesture::Turn {
                spin: [0.0, ..0.0, 0.0]
            }]
        ));
        assert_eq!(play("button1", 0.0), [Gesture::Release]);
        play("button2", 1.0);
        assert!(
            matches!(&play("button3", 1.0)[..], [Gesture::Throw { object, .. }] if object == "teapot")
        );
    }
}
