//! Parts that can do nothing, because of where they stand.

use std::collections::{HashMap, HashSet};

use super::prepared::Prepared;
use crate::plan::Site;
use crate::{Error, Instrument, Place, Senses};

/// A body's index, and one of the pieces that cuts and locks leave of it.
type Piece = (usize, usize);

/// Each part that can do nothing, with the reason.
pub(super) fn idle_parts(prepared: &Prepared) -> Vec<Error> {
    let (instrument, ends) = (&prepared.instrument, ends(prepared));
    let (mut paths, mut played, mut heard) = (Vec::new(), Vec::new(), Vec::new());
    for (place, ends) in &ends {
        match (place, &ends[..]) {
            (Place::Join(_) | Place::Contact(_), [from, to]) => {
                let is_one_way =
                    matches!(place, Place::Join(at) if prepared.plan.joins[*at].one_way);
                for (&from, &to) in from
                    .iter()
                    .flat_map(|from| to.iter().map(move |to| (from, to)))
                {
                    paths.push([from, to]);
                    paths.extend((!is_one_way).then_some([to, from]));
                }
            }
            (Place::Mic(_), _) => heard.extend(ends.concat()),
            _ if plays(*place) => played.extend(ends.concat()),
            _ => {}
        }
    }
    let (reached, heard) = (spread(played, &paths, 0), spread(heard, &paths, 1));
    let is_among = |ends: &[Vec<Piece>], pieces: &HashSet<Piece>| {
        ends.iter().flatten().any(|it| pieces.contains(it))
    };
    // An instrument that is not finished is not at fault, and one break is told once.
    let is_played = ends.iter().any(|it| plays(it.0));
    let is_deaf = |(place, ends): &(Place, Vec<_>)| {
        matches!(place, Place::Mic(_)) && !is_among(ends, &reached)
    };
    let has_ears = !instrument.mics.is_empty() && !ends.iter().any(is_deaf);
    let fault = |(place, ends): &(Place, Vec<Vec<Piece>>)| {
        let is_pair = matches!(place, Place::Contact(_)) && ends.len() == 2;
        let cause = match place {
            Place::Join(_) if ends.iter().any(Vec::is_empty) => {
                "it ends on a cut or locked cell, so it passes nothing on"
            }
            // A contact may have its barrier on a locked cell.
            _ if ends.iter().filter(|it| it.is_empty()).count() > usize::from(is_pair) => {
                "it is on a cut or locked cell, which never moves"
            }
            Place::Mic(_) if is_played && !is_among(ends, &reached) => {
                "it hears nothing, as no exciter reaches the cells under it"
            }
            _ if is_played && !is_among(ends, &reached) => {
                "it does nothing, as no exciter reaches it"
            }
            _ if has_ears && !is_among(ends, &heard) => {
                "it is not heard, as no mic is on anything that it moves"
            }
            _ => return None,
        };
        Some(Error::new(instrument, *place, cause))
    };
    let mut faults = Vec::from_iter(ends.iter().filter_map(fault));
    faults.extend(bare_bodies(instrument, &prepared.plan.sites).filter(|_| is_played));
    faults
}

fn plays(place: Place) -> bool {
    !matches!(
        place,
        Place::Join(_) | Place::Contact(_) | Place::Finger(_) | Place::Mic(_)
    )
}

/// Each part that has points, with the pieces that move under each of them.
fn ends(prepared: &Prepared) -> Vec<(Place, Vec<Vec<Piece>>)> {
    let Prepared {
        instrument,
        controls,
        plan,
        ..
    } = prepared;
    let points = Vec::from_iter(
        instrument
            .points()
            .into_iter()
            .map(|it| it.0)
            .zip(&plan.sites),
    );
    let under = |place: Place, site: &Site| {
        let (mesh, mut pieces) = (&plan.bodies[site.body].mesh, Vec::new());
        match place {
            Place::Mic(at) if instrument.mics[at].senses == Senses::Air => {
                pieces.extend(0..mesh.pieces.anchored.len())
            }
            _ => site.spread(&mesh.cells, controls, |cell, _| {
                pieces.extend(mesh.cells.moves(cell).then(|| mesh.pieces.of(cell)))
            }),
        }
        Vec::from_iter(pieces.into_iter().map(|piece| (site.body, piece)))
    };
    let part = |points: &[(Place, &Site)]| {
        let ends = match points[0].0 {
            // The plan knows which way a join to a shared body works.
            place @ Place::Join(at) => vec![
                under(place, &plan.joins[at].from),
                under(place, &plan.joins[at].to),
            ],
            place => points.iter().map(|it| under(place, it.1)).collect(),
        };
        (points[0].0, ends)
    };
    points.chunk_by(|a, b| a.0 == b.0).map(part).collect()
}

/// The pieces that can be reached from these, along paths that are entered at this end.
fn spread(mut waiting: Vec<Piece>, paths: &[[Piece; 2]], end: usize) -> HashSet<Piece> {
    let mut onward = HashMap::<Piece, Vec<Piece>>::new();
    for path in paths {
        onward.entry(path[end]).or_default().push(path[1 - end]);
    }
    let mut reached = HashSet::new();
    while let Some(piece) = waiting.pop() {
        reached.insert(piece);
        waiting.extend(onward.remove(&piece).unwrap_or_default());
    }
    reached
}

fn bare_bodies(instrument: &Instrument, sites: &[Site]) -> impl Iterator<Item = Error> {
    let used = HashSet::<usize>::from_iter(sites.iter().map(|site| site.body));
    let bare = (0..instrument.bodies.len()).filter(move |body| !used.contains(body));
    bare.map(|body| {
        Error::new(
            instrument,
            Place::Body(body),
            "it does nothing, as nothing is on it or joined to it",
        )
    })
}
