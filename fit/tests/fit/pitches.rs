//! Chords, ratios and single modes.

use cymatic_fit::{Error, Match, Target, move_mode};
use cymatic_lattice::*;

use crate::{assert_lowest_modes, built_in, go_on};

fn struck(body: Body, strike: &[f64], mic: &[f64]) -> Instrument {
    let mut instrument = Instrument::default();
    let kind = ExciterKind::DEFAULTS[0].clone();
    instrument
        .exciters
        .push(Exciter::new("pluck", Point::at(&body.name, strike), kind));
    instrument
        .mics
        .push(Mic::new("mic", Point::at(&body.name, mic)));
    instrument.bodies.push(body);
    instrument
}

#[test]
fn any_pitches_become_the_lowest_modes_of_a_new_instrument() {
    let bell = [1.0, 2.0, 2.4, 3.0, 4.0, 5.0, 5.33, 6.0].map(|ratio| 131.0 * ratio);
    let sets: [&[f64]; 6] = [
        &bell,
        &[440.0],
        &[440.0, 441.0],
        &[30.0, 300.0, 900.0],
        &[110.0, 220.0, 330.0, 440.0],
        &[4000.0, 5000.0, 9000.0],
    ];
    for pitches in sets {
        let fit = Target::pitches(pitches).unwrap().fit(&mut go_on).unwrap();
        assert!(fit.matches.iter().all(Match::fits), "{}", fit.summary());
        assert_lowest_modes(&fit.instrument, pitches, 1.5);
        fit.instrument.check_playable().unwrap();
    }
}

#[test]
fn a_mode_that_was_silent_at_the_strike_is_made_audible() {
    // Struck in the middle, a square sounds none of its next three modes.
    let sheet = struck(
        Body::new("sheet", &[15, 15], Tension::Pitch(200.0)),
        &[0.5, 0.5],
        &[0.3, 0.22],
    );
    let pitches = [200.0, 300.0, 320.0, 400.0];
    let fit = Target::pitches(&pitches)
        .unwrap()
        .repaint(&sheet, 0, &mut go_on)
        .unwrap();
    assert_lowest_modes(&fit.instrument, &pitches, 1.0);
    assert_eq!(
        (&fit.instrument.exciters, &fit.instrument.mics),
        (&sheet.exciters, &sheet.mics)
    );
    let level = |mode: &Mode| (mode.shape[0][7 * 15 + 7] * mode.shape[0][3 * 15 + 4]).abs();
    let levels = Vec::from_iter(modes(&fit.instrument, 4).unwrap().iter().map(level));
    assert!(
        levels.iter().all(|level| *level > 0.04 * levels[0]),
        "{levels:?}"
    );
}

#[test]
fn a_moved_mode_may_pass_its_neighbour_and_the_others_stay() {
    let mut joined = struck(
        Body::new("block", &[8, 7, 6], Tension::Pitch(196.0)),
        &[0.3; 3],
        &[0.6; 3],
    );
    joined
        .bodies
        .push(Body::new("string", &[], Tension::Pitch(220.0)));
    joined
        .bodies
        .push(Body::new("apart", &[20], Tension::Spring(900.0)));
    joined.joins.push(Join::new(
        Point::at("string", &[0.2]),
        Point::cell("block", &[3, 3, 3]),
        6.5,
    ));
    for (instrument, index, times) in [
        (built_in("string"), 1, 1.1),
        (built_in("gong"), 2, 0.7),
        (joined, 0, 0.9),
    ] {
        let before = modes(&instrument, 16).unwrap();
        let mut wanted = Vec::from_iter(before[..8].iter().map(|mode| mode.hz));
        wanted[index] *= times;
        let fit = move_mode(&instrument, &before, index, wanted[index], &mut go_on).unwrap();
        wanted.sort_by(f64::total_cmp);
        assert_lowest_modes(&fit.instrument, &wanted, 2.0);
        assert_eq!(fit.instrument.macros, instrument.macros);
    }
}

#[test]
fn what_cannot_be_reached_is_reported_and_a_fit_can_be_stopped() {
    let tiny = struck(
        Body::new("tiny", &[4], Tension::Pitch(200.0)),
        &[0.4],
        &[0.6],
    );
    let target = Target::pitches(&[200.0, 330.0, 500.0]).unwrap();
    let fit = target.repaint(&tiny, 0, &mut go_on).unwrap();
    assert!(
        fit.summary().contains("500 Hz did not fit"),
        "{}",
        fit.summary()
    );
    assert!(matches!(
        target.fit(&mut |it| it.done < 0.1),
        Err(Error::Stopped)
    ));
    let huge = struck(
        Body::new("huge", &[400, 400], Tension::Pitch(50.0)),
        &[0.4; 2],
        &[0.6; 2],
    );
    assert!(
        target
            .repaint(&huge, 0, &mut go_on)
            .unwrap_err()
            .to_string()
            .contains("too large")
    );
    for pitches in [&[][..], &[f64::NAN], &[5.0], &[100.0, 30_000.0]] {
        assert!(Target::pitches(pitches).is_err());
    }
}
