//! A 2D model as DXF release 12, the dialect that every CAD and CAM program reads.

use std::fmt::{self, Display, Formatter};

use nalgebra::Point3;
use protosolve::{Definition, Model};

use super::{Extent, bars};

const GEOMETRY: &str = "GEOMETRY";
const CONSTRUCTION: &str = "CONSTRUCTION";
const POINTS: &str = "POINTS";

pub(super) struct Dxf<'a>(pub &'a Model);

impl Display for Dxf<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let model = self.0;
        let at = |point| model.position(point);
        let extent = Extent::of(model);
        groups(f, [(0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1009"), (0, "ENDSEC")])?;
        groups(f, [(0, "SECTION"), (2, "TABLES"), (0, "TABLE"), (2, "LAYER"), (70, "3")])?;
        for (layer, colour) in [(GEOMETRY, "7"), (CONSTRUCTION, "8"), (POINTS, "8")] {
            groups(f, [(0, "LAYER"), (2, layer), (70, "0"), (62, colour), (6, "CONTINUOUS")])?;
        }
        groups(f, [(0, "ENDTAB"), (0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES")])?;
        for each in model.entities() {
            match model.definition(each) {
                Definition::Point { position } => entity(f, "POINT", POINTS, &[position], &[])?,
                Definition::LineThrough { points } => {
                    entity(f, "LINE", GEOMETRY, &points.map(at), &[])?
                }
                Definition::FreeLine { point, direction } => {
                    entity(f, "LINE", CONSTRUCTION, &extent.segment(point, direction), &[])?;
                }
                Definition::Circle { center, radius } => {
                    entity(f, "CIRCLE", GEOMETRY, &[at(center)], &[(40, radius)])?;
                }
                Definition::Arc { center, start, end } => {
                    let spokes = [start, end].map(|point| at(point) - at(center));
                    let [from, to] =
                        spokes.map(|to| to.y.atan2(to.x).to_degrees().rem_euclid(360.0));
                    let numbers = [(40, spokes[0].norm()), (50, from), (51, to)];
                    entity(f, "ARC", GEOMETRY, &[at(center)], &numbers)?;
                }
                _ => {}
            }
        }
        bars(model).try_for_each(|ends| entity(f, "LINE", GEOMETRY, &ends.map(at), &[]))?;
        groups(f, [(0, "ENDSEC"), (0, "EOF")])
    }
}

fn entity(
    f: &mut Formatter<'_>,
    kind: &str,
    layer: &str,
    points: &[Point3<f64>],
    numbers: &[(u16, f64)],
) -> fmt::Result {
    groups(f, [(0, kind), (8, layer)])?;
    let coordinates =
        (0..).zip(points).flat_map(|(i, p)| [(10 + i, p.x), (20 + i, p.y), (30 + i, 0.0)]);
    for (code, number) in coordinates.chain(numbers.iter().copied()) {
        groups(f, [(code, zmij::Buffer::new().format(number))])?;
    }
    Ok(())
}

fn groups<const N: usize>(f: &mut Formatter<'_>, groups: [(u16, &str); N]) -> fmt::Result {
    groups.iter().try_for_each(|(code, value)| writeln!(f, "{code:3}\n{value}"))
}
