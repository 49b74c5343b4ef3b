//! A body's outline and maps, as grids of text: a line for each row, and a blank line between layers.

use cymatic_files::Result;
use cymatic_files::toml::{Record, Table};
use cymatic_lattice::{Body, Layer, Map};

/// The mark of each tenth of an outline's thickness.
const MARKS: &str = ".123456789#";
/// Numbers on each line of a body with one axis.
const LINE: usize = 12;

/// The maps of a body with so many axes.
pub(super) fn read(table: &Table, axes: usize) -> Result<Vec<Map>> {
    let mut maps = Vec::new();
    for layer in [Layer::Outline].into_iter().chain(Layer::SCALES) {
        if let Some(text) = table.get::<String>(layer.key())? {
            maps.push(parse(layer, &text, axes).map_err(|cause| table.error(layer.key(), cause))?);
        }
    }
    Ok(maps)
}

fn parse(layer: Layer, text: &str, axes: usize) -> std::result::Result<Map, String> {
    let key = layer.key();
    let lines = Vec::from_iter((1..).zip(text.lines().map(str::trim)));
    let layers = lines.split(|line| line.1.is_empty());
    let (mut values, mut size) = (Vec::new(), [0; 3]);
    for rows in layers.filter(|rows| !rows.is_empty()) {
        for &(number, line) in rows {
            let row =
                row(layer, line).map_err(|cause| format!("in row {number} of `{key}`: {cause}"))?;
            if values.is_empty() {
                size = [row.len(), rows.len(), 0];
            }
            if axes > 1 && row.len() != size[0] {
                let (own, first) = (row.len(), size[0]);
                return Err(format!(
                    "row {number} of `{key}` is {own} long, but the first is {first}"
                ));
            }
            values.extend(row);
        }
        size[2] += 1;
        if axes > 1 && rows.len() != size[1] {
            let [_, first, layer] = size;
            let own = rows.len();
            return Err(format!(
                "layer {layer} of `{key}` has {own} rows, but the first has {first}; a blank line starts a layer"
            ));
        }
    }
    Map::new(
        layer,
        &if axes > 1 { size } else { [values.len(), 1, 1] },
        &values,
    )
}

fn row(layer: Layer, line: &str) -> std::result::Result<Vec<f64>, String> {
    if layer != Layer::Outline {
        return line.split_whitespace().map(cymatic_files::number).collect();
    }
    let thickness = |mark| match MARKS.find(if mark == '0' { '.' } else { mark }) {
        Some(tenths) => Ok(tenths as f64 / 10.0),
        None => Err(format!(
            "`{mark}` is not `.` for no cell, `#` for a cell, or a digit for a thinner one"
        )),
    };
    line.chars().map(thickness).collect()
}

/// Adds a key for each of a body's maps.
pub(super) fn write(record: Record, body: &Body) -> Record {
    let add = |record: Record, map: &Map| record.set(map.layer().key(), text(map, body.size.len()));
    body.maps.iter().fold(record, add)
}

fn text(map: &Map, axes: usize) -> String {
    let is_outline = map.layer() == Layer::Outline;
    let word = |&value: &f64| match is_outline {
        // The thinnest cell is still a cell.
        true => {
            MARKS[((value * 10.0).round() as usize).max(usize::from(value > 0.0))..][..1].into()
        }
        false => value.to_string(),
    };
    let words: Vec<String> = map.values().iter().map(word).collect();
    let widest = words.iter().map(String::len).max().unwrap_or(0).min(8);
    let length = if axes > 1 || is_outline {
        map.size()[0]
    } else {
        LINE
    };
    let line = |row: &[String]| {
        let padded = Vec::from_iter(row.iter().map(|word| format!("{word:widest$}")));
        padded
            .join(if is_outline { "" } else { " " })
            .trim_end()
            .to_owned()
            + "\n"
    };
    let layers = words.chunks(map.size().iter().take(2).product());
    Vec::from_iter(layers.map(|layer| String::from_iter(layer.chunks(length).map(line)))).join("\n")
}
