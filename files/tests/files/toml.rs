use cymatic_files::toml::{self, Record, Table};
use cymatic_files::{Result, Text};

type Pedal = (String, f64, bool);

fn read(source: &str) -> Result<Vec<Pedal>> {
    let pedal = |pedal: &Table| {
        pedal.get::<[f64; 2]>("range")?;
        Ok((
            pedal.need("name")?,
            pedal.within("travel", 0.0..=5.0)?.unwrap_or(1.0),
            pedal
                .word("side", &[("left", false), ("right", true)])?
                .unwrap_or(false),
        ))
    };
    toml::read(&Text::new("rig.toml", source), 1, |top| {
        top.tables("pedal", pedal)
    })
}

fn record(pedals: &[Pedal]) -> Record {
    let pedal = |(name, travel, is_right): &Pedal| {
        let record = Record::new()
            .set("name", name)
            .unless("travel", *travel, 1.0);
        record.maybe("side", is_right.then_some("right"))
    };
    Record::new()
        .set("format", 1)
        .tables("pedal", pedals.iter().map(pedal))
}

#[test]
fn any_letter_case_and_any_way_to_write_a_table_reads_the_same() {
    for source in [
        "[[pedal]]\nname = 'a'\ntravel = 2.0\nside = 'right'",
        "FORMAT = 1\n[PEDAL]\nName = 'a'\nTravel = 2\nSide = 'RIGHT'",
        "pedal = [{ name = 'a', travel = 2, side = 'Right' }]",
    ] {
        assert_eq!(read(source).unwrap(), [("a".into(), 2.0, true)]);
    }
}

#[test]
fn a_fault_names_its_line_and_cause() {
    for (line, expected) in [
        ("travle = 2", "did you mean `travel`?"),
        ("travel = 0,5", "with a point, as 0.5"),
        ("range = [0,5, 1]", "with a point, as 0.5"),
        ("travel = nan", "finite"),
        ("travel = 6", "from 0 to 5"),
        ("travel = .5", "digit on each side"),
        ("travel = 2 cm", "without its unit"),
        ("travel = '2'", "without quotes"),
        ("side = “left”", "curly quotes"),
        ("side = left", "needs quotes"),
        ("side = 'rihgt'", "did you mean `right`?"),
        ("NAME = 'b'", "one key"),
    ] {
        let error = read(&format!("[[pedal]]\nname = 'a'\n{line}\n"))
            .unwrap_err()
            .to_string();
        assert!(
            error.starts_with("rig.toml:3: ") && error.contains(expected),
            "{error}"
        );
    }
    assert!(
        read("format = 2\nnew = 1")
            .unwrap_err()
            .cause()
            .contains("newer")
    );
    assert!(
        read(&"[".repeat(1_000_001))
            .unwrap_err()
            .cause()
            .contains("the limit")
    );
    assert_eq!(read("[[pedal]]\nnmae = 'a'").unwrap_err().line(), Some(2));
    assert_eq!(read("\n[[pedal]]\ntravel = 1").unwrap_err().line(), Some(2));
}

#[test]
fn an_update_touches_only_what_changed_and_loses_no_comment() {
    let source = "# Mine\nformat=1\n\n# Worn\n[[pedal]]\nname='a'\n\n# Stiff\n[[pedal]]\nNAME = 'b' # new\nTravel  = 2  # cm\nside='RIGHT'\n";
    let after = [("c".into(), 2.0, true), ("d".into(), 1e-5, false)];
    let text = Text::new("rig.toml", &source.replace('\n', "\r\n"));
    let before = record(&read(source).unwrap());
    assert_eq!(
        before.update(&text, &before).unwrap(),
        source.replace('\n', "\r\n")
    );
    let updated = record(&after).update(&text, &before).unwrap();
    let expected = "# Mine\nformat=1\n\n# Stiff\n[[pedal]]\nNAME = \"c\" # new\nTravel  = 2  # cm\nside='RIGHT'\n\n\
        [[pedal]]\nname = \"d\"\ntravel = 1e-5\n\n# Comments on what has been removed:\n# Worn\n";
    assert_eq!(updated, expected.replace('\n', "\r\n"));
    assert_eq!(read(&record(&after).to_string()).unwrap(), after);
}
