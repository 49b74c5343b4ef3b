//! The bodies that the tools add, and how one takes a new size.

use cymatic_lattice::{
    Body, Damping, Edges, Edit, Error, Instrument, Part, Place, Shape, Spot, Tension,
};

use crate::luthiery::parts;

pub(super) const NAMES: [&str; 6] = ["String", "Bar", "Sheet", "Drum", "Block", "Tesseract"];

/// A body of one of the [`NAMES`], which sounds well as it is.
pub(super) fn body(preset: usize, instrument: &Instrument) -> Body {
    let (size, hz, decay): (&[usize], _, _) = match NAMES[preset] {
        "String" => (&[], 220.0, 4.0),
        "Bar" => (&[20], 440.0, 2.0),
        "Sheet" => (&[28, 20], 110.0, 3.0),
        "Drum" => (&[25, 25], 98.0, 1.2),
        "Block" => (&[10, 8, 7], 196.0, 2.5),
        _ => (&[6, 6, 4, 4], 262.0, 2.5),
    };
    let name = instrument.free_name(&NAMES[preset].to_lowercase());
    let mut body = Body::new(&name, size, Tension::Pitch(hz));
    (body.damping, body.treble_decay) = (Damping::Decay(decay), Some(decay / 4.0));
    match NAMES[preset] {
        "Bar" => (body.stiffness, body.edges) = (1.0, Edges::Free),
        "Drum" => body.shape = Shape::Ellipse,
        _ => {}
    }
    body
}

/// Gives a body a new size. If that adds an axis, what is on the body goes to the middle of it.
pub(in crate::luthiery) fn resized(
    instrument: &mut Instrument,
    index: usize,
    size: Vec<usize>,
) -> Result<(), Error> {
    let mut body = instrument.bodies[index].clone();
    let (old, axes) = (body.size_at(instrument.rate).len(), size.len());
    if axes != old {
        let last = size[axes - 1] - 1;
        for region in &mut body.regions {
            region.from.resize(axes, 0);
            region.to.resize(axes, last);
        }
        if !body.wrap.is_empty() {
            body.wrap.resize(axes, false);
        }
        body.maps.retain(|map| map.size().len() <= axes);
        if axes == 1 {
            body.shape = Shape::Box;
        }
        parts::each_point(instrument, |point| match &mut point.spot {
            _ if !point.on.eq_ignore_ascii_case(&body.name) => {}
            Spot::Cell(cell) => cell.resize(axes, last / 2),
            Spot::At(at) => at.resize(axes, 0.5),
        });
    }
    body.size = size;
    instrument.apply(Edit::Replace(Place::Body(index), Part::Body(body)))
}
