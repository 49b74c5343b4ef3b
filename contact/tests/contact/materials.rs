use cymatic_contact::{Material, Settings};

use crate::measure::*;
use crate::rig::*;

fn rig(name: &str) -> Rig {
    Rig::new(&Material::named(name).unwrap())
}

#[test]
fn every_material_sounds_when_hit_and_scraped_and_then_sleeps() {
    assert!(Material::NAMES.len() >= 10);
    for name in Material::NAMES {
        let mut struck = rig(name);
        let hit = peak(&struck.hit(1.5).listen(0.5));
        assert!((0.02..0.97).contains(&hit), "{name} is hit at {hit}");
        struck.listen(30.0);
        assert_eq!(struck.scene.activity().awake, 0, "{name}");
        let scrape = rms(&rig(name).rub(0.5, 0.5, 10.0, 0.5));
        assert!(
            (0.003..0.15).contains(&scrape),
            "{name} scrapes at {scrape}"
        );
    }
}

#[test]
fn solids_roll_duller_than_they_slide() {
    for name in [
        "wood",
        "steel",
        "glass",
        "ceramic",
        "stone",
        "plastic",
        "cardboard",
        "tin",
    ] {
        let [rolling, sliding] =
            [0.0, 1.0].map(|slip| brightness(&rig(name).rub(1.0, slip, 3.0, 1.0)));
        assert!(
            sliding > 1.15 * rolling,
            "{name}: {rolling} and {sliding} Hz"
        );
    }
}

#[test]
fn a_larger_object_is_lower() {
    let lowest = |size| {
        let mut glass = Material::named(" Glass").unwrap().sized(size);
        glass.timbre.table.modes.truncate(1);
        pitch(&Rig::new(&glass).hit(1.0).listen(0.3))
    };
    assert_near(lowest(0.1) / lowest(0.4), 4f32.powf(0.7), 1e-3);
}

#[test]
fn the_rate_changes_neither_level_nor_length() {
    for name in ["wood", "glass", "sand"] {
        let [usual, high] = [48_000, 96_000].map(|rate| {
            let settings = with(|settings: &mut Settings| settings.rate = rate);
            let mut rig = Rig::against(&Material::named(name).unwrap(), rigid(), settings);
            rms(&rig.rub(0.5, 0.5, 5.0, 4.0 * rate as f32 / RATE))
        });
        assert!(
            (high / usual - 1.0).abs() < 0.2,
            "{name}: {usual} and {high}"
        );
    }
}

#[test]
fn an_unknown_name_lists_the_known_ones() {
    assert!(
        Material::named("oak")
            .unwrap_err()
            .to_string()
            .contains("`oak`; choose from wood, steel")
    );
}
