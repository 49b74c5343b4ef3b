//! Rectangles and text on an RGB image. The font is built in.

use std::io;

use ab_glyph::{Font, FontRef, ScaleFont, point};

const TEXT_PIXELS: f32 = 15.0;

pub(super) type Colour = [u8; 3];

/// Which part of a line of text is at the point given.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// The centre, with the text reading upward.
    Upward,
}

pub(super) struct Canvas {
    width: usize,
    pixels: Vec<Colour>,
    font: FontRef<'static>,
}

impl Canvas {
    pub(super) fn new(width: usize, height: usize, paper: Colour) -> Self {
        let font = FontRef::try_from_slice(epaint_default_fonts::HACK_REGULAR)
            .expect("the built-in font is valid");
        Self {
            width,
            pixels: vec![paper; width * height],
            font,
        }
    }

    pub(super) fn fill(
        &mut self,
        left: usize,
        top: usize,
        width: usize,
        height: usize,
        colour: Colour,
    ) {
        for row in self
            .pixels
            .chunks_exact_mut(self.width)
            .skip(top)
            .take(height)
        {
            row[left..left + width].fill(colour);
        }
    }

    /// Draws one line, with the middle of its digits at `y`.
    pub(super) fn text(&mut self, text: &str, x: usize, y: usize, align: Align, colour: Colour) {
        let font = self.font.as_scaled(TEXT_PIXELS);
        let advance = font.h_advance(font.glyph_id('0')).round();
        let width = advance * text.chars().count() as f32;
        let start = match align {
            Align::Left => 0.0,
            Align::Centre | Align::Upward => (-width / 2.0).round(),
            Align::Right => -width,
        };
        for (index, letter) in text.chars().enumerate() {
            let mut glyph = font.scaled_glyph(letter);
            glyph.position = point(start + index as f32 * advance, (TEXT_PIXELS / 3.0).round());
            let Some(outline) = font.outline_glyph(glyph) else {
                continue;
            };
            let corner = outline.px_bounds().min;
            outline.draw(|across, down, cover| {
                let (across, down) = (
                    corner.x as isize + across as isize,
                    corner.y as isize + down as isize,
                );
                let (dx, dy) = if align == Align::Upward {
                    (down, -across)
                } else {
                    (across, down)
                };
                if let (Some(x), Some(y)) = (x.checked_add_signed(dx), y.checked_add_signed(dy))
                    && x < self.width
                    && let Some(pixel) = self.pixels.get_mut(y * self.width + x)
                {
                    *pixel = blend(*pixel, colour, cover.min(1.0));
                }
            });
        }
    }

    pub(super) fn png(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(
            &mut bytes,
            self.width as u32,
            (self.pixels.len() / self.width) as u32,
        );
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}

pub(super) fn blend(from: Colour, to: Colour, share: f32) -> Colour {
    std::array::from_fn(|i| {
        (f32::from(from[i]) * (1.0 - share) + f32::from(to[i]) * share).round() as u8
    })
}
