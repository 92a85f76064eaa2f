//! Which operands each constraint accepts. The solver relies on these checks.

use smallvec::SmallVec;

use super::data::{Data, Flat};
use super::{ConstraintKind, Entity, Error, Quoted};

/// Entities as constraints tell them apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Point,
    Line,
    Plane,
    Round,
    Cylinder,
}

fn class(entity: Entity) -> Class {
    match entity {
        Entity::Point(_) => Class::Point,
        Entity::Line(_) => Class::Line,
        Entity::Plane(_) => Class::Plane,
        Entity::Circle(_) | Entity::Arc(_) | Entity::Sphere(_) => Class::Round,
        Entity::Cylinder(_) => Class::Cylinder,
    }
}

impl Data {
    pub(super) fn check_operands(&self, kind: ConstraintKind, of: &[Entity]) -> Result<(), Error> {
        self.check_dimension(kind.only_in(), kind.name())?;
        self.check_distinct(of)?;
        if self.accepts(kind, of) {
            return Ok(());
        }
        let describe = |&e: &Entity| format!("{} {}", e.noun(), Quoted(self.entity_name(e)));
        let given = match of.len() {
            1..=4 => of.iter().map(describe).collect::<Vec<_>>().join(", "),
            count => format!("these {count} entities"),
        };
        Err(Error::new(format!("{kind} does not apply to {given}"))
            .with_help(format!("it takes {}", kind.operands())))
    }

    pub(super) fn check_dimension(&self, only_in: Option<usize>, what: &str) -> Result<(), Error> {
        match only_in {
            Some(needed) if needed != self.dimension => Err(Error::new(format!(
                "{what} needs a {needed}D model, and this one is {}D",
                self.dimension
            ))),
            _ => Ok(()),
        }
    }

    /// The entities are this model's, and none comes twice.
    pub(super) fn check_distinct(&self, entities: &[Entity]) -> Result<(), Error> {
        if entities.iter().any(|&entity| self.try_entity_name(entity).is_none()) {
            return Err(super::names::foreign());
        }
        let mut sorted = SmallVec::<[Entity; 4]>::from_slice(entities);
        sorted.sort_unstable();
        match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(&[twice, _]) => {
                Err(Error::new(format!("{} is listed twice", Quoted(self.entity_name(twice)))))
            }
            _ => Ok(()),
        }
    }

    fn accepts(&self, kind: ConstraintKind, of: &[Entity]) -> bool {
        use Class::*;
        use ConstraintKind as K;

        let mut classes: SmallVec<[Class; 4]> = of.iter().copied().map(class).collect();
        classes.sort_unstable();
        let only_points = classes.last() == Some(&Point);
        let planar = self.dimension == 2;
        match (kind, classes.as_slice()) {
            (K::Distance, [Line, Round]) | (K::Symmetric, [Point, Point, Line]) => planar,
            (K::Distance, [Point, _] | [_, Line | Plane | Round])
            | (K::DistanceX | K::DistanceY | K::DistanceZ | K::Coincident, [Point, Point])
            | (K::Angle | K::Collinear | K::Midpoint | K::Symmetric, [Point, Point, Point])
            | (K::Angle | K::Parallel | K::Perpendicular, [Line | Plane, Line | Plane])
            | (K::Dihedral, [Point, Point, Point, Point])
            | (K::On, [Point, Line | Plane | Round | Cylinder] | [Line, Plane])
            | (K::Collinear, [Line, Line])
            | (K::Horizontal | K::Vertical, [Line] | [Point, Point])
            | (K::Tangent, [Line | Plane | Round, Round] | [Plane, Cylinder])
            | (K::Concentric, [Round, Round] | [Cylinder, Cylinder])
            | (K::Radius | K::Diameter, [Round | Cylinder])
            | (K::Equal, [Round | Cylinder, Round | Cylinder])
            | (K::Symmetric, [Point, Point, Plane]) => true,
            (K::Length, [_]) | (K::Equal, [Line, Line]) => of.iter().all(|&e| self.has_length(e)),
            (K::Fixed, _) | (K::Rigid, [_, _, ..]) | (K::Coplanar, [_, _, _, _, ..]) => only_points,
            _ => false,
        }
    }

    fn has_length(&self, entity: Entity) -> bool {
        match entity {
            Entity::Line(line) => matches!(self.lines[line.index()].item, Flat::Through(_)),
            Entity::Circle(_) | Entity::Arc(_) => true,
            _ => false,
        }
    }
}
