//! Tools in files and scores.

use cymatic_files::Text;
use cymatic_instruments::{InstrumentFile, score};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Edit, Place};

use crate::{peak, render, sample};

#[test]
fn a_fault_in_a_tool_is_named_with_its_line() {
    let many = format!(
        "kind = \"pick\"\nacross = [{}]",
        "{ on = \"s\", at = [0.2] },".repeat(129)
    );
    for (tail, line, cause) in [
        (
            "kind = \"plectrum\"\non = \"s\"\nat = [0.2]",
            6,
            "cannot be",
        ),
        ("kind = \"pick\"", 4, "`across`"),
        ("kind = \"pick\"\nacross = []", 4, "`across`"),
        (
            "kind = \"pick\"\non = \"s\"\nacross = [{ on = \"s\", at = [0.2] }]",
            8,
            "not both",
        ),
        (
            "kind = \"bow\"\nacross = [{ on = \"s\", at = [0.2] }, { on = \"t\", at = [0.2] }]",
            7,
            "no body named `t`",
        ),
        (
            "kind = \"bow\"\non = \"s\"\nat = [0.2]\ndepth = 1",
            9,
            "`depth`",
        ),
        (
            "kind = \"mallet\"\non = \"s\"\nat = [0.2]\nposition = 2",
            9,
            "from 0 to 1",
        ),
        (&many, 7, "the limit is 128"),
    ] {
        let text = format!("[[body]]\nname = \"s\"\npitch = 99\n[[tool]]\nname = \"t\"\n{tail}");
        let error = InstrumentFile::parse(Text::new("x.toml", &text)).unwrap_err();
        assert!(
            error.line() == Some(line) && error.cause().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn a_tool_loses_the_points_on_a_removed_body_and_goes_with_the_last() {
    let file = InstrumentFile::open(sample("tools.toml")).unwrap();
    let mut instrument = file.instrument().clone();
    for (points, felt) in [(1, 1), (0, 0)] {
        instrument.apply(Edit::Remove(Place::Body(0))).unwrap();
        let saved = file.text_for(&instrument);
        assert!(saved.starts_with("# Every key"), "{saved}");
        assert_eq!(
            InstrumentFile::parse(Text::new("", &saved))
                .unwrap()
                .instrument(),
            &instrument
        );
        let pick = instrument.tool_moved_by("pick.position");
        assert_eq!(pick.map_or(0, |pick| pick.points.len()), points);
        assert_eq!(
            [instrument.mappings.len(), instrument.feedback.len()],
            [felt; 2]
        );
    }
}

#[test]
fn a_score_that_places_a_tool_is_written_as_it_was_read_and_a_tool_with_no_demo_is_played() {
    let file = InstrumentFile::open(sample("tools.toml")).unwrap();
    let (mut instrument, tuning) = (file.instrument().clone(), Tuning::default());
    let demo = file.demo(&tuning).unwrap();
    let text = Text::new("", &score::write(&demo, &instrument));
    assert_eq!(score::parse(&text, &instrument, &tuning).unwrap(), demo);

    (instrument.demo, instrument.mappings) = Default::default();
    let bare = InstrumentFile::parse(Text::new("", &file.text_for(&instrument))).unwrap();
    assert!(peak(&render(&instrument, bare.demo(&tuning).unwrap(), 0.5)) > -20.0);
}
