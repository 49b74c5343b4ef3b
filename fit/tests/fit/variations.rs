//! Variations.

use cymatic_fit::vary;
use cymatic_lattice::{Body, Tension};

use crate::{built_in, go_on};

#[test]
fn variations_differ_keep_their_parts_and_pitch_and_repeat_by_seed() {
    for name in ["string", "clarinet", "spring-reverb"] {
        let instrument = built_in(name);
        let offer = |seed| {
            Vec::from_iter(
                vary(&instrument, 3, seed, &mut go_on)
                    .unwrap()
                    .into_iter()
                    .map(|it| it.instrument),
            )
        };
        let offered = offer(1);
        assert_eq!(offered.len(), 3, "{name}");
        for (index, varied) in offered.iter().enumerate() {
            assert!(*varied != instrument && !offered[..index].contains(varied));
            assert_eq!(varied.names(), instrument.names());
            let pitches = |bodies: &[Body]| -> Vec<Tension> {
                bodies.iter().map(|body| body.tension).collect()
            };
            assert_eq!(pitches(&varied.bodies), pitches(&instrument.bodies));
        }
        assert!(name != "string" || (offer(1) == offered && offer(2) != offered));
    }
}

#[test]
fn a_change_that_cannot_be_heard_is_not_offered() {
    let mut instrument = built_in("string");
    instrument
        .bodies
        .push(Body::new("unheard", &[9, 9], Tension::Pitch(300.0)));
    for variation in vary(&instrument, 6, 5, &mut go_on).unwrap() {
        assert!(
            variation
                .about
                .split("; ")
                .any(|change| !change.starts_with("unheard")),
            "{}",
            variation.about
        );
    }
    instrument.macros.clear();
    instrument.modulators.clear();
    instrument.scalings.clear();
    instrument.mappings.clear();
    instrument.exciters.clear();
    assert!(
        vary(&instrument, 3, 1, &mut go_on)
            .unwrap_err()
            .to_string()
            .contains("no sound")
    );
}
