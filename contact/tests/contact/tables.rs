use cymatic_contact::{Material, ModalTable, Settings};

use crate::measure::*;
use crate::rig::*;

/// The format as it is saved. Old files must always read.
const FROZEN: &str = "1\t1\t1\n440\t2.5\t1\n1212.25\t9\t-0.125\n";

#[test]
fn a_table_saves_and_reads_back_exactly() {
    let expected = table(&[[440.0, 2.5, 1.0], [1212.25, 9.0, -0.125]]);
    assert_eq!(expected.to_string(), FROZEN);
    assert_eq!(ModalTable::parse("frozen.md", FROZEN).unwrap(), expected);

    let folder = tempfile::tempdir().unwrap();
    let (path, gong) = (
        folder.path().join("gong.md"),
        Material::named("gong").unwrap().timbre.table,
    );
    gong.save(&path).unwrap();
    assert_eq!(ModalTable::load(&path).unwrap(), gong);
}

#[test]
fn factors_apply_however_the_file_was_saved() {
    let text = "\u{feff}# a bell\r\n2 .5 0.25\t\t\r\n\r\n 220\t5  4e0 # hum\r\n";
    let folder = tempfile::tempdir().unwrap();
    for bytes in [
        text.as_bytes().to_vec(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        std::fs::write(folder.path().join("bell.md"), bytes).unwrap();
        assert_eq!(
            ModalTable::load(folder.path().join("bell.md")).unwrap(),
            table(&[[440.0, 2.5, 1.0]])
        );
    }
}

#[test]
fn a_spreadsheets_separators_are_read() {
    let quoted = FROZEN.replace('\t', "\",\"").replace('\n', "\"\n\"");
    let quoted = format!("\"{}", quoted.trim_end_matches('"'));
    let parted = [",", ", ", ";", "; "].map(|mark| FROZEN.replace('\t', mark));
    for text in parted.iter().chain([&quoted]) {
        assert_eq!(
            ModalTable::parse("sheet.md", text).unwrap().to_string(),
            FROZEN
        );
    }
}

#[test]
fn a_broken_table_names_the_line_and_the_cause() {
    for (text, place, cause) in [
        ("", "bad.md", "empty"),
        ("1 1 1\n", "bad.md", "no modes"),
        ("1 1 1\n440 2 1\n880 3\n", "bad.md:3", "this has 2"),
        ("1 1 1\n440 2,5 1\n", "bad.md:2", "decimal comma"),
        ("1;1;1\n440;2,5;0,5\n", "bad.md:2", "decimal comma"),
        ("1 1 1\n440,5 2,5\n", "bad.md:2", "decimal comma"),
        ("1,1,1\n440,2,5,1\n", "bad.md:2", "not a number"),
        ("1 1 1\n440 -2 1\n", "bad.md:2", "damping is -2"),
        ("1 1 1\n0 2 1\n", "bad.md:2", "frequency is 0"),
        ("1 1 1\n440 nan 1\n", "bad.md:2", "finite"),
        ("0 1 1\n440 2 1\n", "bad.md:1", "factor"),
        ("440 2 1\n880 3 1\n", "bad.md:1", "looks like a mode"),
        (
            "# Notes\nSome Markdown.\n",
            "bad.md:2",
            "`Some` is not a number",
        ),
    ] {
        let message = ModalTable::parse("bad.md", text).unwrap_err().to_string();
        assert!(
            message.starts_with(place) && message.contains(cause),
            "{message}"
        );
    }
}

/// `CYMATIC_FUZZ` multiplies the rounds.
#[test]
fn a_mutated_table_is_refused_or_can_sound() {
    let rounds = 3000 * std::env::var("CYMATIC_FUZZ").map_or(1, |times| times.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(3);
    let mut accepted = 0;
    for _ in 0..rounds {
        let mut letters = Vec::from_iter(FROZEN.chars());
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..letters.len());
            let new = random
                .choice(Vec::from_iter("0199e-.,;\"# \n\té".chars()))
                .unwrap();
            letters.splice(at..at + random.usize(..2), [new]);
        }
        if let Ok(table) = ModalTable::parse("mutant.md", &String::from_iter(letters)) {
            let small = with(|it: &mut Settings| {
                (
                    it.bodies,
                    it.surfaces,
                    it.resonators,
                    it.impacts,
                    it.contacts,
                ) = (2, 2, 2, 1, 0)
            });
            let mut rig = Rig::against(&Material::new(rigid(), table.into()), rigid(), small);
            assert!(peak(&rig.hit(1.0).listen(0.006)) < 1.0);
            accepted += 1;
        }
    }
    assert!((rounds / 30..rounds * 29 / 30).contains(&accepted));
}

#[test]
fn a_table_may_be_very_long() {
    let text: String = (0..20_000)
        .map(|i| format!("{} 30 0.001\n", 100 + i))
        .collect();
    let table = ModalTable::parse("long.md", &format!("1 1 1\n{text}")).unwrap();
    let mut rig = Rig::new(&Material::new(rigid(), table.into()));
    assert!(peak(&rig.hit(0.1).listen(0.02)) > 0.01);
    assert_eq!(rig.scene.activity().cost, 20_000);
}

#[test]
#[ignore = "needs the corpus"]
fn phyas_tables_in_the_corpus_read_and_ring() {
    let folder = cymatic_test_support::corpus("modal");
    for (name, count) in [
        ("bintop", 25),
        ("cardtop", 23),
        ("glass", 8),
        ("gong", 168),
        ("panlid", 155),
        ("pianomid", 268),
        ("tingong_fsort", 109),
    ] {
        let table = ModalTable::load(folder.join(name).with_extension("md")).unwrap();
        assert_eq!(table.modes.len(), count, "{name}");
        if name == "glass" {
            assert_near(table.modes[0].damping, 0.4 * 14.590_249, 1e-6);
            assert_eq!(table.modes[0].amplitude, 2.0);
        }
        assert!(
            peak(
                &Rig::new(&Material::new(rigid(), table.into()))
                    .hit(0.1)
                    .listen(0.1)
            ) > 0.01,
            "{name}"
        );
    }
}
