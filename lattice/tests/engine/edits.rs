//! Changes to a description, and to an instrument while it sounds.

use cymatic_lattice::*;

use crate::support::measure::*;
use crate::support::reference::every_cell;
use crate::support::*;

/// A sheet that soon sounds little but its lowest modes, so that any click stands out.
fn mellow_sheet() -> Instrument {
    plucked(with(
        Body::new("sheet", &[30, 24], Tension::Pitch(110.0)),
        |body| (body.damping, body.treble_decay) = (Damping::Decay(20.0), Some(0.015)),
    ))
}

fn paint(from: [usize; 2], size: [usize; 2], change: impl FnOnce(&mut Paint)) -> Edit {
    let cells = every_cell(&size)
        .iter()
        .map(|cell| vec![from[0] + cell[0], from[1] + cell[1]])
        .collect();
    Edit::Paint {
        body: 0,
        cells,
        paint: with(Paint::default(), change),
    }
}

#[test]
fn every_kind_of_edit_is_heard_without_a_click() {
    let sheet = mellow_sheet().bodies.remove(0);
    let edits = [
        vec![paint([8, 4], [3, 9], |paint| paint.cut = Some(true))],
        vec![paint([14, 11], [2, 2], |paint| paint.locked = Some(true))],
        vec![paint([5, 5], [12, 9], |paint| paint.mass_scale = Some(3.0))],
        vec![Edit::Set {
            address: "sheet.pitch".into(),
            value: 900.0,
        }],
        vec![Edit::Set {
            address: "sheet.mass".into(),
            value: 4e-5,
        }],
        vec![Edit::Replace(
            Place::Body(0),
            Part::Body(with(sheet.clone(), |body| body.size = vec![37, 20])),
        )],
        vec![Edit::Replace(
            Place::Body(0),
            Part::Body(with(sheet, |body| body.name = "skin".into())),
        )],
        vec![Edit::Replace(
            Place::Mic(0),
            Part::Mic(Mic::new("mic", Point::cell("sheet", &[5, 12]))),
        )],
        vec![Edit::Add(Part::Mic(speed_mic(
            "second",
            Point::cell("sheet", &[9, 12]),
        )))],
        vec![
            Edit::Add(Part::Body(string(150.0))),
            Edit::Add(Part::Join(Join::new(
                Point::cell("sheet", &[15, 12]),
                Point::at("string", &[0.3]),
                100.0,
            ))),
        ],
    ];
    for (index, edits) in edits.into_iter().enumerate() {
        let mut instrument = mellow_sheet();
        let mut engine = opened(&instrument, &Options::default());
        let mut editor = engine.connect().editor;
        let before = listen(&mut engine, 1.0).split_off(43_200);
        let unedited = listen(&mut opened(&instrument, &Options::default()), 1.1).split_off(48_000);
        edits
            .into_iter()
            .for_each(|edit| instrument.apply(edit).unwrap());
        editor.update(&instrument).unwrap();
        let after = listen(&mut engine, 0.1);
        // A step as large as the sound would score 3.
        let rough = roughness(&[&before[..], &after].concat()) / peak(&before);
        assert!(rough < 0.01, "edit {index}: {rough}");
        assert!(
            peak(&after[2400..]) > 0.05 * peak(&before),
            "edit {index} stopped the sound"
        );
        assert!(
            [4, 6].contains(&index) == (error(&after, &unedited) < -20.0),
            "edit {index}: {}",
            error(&after, &unedited)
        );
    }
}

#[test]
fn a_pitch_is_kept_through_a_cut_and_a_tension_is_not() {
    for (tension, keeps) in [
        (Tension::Pitch(110.0), true),
        (Tension::Spring(157.0), false),
    ] {
        let mut instrument = with(mellow_sheet(), |it| it.bodies[0].tension = tension);
        let mut engine = opened(&instrument, &Options::default());
        let mut editor = engine.connect().editor;
        let before = Spectrum::of(&listen(&mut engine, 0.5))
            .partial(110.0, 0.3)
            .0;
        instrument
            .apply(paint([0, 0], [6, 24], |paint| paint.cut = Some(true)))
            .unwrap();
        let reported = editor.update(&instrument).unwrap().bodies[0].pitch.unwrap();
        let after = Spectrum::of(&listen(&mut engine, 0.6)[4800..])
            .partial(110.0, 0.3)
            .0;
        assert!(
            cents(after, reported).abs() < 0.5 && (cents(after, before).abs() < 0.5) == keeps,
            "{before}, {after}"
        );
    }
}

#[test]
fn held_notes_sound_on_through_an_edit() {
    let mut instrument = with(plucked(string(220.0)), |it| {
        it.keyboard = Some(Keyboard::default())
    });
    let mut engine = Engine::new(&instrument, &raw()).unwrap();
    let mut connection = engine.connect();
    engine.send(press(50, 1.0));
    let before = listen(&mut engine, 0.1);
    instrument
        .apply(Edit::Set {
            address: "string.stiffness".into(),
            value: 1e-3,
        })
        .unwrap();
    connection.editor.update(&instrument).unwrap();
    let mut cells = Vec::new();
    assert!(
        connection
            .monitor
            .displacement(Id::of("string"), &mut cells)
    );
    let after = listen(&mut engine, 0.4);
    assert!(
        rms(&after) > 0.3 * rms(&before)
            && Spectrum::of(&after).cents_from(pitch::to_hz(50.0)).abs() < 1.0
    );
    connection
        .monitor
        .displacement(Id::of("string"), &mut cells);
    assert!(
        cells.len() == instrument.bodies[0].size_at(48_000)[0]
            && cells[0] == 0.0
            && cells.iter().any(|&cell| cell != 0.0)
    );
}

#[test]
fn a_picture_shows_each_cell_where_it_is() {
    let mut instrument = plucked(with(
        Body::new("disc", &[21, 17], Tension::Pitch(20.0)),
        |body| body.shape = Shape::Ellipse,
    ));
    instrument.exciters[0] = Exciter::new(
        "push",
        Point::cell("disc", &[6, 11]),
        ExciterKind::Pluck {
            force: 1.0,
            duration: 1.0,
        },
    );
    let mut engine = opened(&instrument, &raw());
    let (mut monitor, mut cells) = (engine.connect().monitor, Vec::new());
    monitor.displacement(Id::of("disc"), &mut cells);
    listen(&mut engine, 0.2);
    monitor.displacement(Id::of("disc"), &mut cells);
    let highest = (0..cells.len())
        .max_by(|&a, &b| cells[a].total_cmp(&cells[b]))
        .unwrap();
    assert_eq!(
        Cells::new(&instrument.bodies[0], 48_000).coordinates(highest),
        [6, 11]
    );
}

#[test]
fn live_values_move_the_pitch_and_stop_at_the_stability_limit() {
    let mut engine = opened(
        &plucked(Body::new("string", &[60], Tension::Pitch(200.0))),
        &raw(),
    );
    let mut monitor = engine.connect().monitor;
    let mut pitch_after = |event| {
        engine.send(event);
        let spectrum = Spectrum::of(&listen(&mut engine, 0.5)[7200..]);
        (spectrum, monitor.status().held_back)
    };
    let (heavier, held) = pitch_after(set("string.mass", 4e-5));
    assert!(heavier.cents_from(100.0).abs() < 0.5 && held.is_none());
    // At the limit a wave crosses one spring a step.
    let (limited, held) = pitch_after(set("string.pitch", 5000.0));
    assert!(limited.cents_from(RATE / 118.0).abs() < 2.0 && held == Some(Id::of("string")));
}

#[test]
fn a_macro_opens_at_its_position_and_follows_an_edit_of_it() {
    let mut resting = plucked(Body::new("string", &[60], Tension::Pitch(200.0)));
    let target = |parameter: &str, min, max| MacroTarget {
        parameter: parameter.into(),
        min,
        max,
    };
    let targets = vec![
        target("string.pitch", 1800.0, 100.0),
        target("string.mass", 1e-4, 1e-6),
    ];
    resting.macros.push(Macro::new("size", targets));
    let placed = with(resting.clone(), |it| it.macros[0].position = Some(0.25));

    let mut by_hand = Engine::new(&resting, &Options::default()).unwrap();
    by_hand.send(set("size.value", 0.25));
    by_hand.play(Score::opening());
    frames(&mut by_hand, Engine::LATENCY);
    let mut engine = opened(&placed, &Options::default());
    assert!(listen(&mut engine, 0.2) == listen(&mut by_hand, 0.2));

    let Connection {
        mut editor,
        mut monitor,
        ..
    } = engine.connect();
    for (instrument, hz) in [(&resting, 200.0), (&placed, 600.0)] {
        editor.update(instrument).unwrap();
        listen(&mut engine, 0.3);
        assert!((monitor.value(Id::of("string.pitch")).unwrap() - hz).abs() < 1e-6);
    }
    let beyond = with(resting, |it| it.macros[0].position = Some(1.5));
    assert!(beyond.check().unwrap_err().cause.contains("from 0 to 1"));
}

#[test]
fn a_macro_moves_its_targets_live_as_an_edit_would() {
    let mut instrument = plucked(Body::new("string", &[60], Tension::Pitch(200.0)));
    instrument.macros.push(Macro::new(
        "size",
        vec![MacroTarget {
            parameter: "string.pitch".into(),
            min: 1800.0,
            max: 100.0,
        }],
    ));
    let mut engine = opened(&instrument, &raw());
    assert!(
        engine.report().substeps > 1,
        "there is room for the whole range"
    );
    engine.send(set("size.value", 0.25));
    assert!(
        Spectrum::of(&listen(&mut engine, 0.5)[7200..])
            .cents_from(600.0)
            .abs()
            < 0.5
    );
    instrument
        .apply(Edit::Set {
            address: "Size.Value".into(),
            value: 0.25,
        })
        .unwrap();
    assert!((instrument.parameter("string.pitch").unwrap().value - 600.0).abs() < 1e-9);
}

#[test]
fn what_refers_to_a_body_follows_it() {
    let mut instrument = bowed_string(0.1);
    instrument.macros.push(Macro::new(
        "weight",
        vec![MacroTarget {
            parameter: "string.mass".into(),
            min: 5e-6,
            max: 2e-5,
        }],
    ));
    let renamed = with(instrument.bodies[0].clone(), |body| {
        (body.name, body.size) = ("gut".into(), vec![54])
    });
    instrument
        .apply(Edit::Replace(Place::Body(0), Part::Body(renamed)))
        .unwrap();
    assert_eq!(instrument.exciters[0].point, Point::cell("gut", &[6]));
    assert_eq!(instrument.macros[0].targets[0].parameter, "gut.mass");
    instrument.apply(Edit::Remove(Place::Body(0))).unwrap();
    assert!(
        instrument.exciters.is_empty()
            && instrument.mics.is_empty()
            && instrument.macros[0].targets.is_empty()
    );
    assert_eq!(
        peak(&listen(&mut opened(&instrument, &Options::default()), 0.01)),
        0.0
    );
}

#[test]
fn painted_cells_become_few_regions() {
    let mut instrument = mellow_sheet();
    instrument
        .apply(paint([3, 4], [2, 2], |paint| paint.cut = Some(true)))
        .unwrap();
    instrument
        .apply(paint([2, 2], [5, 6], |paint| paint.cut = Some(true)))
        .unwrap();
    assert_eq!(
        instrument.bodies[0].regions,
        [region(&[2, 2], &[6, 7], |paint| paint.cut = Some(true))]
    );
}

#[test]
fn faults_name_their_part_key_and_cause() {
    let fault = |change: fn(&mut Instrument)| {
        let instrument = with(mellow_sheet(), change);
        let error = instrument
            .check_playable()
            .and_then(|()| Engine::new(&instrument, &raw()).map(drop))
            .unwrap_err();
        format!("{} {error}", error.key.unwrap_or("-"))
    };
    type Change = fn(&mut Instrument);
    let cases: [(Change, &str); 8] = [
        (
            |it| it.bodies[0].mass = -1.0,
            "mass body `sheet`: `mass` is negative",
        ),
        (
            |it| it.bodies[0].damping = Damping::Decay(f64::NAN),
            "decay body `sheet`: `decay` is not a number",
        ),
        (
            |it| it.mics[0].point = Point::cell("sheet", &[30, 2]),
            "cell mic `mic`: cell [30, 2] is outside `sheet`",
        ),
        (|it| it.mics.clear(), "- instrument: it has no mic"),
        (
            |it| it.bodies[0].tension = Tension::Spring(1e12),
            "tension body `sheet`: it is too stiff to run",
        ),
        (
            |it| it.bodies[0].size = vec![1 << 40, 1 << 40],
            "size body `sheet`: it brings the instrument to",
        ),
        (
            |it| it.bodies[0].size = vec![2, 9],
            "pitch body `sheet`: every cell is cut or locked",
        ),
        (
            |it| it.mics[0].name = "Sheet".into(),
            "name mic `Sheet`: the name `Sheet` is already used",
        ),
    ];
    for (change, expected) in cases {
        assert!(fault(change).starts_with(expected), "{}", fault(change));
    }
}
