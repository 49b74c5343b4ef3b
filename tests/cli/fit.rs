//! `cymatic fit`, judged by rendering the file that it writes.

use cymatic_audio::Sound;
use cymatic_contact::ModalTable;

use crate::hearing::{amplitude, between, cents_from, peak};
use crate::studio::Studio;

/// A partial's Hz, dB and dB a second, from two Hann windows of so many seconds one after the other.
fn measure(sound: &Sound, hz: f64, window: f64) -> [f64; 3] {
    let samples = sound.channel(0);
    let onset = samples
        .iter()
        .position(|it| it.abs() > 0.3 * peak(&samples[..9600]))
        .unwrap();
    let from = onset as f64 / f64::from(sound.rate);
    let [early, late] =
        [0.0, 1.0].map(|at| between(sound, from + at * window, from + (at + 1.0) * window));
    let levels = |cents: f64| {
        (
            amplitude(&early, sound.rate, hz * (cents / 1200.0).exp2()),
            cents,
        )
    };
    let near = (-24..=24).map(|step| levels(f64::from(step) / 4.0));
    let hz = hz * (near.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1 / 1200.0).exp2();
    let [early, late] = [early, late].map(|it| 20.0 * amplitude(&it, sound.rate, hz).log10());
    [hz, early, (early - late) / window]
}

/// Fits a file, and checks the partial near each Hz under a window of so many seconds.
#[track_caller]
fn assert_fits(studio: &Studio, name: &str, flags: &str, partials: &[(f64, f64)]) {
    let said = studio.run(&format!("cymatic fit {name} -o fitted.toml {flags}"));
    assert!(!said.err.contains("warning"), "{said:?}");
    studio.write("hit.txt", "0 trigger");
    let sounds = [
        studio.sound(name),
        studio.render("fitted.toml --score hit.txt --seconds 3.2"),
    ];
    let both =
        |&(hz, window): &(f64, f64)| sounds.each_ref().map(|sound| measure(sound, hz, window));
    let [wanted, got] = both(&partials[0]);
    let gain = got[1] - wanted[1];
    for [wanted, got] in partials.iter().map(both) {
        let (cents, decibels) = (
            1200.0 * (got[0] / wanted[0]).log2(),
            got[1] - wanted[1] - gain,
        );
        let is_close =
            cents.abs() < 3.0 && decibels.abs() < 4.0 && (wanted[2] / got[2] - 1.0).abs() < 0.25;
        assert!(
            is_close,
            "{name}: {got:?} for {wanted:?}, with a gain of {gain}"
        );
    }
    assert!(studio.read("fitted.toml").lines().count() < 130);
}

#[test]
fn a_hit_becomes_an_instrument_that_sounds_like_it_and_plays_in_tune() {
    let studio = Studio::new();
    let modes = "1 1 1\n523 2 0.1\n541 2.5 0.05\n1210 4 0.3\n1893 14 0.2\n2750 6 0.03\n3904 9 0.1\n5120 25 0.1\n6600 20 0.04";
    let table = ModalTable::parse("", modes).unwrap();
    let (rate, channels, samples) = (44_100, 1, table.strike(44_100, 50_000));
    Sound {
        rate,
        channels,
        samples,
    }
    .save(studio.path("hit.wav"))
    .unwrap();
    let partials = table.modes.iter().map(|mode| {
        (
            mode.frequency.into(),
            (1.0 / f64::from(mode.damping)).max(0.1),
        )
    });
    assert_fits(
        &studio,
        "hit.wav",
        "--plot both.png",
        &Vec::from_iter(partials),
    );
    assert!(studio.bytes("both.png").starts_with(b"\x89PNG"));
    studio.write("note.txt", "0 note A3");
    let note = studio.render("fitted.toml --score note.txt --seconds 0.6");
    assert!(cents_from(&between(&note, 0.0, 0.5), note.rate, 220.0).abs() < 1.0);

    studio.write("two.toml", "[[body]]\nname = 'wire'\npitch = 99\n[[body]]\n# Mine.\nname = 'lid'\nsize = [12, 9]\nedges = 'free'\nstiffness = 1\npitch = 300\n");
    assert_fits(
        &studio,
        "hit.wav",
        "--from two.toml --body LID",
        &[(1210.0, 0.25), (523.0, 0.5), (5120.0, 0.1)],
    );
    let text = studio.read("fitted.toml");
    assert!(text.contains("# Mine.") && text.contains("size = [12, 9]") && !text.contains("wire"));
}

#[test]
fn ratios_notes_and_a_drawing_take_the_recordings_place() {
    let studio = Studio::new();
    studio.write(
        "egg.svg",
        "<svg xmlns='http://www.w3.org/2000/svg'><path d='M0 30Q30 -30 90 30Q30 80 0 30'/></svg>",
    );
    for (flags, pitches) in [
        ("--notes C4,E4,G4", &[261.626, 329.628, 391.995][..]),
        (
            "--ratios 1,2,12/5,3 --pitch 200",
            &[200.0, 400.0, 480.0, 600.0],
        ),
        (
            "--outline egg.svg --notes 300,450,750",
            &[300.0, 450.0, 750.0],
        ),
        ("egg.svg --cells 14 --pitch A4", &[440.0]),
    ] {
        studio.run(&format!("cymatic fit {flags} -o made.toml"));
        let sound = studio.render("made.toml --seconds 0.6");
        let heard = between(&sound, 0.0, 0.5);
        for &hz in pitches {
            assert!(
                cents_from(&heard, sound.rate, hz).abs() < 1.0,
                "{flags}: {hz}"
            );
            assert!(amplitude(&heard, sound.rate, hz) > 0.01, "{flags}: {hz}");
        }
        assert_eq!(
            studio.read("made.toml").contains("outline = "),
            flags.contains("egg")
        );
    }
}

#[test]
fn a_cut_that_leaves_parts_idle_or_a_body_that_stiffens_is_warned_of() {
    let studio = Studio::new();
    let dumbbell = "M0 0H40V18H60V0H100V40H60V22H40V40H0Z";
    studio.write(
        "two.svg",
        format!("<svg xmlns='http://www.w3.org/2000/svg'><path d='{dumbbell}'/></svg>"),
    );
    studio.write(
        "skin.toml",
        "body = [{ name = 'skin', size = [9, 9], pitch = 99, stiffen = 1.0 }]\n\
         exciter = [{ name = 'hit', kind = 'pluck', on = 'skin', at = [0.2, 0.5] }]\n\
         mic = [{ name = 'ear', on = 'skin', at = [0.8, 0.5] }]\n",
    );
    let said = studio
        .run("cymatic fit two.svg --from skin.toml -o made.toml")
        .err;
    for words in ["warning: mic `ear`", "--cells", "sharp"] {
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn what_cannot_be_fitted_is_refused_and_nothing_is_written() {
    let studio = Studio::new();
    studio.run("sox -n quiet.wav trim 0 0.5");
    studio.run("sox -R -n hiss.wav synth 0.5 whitenoise gain -9");
    for (flags, words) in [
        ("quiet.wav", &["quiet.wav", "silent"][..]),
        ("hiss.wav", &["hiss.wav", "noise"]),
        ("", &["RECORDING"]),
        ("hiss.wav --notes C4", &["cannot be used with"]),
        ("--notes C4,H4", &["H4", "F#2"]),
        ("--ratios 1,0", &["above 0"]),
        ("--ratios 1,900", &["18000 Hz"]),
        (
            "--ratios 1,2 --from string --body neck",
            &["`neck`", "`string`"],
        ),
        ("leaf.JPG", &["SVG or PNG"]),
        ("--outline string.toml", &["neither an SVG nor a PNG"]),
    ] {
        studio.refuse(&format!("cymatic fit {flags} -o made.toml"), words);
    }
    assert!(!studio.path("made.toml").exists());
    studio.refuse(
        "cymatic fit --notes C4 --from string.toml -o string.toml",
        &["being read"],
    );
}

#[test]
#[ignore = "needs the corpus"]
fn the_bell_cowbell_and_bin_lid_of_the_corpus_fit() {
    let bell = [
        (6748.5, 0.4),
        (6738.4, 0.4),
        (3621.0, 1.5),
        (1309.2, 1.5),
        (1343.5, 1.5),
        (10_543.0, 0.15),
        (10_368.0, 0.05),
        (4404.0, 0.04),
    ];
    let cowbell = [
        (1610.0, 0.16),
        (644.8, 0.16),
        (4086.6, 0.12),
        (3933.5, 0.1),
        (3497.2, 0.12),
        (2755.0, 0.12),
        (2573.0, 0.12),
        (7100.0, 0.12),
    ];
    let lid = [984.7, 1230.9, 1758.4, 3294.1, 2063.2, 1266.0, 1066.8, 328.2].map(|hz| (hz, 0.5));
    for (name, partials) in [
        ("perc_bell.flac", bell),
        ("drum_cowbell.flac", cowbell),
        ("bintop.wav", lid),
    ] {
        let studio = Studio::new();
        studio.borrow(&format!("modal/{name}"), name);
        assert_fits(&studio, name, "", &partials);
    }
}
