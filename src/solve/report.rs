//! Results as JSON reports, and the names of a row's columns.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::json;

use super::{Diagnosis, Failure, Plan, Solution, Status};
use crate::model::{Entity, Model};

/// A map that is written as it is iterated.
struct Streamed<F>(F);

impl<F: Fn() -> I, I: Iterator<Item = (K, V)>, K: Serialize, V: Serialize> Serialize
    for Streamed<F>
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map((self.0)())
    }
}

fn unless_empty<M: SerializeMap, I: Iterator<Item = (K, V)>, K: Serialize, V: Serialize>(
    map: &mut M,
    key: &str,
    entries: impl Fn() -> I,
) -> Result<(), M::Error> {
    if entries().next().is_some() { map.serialize_entry(key, &Streamed(entries)) } else { Ok(()) }
}

fn names<T: Copy + Into<Entity>>(model: &Model, entities: &[T]) -> Vec<String> {
    entities.iter().map(|&entity| model.name(entity.into()).into_owned()).collect()
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (model, mut map) = (self.plan.model(), serializer.serialize_map(None)?);
        let flat =
            |axis: &str, (point, along): (nalgebra::Point3<f64>, nalgebra::UnitVector3<f64>)| json!({"point": point.coords.as_slice()[..model.dimension()], axis: along.as_slice()[..model.dimension()]});
        map.serialize_entry("status", &Status::Solved)?;
        let points = || {
            model
                .points()
                .map(|point| model.name(point))
                .zip(self.coordinates().chunks(model.dimension()))
        };
        map.serialize_entry("points", &Streamed(points))?;
        unless_empty(&mut map, "lines", || {
            model.lines().map(|line| (model.name(line), flat("direction", self.line(line))))
        })?;
        unless_empty(&mut map, "planes", || {
            model.planes().map(|plane| (model.name(plane), flat("normal", self.plane(plane))))
        })?;
        let rounds = || model.entities().skip(model.points().len());
        unless_empty(&mut map, "radii", || {
            rounds().filter_map(|round| Some((model.name(round), self.radius(round)?)))
        })?;
        unless_empty(&mut map, "unknowns", || {
            model.unknowns().map(|unknown| (model.name(unknown), self.unknown(unknown)))
        })?;
        map.serialize_entry("dof", &self.dof())?;
        map.serialize_entry("free", &names(model, &self.rank().free))?;
        map.serialize_entry("redundant", &self.rank().redundant)?;
        map.serialize_entry("max_residual", &self.max_residual())?;
        map.end()
    }
}

impl Serialize for Failure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("status", &self.status())?;
        map.serialize_entry("message", &self.to_string())?;
        map.serialize_entry("conflicts", &self.conflicts())?;
        if let Some(step) = self.step() {
            map.serialize_entry("step", step)?;
        }
        if !self.flips().is_empty() {
            map.serialize_entry("flips", self.flips())?;
        }
        if !self.faults().is_empty() {
            map.serialize_entry("faults", self.faults())?;
        }
        map.end()
    }
}

impl Serialize for Diagnosis {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("verdict", self.verdict())?;
        map.serialize_entry("status", &self.status)?;
        if let Some(message) = &self.message {
            map.serialize_entry("message", message)?;
        }
        map.serialize_entry("dof", &self.dof())?;
        map.serialize_entry("free", &names(&self.model, self.free()))?;
        map.serialize_entry("redundant", self.redundant())?;
        map.serialize_entry("faults", self.faults())?;
        let clusters: Vec<_> =
            self.clusters().iter().map(|cluster| names(&self.model, cluster)).collect();
        map.serialize_entry("clusters", &clusters)?;
        map.serialize_entry("warnings", self.warnings())?;
        map.end()
    }
}

impl Plan {
    pub(crate) fn point_columns(&self) -> usize {
        self.model().points().len() * self.model().dimension()
    }

    /// The names of the numbers in a batch's row: `A.x` and so on for each point in the model's
    /// order, then each radius, each unknown, and the point and axis of each free line and plane.
    pub fn columns(&self) -> Vec<String> {
        use crate::lower::{Kind, Origin};
        let (model, lowered) = (self.model(), &self.base().lowered);
        let mut radii = model.entities().filter(|entity| {
            !matches!(entity, Entity::Point(_) | Entity::Line(_) | Entity::Plane(_))
        });
        let mut columns = Vec::new();
        for &id in &lowered.layout {
            let element = &lowered.stated.elements[id as usize];
            match (element.origin, element.kind) {
                (Origin::Unknown(unknown), _) => columns.push(model.name(unknown).into_owned()),
                (Origin::User(entity), kind) if kind != Kind::Scalar => {
                    let part = match (kind, entity) {
                        (Kind::Point, _) => "",
                        (Kind::Direction, Entity::Line(_)) => ".direction",
                        (Kind::Direction, _) => ".normal",
                        _ => ".point",
                    };
                    columns.extend(
                        "xyz"
                            .chars()
                            .take(model.dimension())
                            .map(|axis| format!("{}{part}.{axis}", model.name(entity))),
                    );
                }
                _ => columns
                    .extend(radii.next().map(|round| format!("{}.radius", model.name(round)))),
            }
        }
        columns
    }
}
