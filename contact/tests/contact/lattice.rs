use assert_no_alloc::assert_no_alloc;
use cymatic_contact::{Contact, Impact, Link, Material, ModalTable, Resonator, Scales};
use cymatic_lattice::{Body, Exciter, ExciterKind, Instrument, Mic, Point, Tension};

use crate::measure::*;
use crate::rig::*;

/// At 220 Hz, with the default decay of 3 s.
fn string() -> Instrument {
    with(|instrument: &mut Instrument| {
        instrument
            .bodies
            .push(Body::new("string", &[41], Tension::Pitch(220.0)));
        instrument.exciters.push(Exciter::new(
            "pluck",
            Point::at("string", &[0.5]),
            ExciterKind::DEFAULTS[0].clone(),
        ));
        instrument
            .mics
            .push(Mic::new("mic", Point::at("string", &[0.11])));
    })
}

fn rig() -> Rig {
    let mut rig = Rig::new(&Material::default());
    let surface = Material::named("steel").unwrap().surface;
    rig.scene
        .set_parts(
            rig.pair[0],
            surface,
            Resonator::lattice(&string(), 48_000).unwrap(),
        )
        .unwrap();
    rig
}

fn hit_at(at: f32) -> Impact {
    let mut impact = Impact::new(1.0, 0.0, 0.0);
    impact.at[0][0] = at;
    impact
}

fn second_partial(sound: &[f32]) -> f32 {
    tone(sound, 439.7) / tone(sound, 220.0)
}

#[test]
fn a_lattice_is_struck_where_it_is_hit_and_then_sleeps() {
    let mut rig = rig();
    assert_eq!(peak(&rig.listen(0.1)), 0.0, "its own pluck is not fired");
    for (at, even) in [(0.5, 0.0..0.01), (0.2, 0.5..3.0), (0.5, 0.0..0.01)] {
        let sound = rig.strike(hit_at(at)).listen(7.0);
        assert!(
            even.contains(&second_partial(span(&sound, 0.0, 0.5))),
            "at {at}"
        );
        assert!((0.1..0.9).contains(&peak(&sound)), "{}", peak(&sound));
        assert_near(damping(span(&sound, 0.2, 1.2)), 6.91 / 3.0, 0.03);
        assert_eq!(rig.scene.activity().awake, 0);
    }
}

#[test]
fn a_lattice_is_scraped_where_it_is_touched_without_allocating() {
    let scraped = |at| {
        let (mut rig, mut stereo) = (rig(), vec![0.0; 48_000]);
        let mut contact = Contact::new([0.5; 2], 0.5, 10.0);
        contact.at[0][0] = at;
        assert_no_alloc(|| {
            rig.scene.begin_contact(rig.pair, contact).unwrap();
            rig.scene.render(&mut stereo);
        });
        rig.listen(0.5)
    };
    assert!(second_partial(&scraped(0.25)) > 20.0 * second_partial(&scraped(0.5)));
}

#[test]
fn a_lattice_follows_scales_and_contact_damping() {
    let mut rig = rig();
    rig.scene.set_scales(
        rig.resonator(rig.pair[0]),
        Scales {
            frequency: 1.25,
            damping: 2.0,
            amplitude: 1.0,
        },
    );
    rig.touch(0.0, 0.0, 1.0);
    let sound = rig.strike(hit_at(0.5)).listen(0.6);
    assert!(cents(pitch(span(&sound, 0.1, 0.6)), 275.0) < 2.0);
    assert_near(
        damping(span(&sound, 0.1, 0.5)),
        2.0 * 6.91 / 3.0 + 10.0,
        0.03,
    );
}

#[test]
fn a_dropped_lattice_comes_back_at_rest() {
    let mut rig = rig();
    let loud = peak(&rig.hit(1.0).listen(0.1));
    rig.scene.set_budget(10);
    assert_eq!(peak(span(&rig.listen(0.3), 0.01, 0.3)), 0.0);
    assert_eq!(rig.scene.activity().awake, 0);
    rig.scene.set_budget(1000);
    assert_near(peak(&rig.hit(0.1).listen(0.1)), 0.1 * loud, 0.2);
}

#[test]
fn a_lattice_rings_in_sympathy() {
    let mut rig = rig();
    let (string, fork) = (rig.pair[0], rig.add(&bell(&[[220.0, 2.0, 1.0]])));
    rig.scene
        .link(
            rig.resonator(fork),
            rig.resonator(string),
            Link::Sympathy { gain: 1.0 },
        )
        .unwrap();
    rig.pair[0] = fork;
    let [sound] = rig.hit(1.0).stems([string], 1.0);
    assert!(
        cents(pitch(&sound), 220.0) < 2.0 && (0.01..0.2).contains(&peak(&sound)),
        "{}",
        peak(&sound)
    );
}

#[test]
fn an_exported_table_sounds_like_its_lattice() {
    let table = ModalTable::of_lattice(&string(), 8).unwrap();
    assert_eq!(
        table.modes.len(),
        4,
        "a hit in the middle misses the even modes"
    );
    let sound = rig().strike(hit_at(0.5)).listen(1.0);
    assert!(cents(table.modes[0].frequency, 220.0) < 0.1);
    for mode in &table.modes {
        assert_near(mode.damping, 6.91 / 3.0, 0.01);
        assert_near(
            mode.amplitude.abs(),
            tone(&sound, mode.frequency) / tone(&sound, 220.0),
            0.05,
        );
    }
    assert!(ModalTable::of_lattice(&Instrument::default(), 8).is_err());
}

#[test]
fn a_hit_at_any_frame_lands_where_it_is_aimed() {
    for frame in [0, 10, 63, 127] {
        let mut rig = rig();
        rig.hit(1e-3).listen((256 + frame) as f32 / RATE);
        let sound = rig.strike(hit_at(0.5)).listen(0.5);
        assert!(second_partial(&sound) < 0.01, "at frame {frame}");
    }
}

#[test]
fn a_shaped_timbre_is_weighted_by_place_and_rings_on_unchanged() {
    let shapes = cymatic_contact::ModeShapes::of(&string().bodies[0], 4).unwrap();
    let mut material = bell(&[[100.0, 2.0, 1.0]]);
    material.timbre = material.timbre.shaped(&shapes, 220.0);
    let sound = |hits: &[f32]| {
        let mut rig = Rig::new(&material);
        for (&at, speed) in hits.iter().zip([1.0, 1e-4]) {
            let mut hit = hit_at(at);
            hit.normal_speed = speed;
            rig.strike(hit).listen(0.1);
        }
        rig.listen(0.6 - 0.1 * hits.len() as f32);
        rig.listen(0.3)
    };
    assert!(second_partial(&sound(&[0.5])) < 0.02 && second_partial(&sound(&[0.25])) > 1.0);
    assert_near(
        second_partial(&sound(&[0.25, 0.5])),
        second_partial(&sound(&[0.25])),
        0.01,
    );
}
