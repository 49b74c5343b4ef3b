use std::f32::consts::PI;

use cymatic_contact::{
    Clip, Curve, Impact, Material, Profile, Rebounds, Samples, Scene, Settings, Skid, SkidLength,
    Surface, Timbre,
};

use crate::measure::*;
use crate::rig::*;

/// Seconds from the first sample that sounds to the last.
fn length(sound: &[f32]) -> f32 {
    let sounds = |sample: &f32| *sample != 0.0;
    (sound.iter().rposition(sounds).unwrap() - sound.iter().position(sounds).unwrap() + 1) as f32
        / RATE
}

#[test]
fn the_pulse_is_a_half_sine_of_the_combined_mass_and_hardness() {
    let surface = |hardness| {
        with(|surface: &mut Surface| (surface.hardness, surface.gains) = (hardness, DIRECT))
    };
    let mut rig = Rig::new(&Material::default());
    rig.pair = [(2e5, 3.0), (6e5, 1.5)].map(|(hardness, mass)| {
        rig.scene
            .add_object(&Material::new(surface(hardness), Timbre::default()), mass)
            .unwrap()
    });
    let (mass, hardness, speed) = (1.0_f32, 1.5e5, 0.5);
    let pulse = rig.hit(speed).listen(0.1);
    let seconds = PI * (mass / hardness).sqrt();
    assert_near(length(&pulse), seconds, 0.005);

    // Each surface gives half of the force, at 0.1 / 48000 of full scale for each newton.
    let height = 0.5 * hardness * speed * (mass / hardness).sqrt() * 0.1 / RATE;
    for (i, sample) in pulse[Scene::LATENCY..][..frames(seconds) - 1]
        .iter()
        .enumerate()
    {
        let expected = height * (PI * (i as f32 + 0.5) / (seconds * RATE)).sin();
        assert!((sample - expected).abs() < 1e-3 * height, "sample {i}");
    }
    assert_eq!(rig.scene.activity().impacts, 0, "it ends itself");
}

#[test]
fn a_pulse_shorter_than_a_sample_keeps_its_impulse() {
    let area = |hardness| {
        Rig::force_of(|surface| surface.hardness = hardness)
            .hit(1.0)
            .listen(0.1)
            .iter()
            .sum::<f32>()
    };
    assert_near(area(1e12), area(1e6), 1e-3);
}

#[test]
fn a_small_impulse_means_a_lighter_hit() {
    let pulse = |impulse| {
        Rig::force_of(|surface| surface.hardness = 1e5)
            .strike(Impact::new(1.0, 0.0, impulse))
            .listen(0.1)
    };
    assert_near(length(&pulse(0.25)), 0.5 * length(&pulse(1.5)), 0.01);
}

#[test]
fn the_amplitude_follows_the_curve() {
    let curve = Curve {
        knee: 1e-3,
        slope: 0.5,
        limit: 3e-3,
    };
    // With these, each m/s is a millimetre.
    let height = |speed| {
        peak(
            &Rig::force_of(|surface| (surface.hardness, surface.curve) = (1e6, curve))
                .hit(speed)
                .listen(0.1),
        )
    };
    for (speed, expected) in [(0.5, 0.5), (2.0, 1.5), (4.0, 2.5), (50.0, 3.0)] {
        assert_near(height(speed) / height(1.0), expected, 1e-3);
    }
}

#[test]
fn only_a_stiffening_surface_shortens_a_harder_hit() {
    let seconds = |stiffening, speed| {
        length(
            &Rig::force_of(|surface| (surface.hardness, surface.stiffening) = (1e5, stiffening))
                .hit(speed)
                .listen(0.1),
        )
    };
    assert_eq!(seconds(0.0, 0.1), seconds(0.0, 3.2));
    // Hertz: the time goes as the speed to the power -1/5.
    assert_near(seconds(0.4, 0.1) / seconds(0.4, 3.2), 2.0, 0.01);
}

#[test]
fn rebounds_are_weaker_and_differ_from_hit_to_hit() {
    let rebounds = Some(Rebounds {
        count: 4,
        interval: 0.01,
        strength: 0.6,
    });
    let mut rig = Rig::force_of(|surface| (surface.hardness, surface.rebounds) = (1e8, rebounds));
    let counts = Vec::from_iter((0..40).map(|_| bursts(&rig.hit(1.0).listen(0.1), 0.0, 1)));
    assert_eq!(
        (counts.iter().min(), counts.iter().max()),
        (Some(&2), Some(&5))
    );
}

fn skid(length: SkidLength, impact: Impact) -> Vec<f32> {
    let skid = Some(Skid { length, gain: 1.0 });
    let profile = Profile::Noise { grain: 1e-4 };
    Rig::force_of(|surface| (surface.skid, surface.profile) = (skid, profile))
        .strike(impact)
        .listen(0.4)
}

#[test]
fn a_fixed_skid_needs_a_grazing_hit() {
    assert_near(
        length(&skid(SkidLength::Seconds(0.1), Impact::new(1.0, 2.0, 0.0))),
        0.1,
        0.05,
    );
    assert!(length(&skid(SkidLength::Seconds(0.1), Impact::new(1.0, 0.0, 0.0))) < 0.002);
}

#[test]
fn a_skid_through_a_layer_follows_thickness_and_angle() {
    for (thickness, degrees) in [(0.1, 90.0_f32), (0.1, 30.0), (0.2, 30.0), (0.1, 10.0)] {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let sound = skid(
            SkidLength::Layer(thickness),
            Impact::new(2.0 * sine, 2.0 * cosine, 0.0),
        );
        assert!(
            (length(&sound) - thickness / sine / 2.0).abs() < 0.005,
            "{thickness} m at {degrees}°"
        );
    }
}

#[test]
fn samples_come_from_the_pool_and_are_duller_for_soft_hits() {
    let clip = |hz: f32| {
        Clip::new(
            &Vec::from_iter((0..2400).map(|i| (2.0 * PI * hz * i as f32 / 24_000.0).sin())),
            24_000,
        )
        .unwrap()
    };
    let rig = |pool: &[Clip]| {
        let samples = Some(Samples {
            pool: pool.into(),
            gain: 1.0,
            cutoff: 2000.0,
        });
        Rig::against(
            &Material::new(
                with(|surface: &mut Surface| surface.samples = samples),
                Timbre::default(),
            ),
            rigid(),
            Settings::default(),
        )
    };
    let mut both = rig(&[clip(500.0), clip(2000.0)]);
    let pitches = Vec::from_iter((0..12).map(|_| pitch(&both.hit(1.0).listen(0.15)).round()));
    assert!(
        pitches.contains(&500.0)
            && pitches.contains(&2000.0)
            && pitches.iter().all(|hz| [500.0, 2000.0].contains(hz))
    );

    let per_speed = |speed: f32| {
        tone(
            span(&rig(&[clip(2000.0)]).hit(speed).listen(0.1), 0.02, 0.1),
            2000.0,
        ) / speed
    };
    // Two poles pass 1 / (1 + (f / cutoff)²): a half at 1 m/s, and a seventeenth at a quarter of that.
    assert_near(per_speed(1.0) / per_speed(0.25), 8.5, 0.02);
}

#[test]
fn a_hit_lands_on_its_exact_frame() {
    for (before, delay) in [(0, 0), (1, 0), (127, 0), (128, 0), (200, 333)] {
        let mut rig = Rig::force_of(|surface| surface.hardness = 1e12);
        rig.listen(before as f32 / RATE);
        let mut impact = Impact::new(1.0, 0.0, 0.0);
        impact.delay = delay as f32 / RATE;
        let first = rig
            .strike(impact)
            .listen(0.05)
            .iter()
            .position(|&sample| sample != 0.0);
        assert_eq!(first, Some(Scene::LATENCY + delay));
    }
}
