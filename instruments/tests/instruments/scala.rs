use std::fs;

use cymatic_files::{Result, Text};
use cymatic_instruments::scala;
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::pitch;

use crate::{corpus, mutations, sample, source};

fn parse(scale: &str, mapping: Option<&str>) -> Result<Tuning> {
    scala::parse(
        &Text::new("a.scl", scale),
        mapping.map(|text| Text::new("a.kbm", text)).as_ref(),
    )
}

#[track_caller]
fn assert_hz(tuning: &Tuning, key: u8, hz: f64) {
    let found = pitch::to_hz(tuning.pitch(key).unwrap());
    assert!(
        (found / hz - 1.0).abs() < 1e-6,
        "key {key} is {found} Hz, not {hz}"
    );
}

#[test]
fn the_frozen_samples_give_just_ratios_on_the_black_keys() {
    let tuning = scala::read(&sample("just.scl"), Some(&sample("black-keys.kbm"))).unwrap();
    for (key, hz) in [
        (66, 360.0),
        (68, 405.0),
        (70, 450.0),
        (73, 540.0),
        (75, 600.0),
        (63, 300.0),
    ] {
        assert_hz(&tuning, key, hz);
    }
    assert_eq!([60, 77, 18].map(|key| tuning.pitch(key)), [None; 3]);
    let plain = parse(&source("just.scl"), None).unwrap();
    assert_eq!(
        [55, 60, 65].map(|key| plain.pitch(key)),
        [48.0, 60.0, 72.0].map(Some)
    );
    assert_eq!(
        parse(&source("just.scl").replace('\n', "\n\n"), None).unwrap(),
        plain
    );
}

#[test]
fn a_broken_file_names_the_cause() {
    for (scale, mapping, cause) in [
        ("", None, "ends before the number of tones"),
        ("a\n2\n3/2", None, "ends before tone 2 of 2"),
        ("a\n1\n701,955", None, "decimal comma"),
        ("a\n1\n3/0", None, "above 0"),
        ("a\n1\n-2", None, "above 0"),
        ("a\n99999999999\n2", None, "from 1 to"),
        (
            "a\n1\n2",
            Some("0\n0\n127\n60\n69\n440,0\n0"),
            "decimal comma",
        ),
        (
            "a\n1\n2",
            Some("2\n0\n127\n60\n61\n440\n1\n0\nx"),
            "reference key",
        ),
    ] {
        let error = parse(scale, mapping).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
    let (scale, mapping) = (source("just.scl"), source("black-keys.kbm"));
    let lossy = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
    let scales =
        mutations(scale.as_bytes(), 1000).map(|bytes| parse(&lossy(bytes), Some(&mapping)));
    let mappings =
        mutations(mapping.as_bytes(), 1000).map(|bytes| parse(&scale, Some(&lossy(bytes))));
    for tuning in scales.chain(mappings).flatten() {
        assert!(
            (0..128)
                .filter_map(|key| tuning.pitch(key))
                .all(f64::is_finite)
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_tunings_load_and_are_in_tune() {
    let folder = corpus("scala");
    let read = |scale: &str, mapping: Option<&str>| {
        scala::read(
            &folder.join(scale),
            mapping.map(|name| folder.join(name)).as_deref(),
        )
        .unwrap()
    };
    for entry in fs::read_dir(&folder).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name.ends_with(".kbm") {
            read("31edo.scl", Some(&name))
        } else {
            read(&name, None)
        };
    }
    for name in [
        "12-intune.scl",
        "12-intune-dosle.scl",
        "12-intune-nodesc.scl",
    ] {
        assert_eq!(read(name, None), Tuning::default());
    }
    let middle_c = pitch::to_hz(60.0);
    assert_hz(&read("31edo.scl", None), 91, 2.0 * middle_c);
    assert_hz(&read("6-exact.scl", None), 54, middle_c / 2.0);
    assert_hz(&read("ED3-17.scl", None), 77, 3.0 * middle_c);
    assert_hz(&read("carlos-alpha.scl", None), 70, pitch::to_hz(67.8));
    assert_hz(
        &read("12-intune.scl", Some("mapping-note53-to-430-408.kbm")),
        65,
        860.816,
    );
    assert_hz(
        &read("31edo.scl", Some("31edo_meantone.kbm")),
        76,
        440.0 * (18.0_f64 / 31.0).exp2(),
    );
    assert_hz(&read("12-intune.scl", Some("piano.kbm")), 21, 27.5);
    assert_eq!(
        read("12-intune.scl", Some("mapping-whitekeys-c261.kbm")).pitch(61),
        None
    );
}
