//! Adding constraints.

use super::build::check_finite;
use super::data::{ConstraintData, Data, Node};
use super::{Constraint, ConstraintKind, Entity, Error, Expr, Line, Model, Point, limits};

/// Declares the methods that take a fixed number of operands.
macro_rules! constraints {
    ($($(#[$doc:meta])* $method:ident = $kind:ident($($operand:ident: $type:ty),* $(; $value:ident)?);)*) => {$(
        $(#[$doc])*
        pub fn $method(&mut self, $($operand: $type),* $(, $value: impl Into<Expr>)?) -> Constraint {
            let value = None$(.or(Some($value.into())))?;
            self.constrain(ConstraintKind::$kind, &[$($operand.into()),*], value)
        }
    )*};
}

/// # Adding constraints
///
/// A value is a number, a [`Parameter`](super::Parameter), an [`Unknown`](super::Unknown), text
/// such as `"2 * side"`, or any other [`Expr`]. Angles are in degrees. A *round* is a circle, arc
/// or sphere. Operands of different kinds may come in either order.
impl Model {
    /// Adds a constraint of any kind, as a file would list it.
    pub fn constrain(
        &mut self,
        kind: ConstraintKind,
        of: &[Entity],
        value: Option<Expr>,
    ) -> Constraint {
        let handle = Constraint(self.data.constraints.len() as u32);
        let data = self.restructure();
        let outcome = data.push_constraint(kind, of, 0).and_then(|()| match &value {
            None => kind.check_valued(false),
            Some(value) => match value.as_number() {
                Some(number) => data.give_number(number),
                None => data.give_expression(&value.text(data)?),
            },
        });
        if outcome.is_err() {
            self.note_about("constraint", &format!("#{}", handle.0), outcome);
        }
        handle
    }

    /// Gives a constraint, once, the name that reports call it by in place of `#i`.
    pub fn name_constraint(&mut self, constraint: Constraint, name: &str) -> Constraint {
        let outcome = self.restructure().name_constraint(constraint, name);
        self.note_about("constraint", name, outcome);
        constraint
    }

    constraints! {
        /// Sets the distance between two of point, line and plane, or the gap to the rim of a round
        /// or cylinder. It makes two 2D lines, two planes, or a line and a plane parallel.
        /// Where there are sides, a negative value takes the side opposite to the prototype's.
        distance = Distance(a: impl Into<Entity>, b: impl Into<Entity>; value);
        /// Sets `to.x - from.x`.
        distance_x = DistanceX(from: Point, to: Point; value);
        /// Sets `to.y - from.y`.
        distance_y = DistanceY(from: Point, to: Point; value);
        /// Sets `to.z - from.z` (3D).
        distance_z = DistanceZ(from: Point, to: Point; value);
        /// Sets the angle at `vertex` between `a` and `c`.
        angle = Angle(a: Point, vertex: Point, c: Point; degrees);
        /// Sets the angle between two lines' directions or two planes' normals, or the angle at
        /// which a line rises from a plane.
        angle_between = Angle(a: impl Into<Entity>, b: impl Into<Entity>; degrees);
        /// Sets the torsion about BC: positive if clockwise from BA to CD, seen from B (3D).
        dihedral = Dihedral(a: Point, b: Point, c: Point, d: Point; degrees);
        /// Makes two points one.
        coincident = Coincident(a: Point, b: Point);
        /// Puts a point on a line, plane, round or cylinder, or a line on a plane.
        on = On(a: impl Into<Entity>, b: impl Into<Entity>);
        /// Makes two of line and plane parallel, in the prototype's sense.
        parallel = Parallel(a: impl Into<Entity>, b: impl Into<Entity>);
        /// Makes two of line and plane perpendicular.
        perpendicular = Perpendicular(a: impl Into<Entity>, b: impl Into<Entity>);
        /// Makes two lines one.
        collinear = Collinear(a: Line, b: Line);
        /// Puts three points on one line.
        collinear_points = Collinear(a: Point, b: Point, c: Point);
        /// Lays a line along the world's x axis (2D).
        horizontal = Horizontal(line: Line);
        /// Gives two points the same y (2D).
        horizontal_points = Horizontal(a: Point, b: Point);
        /// Lays a line along the world's y axis (2D).
        vertical = Vertical(line: Line);
        /// Gives two points the same x (2D).
        vertical_points = Vertical(a: Point, b: Point);
        /// Makes a round touch a line, plane or round, or a cylinder a plane, on the prototype's side.
        tangent = Tangent(a: impl Into<Entity>, b: impl Into<Entity>);
        /// Gives two rounds one centre, or two cylinders one axis.
        concentric = Concentric(a: impl Into<Entity>, b: impl Into<Entity>);
        /// Sets the radius of a round or cylinder.
        radius = Radius(round: impl Into<Entity>; value);
        /// Sets the diameter of a round or cylinder.
        diameter = Diameter(round: impl Into<Entity>; value);
        /// Sets the length of a line through two points, of an arc, or of a circle's circumference.
        length = Length(curve: impl Into<Entity>; value);
        /// Gives two lines through points one length, or two of round and cylinder one radius.
        equal = Equal(a: impl Into<Entity>, b: impl Into<Entity>);
        /// Puts `middle` halfway between `a` and `b`.
        midpoint = Midpoint(middle: Point, a: Point, b: Point);
        /// Makes two points mirror images in a point, a line (2D) or a plane (3D).
        symmetric = Symmetric(a: Point, b: Point, mirror: impl Into<Entity>);
    }

    /// Puts four or more points in one plane (3D).
    pub fn coplanar(&mut self, points: impl IntoIterator<Item = Point>) -> Constraint {
        self.constrain_points(ConstraintKind::Coplanar, points)
    }

    /// Keeps one or more points at their prototype coordinates.
    pub fn fixed(&mut self, points: impl IntoIterator<Item = Point>) -> Constraint {
        self.constrain_points(ConstraintKind::Fixed, points)
    }

    /// Makes two or more points move as one body, with the prototype's shape and handedness.
    pub fn rigid(&mut self, points: impl IntoIterator<Item = Point>) -> Constraint {
        self.constrain_points(ConstraintKind::Rigid, points)
    }

    fn constrain_points(
        &mut self,
        kind: ConstraintKind,
        points: impl IntoIterator<Item = Point>,
    ) -> Constraint {
        self.constrain(kind, &points.into_iter().map(Entity::from).collect::<Vec<_>>(), None)
    }
}

impl ConstraintKind {
    pub(crate) fn check_valued(self, valued: bool) -> Result<(), Error> {
        match (self.has_value(), valued) {
            (true, false) => Err(Error::new(format!("{self} needs a value"))),
            (false, true) => Err(Error::new(format!("{self} takes no value"))),
            _ => Ok(()),
        }
    }
}

impl Data {
    /// Stores a constraint, faulty or not, as yet without a value.
    pub(crate) fn push_constraint(
        &mut self,
        kind: ConstraintKind,
        of: &[Entity],
        line: u32,
    ) -> Result<(), Error> {
        let checked =
            limits::check_count(self.operands.len() + of.len(), limits::ARENA, "operands")
                .and_then(|()| self.check_operands(kind, of));
        let start = self.operands.len();
        if checked.is_ok() {
            self.operands.extend_from_slice(of);
        }
        if kind == ConstraintKind::Symmetric {
            self.operands[start..].sort_by_key(|entity| !matches!(entity, Entity::Point(_)));
        }
        let operands = start as u32..self.operands.len() as u32;
        self.constraints.push(ConstraintData {
            kind,
            operands,
            value: None,
            name: None,
            text: 0..0,
            line,
        });
        checked.and(limits::check_count(self.constraints.len(), limits::CONSTRAINTS, "constraints"))
    }

    /// Gives the newest constraint its value.
    pub(crate) fn give_number(&mut self, value: f64) -> Result<(), Error> {
        check_finite(value)?;
        self.nodes.push(Node::Number(value));
        self.give_newest_node("")
    }

    /// Gives the newest constraint its value.
    pub(crate) fn give_expression(&mut self, text: &str) -> Result<(), Error> {
        self.parse_expression(text)?;
        self.give_newest_node(text)
    }

    fn give_newest_node(&mut self, text: &str) -> Result<(), Error> {
        let size = self.nodes.len().max(self.texts.len() + text.len());
        limits::check_count(size, limits::ARENA, "bytes of expressions")?;
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        let newest = self.constraints.last_mut().expect("a constraint was just pushed");
        newest.value = Some((self.nodes.len() - 1) as u32);
        newest.text = start..self.texts.len() as u32;
        newest.kind.check_valued(true)
    }
}
