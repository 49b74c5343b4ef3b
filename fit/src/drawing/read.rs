//! SVG and PNG files, as pixels.

use std::io::Cursor;
use std::path::Path;

use cymatic_files::{Error, Result, Text};
use resvg::{tiny_skia, usvg};

const MOST_MEGABYTES: u64 = 32;
const MOST_PIXELS: u64 = 40_000_000;
/// Pixels along the longer side of what is drawn in an SVG.
const RENDERED: f32 = 768.0;

/// Row by row from the top: each one's brightness and opacity.
pub(super) struct Pixels {
    pub(super) size: [usize; 2],
    pub(super) values: Vec<[u8; 2]>,
}

pub(super) fn pixels(path: &Path) -> Result<Pixels> {
    let bytes = cymatic_files::read_bytes(path, MOST_MEGABYTES)?;
    if bytes.starts_with(b"\x89PNG") {
        return png(&bytes)
            .map_err(|cause| Error::new(path, format!("it cannot be read as a PNG: {cause}")));
    }
    let refuse = || Error::new(path, "it is neither an SVG nor a PNG picture");
    let text = Text::decode(path, &bytes).map_err(|_| refuse())?;
    if !text.as_str().contains("svg") {
        return Err(refuse());
    }
    svg(text.as_str())
        .map_err(|cause| Error::new(path, format!("it cannot be read as an SVG: {cause}")))
}

fn brightness([red, green, blue]: [u8; 3]) -> u8 {
    ((54 * u32::from(red) + 183 * u32::from(green) + 19 * u32::from(blue)) >> 8) as u8
}

fn png(bytes: &[u8]) -> std::result::Result<Pixels, Box<dyn std::error::Error>> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let (width, height) = decoder.read_header_info()?.size();
    if u64::from(width) * u64::from(height) > MOST_PIXELS {
        return Err(
            format!("it is {width} × {height}, and the limit is {MOST_PIXELS} pixels").into(),
        );
    }
    let mut reader = decoder.read_info()?;
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut samples)?;
    let pixel = |samples: &[u8]| match *samples {
        [grey, alpha] => [grey, alpha],
        [red, green, blue] => [brightness([red, green, blue]), 255],
        [red, green, blue, alpha] => [brightness([red, green, blue]), alpha],
        _ => [samples[0], 255],
    };
    let pixels = samples[..frame.buffer_size()].chunks(frame.color_type.samples());
    Ok(Pixels {
        size: [frame.width as usize, frame.height as usize],
        values: pixels.map(pixel).collect(),
    })
}

fn svg(text: &str) -> std::result::Result<Pixels, usvg::Error> {
    let mut resolvers = usvg::Resolvers::default();
    // A drawing has no business opening other files.
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    let tree = usvg::Tree::from_str(text.trim_start(), &usvg::Options::default(), &resolvers)?;
    let page = (tree.size().to_rect(0.0, 0.0)).ok_or(usvg::Error::InvalidSize)?;
    let drawn = tree.root().abs_stroke_bounding_box();
    let seen = drawn.and_then(|it| it.intersect(&page)).unwrap_or(page);
    let scale = RENDERED / seen.width().max(seen.height()).max(1e-6);
    let [width, height] =
        [seen.width(), seen.height()].map(|side| (side * scale).clamp(1.0, RENDERED) as u32);
    let mut canvas = tiny_skia::Pixmap::new(width, height).ok_or(usvg::Error::InvalidSize)?;
    let view = tiny_skia::Transform::from_scale(scale, scale).pre_translate(-seen.x(), -seen.y());
    resvg::render(&tree, view, &mut canvas.as_mut());
    let pixel = |pixel: &tiny_skia::PremultipliedColorU8| {
        let plain = pixel.demultiply();
        [
            brightness([plain.red(), plain.green(), plain.blue()]),
            plain.alpha(),
        ]
    };
    Ok(Pixels {
        size: [width as usize, height as usize],
        values: canvas.pixels().iter().map(pixel).collect(),
    })
}
