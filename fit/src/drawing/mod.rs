//! A body's outline from a picture, with darkness as thickness.

mod ink;
mod read;

use std::path::Path;

use cymatic_lattice::{Body, Edges, Edit, Instrument, Layer, Map, Part, Place, Shape, Tension};

use crate::Error;
use crate::fitting::playing;

/// A picture, cut into cells.
#[derive(Clone, Debug)]
pub struct Drawing {
    size: [usize; 2],
    outline: Map,
    /// How many pieces were left out, as they do not touch the largest.
    loose_pieces: usize,
}

impl Drawing {
    /// Cells along the longer side, unless there is a reason for another number.
    pub const USUAL_CELLS: usize = 24;
    /// The fewest and the most.
    pub const CELLS: std::ops::RangeInclusive<usize> = 4..=256;

    /// Whether a file is named as a picture that can be read.
    pub fn is_named_so(path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        ["svg", "png"]
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known))
    }

    /// Reads an SVG or PNG file, and gives what is drawn in it so many `cells` along its longer side.
    pub fn open(path: impl AsRef<Path>, cells: usize) -> Result<Self, cymatic_files::Error> {
        let refuse = |cause: &str| cymatic_files::Error::new(&path, cause);
        let cells = cells.clamp(*Self::CELLS.start(), *Self::CELLS.end());
        let ink = ink::Ink::of(&read::pixels(path.as_ref())?).cropped();
        let ink = ink.ok_or_else(|| refuse("nothing is drawn in it. Text and linked pictures in an SVG must be turned into paths"))?;
        let (ink, loose_pieces) = ink.filled().shrunk(cells).largest_piece();
        let ink = ink.cropped().filter(|ink| ink.area() >= 4);
        let ink = ink.ok_or_else(|| refuse("what is drawn is too thin to hold any cells; draw a filled shape, or use more cells"))?;
        Ok(Self {
            size: ink.size,
            outline: Map::new(Layer::Outline, &ink.size, &ink.tenths())
                .map_err(|cause| refuse(&cause))?,
            loose_pieces,
        })
    }

    /// What its maker should know, if anything.
    pub fn remark(&self) -> Option<String> {
        let pieces = self.loose_pieces + 1;
        (pieces > 1).then(|| format!("Only the largest of the drawing's {pieces} pieces is used."))
    }

    /// Gives one of an instrument's bodies this outline and size. What stood where there is no
    /// longer a cell moves to the nearest that is.
    pub fn cut(&self, instrument: &mut Instrument, index: usize) -> Result<(), Error> {
        let Some(mut body) = instrument.bodies.get(index).cloned() else {
            return Err(Error::Unsuitable("there is no body to cut".into()));
        };
        let cause = format!("`{}` has one axis, and a drawing needs two", body.name);
        Error::unless(body.size.len() > 1, cause)?;
        body.size[..2].copy_from_slice(&self.size);
        (body.shape, body.wrap) = (Shape::Box, Vec::new());
        body.set_map(self.outline.clone());
        instrument.apply(Edit::Replace(Place::Body(index), Part::Body(body)))?;
        instrument.settle_parts_on(index);
        Ok(())
    }

    /// A loose plate of this shape, at middle C.
    pub fn plate(&self) -> Body {
        let mut body = Body::new(
            "plate",
            &self.size,
            Tension::Pitch(cymatic_lattice::pitch::to_hz(60.0)),
        );
        (body.edges, body.stiffness, body.mass, body.treble_decay) =
            (Edges::Free, 1.0, 1e-3, Some(1.0));
        body.set_map(self.outline.clone());
        body
    }

    /// That plate at so many Hz, with a hammer, a mic and a keyboard.
    pub fn instrument(&self, hz: f64) -> Result<Instrument, Error> {
        let mut body = self.plate();
        body.tension = Tension::Pitch(hz);
        playing::complete(body)
    }
}
