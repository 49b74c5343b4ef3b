use cymatic_files::{Result, Text};
use cymatic_instruments::score;
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Event, Id, Note, Score};

use crate::{every_key, mutations, source};

fn parse(text: &str) -> Result<Score> {
    score::parse(
        &Text::new("a.score", text),
        every_key().instrument(),
        &Tuning::default(),
    )
}

#[test]
fn the_frozen_sample_plays_as_it_says() {
    let expected = "format 1
0 run
0 trigger strength=1
0.5 trigger \"felt hammer\" strength=0.5
0.5 set string.pitch 110
1 ramp bow.force 0.9 length=1
1.5 on C4 velocity=1
1.75 off C4
2 on F#4 velocity=1
2.25 off F#4
2.5 on A3 velocity=0.8 channel=2
2.5 on E4 velocity=0.8 channel=2
3.5 off A3 channel=2
3.5 off E4 channel=2
3.5 on C4 velocity=0.5 pitch=60.25
3.75 bend C4 -1.5
3.75 pressure C4 0.75
4 off C4
4.5 touch tube 40 strength=2
4.5 stroke string 9 -0.5
5.5 shed
5.5 stop
5.5 release
6.5 silence
";
    let text = source("every-action.score");
    let score = parse(&text).unwrap();
    assert_eq!(score::write(&score, every_key().instrument()), expected);
    assert_eq!(
        parse(
            &text
                .to_uppercase()
                .replace(' ', "\t")
                .replace("T\tH", "T H")
        )
        .unwrap(),
        score
    );
}

#[test]
fn a_performance_reads_back_exactly() {
    let mut random = fastrand::Rng::with_seed(3);
    let events = (0..2000).map(|_| {
        let note = Note {
            channel: random.u8(..),
            key: random.u8(..128),
        };
        let (parameter, body) = (Id::of("felt hammer.speed"), Id::of("tube"));
        let (value, amount, cell) = (random.f64().powi(9), random.f32(), random.u32(..108));
        let events = [
            Event::Set { parameter, value },
            Event::Ramp {
                parameter,
                value,
                seconds: random.f64(),
            },
            Event::Trigger {
                exciter: Some(Id::of("pick")),
                strength: amount,
            },
            Event::NoteOn {
                note,
                pitch: 100.0 * random.f64(),
                velocity: amount,
            },
            Event::NoteOff { note },
            Event::Bend {
                note,
                semitones: -amount,
            },
            Event::Pressure { note, amount },
            Event::Touch {
                body,
                cell,
                strength: amount,
            },
            Event::Stroke {
                body,
                cell,
                speed: -amount,
            },
        ];
        (
            f64::from(random.u32(..)) / 96_000.0,
            events[random.usize(..events.len())],
        )
    });
    let score = Score::from_iter(events);
    assert_eq!(
        parse(&score::write(&score, every_key().instrument())).unwrap(),
        score
    );
}

#[test]
fn exciters_run_unless_the_score_says_when() {
    assert_eq!(
        parse("1 set bow.force 1").unwrap().events()[0],
        (0.0, Event::Run(true))
    );
    let recorded = score::write(
        &Score::from_iter([(1.0, Event::Shed)]),
        every_key().instrument(),
    );
    assert!(
        !parse(&recorded)
            .unwrap()
            .events()
            .contains(&(0.0, Event::Run(true)))
    );
}

#[test]
fn a_repeated_note_is_not_cut_off_by_the_one_before() {
    let score = parse("0 note A3 A3 every=1 length=3").unwrap();
    let is_on = |(time, event): &(f64, Event)| (*time, matches!(event, Event::NoteOn { .. }));
    let played = Vec::from_iter(score.events().iter().map(is_on));
    assert_eq!(
        played,
        [(0.0, true), (1.0, false), (1.0, true), (4.0, false)]
    );
}

#[test]
fn a_fault_names_its_line_and_cause() {
    for (line, cause) in [
        ("0,5 note A3", "decimal comma"),
        ("0 note A3 length=0,5", "decimal comma"),
        ("0 note A3 lenght=2", "did you mean `length`?"),
        ("0 note A3 2", "length=2"),
        ("0 note H3", "not a note"),
        ("0 note A3 velocity=100", "from 0 to 1"),
        ("0 triger", "did you mean `trigger`?"),
        ("0 trigger pik", "did you mean `pick`?"),
        ("0 set bow.forse 1", "bow.force"),
        ("0 set bow.force -1", "negative"),
        ("0 set string.stiffness 0", "cannot change while playing"),
        ("0 ramp bow.force 1", "needs a length"),
        ("-1 run", "from 0"),
        ("1e6 run", "24 hours"),
        ("note A3", "begins with its time"),
        ("format 2", "newer"),
    ] {
        let error = parse(&format!("# one\n{line}")).unwrap_err();
        assert!(
            error.line() == Some(2) && error.cause().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn a_damaged_score_is_refused_or_has_sound_times() {
    let (file, tuning) = (every_key(), Tuning::default());
    let scores = mutations(source("every-action.score").as_bytes(), 1500)
        .filter_map(|bytes| {
            score::decode("a.score".as_ref(), &bytes, file.instrument(), &tuning).ok()
        })
        .inspect(|score| assert!(score.events()[0].0 >= 0.0 && score.seconds() <= 2.0 * 86_400.0));
    assert!((20..1400).contains(&scores.count()));
}
