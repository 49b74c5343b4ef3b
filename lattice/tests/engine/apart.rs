//! What must leave a sound alone: other bodies, idle exciters and a free bar's drift.

use cymatic_lattice::*;

use crate::support::measure::*;
use crate::support::*;

fn ringing() -> Instrument {
    plucked(with(string(220.0), |it| it.damping = Damping::Decay(20.0)))
}

fn with_drum(mut instrument: Instrument, kind: ExciterKind) -> Instrument {
    let drum = Body::new("drum", &[12, 12], Tension::Pitch(100.0));
    instrument.bodies.push(with(drum, |it| {
        (it.stiffen, it.damping) = (3e5, Damping::Decay(0.3))
    }));
    instrument
        .exciters
        .push(Exciter::new("other", Point::at("drum", &[0.4, 0.4]), kind));
    instrument
}

#[test]
fn a_stiffening_body_leaves_an_unjoined_one_alone() {
    let instrument = with_drum(ringing(), ExciterKind::DEFAULTS[0].clone());
    let fire = |name| Event::Trigger {
        exciter: Some(Id::of(name)),
        strength: 1.0,
    };
    let [alone, with_fills] = [0, 8].map(|hits| {
        let mut engine = Engine::new(&instrument, &raw()).unwrap();
        let fills = (1..=hits).map(|hit| (0.1 * f64::from(hit), fire("other")));
        engine.play(fills.chain([(0.0, fire("pluck"))]).collect());
        listen(&mut engine, 1.0)
    });
    assert!(alone == with_fills);
}

#[test]
fn an_exciter_on_another_body_or_an_idle_one_leaves_the_level_alone() {
    let level = |instrument: &Instrument| {
        decibels(peak(&listen(
            &mut opened(instrument, &Options::default()),
            0.2,
        )))
    };
    for kind in ExciterKind::DEFAULTS {
        let busy = with_drum(ringing(), kind.clone());
        let idle = with(busy.clone(), |it| {
            it.exciters[1].set_number(kind.effort().key, 0.0)
        });
        let mut cases = vec![busy, idle.clone()];
        if !matches!(kind.word(), "bow" | "hammer") {
            cases.push(with(idle, |it| {
                it.exciters[1].point = Point::at("string", &[0.4])
            }));
        }
        for instrument in cases {
            assert!(
                (level(&instrument) - level(&ringing())).abs() < 0.1,
                "{kind:?}"
            );
        }
    }
}

#[test]
fn top_notes_of_free_bodies_die_away_with_no_hiss() {
    let bar = with(Body::new("body", &[10], Tension::Pitch(1000.0)), |it| {
        (it.edges, it.stiffness, it.mass) = (Edges::Free, 1.0, 0.008);
        (it.damping, it.treble_decay) = (Damping::Decay(5.0), Some(0.5));
    });
    let hinged = with(bar.clone(), |it| {
        it.regions
            .push(region(&[0], &[0], |it| it.locked = Some(true)))
    });
    let plate = with(bar.clone(), |it| it.size = vec![6, 4]);
    let rod = with(bar.clone(), |it| it.stiffness = 0.0);
    for (index, body) in [bar.clone(), hinged, plate, rod, bar]
        .into_iter()
        .enumerate()
    {
        let mut instrument = plucked(body);
        instrument.exciters[0].kind = ExciterKind::Hammer {
            mass: 0.004,
            speed: 2.0,
            hardness: 3e5,
        };
        instrument.mics[0].senses = Senses::Velocity;
        instrument.keyboard = Some(with(Keyboard::default(), |it| it.lowest = 107));
        if index == 4 {
            instrument
                .bodies
                .push(with(instrument.bodies[0].clone(), |it| {
                    it.name = "twin".into()
                }));
            instrument.joins.push(Join::new(
                Point::cell("body", &[2]),
                Point::cell("twin", &[2]),
                1e6,
            ));
        }
        let mut engine = Engine::new(&instrument, &Options::default()).unwrap();
        engine.send(press(108, 1.0));
        let sound = listen(&mut engine, 1.5);
        // By then the note itself has fallen by over 100 dB.
        let hiss = decibels(Spectrum::of(&sound[48_000..]).band(500.0, 23_000.0) / peak(&sound));
        assert!(hiss < -90.0, "body {index}: {hiss} dB");
        assert!(engine.is_silent(), "body {index}");
    }
}

#[test]
fn a_join_to_a_locked_cell_and_the_mic_beyond_it_are_remarked_on() {
    let mut instrument = ringing();
    instrument
        .bodies
        .push(Body::new("block", &[10, 8, 7], Tension::Pitch(196.0)));
    instrument.mics[0].point = Point::at("block", &[0.5; 3]);
    let remarks = |cell: &[usize]| {
        let join = Join::new(
            Point::cell("string", &[24]),
            Point::cell("block", cell),
            6.5,
        );
        let joined = with(instrument.clone(), |it| it.joins.push(join));
        Engine::new(&joined, &raw())
            .unwrap()
            .report()
            .remarks
            .clone()
    };
    assert_eq!(remarks(&[5, 6, 4]), [""; 0]);
    let dead = remarks(&[5, 7, 4]);
    assert!(
        dead.len() == 2 && dead[0].contains("locked cell") && dead[1].contains("hears nothing"),
        "{dead:?}"
    );
}

#[test]
fn every_kind_of_part_that_can_do_nothing_is_named() {
    let idle = |change: &dyn Fn(&mut Instrument)| {
        let mut instrument = plucked(Body::new("a", &[21], Tension::Pitch(220.0)));
        change(&mut instrument);
        let engine = Engine::new(&instrument, &raw()).unwrap();
        Vec::from_iter(engine.report().idle.iter().map(|it| it.place))
    };
    let other = |it: &mut Instrument| it.bodies.push(Body::new("b", &[9], Tension::Pitch(330.0)));
    let (a, b) = (|cell| Point::cell("a", &[cell]), Point::cell("b", &[3]));
    assert_eq!(idle(&|_| {}), []);
    assert_eq!(idle(&other), [Place::Body(1)]);
    assert_eq!(
        idle(&|it| it.contacts.push(Contact::new(a(0)))),
        [Place::Contact(0)]
    );
    let parted = |it: &mut Instrument| {
        it.bodies[0]
            .regions
            .push(region(&[10], &[10], |it| it.locked = Some(true)))
    };
    assert_eq!(idle(&parted), [Place::Mic(0)]);
    assert_eq!(
        idle(&|it| (parted(it), it.mics[0].senses = Senses::Air).1),
        []
    );
    assert_eq!(
        idle(&|it| (parted(it), it.joins.push(Join::new(a(5), a(15), 9.0))).1),
        []
    );
    let unheard = |it: &mut Instrument| {
        other(it);
        it.exciters
            .push(with(pluck(b.clone()), |it| it.name = "second".into()));
    };
    assert_eq!(idle(&unheard), [Place::Exciter(1)]);
    let backwards = |it: &mut Instrument| {
        other(it);
        it.joins.push(with(Join::new(b.clone(), a(5), 9.0), |it| {
            it.one_way = true
        }));
        it.mics[0].point = b.clone();
        it.fingers.push(Finger::new("finger", b.clone()));
    };
    assert_eq!(idle(&backwards), [Place::Finger(0), Place::Mic(0)]);
    let settled = |it: &mut Instrument| {
        (it.exciters[0].point, it.mics[0].point) = (a(0), Point::at("a", &[1.0]));
        it.settle_parts_on(0);
        assert_eq!(
            [&it.exciters[0].point, &it.mics[0].point],
            [&a(1), &Point::at("a", &[0.95])]
        );
    };
    assert_eq!(idle(&settled), []);
}
