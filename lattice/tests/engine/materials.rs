//! Stiffness, shapes and the nonlinear parts.

use cymatic_lattice::*;

use crate::support::measure::*;
use crate::support::*;

/// Checks the lowest modes' ratios as the solver finds them, and that the lattice sounds each one.
fn assert_ratios(body: Body, ratios: &[f64], within: f64) {
    let mut instrument = plucked(body);
    instrument.mics[0].senses = Senses::Velocity;
    if instrument.bodies[0].shape == Shape::Triangle {
        instrument.mics[0].point = Point::at("body", &[0.62, 0.2]);
    }
    let (found, spectrum) = (
        modes(&instrument, ratios.len()).unwrap(),
        Spectrum::of(&render(&instrument, 1.0)),
    );
    assert_eq!(found.len(), ratios.len());
    for (mode, ratio) in found.iter().zip(ratios) {
        assert!(
            (mode.hz / found[0].hz / ratio - 1.0).abs() < within,
            "{} is not {ratio}",
            mode.hz / found[0].hz
        );
        // Two modes that are nearly equal show as one peak.
        let twin = found
            .iter()
            .filter(|other| cents(other.hz, mode.hz).abs() < 40.0)
            .map(|other| cents(other.hz, mode.hz).abs())
            .fold(0.0, f64::max);
        assert!(
            cents(spectrum.partial(mode.hz, 0.003).0, mode.hz).abs() < 0.5 + twin,
            "{} Hz does not sound",
            mode.hz
        );
    }
}

fn body(size: &[usize], change: impl FnOnce(&mut Body)) -> Body {
    with(Body::new("body", size, Tension::Pitch(150.0)), change)
}

#[test]
fn bars_have_the_ratios_of_a_beam() {
    let free = |body: &mut Body| (body.stiffness, body.edges) = (1.0, Edges::Free);
    assert_ratios(body(&[40], free), &[1.0, 2.756, 5.404], 0.01);
    assert_ratios(body(&[], free), &[1.0, 2.756, 5.404], 0.01);
    assert_ratios(
        body(&[40], |body| body.stiffness = 1.0),
        &[1.0, 4.0, 9.0],
        0.01,
    );
    let clamped = with(body(&[40], free), |body| {
        body.regions
            .push(region(&[0], &[1], |paint| paint.locked = Some(true)))
    });
    assert_ratios(clamped, &[1.0, 6.267, 17.55], 0.01);
}

#[test]
fn plates_have_their_known_modes() {
    let hinged = |m: f64, n: f64| (m * m / 900.0 + n * n / 400.0) / (1.0 / 900.0 + 1.0 / 400.0);
    assert_ratios(
        body(&[31, 21], |body| body.stiffness = 1.0),
        &[1.0, hinged(2.0, 1.0), hinged(1.0, 2.0)],
        0.01,
    );
    // Leissa, Vibration of Plates (1969): a free square with Poisson's ratio 0.3.
    let free = body(&[30, 30], |body| {
        (body.stiffness, body.edges) = (1.0, Edges::Free)
    });
    assert_ratios(free, &[1.0, 19.596 / 13.468, 24.270 / 13.468], 0.03);
}

#[test]
fn a_stiff_string_is_as_inharmonic_as_theory_says() {
    let b = 4e-4;
    let piano = with(string(110.0), |body| {
        (body.size, body.stiffness) = (vec![400], b / (1.0 + b))
    });
    let spectrum = Spectrum::of(&render(&plucked(piano), 1.0));
    for n in [1.0, 2.0, 5.0, 8.0, 12.0_f64] {
        let expected = 110.0 * n * ((1.0 + b * n * n) / (1.0 + b)).sqrt();
        assert!(
            cents(spectrum.partial(expected, 0.02).0, expected).abs() < 1.0,
            "partial {n}"
        );
    }
}

#[test]
fn shapes_have_their_known_modes() {
    assert_ratios(
        body(&[61, 61], |body| body.shape = Shape::Ellipse),
        &[1.0, 1.593, 1.593, 2.136, 2.136, 2.295],
        0.01,
    );
    assert_ratios(
        body(&[25, 25, 25], |body| body.shape = Shape::Ellipse),
        &[1.0, 1.430, 1.430, 1.430],
        0.01,
    );
    assert_ratios(
        body(&[81, 70], |body| body.shape = Shape::Triangle),
        &[1.0, 1.528, 1.528, 2.0],
        0.01,
    );
    let ring = Cells::new(
        &body(&[41, 41], |body| body.shape = Shape::Ring { hole: 0.5 }),
        48_000,
    );
    let along: Vec<_> = [20, 30, 31, 35, 40]
        .map(|x| ring.get(ring.index(&[x, 20])))
        .map(|cell| (cell.cut, cell.locked))
        .into();
    assert_eq!(
        along,
        [
            (true, false),
            (true, false),
            (false, true),
            (false, false),
            (false, true)
        ]
    );
}

#[test]
fn wrapped_axes_make_loops_tubes_and_tori() {
    assert_ratios(
        body(&[90], |body| body.wrap = vec![true]),
        &[1.0, 1.0, 2.0, 2.0],
        0.002,
    );
    // Around 40 cells one whole wave, and along 20 springs half of one.
    assert_ratios(
        body(&[40, 21], |body| body.wrap = vec![true, false]),
        &[1.0, 2.0_f64.sqrt(), 2.0_f64.sqrt(), 2.0],
        0.005,
    );
    assert_ratios(
        body(&[40, 30], |body| body.wrap = vec![true, true]),
        &[1.0, 1.0, 4.0 / 3.0, 4.0 / 3.0, 5.0 / 3.0],
        0.005,
    );
}

fn undamped_string() -> Instrument {
    plucked(with(string(200.0), |body| {
        body.damping = Damping::Drag(0.0)
    }))
}

fn hammered(speed: f64) -> Instrument {
    let mut instrument = undamped_string();
    instrument.exciters[0] = Exciter::new(
        "hammer",
        Point::at("string", &[0.12]),
        ExciterKind::Hammer {
            mass: 2e-4,
            speed,
            hardness: 30.0,
        },
    );
    with(instrument, |instrument| {
        instrument.mics[0].senses = Senses::Velocity
    })
}

#[test]
fn a_harder_hammer_is_brighter_and_gives_only_its_own_energy() {
    let brightness = [0.3, 1.5, 6.0].map(|speed| {
        let mut engine = opened(&hammered(speed), &raw());
        let sound = listen(&mut engine, 0.3);
        let share = engine.energy() / (2e-4 * speed * speed / 2.0);
        assert!(
            (0.2..=1.0).contains(&share),
            "the string has {share} of the hammer's energy"
        );
        Spectrum::of(&sound).centroid()
    });
    assert!(
        brightness[1] > 1.15 * brightness[0] && brightness[2] > 1.15 * brightness[1],
        "{brightness:?}"
    );
}

/// The most energy that an undamped instrument has after a smooth pluck, over that just after it.
fn assert_passive(mut instrument: Instrument, mut play: impl FnMut(&mut Engine, f64)) -> Vec<f64> {
    instrument.exciters[0].kind = ExciterKind::Pluck {
        force: 1.0,
        duration: 1.0 / RATE,
    };
    let mut engine = opened(&instrument, &raw());
    let (given, mut sound) = (engine.energy(), Vec::new());
    for step in 0..100 {
        play(&mut engine, f64::from(step) / 100.0);
        sound.extend(listen(&mut engine, 0.02));
        assert!(
            engine.energy() < 1.002 * given,
            "{} of the energy after {step} steps",
            engine.energy() / given
        );
    }
    sound
}

fn slowly_plucked(change: impl FnOnce(&mut Instrument)) -> Spectrum {
    let mut instrument = with(undamped_string(), change);
    instrument.mics[0].senses = Senses::Velocity;
    instrument.exciters[0].kind = ExciterKind::Pluck {
        force: 1.0,
        duration: 0.02,
    };
    Spectrum::of(&render(&instrument, 0.5)[4800..])
}

#[test]
fn contacts_buzz_and_add_no_energy() {
    let frets = |gap: f64| {
        move |instrument: &mut Instrument| {
            let fret = |at: f64| {
                with(Contact::new(Point::at("string", &[at])), |fret| {
                    (fret.gap, fret.hardness) = (gap, 1e8)
                })
            };
            instrument.contacts = vec![fret(0.5), fret(0.503), fret(0.6)];
        }
    };
    let [clear, untouched, buzzing] = [
        slowly_plucked(|_| {}),
        slowly_plucked(frets(1.0)),
        slowly_plucked(frets(1e-4)),
    ]
    .map(|it| it.band(4e3, 12e3));
    assert!(
        clear == untouched && buzzing > 3.0 * clear,
        "{clear}, {buzzing}"
    );
    assert!(
        peak(&assert_passive(
            with(undamped_string(), frets(1e-6)),
            |_, _| {}
        )) > 0.0
    );

    let mut rattle = undamped_string();
    rattle.bodies.push(with(
        Body::new("bead", &[3], Tension::Spring(20.0)),
        |body| body.damping = Damping::Drag(0.0),
    ));
    rattle
        .contacts
        .push(with(Contact::new(Point::at("string", &[0.6])), |contact| {
            contact.to = Some(Point::cell("bead", &[1]))
        }));
    rattle.mics[0].point = Point::cell("bead", &[1]);
    assert!(peak(&assert_passive(rattle, |_, _| {})) > 1e-6);
}

#[test]
fn stiffening_springs_glide_down_and_add_no_energy() {
    let mut gliding = plucked(with(string(200.0), |body| {
        (body.stiffen, body.damping) = (600.0, Damping::Decay(2.0))
    }));
    gliding.exciters[0].kind = ExciterKind::Pluck {
        force: 1.0,
        duration: 0.02,
    };
    let sound = render(&gliding, 2.0);
    let [early, late] = [&sound[2400..9600], &sound[72_000..]]
        .map(|part| cents(Spectrum::of(part).partial(210.0, 0.15).0, 200.0));
    assert!(early > 30.0 && late.abs() < 0.5, "{early}, {late}");
    assert_passive(
        with(undamped_string(), |it| it.bodies[0].stiffen = 3e3),
        |_, _| {},
    );

    let gong = |stiffen| {
        move |instrument: &mut Instrument| {
            let join = Join::new(
                Point::at("string", &[0.45]),
                Point::at("string", &[0.8]),
                1.0,
            );
            instrument
                .joins
                .push(with(join, |join| join.stiffen = stiffen));
        }
    };
    let [plain, stiffening] = [0.0, 1e5].map(|stiffen| slowly_plucked(gong(stiffen)).centroid());
    assert!(stiffening > 1.3 * plain, "{plain} Hz, {stiffening} Hz");
    assert_passive(with(undamped_string(), gong(3e6)), |_, _| {});
}

#[test]
fn a_finger_stops_damps_and_slides() {
    let fingered = |at: f64, press: f64| {
        let mut instrument = undamped_string();
        instrument.fingers.push(with(
            Finger::new("finger", Point::at("string", &[at])),
            |finger| finger.press = press,
        ));
        with(instrument, |it| {
            it.mics[0].point = Point::at("string", &[0.1])
        })
    };
    // The string has 106 springs. Between two cells a finger is a little wide, and so a little sharp.
    for (springs, within) in [(70.0, 0.5), (70.5, 7.0)] {
        let (stopped, hz) = (
            Spectrum::of(&render(&fingered(springs / 106.0, 1.0), 0.5)),
            200.0 * 106.0 / springs,
        );
        let (off, open) = (
            stopped.cents_from(hz),
            stopped.partial(200.0, 0.02).1 / stopped.partial(hz, 0.02).1,
        );
        assert!(
            off.abs() < within && open < 0.01,
            "{off} cents, and {open} of the open string"
        );
    }
    let harmonic = Spectrum::of(&render(&fingered(0.5, 0.3), 0.7)[9600..]);
    assert!(harmonic.partial(200.0, 0.02).1 < 0.001 * harmonic.partial(400.0, 0.02).1);

    let slid = assert_passive(fingered(0.8, 1.0), |engine, time| {
        engine.send(set("finger.at", (0.8 - 0.6 * time).max(0.5)))
    });
    assert!(Spectrum::of(&slid[72_000..]).cents_from(400.0).abs() < 5.0);
}

#[test]
fn a_large_free_disc_is_tuned_to_its_lowest_mode_and_not_to_its_turning() {
    let disc = |cells: usize| {
        let body = body(&[cells, cells], |body| {
            (body.shape, body.stiffness, body.edges, body.tension) =
                (Shape::Ellipse, 1.0, Edges::Free, Tension::Pitch(5.0))
        });
        // For one pitch, tension grows with the square of the size.
        Engine::new(&plucked(body), &raw()).unwrap().report().bodies[0].tension
            / (cells * cells) as f64
    };
    let (small, large) = (disc(45), disc(161));
    assert!((large / small - 1.0).abs() < 0.15, "{small}, {large}");
}
