//! Outlines from pictures.

use cymatic_fit::Drawing;
use cymatic_lattice::{Engine, Layer, Options, modes};

use crate::built_in;

fn open(
    name: &str,
    bytes: impl AsRef<[u8]>,
    cells: usize,
) -> Result<Drawing, cymatic_files::Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    Drawing::open(folder.path().join(name), cells)
}

fn svg(shapes: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="210mm" height="297mm" viewBox="0 0 210 297">{shapes}</svg>"#
    )
}

/// Each row's thicknesses, in tenths.
fn rows(drawing: &Drawing) -> Vec<String> {
    let plate = drawing.plate();
    let digit = |value: &f64| char::from_digit((value * 10.0).round() as u32, 11).unwrap();
    let rows = plate
        .map(Layer::Outline)
        .unwrap()
        .values()
        .chunks(plate.size[0]);
    rows.map(|row| row.iter().map(digit).collect()).collect()
}

const STEP: [&str; 4] = ["aa00", "aa00", "aa55", "aa55"];

#[test]
fn one_shape_reads_alike_however_it_was_saved() {
    let shapes = r##"<g transform="translate(50 90)"><rect width="20" height="40"/><rect x="20" y="20" width="20" height="20" fill="#808080"/></g>"##;
    let on_paper = format!(
        r#"<rect width="210" height="297" fill="white"/>{shapes}<circle cx="88" cy="92" r="1"/>"#
    );
    let wide = Vec::from_iter(
        format!("\u{feff}{}", svg(shapes))
            .encode_utf16()
            .flat_map(u16::to_le_bytes),
    );
    for bytes in [svg(shapes).into_bytes(), svg(&on_paper).into_bytes(), wide] {
        assert_eq!(rows(&open("a.SVG", bytes, 4).unwrap()), STEP);
    }
    let depth = |at: usize| match (at % 60 / 10, at / 60 / 10) {
        (1..=2, 1..=4) => 255,
        (3..=4, 3..=4) => 128,
        _ => 0,
    };
    type Pixel = fn(u8) -> Vec<u8>;
    let kinds: [(png::ColorType, Pixel); 4] = [
        (png::ColorType::Grayscale, |ink| vec![255 - ink]),
        (png::ColorType::Grayscale, |ink| vec![ink]),
        (png::ColorType::Rgb, |ink| {
            vec![230 - (f32::from(ink) * 0.8) as u8; 3]
        }),
        (png::ColorType::Rgba, |ink| vec![255, 255, 255, ink]),
    ];
    for (colour, pixel) in kinds {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 60, 60);
        encoder.set_color(colour);
        let samples = Vec::from_iter((0..3600).map(depth).flat_map(pixel));
        encoder
            .write_header()
            .unwrap()
            .write_image_data(&samples)
            .unwrap();
        assert_eq!(rows(&open("a.png", &bytes, 4).unwrap()), STEP, "{colour:?}");
        assert!(
            open("a.png", &bytes[..50], 4)
                .unwrap_err()
                .cause()
                .contains("PNG")
        );
    }
}

#[test]
fn a_drawn_circle_is_filled_and_rings_as_a_free_disc_does() {
    let circle = svg(r#"<circle cx="99" cy="99" r="50" fill="none" stroke="blue"/>"#);
    let instrument = open("a.svg", circle, 30)
        .unwrap()
        .instrument(200.0)
        .unwrap();
    let found = modes(&instrument, 5).unwrap();
    // Kirchhoff's free disc, with Poisson's ratio 0.3: two diameters, one circle, three diameters.
    for (mode, ratio) in [(2, 9.003 / 5.358), (3, 12.44 / 5.358)] {
        let heard = found[mode].hz / (found[0].hz * found[1].hz).sqrt();
        assert!((heard / ratio - 1.0).abs() < 0.04, "{heard}");
    }
}

#[test]
fn a_hole_is_kept_and_the_parts_that_stood_there_move() {
    let ring = r#"<circle cx="99" cy="99" r="40" fill="none" stroke="black" stroke-width="34"/><rect x="165" y="80" width="20" height="20"/>"#;
    let (drawing, mut gong) = (open("a.svg", svg(ring), 28).unwrap(), built_in("gong"));
    assert!(
        drawing.remark().unwrap().contains("2 pieces") && rows(&drawing)[11].contains("a000000")
    );
    gong.mics[0].point.spot = cymatic_lattice::Spot::At(vec![0.5, 0.5]);
    drawing.cut(&mut gong, 0).unwrap();
    let mut options = Options::default();
    options.raw = true;
    assert_eq!(Engine::new(&gong, &options).unwrap().report().idle, []);
    assert!(drawing.cut(&mut built_in("string"), 0).is_err());
}

#[test]
fn a_picture_with_no_shape_in_it_is_refused() {
    for (bytes, words) in [
        (svg(""), "nothing is drawn"),
        (svg("<text y='20'>Hello</text>"), "paths"),
        (
            svg(r#"<path d="M9 9L99 99" stroke="black" stroke-width="0.3"/>"#),
            "too thin",
        ),
        ("<svg><rect".into(), "cannot be read"),
        ("Hello".into(), "neither"),
    ] {
        let error = open("a.svg", bytes, 24).unwrap_err();
        assert!(error.cause().contains(words), "{error}");
    }
}
