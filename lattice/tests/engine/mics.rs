//! Cuts, the air and the magnet; and the slip and the burst, which are heard by their spectra.

use std::f64::consts::PI;

use cymatic_lattice::*;

use crate::support::measure::*;
use crate::support::*;

/// The dB by which a change moves each of some partials of a 100 Hz string.
fn moved(change: impl FnOnce(&mut Instrument), partials: &[f64]) -> Vec<f64> {
    let plain = with(plucked(string(100.0)), |it| {
        it.mics[0].senses = Senses::Velocity
    });
    let spectra =
        [plain.clone(), with(plain, change)].map(|it| Spectrum::of(&render(&it, 0.5)[4800..]));
    let level = |index: usize, hz| decibels(spectra[index].partial(hz, 0.02).1);
    partials
        .iter()
        .map(|&hz| level(1, hz) - level(0, hz))
        .collect()
}

fn assert_near(found: &[f64], expected: impl Fn(f64) -> f64, partials: &[f64]) {
    let is_near = |(found, &hz): (&f64, &f64)| (found - expected(hz)).abs() < 0.4;
    assert!(found.iter().zip(partials).all(is_near), "{found:?}");
}

const PARTIALS: &[f64] = &[100.0, 200.0, 500.0, 1200.0];

#[test]
fn each_cut_falls_twelve_decibels_an_octave() {
    let cut = |ratio: f64| -10.0 * (1.0 + ratio.powi(4)).log10();
    assert_near(
        &moved(|it| it.mics[0].low_cut = 500.0, PARTIALS),
        |hz| cut(500.0 / hz),
        PARTIALS,
    );
    assert_near(
        &moved(|it| it.mics[0].high_cut = 200.0, PARTIALS),
        |hz| cut(hz / 200.0),
        PARTIALS,
    );
}

#[test]
fn a_pluck_that_slips_off_loses_its_treble() {
    let release = |slip| {
        move |it: &mut Instrument| {
            it.exciters[0].set_number("duration", 0.05);
            it.exciters[0].set_number("slip", slip);
        }
    };
    let [sharp, soft] = [0.0, 0.002].map(|slip| moved(release(slip), PARTIALS));
    let lost = Vec::from_iter(soft.iter().zip(sharp).map(|(soft, sharp)| soft - sharp));
    assert_near(
        &lost,
        |hz| -decibels(1.0 + (PI * hz * 0.001).powi(2)),
        PARTIALS,
    );
}

#[test]
fn the_air_hears_the_whole_surface_and_little_bass_from_a_small_one() {
    let heard = |width| {
        let mut sheet = plucked(Body::new("sheet", &[8, 7], Tension::Pitch(100.0)));
        let mic = &mut sheet.mics[0];
        (mic.senses, mic.width, mic.distance) = (Senses::Air, width, 1000.0);
        let found = modes(&sheet, 2).unwrap();
        let spectrum = Spectrum::of(&render(&sheet, 0.5));
        [0, 1].map(|mode| decibels(spectrum.partial(found[mode].hz, 0.01).1))
    };
    let (wide, small) = (heard(10.0), heard(0.1));
    assert!(
        wide[1] < wide[0] - 50.0,
        "halves that move against each other cancel"
    );
    let radiated = |width: f64| -10.0 * (1.0 + (343.0 / (PI * width * 100.0)).powi(2)).log10();
    assert!((small[0] - wide[0] - (radiated(0.1) - radiated(10.0))).abs() < 0.2);
}

#[test]
fn a_magnet_adds_a_second_partial_in_proportion_to_the_swing() {
    let octave = |gap| {
        let mut mass = plucked(Body::new("mass", &[3], Tension::Pitch(200.0)));
        (mass.mics[0].senses, mass.mics[0].gap) = (Senses::Magnet, gap);
        let spectrum = Spectrum::of(&render(&mass, 0.3)[2400..]);
        decibels(spectrum.partial(400.0, 0.02).1 / spectrum.partial(200.0, 0.02).1)
    };
    assert!((octave(0.05) - octave(0.5) - 20.0).abs() < 0.5);
}

#[test]
fn a_burst_has_its_density_and_its_decay() {
    let burst = ExciterKind::DEFAULTS
        .iter()
        .find(|kind| kind.word() == "burst")
        .unwrap();
    let forces = |density, regularity| {
        let mut gauge = crate::exciters::force_gauge(burst.clone());
        for (key, value) in [
            ("decay", 1.0),
            ("density", density),
            ("regularity", regularity),
        ] {
            gauge.exciters[0].set_number(key, value);
        }
        render(&gauge, 0.5)
    };
    let impacts = |forces: &[f64]| forces.iter().filter(|force| force.abs() > 1e-6).count();
    assert_eq!(impacts(&forces(100.0, 1.0)), 50);
    assert!((900..1100).contains(&impacts(&forces(2000.0, 0.0))));
    let hiss = forces(48_000.0, 0.0);
    assert!((decibels(rms(&hiss[..12_000]) / rms(&hiss[12_000..])) - 15.0).abs() < 1.0);
}
