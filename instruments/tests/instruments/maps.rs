//! Outlines and maps in a file.

use cymatic_files::Text;
use cymatic_instruments::InstrumentFile;
use cymatic_lattice::{Cells, Layer, Map, Score};

use crate::{mutations, peak, render, source};

fn parse(text: &str) -> cymatic_files::Result<InstrumentFile> {
    InstrumentFile::parse(Text::new("maps.toml", text))
}

#[test]
fn the_frozen_sample_of_maps_reads_sounds_and_writes_back() {
    let text = source("maps.toml");
    let file = parse(&text).unwrap();
    let instrument = file.instrument();
    let cell = |body: usize, at: &[usize]| {
        let cells = Cells::new(&instrument.bodies[body], instrument.rate);
        cells.get(cells.index(at))
    };
    assert!(cell(0, &[3, 1]).cut && !cell(0, &[4, 0]).cut);
    assert!((cell(0, &[15, 4]).tension_scale - 0.125).abs() < 1e-6);
    assert_eq!(cell(1, &[0, 0, 2]).tension_scale, 2.0);
    assert_eq!(instrument.bodies[2].maps[0].size(), [13]);
    assert!(peak(&render(instrument, Score::opening(), 0.3)) > -12.0);

    let fresh = InstrumentFile::default().text_for(instrument);
    assert_eq!(parse(&fresh).unwrap().instrument(), instrument);
    assert!(
        fresh.contains("\"\"\"\n1 2\n1 1\n\n4 2\n1 1\n\"\"\""),
        "{fresh}"
    );
    assert_eq!(
        parse(&text.replace('\n', "\r\n")).unwrap().instrument(),
        instrument
    );

    let mut painted = instrument.clone();
    painted.bodies[0].set_map(Map::new(Layer::Mass, &[2, 1], &[0.25, 3.0]).unwrap());
    let expected = text.replace("1   1.5 1\n1   0.8 2\n", "0.25 3\n");
    assert_eq!(file.text_for(&painted), expected);
}

#[test]
fn a_faulty_map_is_refused_with_its_line_and_row() {
    for (good, bad, line, cause) in [
        ("77####55", "77##x#55", 10, "row 3 of `outline`: `x`"),
        ("77####55", "77####5", 10, "row 3 of `outline` is 7 long"),
        ("0.8 2\n", "0.8 two\n", 17, "row 2 of `mass_map`"),
        ("0.8 2\n", "0.8 0\n", 17, "holds 0"),
        ("1.5 1\n", "1.5 1\n\n", 17, "3 axes"),
        ("4 2\n1 1\n", "4 2\n", 26, "layer 2"),
        ("1   1.5 1\n1   0.8 2\n", "", 17, "needs a value"),
    ] {
        let error = parse(&source("maps.toml").replace(good, bad)).unwrap_err();
        assert!(
            error.line() == Some(line) && error.cause().contains(cause),
            "{error}"
        );
    }
    for bytes in mutations(source("maps.toml").as_bytes(), 300) {
        if let Ok(file) = parse(&String::from_utf8_lossy(&bytes)) {
            let fresh = InstrumentFile::default().text_for(file.instrument());
            assert_eq!(parse(&fresh).unwrap().instrument(), file.instrument());
        }
    }
}
