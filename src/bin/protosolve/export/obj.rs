//! A 3D model as Wavefront OBJ. The first vertices are its points, in order.

use std::f64::consts::{PI, TAU};
use std::fmt::{self, Display, Formatter};

use nalgebra::{Point3, Vector3};
use protosolve::{Definition, Model, Point};

use super::{Extent, bars};

/// Facets around a sphere or a cylinder.
const SIDES: usize = 32;

pub(super) struct Obj<'a>(pub &'a Model);

impl Display for Obj<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let model = self.0;
        let extent = Extent::of(model);
        let mut mesh = Mesh { f, vertices: 0 };
        mesh.vertices(model.points().map(|point| model.position(point)))?;
        mesh.group("points")?;
        model.points().try_for_each(|point| mesh.element("p", [vertex(point)]))?;
        bars(model).try_for_each(|ends| mesh.element("l", ends.map(vertex)))?;
        for entity in model.entities().skip(model.points().len()) {
            mesh.group(&model.name(entity))?;
            match model.definition(entity) {
                Definition::LineThrough { points } => mesh.element("l", points.map(vertex))?,
                Definition::PlaneThrough { points } => mesh.element("f", points.map(vertex))?,
                Definition::FreeLine { point, direction } => {
                    let first = mesh.vertices(extent.segment(point, direction))?;
                    mesh.element("l", first..first + 2)?;
                }
                Definition::FreePlane { point, normal } => {
                    let unit = normal.normalize();
                    let foot = extent.centre - unit * unit.dot(&(extent.centre - point));
                    let first = mesh.vertices(ring(foot, unit, extent.radius, 4))?;
                    mesh.element("f", first..first + 4)?;
                }
                Definition::Sphere { center, radius } => {
                    mesh.sphere(model.position(center), radius)?
                }
                Definition::Cylinder { axis, radius } => match model.definition(axis) {
                    Definition::LineThrough { points } => {
                        mesh.tube(points.map(|p| model.position(p)), radius)?
                    }
                    Definition::FreeLine { point, direction } => {
                        mesh.tube(extent.segment(point, direction), radius)?
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        Ok(())
    }
}

fn vertex(point: Point) -> usize {
    point.index() + 1
}

/// Points counter-clockwise about a unit axis.
fn ring(
    centre: Point3<f64>,
    axis: Vector3<f64>,
    radius: f64,
    count: usize,
) -> impl Iterator<Item = Point3<f64>> {
    let u = axis.cross(&Vector3::ith(axis.iamin(), 1.0)).normalize();
    let v = axis.cross(&u);
    (0..count).map(move |i| {
        let (sin, cos) = (TAU * i as f64 / count as f64).sin_cos();
        centre + radius * (cos * u + sin * v)
    })
}

struct Mesh<'a, 'f> {
    f: &'a mut Formatter<'f>,
    vertices: usize,
}

impl Mesh<'_, '_> {
    fn group(&mut self, name: &str) -> fmt::Result {
        // A name is one word, and must not start a comment or continue the line.
        let special = |c: char| c.is_whitespace() || c.is_control() || c == '#' || c == '\\';
        writeln!(self.f, "g {}", name.replace(special, "_"))
    }

    /// Returns the number of the first.
    fn vertices(
        &mut self,
        points: impl IntoIterator<Item = Point3<f64>>,
    ) -> Result<usize, fmt::Error> {
        let first = self.vertices + 1;
        for point in points {
            writeln!(self.f, "v {:?} {:?} {:?}", point.x, point.y, point.z)?;
            self.vertices += 1;
        }
        Ok(first)
    }

    fn element(&mut self, kind: &str, vertices: impl IntoIterator<Item = usize>) -> fmt::Result {
        self.f.write_str(kind)?;
        vertices.into_iter().try_for_each(|vertex| write!(self.f, " {vertex}"))?;
        writeln!(self.f)
    }

    /// Outward faces between the ring that starts at this vertex and the next ring.
    fn band(&mut self, lower: usize) -> fmt::Result {
        (0..SIDES).try_for_each(|i| {
            let (a, b) = (lower + i, lower + (i + 1) % SIDES);
            self.element("f", [a, b, b + SIDES, a + SIDES])
        })
    }

    fn tube(&mut self, ends: [Point3<f64>; 2], radius: f64) -> fmt::Result {
        let axis = (ends[1] - ends[0]).try_normalize(0.0).unwrap_or_else(Vector3::z);
        let first =
            self.vertices(ends.into_iter().flat_map(|end| ring(end, axis, radius, SIDES)))?;
        self.band(first)
    }

    fn sphere(&mut self, centre: Point3<f64>, radius: f64) -> fmt::Result {
        const RINGS: usize = SIDES / 2 - 1;
        let up = Vector3::z();
        let first = self.vertices((1..=RINGS).flat_map(|i| {
            let (sin, cos) = (PI * i as f64 / (RINGS + 1) as f64).sin_cos();
            ring(centre - up * radius * cos, up, radius * sin, SIDES)
        }))?;
        let south = self.vertices([centre - up * radius, centre + up * radius])?;
        let last = south - SIDES;
        (first..last).step_by(SIDES).try_for_each(|lower| self.band(lower))?;
        (0..SIDES).try_for_each(|i| {
            let next = (i + 1) % SIDES;
            self.element("f", [south, first + next, first + i])?;
            self.element("f", [south + 1, last + i, last + next])
        })
    }
}
