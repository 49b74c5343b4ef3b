//! Tools in files and scores.

use cymatic_files::Text;
use cymatic_instruments::{InstrumentFile, library, score};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{
    Edit, Engine, Event, HeldTool, Id, Instrument, Options, Place, Point, Score, ToolKind,
};

use crate::{peak, render, sample};

fn built_in(name: &str) -> Instrument {
    library::find(name).unwrap().instrument().clone()
}

/// A score with `;` between its lines.
fn read(instrument: &Instrument, text: &str) -> cymatic_files::Result<Score> {
    let text = Text::new("", &text.replace(';', "\n"));
    score::parse(&text, instrument, &Tuning::default())
}

fn play(instrument: &Instrument, text: &str, seconds: f64) -> Vec<f32> {
    render(instrument, read(instrument, text).unwrap(), seconds)
}

fn part(sound: &[f32], from: f64, to: f64) -> &[f32] {
    &sound[2 * (from * 48e3) as usize..2 * (to * 48e3) as usize]
}

/// Each leaves its body held aside, and quiet, by 1.5 s.
const HOLDS: [(&str, &str); 3] = [
    (
        "hand-drum",
        "0 place hand.position 0.69;0 ramp hand.position 1 length=1",
    ),
    (
        "hand-drum",
        "0 place hand.position 0.69;0 ramp hand.position 0.8 length=0.5",
    ),
    ("strum", "0 ramp pick.position 0.16 length=0.3"),
];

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

#[test]
fn a_tool_that_holds_a_body_aside_is_lifted_quietly() {
    for (name, hold) in HOLDS {
        let instrument = built_in(name);
        let position = instrument.tools[0].position_address();
        for lift in [
            format!("1.5 place {position} 0"),
            format!("1.5 place {position} 0.9;1.52 place {position} 0.1"),
            "1.5 silence".into(),
        ] {
            let sound = play(&instrument, &format!("{hold};{lift}"), 2.0);
            let level = peak(part(&sound, 1.5, 2.0));
            println!("{name}, {lift}: {level}");
            assert!(level < -55.0, "{name}, {lift}: {level}");
        }
    }
}

#[test]
fn an_edit_under_a_tool_that_holds_a_body_aside_is_quiet() {
    let edits: [fn(&mut Instrument); 6] = [
        |it| it.apply(Edit::Remove(Place::Tool(0))).map(drop).unwrap(),
        |it| it.bodies[0].mass *= 2.0,
        |it| {
            it.macros.clear();
            it.tools[0].points.extend_from_within(..1);
        },
        |it| {
            let point = &mut it.tools[0].points[0];
            *point = Point::at(&point.on, &[0.6, 0.6][..it.bodies[0].size.len().max(1)]);
        },
        |it| {
            it.macros.clear();
            it.tools[0] =
                HeldTool::new(&it.tools[0].name, ToolKind::Bow, it.tools[0].points.clone());
        },
        |it| it.bodies[0].size = vec![25; it.bodies[0].size.len().max(1)],
    ];
    for (name, hold) in [HOLDS[0], HOLDS[2]] {
        for (index, edit) in edits.iter().enumerate() {
            let mut instrument = built_in(name);
            let mut engine = Engine::new(&instrument, &Options::default()).unwrap();
            let mut connection = engine.connect();
            engine.play(read(&instrument, hold).unwrap());
            let mut sound = vec![0.0; 144_000];
            engine.process(&[], &mut sound);
            edit(&mut instrument);
            connection.editor.update(&instrument).unwrap();
            engine.process(&[], &mut sound[..38_400]);
            let level = peak(&sound[..38_400]);
            println!("{name}, edit {index}: {level}");
            assert!(level < -50.0, "{name}, edit {index}: {level}");
        }
    }
}

#[test]
fn a_pressed_mallet_slides_quietly_and_then_strikes_at_its_new_place() {
    let drum = built_in("hand-drum");
    let step = |n| {
        let (time, value) = (1.5 + f64::from(n) / 125.0, f64::from(128 + n) / 255.0);
        format!("{time} set rim.value {value};")
    };
    for slide in [
        "1.5 ramp rim.value 0.97 length=0.96".into(),
        String::from_iter((0..120).map(step)),
        "1.5 set hand.at0 0.6".into(),
        "1.5 ramp hand.at0 0.9 length=0.1;1.6 ramp hand.at1 0.2 length=0.1;1.7 ramp hand.at0 0.3 length=0.1".into(),
    ] {
        let sound = play(&drum, &format!("{};{slide}", HOLDS[0].1), 2.5);
        let level = peak(part(&sound, 1.5, 2.5));
        println!("{slide:.30}: {level}");
        assert!(level < -45.0, "{slide:.30}: {level}");
    }
    let strike = |moved| {
        let text = format!(
            "{};{moved} set hand.at0 0.15;1.5 place hand.position 0.4;2 ramp hand.position 0.8 length=0.1",
            HOLDS[0].1
        );
        peak(part(&play(&drum, &text, 2.2), 2.0, 2.2))
    };
    assert!((strike(1.49) - strike(0.0)).abs() < 0.1);
}

#[test]
fn a_bow_that_stops_leaves_the_string_ringing_as_one_that_is_lifted_does() {
    let string = built_in("bowed-string");
    for stroke in ["0.2 length=0.7", "0.5 length=0.7", "1 length=0.7"] {
        let [stopped, lifted] = ["", "0.69 set bow.press 0"].map(|end| {
            let sound = play(&string, &format!("0 ramp bow.position {stroke};{end}"), 1.2);
            peak(part(&sound, 1.1, 1.2))
        });
        println!("{stroke}: {stopped} {lifted}");
        assert!(stopped > lifted - 6.0, "{stroke}: {stopped} {lifted}");
    }
    let slower = "0 ramp bow.position 0.5 length=0.4;0.5 ramp bow.position 0.7 length=1";
    let [after, alone] = [slower, "0.5 ramp bow.position 0.2 length=1"]
        .map(|text| peak(part(&play(&string, text, 1.5), 1.3, 1.5)));
    assert!((after - alone).abs() < 3.0, "{after} {alone}");
}

#[test]
fn a_still_bow_of_any_force_only_dies_away() {
    for force in [3.0, 300.0, 1e6] {
        let text = format!(
            "[[body]]\nname='s'\npitch='A3'\ntreble_decay=0.1\n[[mic]]\nname='m'\non='s'\nat=[0.9]\n\
             [[tool]]\nname='t'\nkind='bow'\non='s'\nat=[0.2]\nforce={force}"
        );
        let file = InstrumentFile::parse(Text::new("", &text)).unwrap();
        let sound = play(file.instrument(), "0.1 ramp t.position 1 length=0.4", 3.0);
        let levels = [(0.1, 0.6), (0.7, 1.5), (1.5, 2.2), (2.2, 3.0)]
            .map(|(from, to)| peak(part(&sound, from, to)));
        println!("{force}: {levels:?}");
        assert!(
            levels.is_sorted_by(|a, b| a > b) && levels[0] < 0.0 && levels[3] < -30.0,
            "{levels:?}"
        );
    }
}

#[test]
fn no_stroke_is_lost_for_being_early_or_quick() {
    let (strum, drum) = (built_in("strum"), built_in("hand-drum"));
    for (text, later) in [
        ("0 set pick.position 1", "0.1 set pick.position 1"),
        (
            "0 place pick.position 1;0 set pick.position 0",
            "0 place pick.position 1;0.1 set pick.position 0",
        ),
        (
            "0.1 place pick.position 1;0.1 set pick.position 0",
            "0 place pick.position 1;0.1 set pick.position 0",
        ),
    ] {
        let [level, usual] = [text, later].map(|text| peak(&play(&strum, text, 0.4)));
        assert!(
            usual > -20.0 && (level - usual).abs() < 0.5,
            "{text}: {level} {usual}"
        );
    }
    for seconds in [0.005, 0.02, 0.05, 0.06, 0.1] {
        let text = format!(
            "0.1 ramp hand.position 0.8 length={seconds};+{seconds} ramp hand.position 0 length={seconds}"
        );
        let level = peak(&play(&drum, &text, 0.4));
        println!("tap of {seconds}: {level}");
        assert!((-12.0..0.0).contains(&level), "{seconds}: {level}");
    }
}

#[test]
fn the_position_that_a_tool_opens_with_is_silent_and_so_is_its_recording() {
    let (strum, parameter) = (built_in("strum"), Id::of("pick.position"));
    let opening = Score::from_iter([(
        0.0,
        Event::Set {
            parameter,
            value: 1.0,
        },
    )]);
    let recorded = read(&strum, &score::write(&opening, &strum)).unwrap();
    for score in [opening, recorded] {
        assert_eq!(peak(&render(&strum, score, 0.3)), f32::NEG_INFINITY);
    }
}

#[test]
fn only_a_tool_is_placed() {
    for address in ["sixth.pitch 100", "pick.depth 1"] {
        let error = read(&built_in("strum"), &format!("0 place {address}")).unwrap_err();
        assert!(error.cause().contains("not a tool's position"), "{error}");
    }
}

#[test]
fn an_engine_is_not_silent_while_a_tool_is_on_its_way() {
    let strum = built_in("strum");
    let mut engine = Engine::new(&strum, &Options::default()).unwrap();
    engine.play(read(&strum, "0 set pick.lag 1;0.1 set pick.position 1").unwrap());
    let mut sound = vec![0.0; 24_000];
    engine.process(&[], &mut sound);
    assert!(peak(&sound) == f32::NEG_INFINITY && !engine.is_silent());
}

#[test]
fn a_note_is_not_lost_beside_a_tool() {
    for (name, note) in [("bowed-string", "G2"), ("strum", "E3"), ("hand-drum", "D3")] {
        let level = peak(&play(&built_in(name), &format!("0 note {note}"), 0.3));
        println!("{name}: {level}");
        assert!((-25.0..-6.0).contains(&level), "{name}: {level}");
    }
}
