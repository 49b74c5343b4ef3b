//! Bores, reeds, lips and jets.

use std::f64::consts::PI;

use cymatic_lattice::*;

use crate::support::measure::*;
use crate::support::*;

fn kind(word: &str) -> ExciterKind {
    ExciterKind::DEFAULTS
        .iter()
        .find(|kind| kind.word() == word)
        .unwrap()
        .clone()
}

fn blown(word: &str) -> Instrument {
    let mut instrument = reed_pipe(0.5);
    instrument.exciters[0].kind = kind(word);
    if word == "jet" {
        instrument.exciters[0].point = Point::at("bore", &[0.75]);
    }
    instrument
}

#[test]
fn a_cone_has_the_modes_of_websters_equation() {
    for widest in [1.0, 3.0, 8.0] {
        let cone = with(reed_pipe(0.5), |it| {
            it.bodies[0].profile = vec![[0.0, 1.0], [1.0, widest]]
        });
        // tan kL = -k x, where the tip would be x before the mouth. The mouth is half a cell back.
        let (length, tip) = (78.5, 78.0 / (widest - 1.0_f64).max(1e-9) - 0.5);
        let root = |n: f64| (0..50).fold(n * PI, |turn, _| n * PI - (turn * tip / length).atan());
        let found = modes(&cone, 3).unwrap();
        for n in [1, 2] {
            let expected = root(n as f64 + 1.0) / root(1.0);
            assert!(
                (found[n].hz / found[0].hz / expected - 1.0).abs() < 0.005,
                "{widest}: {}",
                found[n].hz
            );
        }
    }
}

#[test]
fn an_open_end_lets_the_treble_out_and_leaves_the_pitch() {
    let mut pipe = reed_pipe(0.0);
    pipe.exciters[0] = pluck(Point::cell("bore", &[0]));
    (pipe.bodies[0].damping, pipe.bodies[0].treble_decay) = (Damping::Drag(0.0), None);
    pipe.bodies[0].open_end = 4000.0;
    let sound = render(&pipe, 0.4);
    assert!(Spectrum::of(&sound).cents_from(147.0).abs() < 0.5);
    for hz in [147.0, 441.0, 735.0] {
        // It turns back 1 / (1 + (f / open_end)²) of the power, on each of 294 trips a second.
        let expected = 60.0 / (294.0 * 10.0 * (1.0 + (hz / 4000.0_f64).powi(2)).log10());
        let decay = decay_time(&sound, hz);
        assert!(
            (decay / expected - 1.0).abs() < 0.15,
            "{hz} Hz: {decay}, not {expected}"
        );
    }
}

#[test]
fn each_wind_sings_its_bore_and_a_players_ear_puts_it_in_tune() {
    for word in ["reed", "lips", "jet"] {
        let sound = render(&blown(word), 1.0).split_off(24_000);
        assert!(
            rms(&sound) > 0.2 && Spectrum::of(&sound).cents_from(147.0).abs() < 65.0,
            "{word}"
        );
        let keyboard = with(Keyboard::default(), |it| it.intonation = 0.06);
        let mut engine = Engine::new(
            &with(blown(word), |it| it.keyboard = Some(keyboard)),
            &raw(),
        )
        .unwrap();
        for key in [50, 66, 81] {
            engine.send(Event::AllNotesOff);
            engine.send(press(key, 0.8));
            let off = Spectrum::of(&listen(&mut engine, 1.2)[38_400..])
                .cents_from(pitch::to_hz(key.into()));
            assert!(off.abs() < 1.5, "{word}, key {key}: {off} cents");
        }
    }
}

#[test]
fn a_reed_brightens_with_breath_and_a_jet_overblows() {
    let spectrum = |word: &str, pressure| {
        let mut instrument = blown(word);
        instrument.exciters[0].set_number("pressure", pressure);
        instrument.exciters[0].set_number("steadiness", f64::from(word == "reed"));
        Spectrum::of(&render(&instrument, 1.0)[24_000..])
    };
    let [soft, loud] = [0.36, 0.6].map(|pressure| spectrum("reed", pressure));
    let treble = |it: &Spectrum| decibels(it.band(1000.0, 8000.0) / it.band(100.0, 200.0));
    assert!(treble(&loud) > treble(&soft) + 10.0);
    let twelfth = |it: Spectrum| it.partial(441.0, 0.04).1 / it.partial(147.0, 0.04).1;
    assert!(twelfth(spectrum("jet", 0.5)) < 1.0 && twelfth(spectrum("jet", 4.0)) > 10.0);
}

#[test]
fn no_wind_runs_away_even_in_a_bore_with_no_losses() {
    let random = &mut fastrand::Rng::with_seed(1);
    for word in ["reed", "lips", "jet"].repeat(8) {
        let mut instrument = blown(word);
        (
            instrument.bodies[0].damping,
            instrument.bodies[0].treble_decay,
        ) = (Damping::Drag(0.0), None);
        for number in instrument.exciters[0].numbers() {
            let Declaration {
                key, limits, usual, ..
            } = *number.declaration;
            let [low, high] = if random.bool() && key != "attack" {
                limits
            } else {
                usual
            };
            instrument.exciters[0].set_number(key, low + (high - low) * random.f64());
        }
        let sound = render(&instrument, 4.0);
        let [early, late] = [&sound[48_000..96_000], &sound[144_000..]].map(peak);
        assert!(
            late < 60.0 && late < 1.5 * early.max(4.0),
            "{:?}: {early}, {late}",
            instrument.exciters[0]
        );
    }
}
